"""How well a result meets its method's objective, worked out from its pairs alone."""

from typing import Any

import numpy as np

from evenmatch.core.costs import NO_RANK
from evenmatch.core.matching import Matching
from evenmatch.core.result import Result, arguments_of, matching_of
from evenmatch.registry import methods


def rounds_of(matching: Matching) -> list[int]:
    """How many have a first place, a second, and so on, leftovers apart."""
    counts = np.bincount(matching.pairs.person[~matching.is_leftover])
    people = matching.model.rules.heads_in(counts, np.arange(len(counts)), 1)
    return np.cumsum(people[:0:-1])[::-1].tolist()


def shortfall(result: Result) -> list[Any]:
    """The rounds and then the objective, as a list that is less for a better result."""
    matching, objective = matching_of(result), methods()[result.method].objective
    rounds, m = rounds_of(matching), len(matching.sizes)
    rules, ranked = matching.model.rules, matching.pairs.person[matching.ranks[0] != NO_RANK]
    ranks = rules.heads_in(matching.ranks_received(0), ranked, m)
    own: list[Any] = [getattr(result.costs, str(objective), 0)]
    if objective in ("greedy", "generous"):
        own = (-ranks if objective == "greedy" else ranks[::-1]).tolist()
    elif objective == "max-min":
        own = [-matching.point_counts[count] for count in ("least_points", "points")]
    elif objective in ("total", "blend"):
        has_points = matching.model.rules.points is not None
        weight = arguments_of(result)["options"].get("weight", 0.5) if objective == "blend" else 1
        sides = [
            -matching.total_points(side) if has_points else cost
            for side, cost in enumerate(
                (result.costs.left, result.costs.right)[: 1 + (objective == "blend")]
            )
        ]
        own = [round(float(weight * sides[0] + (1 - weight) * sides[-1]), 9)]
    if "even" in rules.in_force:
        chosen = matching.pairs.among(~matching.is_leftover)
        own.append(int((rules.heads_in(chosen.place, chosen.person, m) ** 2).sum()))
    return [[-number for number in rounds] + [0] * (m - len(rounds)), own]
