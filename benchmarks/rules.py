"""Supervisors at scale."""

from functools import partial

import numpy as np

import evenmatch as em
from benchmarks.measure import best_time, table

_PEOPLE, _CHOICES, _PLACES_EACH = 100_000, 10, 5


def supervisors():
    """100,000 students with 10 choices each, from a table of pairs."""
    rng, people = np.random.default_rng(0), np.repeat(np.arange(_PEOPLE), _CHOICES)

    def solve(pairs, seats, bosses, method):
        return em.match(em.Market.from_pairs(pairs, seats, supervisors=bosses), method)

    def row(shape):
        places, seats, cap = shape
        weights = rng.permutation(np.arange(1, places + 1) ** -0.5)
        drawn = rng.choice(places, (_PEOPLE, 3 * _CHOICES), p=weights / weights.sum())
        chosen = np.ravel([list(dict.fromkeys(row))[:_CHOICES] for row in drawn.tolist()])
        groups = np.arange(places).reshape(-1, _PLACES_EACH).tolist()
        bosses = {n: {"capacity": cap, "places": group} for n, group in enumerate(groups)}
        one = {"left": people, "right": chosen, "left_rank": np.arange(len(people)) % _CHOICES}
        taste = (people * 7919 + chosen // _PLACES_EACH * 104_729) % 1000 / 1000
        two = one | {"right_rank": rng.random(_PEOPLE)[people] + taste}
        runs = [(one, "utilitarian"), (one, "generous"), (one, "serial")]
        runs += [(two, "left-optimal"), (two, "right-optimal")]
        times = (best_time(partial(solve, pairs, seats, bosses, m), 1) for pairs, m in runs)
        return f"{places:,} of {seats}", cap, *(f"{seconds:.1f} s" for seconds in times)

    methods = "utilitarian", "generous", "serial", "left-optimal", "right-optimal"
    shapes = (1000, 120, 500), (20_000, 6, 26), (120_000, 1, 4)
    return table(["Places and seats", "Cap", *(f"`{m}`" for m in methods)], map(row, shapes))
