"""Works out what `evenmatch.measures` offers."""

from typing import Any, NamedTuple

import numpy as np

from evenmatch import generate
from evenmatch.allocation.one_place import most_welfare
from evenmatch.analysis.lotteries import Lottery, odds_of
from evenmatch.core.arrays import Array, Ints, spans
from evenmatch.core.audit import has_improving_ring
from evenmatch.core.checks import whole_number
from evenmatch.core.errors import InputError
from evenmatch.core.job import Job
from evenmatch.core.lots import Lots
from evenmatch.core.market import Market, model_of
from evenmatch.core.odds import Odds
from evenmatch.core.residual import with_pins
from evenmatch.core.result import Result, matching_of
from evenmatch.solve import choose, match

# A probability within this of 0, or a total within this of its limit, is taken to be there.
_TOLERANCE = 1e-9


class Welfare(NamedTuple):
    #: The sum of the utilities, and the least. Under a lottery they are expected utilities.
    utilitarian: float
    egalitarian: float


def welfare(outcome: Result | Lottery) -> Welfare:
    """Utilitarian and egalitarian Borda welfare.

    >>> welfare(match(Market.from_dicts({"Ana": ["X", "Y"], "Bo": ["X", "Y"]})))
    Welfare(utilitarian=3.0, egalitarian=1.0)
    """
    odds = _odds(outcome)
    utilities = _utilities(outcome.market, odds)
    if (withdrawn := model_of(outcome.market).rules.withdrawn) is not None:
        utilities = utilities[~withdrawn.people]
    return Welfare(float(utilities.sum()), float(utilities.min()) if len(utilities) else 0.0)


def welfare_loss(outcome: Result | Lottery) -> float:
    """The share of the greatest possible utilitarian welfare that a one-sided outcome loses.

    >>> market = Market.from_dicts({"Ana": ["X", "Y"], "Bo": ["X"]})
    >>> round(welfare_loss(match(market, "serial", order=["Ana", "Bo"])), 2)
    0.33
    """
    achieved, market = welfare(outcome).utilitarian, outcome.market
    if model_of(market).parts.right is not None:
        raise InputError("Welfare loss is for one-sided markets. Leave out the right lists.")
    if model_of(market).rules.needs_pairs:
        raise InputError("Welfare loss is for one place each. Use welfare, or compare the costs.")
    return share_lost(achieved, greatest_welfare(market))


def order_bias(method: str, n: int, *, samples: int = 2000, seed: int = 0) -> float:
    """The widest gap in expected utility between two turns in the order, divided by `n`.

    It is estimated on `samples` uniform markets of size `n`, so noise alone makes it positive.

    >>> order_bias("serial", 5, samples=200) > order_bias("tlqg", 5, samples=200)
    True
    """
    n, samples = whole_number(n, "n", 1), whole_number(samples, "samples", 1)
    lots, totals = Lots(whole_number(seed, "seed")), np.zeros(n)
    for _ in range(samples):
        market = generate.uniform(n, seed=lots.pick(2**53), one_sided=True)
        in_order: dict[str, Any] = (
            {"order": range(n)} if "order" in choose(market, method).options else {}
        )
        totals += _utilities(
            market, _odds(match(market, method, seed=lots.pick(2**53), **in_order))
        )
    return float(np.ptp(totals)) / samples / n


def is_ordinally_efficient(outcome: Result | Lottery) -> bool:
    """Whether no other odds give someone better chances, at every rank, and nobody worse.

    >>> from evenmatch import lottery
    >>> is_ordinally_efficient(lottery(generate.uniform(6, one_sided=True), "probabilistic-serial"))
    True
    """
    odds, rules = _odds(outcome), model_of(outcome.market).rules
    if refused := rules.beyond_lists:
        raise InputError(f"Ordinal efficiency is not checked with {' or '.join(refused)}.")
    left, _, seats = model_of(outcome.market).residual.profile
    odds = odds.only((odds.chance > _TOLERANCE) & ~np.isin(odds.person, rules.pinned.person))
    # Each chance of a place, or of none, could be swapped for one of a place at least as good.
    unsure = np.flatnonzero(np.bincount(odds.person, odds.chance, left.n_owners) < 1 - _TOLERANCE)
    persons = np.concatenate([odds.person, unsure])
    origins = np.concatenate([odds.place, np.full(len(unsure), len(seats))])
    held = np.concatenate([_ranks(outcome.market, odds), np.full(len(unsure), len(seats))])
    entries, swap = (
        spans(left.offsets[persons], left.lengths[persons]),
        np.repeat(np.arange(len(persons)), left.lengths[persons]),
    )
    gain = held[swap] - left.all_ranks()[entries]
    possible = (gain >= 0) & (left.back[entries] >= 0) & (seats[left.targets[entries]] > 0)
    has_room = np.bincount(odds.place, odds.chance, len(seats)) < seats - _TOLERANCE
    moves = origins[swap[possible]], left.targets[entries[possible]]
    links = (np.flatnonzero(has_room), len(seats)), (len(seats), np.arange(len(seats)))
    return not has_improving_ring(*moves, gain[possible] > 0, links)


def greatest_welfare(market: Market) -> float:
    best = with_pins(most_welfare(Job.on(market, 0, None)), model_of(market).rules)
    return float(_utilities(market, Odds.counted(best[np.newaxis])).sum())


def share_lost(achieved: float, most: float) -> float:
    return 1 - achieved / most if most else 0.0


def _odds(outcome: Result | Lottery) -> Odds:
    if isinstance(outcome, Lottery):
        return odds_of(outcome)
    if not isinstance(outcome, Result):
        raise InputError(f"This is a {type(outcome).__name__}. Give a result or a lottery.")
    pairs = matching_of(outcome).pairs
    return Odds(*pairs, np.ones(len(pairs.person)))


def _ranks(market: Market, odds: Odds) -> Ints:
    """A place that is not listed ranks after all the places."""
    ranks = model_of(market).profile.left.ranks_of(odds.person, odds.place)
    return np.where(ranks < 0, len(model_of(market).parts.places), ranks)


def _utilities(market: Market, odds: Odds) -> Array:
    people, places = model_of(market).parts[:2]
    return np.bincount(odds.person, odds.chance * (len(places) - _ranks(market, odds)), len(people))
