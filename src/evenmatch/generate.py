"""Seeded random markets. All but `admissions` have complete strict lists, and `n` on each side.

The first four are the distributions of Tziavelis et al. (2019, section 6).
"""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from evenmatch.core.arrays import Array, Ints
from evenmatch.core.checks import one_of, real_number, whole_number
from evenmatch.core.lists import MOST_ENTRIES, index_type
from evenmatch.core.market import Market

__all__ = ["admissions", "correlated", "discrete", "gauss", "uniform", "uniform_discrete"]

# Complete lists take 12 n^2 bytes to build; this keeps them within about 11 GB.
_LARGEST = 30_000
_ROWS_AT_ONCE = 256
_MOST_APPLICANTS, _MOST_CHOICES, _APPLICANTS_AT_ONCE = 20_000_000, 100, 50_000

_Draw = Callable[[np.random.Generator, int], Ints]


def uniform(n: int, *, seed: int = 0, one_sided: bool = False) -> Market:
    """Every list is in a random order. With `one_sided`, the places have none.

    >>> uniform(3, seed=1)
    <Market: 3 people, 3 places, 3 seats>
    """
    return _market(n, seed, _shuffled, None if one_sided else _shuffled)


def discrete(n: int, *, seed: int = 0, hot: float = 0.4) -> Market:
    """Everyone puts the same share `hot` of the other side first, each part in a random order.

    >>> {frozenset(row[:2]) for row in discrete(5).to_dicts()["left"].values()}
    {frozenset({0, 1})}
    """
    draw = partial(_shuffled, hot=real_number(hot, "hot", most=1))
    return _market(n, seed, draw, draw)


def uniform_discrete(n: int, *, seed: int = 0, hot: float = 0.4) -> Market:
    """The left lists are as in `uniform`, and the right lists as in `discrete`.

    >>> {row[0] for row in uniform_discrete(5, hot=0.2).to_dicts()["right"].values()}
    {0}
    """
    return _market(n, seed, _shuffled, partial(_shuffled, hot=real_number(hot, "hot", most=1)))


def gauss(n: int, *, seed: int = 0, spread: float = 0.4) -> Market:
    """Everyone scores member `i` as `i` plus normal noise with standard deviation `spread * n`.

    >>> gauss(4, spread=0).to_dicts()["left"][0]
    [3, 2, 1, 0]
    """
    spread = real_number(spread, "spread", most=1e6)

    def draw(rng: np.random.Generator, n: int) -> Ints:
        return _ascending(n, lambda rows: -rng.normal(np.arange(n), spread * n, (rows, n)))

    return _market(n, seed, draw, draw)


def correlated(n: int, *, seed: int = 0, c: float = 0.9) -> Market:
    """Each list blends a common ranking, with weight `c`, and noise (Gutin et al., Definition 6).

    At `c=0` the lists are uniform, and at `c=1` a side's lists are all the same.

    >>> len({tuple(row) for row in correlated(6, c=1).to_dicts()["left"].values()})
    1
    """
    c = real_number(c, "c", most=1)

    def draw(rng: np.random.Generator, n: int) -> Ints:
        common = c * rng.permutation(n)
        return _ascending(n, lambda rows: common + (1 - c) * rng.uniform(0, n - 1, (rows, n)))

    return _market(n, seed, draw, draw)


def admissions(
    n: int, *, seed: int = 0, places: int | None = None, choices: int = 10, c: float = 0.8
) -> Market:
    """A national round: `n` applicants list a few places of uneven size and popularity.

    By default there is a place for each 200 applicants. The seats are for about nine in ten. Each
    place ranks by its own exam, and any two exams have the correlation `c`.

    >>> len(admissions(4000).right_names)
    20
    """
    return Market.from_pairs(*admissions_table(n, seed, places, choices, c))


_BY_NAME: dict[str, Callable[..., Market]] = {
    name.replace("_", "-"): globals()[name] for name in __all__
}


def generator_named(name: object, label: str) -> Callable[..., Market]:
    """By the function's name, or as the command spells it."""
    spelt = name.replace("_", "-") if isinstance(name, str) else name
    return _BY_NAME[one_of(spelt, label, _BY_NAME)]


def _market(n: int, seed: int, left: _Draw, right: _Draw | None) -> Market:
    n = whole_number(n, "n", most=_LARGEST)
    rng = np.random.default_rng(whole_number(seed, "seed"))
    return Market.from_arrays(left(rng, n), right and right(rng, n))


def _shuffled(rng: np.random.Generator, n: int, hot: float = 0) -> Ints:
    rows: Ints = np.tile(np.arange(n, dtype=index_type(n, n)), (n, 1))
    for part in np.hsplit(rows, [math.floor(hot * n + 0.5)]):
        rng.permuted(part, axis=1, out=part)
    return rows


def _ascending(n: int, draw_values: Callable[[int], Array]) -> Ints:
    rows = np.empty((n, n), index_type(n, n))
    for start in range(0, n, _ROWS_AT_ONCE):
        block = rows[start : start + _ROWS_AT_ONCE]
        block[:] = np.argsort(draw_values(len(block)), axis=1)
    return rows


def admissions_table(
    n: int, seed: int = 0, places: int | None = None, choices: int = 10, c: float = 0.8
) -> tuple[dict[str, Array], dict[int, int]]:
    """The arguments of `from_pairs`."""
    n = whole_number(n, "n", most=_MOST_APPLICANTS)
    m = max(n // 200, 10) if places is None else whole_number(places, "places", 1, 1_000_000)
    k = min(whole_number(choices, "choices", 1, min(_MOST_CHOICES, MOST_ENTRIES // max(n, 1))), m)
    c, rng = real_number(c, "c", most=1), np.random.default_rng(whole_number(seed, "seed"))
    sizes = rng.lognormal(0, 0.5, m)
    popularity = sizes * rng.lognormal(0, 0.8, m)
    seats = np.maximum(np.rint(0.9 * n * sizes / sizes.sum()), 1).astype(int)
    chosen, ranks = np.empty((n, k), np.int32), np.empty((n, k))
    for start in range(0, n, _APPLICANTS_AT_ONCE):
        rows = slice(start, start + _APPLICANTS_AT_ONCE)
        chosen[rows] = _without_repeats(rng, popularity, chosen[rows].shape)
        ability = rng.standard_normal((len(chosen[rows]), 1))
        ranks[rows] = -(c**0.5 * ability + (1 - c) ** 0.5 * rng.standard_normal(ranks[rows].shape))
    table: dict[str, Array] = {
        "left": np.repeat(np.arange(n, dtype=np.int32), k),
        "right": chosen.ravel(),
        "left_rank": np.tile(np.arange(1, k + 1, dtype=np.int32), n),
        "right_rank": ranks.ravel(),
    }
    return table, dict(enumerate(seats.tolist()))


def _without_repeats(rng: np.random.Generator, weights: Array, shape: tuple[int, ...]) -> Ints:
    """Each row is drawn by weight, one after another, from what it does not yet have."""
    if len(weights) <= 4 * shape[1]:
        return np.argsort(rng.exponential(size=(shape[0], len(weights))) / weights)[:, : shape[1]]
    urn = np.repeat(np.arange(len(weights)), np.ceil(weights / weights.mean() * 50).astype(int))
    drawn = urn[rng.integers(len(urn), size=shape[::-1])]
    for turn in range(1, shape[1]):
        again = np.flatnonzero((drawn[:turn] == drawn[turn]).any(axis=0))
        while len(again):
            drawn[turn, again] = urn[rng.integers(len(urn), size=len(again))]
            again = again[(drawn[:turn, again] == drawn[turn, again]).any(axis=0)]
    return drawn.T


def __dir__() -> list[str]:
    return __all__
