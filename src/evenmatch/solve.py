"""`match`: chooses a method, settles ties, and makes the result."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from evenmatch.core.arrays import Ints, frozen
from evenmatch.core.checks import one_of, real_number, whole_number
from evenmatch.core.costs import costs_of
from evenmatch.core.errors import InputError, did_you_mean
from evenmatch.core.job import Deadline, Job, Lots, Outcome
from evenmatch.core.lists import UNPLACED, Profile
from evenmatch.core.market import Market
from evenmatch.core.result import FrozenDict, Result
from evenmatch.registry import MarketKind, Method, methods
from evenmatch.stable.improve import improve
from evenmatch.stable.ties import break_ties, has_ties

TIES = ("improve", "lottery")
_DEFAULTS = {"one-to-one": "balanced", "capacities": "left-optimal"}
_KIND_WORDS = {
    "one-to-one": "a two-sided market with one seat at each place",
    "capacities": "a two-sided market with capacities",
    "one-sided": "a one-sided market",
}


def match(
    market: Market,
    method: str | None = None,
    *,
    seed: int = 0,
    ties: str = "improve",
    time_limit: float | None = 60,
    trace: bool = False,
    **options: Any,
) -> Result:
    """Match a market by one of `methods()`.

    The default is `balanced`, or `left-optimal` if a capacity is above 1. `seed` draws every
    lot. `ties="lottery"` breaks ties by lot and stops; `"improve"` then raises whoever it can
    without harming anyone that the method serves. After `time_limit` seconds (None for no
    limit) a search returns the best stable matching found, with `optimal` false.

    >>> market = Market.from_dicts(
    ...     {"Ana": ["X", "Y"], "Bo": ["X", "Y"]}, {"X": ["Bo", "Ana"], "Y": ["Ana", "Bo"]}
    ... )
    >>> result = match(market, "balanced")
    >>> result.pairs, result.costs.balance, result.optimal
    ({'Ana': 'Y', 'Bo': 'X'}, 1, True)
    """
    record = _choose(market, method)
    _check_options(record, options)
    seed, ties = whole_number(seed, "seed"), one_of(ties, "ties", TIES)
    seconds = math.inf if time_limit is None else real_number(time_limit, "time_limit")
    job = Job(market._profile, Lots(seed), Deadline(seconds))
    if has_ties(job.profile):
        outcome = _solve_with_ties(record, job, ties, options)
    else:
        outcome = record._solve(job, **options)
    time_limit = seconds if math.isfinite(seconds) else None
    return Result(
        market,
        record.name,
        seed,
        outcome.optimal,
        outcome.bound,
        stats=FrozenDict({**outcome.stats, "time_limit_reached": job.deadline.was_hit}),
        trace=None,
        _places=frozen(outcome.partners),
        _settings=FrozenDict(ties=ties, time_limit=time_limit, options=options),
    )


def kind_of(market: Market) -> MarketKind:
    if market._parts.right is None:
        return "one-sided"
    return "capacities" if max(market._parts.capacities, default=1) > 1 else "one-to-one"


def _choose(market: Market, method: str | None) -> Method:
    if not isinstance(market, Market):
        raise InputError(
            f"market is a {type(market).__name__}. Build one with Market.from_dicts or read."
        )
    kind = kind_of(market)
    able = [record.name for record in methods().values() if kind in record.markets]
    if not able:
        raise InputError(f"No method takes {_KIND_WORDS[kind]}. Give the right side's lists too.")
    name = _DEFAULTS[kind] if method is None else one_of(method, "method", methods())
    if name not in able:
        raise InputError(f"{name} cannot take {_KIND_WORDS[kind]}. These can: {', '.join(able)}.")
    return methods()[name]


def _check_options(record: Method, options: dict[str, Any]) -> None:
    known = (*record.options, "seed", "ties", "time_limit", "trace")
    faults = [
        f"{record.name} has no option {option!r}. It takes {', '.join(known)}."
        + did_you_mean(option, known)
        for option in options
        if option not in known
    ]
    if faults:
        raise InputError(*faults)


def _solve_with_ties(record: Method, job: Job, ties: str, options: dict[str, Any]) -> Outcome:
    outcome = record._solve(replace(job, profile=break_ties(job.profile, job.lots)), **options)
    partners, steps = outcome.partners, 0
    if ties == "improve":
        partners, steps = improve(job.profile, partners, record.serves, job.lots, job.deadline)
    stats = {**outcome.stats, "improving_steps": steps}
    if record.objective is None:
        return Outcome(partners, stats)
    # The method's proof covered one way of breaking the ties, not all of them.
    perfect = _is_perfect(job.profile, partners, record.objective)
    return Outcome(partners, stats, bound=0 if perfect else None, optimal=perfect)


def _is_perfect(profile: Profile, partners: Ints, objective: str) -> bool:
    """Whether the objective is 0, and not because people are missing from the sums."""
    most = min(np.count_nonzero(profile.left.lengths), profile.seats.sum())
    is_zero = getattr(costs_of(profile, partners), objective, None) == 0
    return is_zero and bool(np.count_nonzero(partners != UNPLACED) == most)
