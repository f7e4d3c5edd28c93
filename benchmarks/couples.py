"""Hospitals and residents, a tenth of whom apply in couples."""

import numpy as np

import evenmatch as em
from benchmarks.measure import table, time_once

_CHOICES, _JOINT_CHOICES, _IN_COUPLES = 10, 25, 0.1


def couples():
    """As many seats as people. Everyone lists 10 hospitals, and a couple 25 pairs of them."""

    def row(shape):
        people, hospitals, n_markets = shape
        markets = (em.Market.from_dicts(**residents(*shape[:2], seed)) for seed in range(n_markets))
        seconds, results = zip(*(time_once(lambda m=m: em.match(m)) for m in markets), strict=True)
        blocking = [len(em.verify(result.market, result).blocking_pairs) for result in results]
        proved = sum(result.optimal for result in results)
        times = (f"{statistic(seconds):.2f} s" for statistic in (np.median, max))
        counts = n_markets, blocking.count(0), max(blocking), proved
        return f"{people:,}", f"{hospitals:,}", *counts, *times

    header = ["People", "Hospitals", "Markets", "Stable", "Most blocking pairs", "Proved"]
    shapes = [(100, 10, 100), (100, 50, 100), (1000, 100, 20), (40_000, 4000, 5)]
    return table([*header, "Median time", "Longest"], map(row, shapes))


def residents(people, hospitals, seed, choices=_CHOICES, in_couples=_IN_COUPLES, agreement=1.0):
    """The arguments of `from_dicts`. The most popular hospital is chosen ten times the least.

    Hospitals rank by a common merit, weighted by `agreement`, and an opinion of their own.
    """
    rng, choices = np.random.default_rng(seed), min(choices, hospitals)
    weights = np.linspace(1, 10, hospitals)
    weights /= weights.sum()
    lists = [rng.choice(hospitals, choices, False, weights).tolist() for _ in range(people)]
    joint = {}
    for one in range(0, 2 * round(people * in_couples / 2), 2):
        totals = np.add.outer(np.arange(choices), np.arange(choices)) + rng.random((choices,) * 2)
        best = np.argsort(totals, axis=None)[:_JOINT_CHOICES]
        joint[one, one + 1] = [
            (lists[one][k // choices], lists[one + 1][k % choices]) for k in best
        ]
    merit, scored = agreement * rng.random(people), [[] for _ in range(hospitals)]
    for person, theirs in enumerate(lists):
        for hospital, opinion in zip(theirs, rng.random(choices).tolist(), strict=True):
            scored[hospital].append((merit[person] + opinion, person))
    seats = 1 + rng.multinomial(people - hospitals, np.full(hospitals, 1 / hospitals))
    return {
        "left": {person: lists[person] for person in range(2 * len(joint), people)},
        "right": {h: [person for _, person in sorted(row)] for h, row in enumerate(scored)},
        "capacities": seats.tolist(),
        "couples": joint,
    }
