"""Strong and super stability, and the optima of one pool."""

from functools import partial

import numpy as np

import evenmatch as em
from benchmarks.measure import best_time, table, time_once

_PEOPLE, _CHOICES, _POOLS = 100_000, 10, 5


def _attempt(market, method, **settings):
    try:
        return em.match(market, method, **settings)
    except em.NoSolution as error:
        return error


def tied_market(places, left_levels, right_levels, people=_PEOPLE):
    """As many seats as people. Each side's ranks are drawn from so many levels."""
    rng = np.random.default_rng(0)
    drawn = rng.integers(places, size=(people, 3 * _CHOICES)).tolist()
    chosen = np.ravel([list(dict.fromkeys(row))[:_CHOICES] for row in drawn])
    pairs = {
        "left": np.repeat(np.arange(people), _CHOICES),
        "right": chosen,
        "left_rank": rng.integers(left_levels, size=len(chosen)),
        "right_rank": rng.integers(right_levels, size=len(chosen)),
    }
    return em.Market.from_pairs(pairs, people // places)


def stronger():
    """100,000 people with 10 choices each. "None" is a proof that there is no such matching."""
    runs = [(ties, side) for ties in ("strong", "super") for side in ("left", "right")]

    def cell(market, ties, side):
        work = partial(_attempt, market, f"{side}-optimal", ties=ties)
        return f"{best_time(work, 1):.2f} s{'' if isinstance(work(), em.Result) else ', none'}"

    def row(shape):
        words, places, *levels = shape
        market = tied_market(places, *levels)
        return f"{places:,}", words, *(cell(market, *run) for run in runs)

    shapes = [
        ("Rare", 1000, 10**6, 10**6),
        ("Five levels on each side", 1000, 5, 5),
        ("Everyone is indifferent", 1000, 1, 1),
        ("Five levels on each side", 100_000, 5, 5),
        ("Everyone is indifferent", 100_000, 1, 1),
    ]
    header = ["Places", "Ties", *(f"`{ties}`, {side}" for ties, side in runs)]
    return table(header, map(row, shapes))


def random_pool(people, seed, choices=None, tie=1):
    """With `choices`, about so many pairs for each person. Each `tie` in a row are tied."""
    rng = np.random.default_rng(seed)
    accepts = np.triu(rng.random((people, people)) < (choices or people) / people, 1)
    rows = [rng.permutation(np.flatnonzero(row)).tolist() for row in accepts | accepts.T]
    if tie > 1:
        rows = [[row[k : k + tie] for k in range(0, len(row), tie)] for row in rows]
    return em.Market.roommates(dict(enumerate(rows)))


def pools():
    """Five random pools of each shape: how many are proved within 10 s, and the longest time."""

    def cell(markets, method):
        timed = [time_once(partial(_attempt, m, method, time_limit=10)) for m in markets]
        proved = sum(
            getattr(made, "optimal", not isinstance(made, TimeoutError)) for _, made in timed
        )
        return f"{proved} in {max(seconds for seconds, _ in timed):.2f} s"

    def row(shape):
        people, choices, tie = shape
        markets = [random_pool(people, seed, choices, tie) for seed in range(_POOLS)]
        solvable = sum(isinstance(_attempt(market, "roommates"), em.Result) for market in markets)
        lists = (
            f"{'Complete' if choices is None else f'About {choices}'}{', tied in twos' * (tie > 1)}"
        )
        cells = (cell(markets, method) for method in ("egalitarian", "most-stable"))
        return f"{people:,}", lists, solvable, *cells

    for method in ("egalitarian", "most-stable"):  # to warm up
        _attempt(random_pool(400, 0), method)
    shapes = [(n, None, 1) for n in (200, 1000, 51, 101)]
    shapes += [(1000, 10, 1), (5000, 10, 1), (100, None, 2), (1000, 10, 2)]
    header = ["People", "Lists", "Solved by `roommates`", "`egalitarian`", "`most-stable`"]
    return table(header, map(row, shapes))
