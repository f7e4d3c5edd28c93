"""`match`: chooses a method, settles ties, and makes the result."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from evenmatch.core.arrays import Ints, frozen
from evenmatch.core.checks import one_of, real_number, whole_number
from evenmatch.core.costs import costs_of
from evenmatch.core.errors import InputError, NoSolution, did_you_mean
from evenmatch.core.job import Job, Outcome
from evenmatch.core.lists import UNPLACED, Profile
from evenmatch.core.market import Market
from evenmatch.core.method import MarketKind, Method
from evenmatch.core.result import FrozenDict, Result
from evenmatch.core.verify import places_by_person
from evenmatch.registry import methods
from evenmatch.stable.improve import improve
from evenmatch.stable.ties import break_ties, has_ties

TIES = ("improve", "lottery")
_DEFAULTS = {
    "one-to-one": "balanced",
    "capacities": "left-optimal",
    "one-pool": "roommates",
    "one-sided": "utilitarian",
}
KIND_WORDS = {
    "one-to-one": "a two-sided market with one seat at each place",
    "capacities": "a two-sided market with capacities",
    "one-sided": "a one-sided market",
    "one-pool": "a market of one pool",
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

    The default is `balanced`, or `left-optimal` if a capacity is above 1, or `utilitarian` if the
    market is one-sided. `seed` draws every lot.
    `ties="lottery"` breaks ties by lot and stops; `"improve"` then raises whoever it can
    without harming anyone that the method serves. After `time_limit` seconds (None for no
    limit) a search returns the best stable matching found, with `optimal` false. `trace=True`
    records each step. `options` are those in the method's record.

    >>> market = Market.from_dicts(
    ...     {"Ana": ["X", "Y"], "Bo": ["X", "Y"]}, {"X": ["Bo", "Ana"], "Y": ["Ana", "Bo"]}
    ... )
    >>> result = match(market, "balanced")
    >>> result.pairs, result.costs.balance, result.optimal
    ({'Ana': 'Y', 'Bo': 'X'}, 1, True)
    """
    record = choose(market, method)
    check_settings(seed, ties, time_limit)
    options = checked_options(record, options)
    job = Job.on(market, seed, time_limit, trace)
    try:
        if has_ties(job.profile):
            outcome = _solve_with_ties(record, job, ties, options)
        else:
            outcome = record._solve(job, **options)
    except NoSolution as error:
        error.trace = tuple(job.trace.steps) if trace else None
        raise
    stats = {**outcome.stats, "time_limit_reached": job.deadline.was_hit}
    if job.trace.omitted:
        stats["steps_not_traced"] = job.trace.omitted
    seconds = None if time_limit is None or time_limit == math.inf else float(time_limit)
    return Result(
        market,
        record.name,
        int(seed),
        outcome.optimal,
        outcome.bound,
        stats=FrozenDict(stats),
        trace=tuple(job.trace.steps) if trace else None,
        _places=frozen(outcome.partners),
        _settings=FrozenDict(ties=ties, time_limit=seconds, options=options),
    )


def kind_of(market: Market) -> MarketKind:
    if not isinstance(market, Market):
        raise InputError(
            f"market is a {type(market).__name__}. Build one with Market.from_dicts or read."
        )
    if market._parts.is_pool:
        return "one-pool"
    if market._parts.right is None:
        return "one-sided"
    return "capacities" if max(market._parts.capacities, default=1) > 1 else "one-to-one"


def able_methods(market: Market) -> list[Method]:
    kind = kind_of(market)
    return [record for record in methods().values() if kind in record.markets]


def choose(market: Market, method: str | None) -> Method:
    kind, able = kind_of(market), [record.name for record in able_methods(market)]
    name = _DEFAULTS[kind] if method is None else one_of(method, "method", methods())
    if name not in able:
        raise InputError(f"{name} cannot take {KIND_WORDS[kind]}. These can: {', '.join(able)}.")
    return methods()[name]


def check_settings(seed: int, ties: str, time_limit: float | None) -> None:
    whole_number(seed, "seed")
    one_of(ties, "ties", TIES)
    if time_limit is not None:
        real_number(time_limit, "time_limit")


def checked_options(record: Method, options: dict[str, Any]) -> dict[str, Any]:
    """A copy in plain values, which the result can keep and save."""
    known = (*record.options, "seed", "ties", "time_limit", "trace")
    faults = [
        f"{record.name} has no option {option!r}. It takes {', '.join(known)}."
        + did_you_mean(option, known)
        for option in options
        if option not in known
    ]
    if faults:
        raise InputError(*faults)
    return {option: _plain(value) for option, value in options.items()}


def _plain(value: Any) -> Any:
    if isinstance(value, str | int):
        return value
    if isinstance(value, Result):
        value = value.pairs
    if isinstance(value, Mapping):
        return {_plain(key): _plain(item) for key, item in value.items()}
    if isinstance(value, np.generic | np.ndarray):
        return value.tolist()
    if isinstance(value, Iterable) and not isinstance(value, set | frozenset | bytes):
        return tuple(map(_plain, value))
    return value


def _solve_with_ties(record: Method, job: Job, ties: str, options: dict[str, Any]) -> Outcome:
    start = options.get("start")
    if start is not None:
        start = places_by_person(job.people, job.places, start, "start")
    drawn = replace(job, profile=break_ties(job, start))
    try:
        outcome = record._solve(drawn, **options)
    except NoSolution as error:
        error.args = (f"{error} That is with the ties as this seed broke them.",)
        raise
    if record._exact_with_ties:
        return outcome
    partners, stats = outcome.partners, {**outcome.stats, "ties_broken": True}
    # The counter-examples stay as they end, and in one pool there are no seats to move between.
    if ties == "improve" and not record._is_counter_example and not job.is_pool:
        served = record._served(options)
        partners, stats["improving_steps"] = improve(job, partners, served, record.stable)
    if outcome.optimal is None:
        return Outcome(partners, stats)
    # A method's proof covers one way of breaking the ties, not all of them.
    perfect = bool(record.objective) and _is_perfect(job.profile, partners, str(record.objective))
    return Outcome(partners, stats, bound=0 if perfect else None, optimal=perfect)


def _is_perfect(profile: Profile, partners: Ints, objective: str) -> bool:
    """Whether the objective is 0, and not because people are missing from the sums."""
    most = min(np.count_nonzero(profile.left.lengths), profile.seats.sum())
    is_zero = getattr(costs_of(profile, partners), objective, None) == 0
    return is_zero and bool(np.count_nonzero(partners != UNPLACED) == most)
