"""What one more seat would do for a method that is no optimum: it is simply run again."""

import numpy as np

from evenmatch.core.errors import InputError, NoSolution
from evenmatch.core.market import Market
from evenmatch.core.matching import Matching
from evenmatch.core.result import Result, arguments_of, matching_of
from evenmatch.registry import methods
from evenmatch.runtime.deadline import Deadline
from evenmatch.solve import kind_of, match

_MOST_RUNS, _ENTRIES_IN_ALL_RUNS, _SECONDS = 12, 20_000, 2


def with_more_seats(result: Result) -> list[str]:
    """Sentences, from the greatest gain to the people."""
    matching, settings = matching_of(result), arguments_of(result)
    parts, rules = matching.model.parts, matching.model.rules
    if parts.is_pool or rules.is_evened or result.method not in methods():
        return []
    if kind_of(result.market) == "one-to-one" and not result.unplaced:  # they were meant for twos
        return []
    firsts = np.bincount(
        parts.left.targets[parts.left.all_ranks() == 0], minlength=len(parts.places)
    )
    full = np.flatnonzero(matching.sizes >= matching.model.profile.seats)
    n_runs = min(_MOST_RUNS, _ENTRIES_IN_ALL_RUNS // (len(parts.left.targets) + 1))
    deadline, gains = Deadline(_SECONDS), []
    for place in full[np.argsort((matching.sizes - firsts)[full], kind="stable")][:n_runs].tolist():
        capacities = tuple(seats + (p == place) for p, seats in enumerate(parts.capacities))
        market = Market(parts._replace(capacities=capacities), rules)
        same = {"seed": result.seed, "ties": settings["ties"], **settings["options"]}
        try:
            again = match(market, result.method, time_limit=deadline.remaining, **same)
        except (InputError, NoSolution):  # some methods take one seat at each place, or may loop
            continue
        if again.stats["time_limit_reached"] or deadline.stops_work():
            return []
        before, after = _standing(matching), _standing(matching_of(again))
        gains.append(((after[0] - before[0], after[1] - before[1]), place))
    return [
        f"One more seat at {parts.places.names[place]!r}: {_effect(matching, *gain)}."
        for gain, place in sorted(gains)
        if gain < (0, 0)
    ]


def _standing(matching: Matching) -> tuple[int, int]:
    return -int(np.count_nonzero(~matching.is_leftover)), matching.costs.left


def _effect(matching: Matching, fewer: int, ranks: int) -> str:
    rules = matching.model.rules
    if not fewer:
        return f"the people's total of ranks would be {-ranks:,} lower"
    placed = "seat would be taken" if fewer == -1 else "seats would be taken"
    placed = placed if rules.takes_several else "would be placed"
    return f"{-fewer:,} more {placed}{' from their lists' * rules.leftovers}"
