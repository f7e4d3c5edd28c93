"""`match`: chooses a method, settles ties, and makes the result."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from evenmatch.core.arrays import Ints
from evenmatch.core.checks import one_of, real_number, whole_number
from evenmatch.core.errors import InputError, NoSolution, did_you_mean
from evenmatch.core.frozen_dict import FrozenDict
from evenmatch.core.job import Assigned, Job, Outcome
from evenmatch.core.lists import UNPLACED
from evenmatch.core.market import Market, model_of
from evenmatch.core.matching import Matching
from evenmatch.core.method import MarketKind, Method, procedure_of
from evenmatch.core.residual import with_pins
from evenmatch.core.result import Result, matching_of
from evenmatch.core.verify import audit_of
from evenmatch.core.words import listing
from evenmatch.registry import methods
from evenmatch.rules import RULES
from evenmatch.runtime.lazy import on_first_call
from evenmatch.solvers.leftovers import with_leftovers
from evenmatch.stable.tied.settling import settle

with on_first_call():
    from evenmatch.solvers.spare_seats import with_spare_seats
    from evenmatch.stable import stronger

STRONGER = ("strong", "super")
TIES = ("improve", "lottery", "maximize", *STRONGER)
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

    The default is `balanced`, or `left-optimal` if a capacity is above 1 or there are supervisors
    or loads or reserves, or `couples` with couples, or `utilitarian` if the market is one-sided.
    `seed` draws every lot.
    `ties="lottery"` breaks ties by lot and stops; `"improve"` then raises whoever it can
    without harming anyone that the method serves; `"maximize"` searches for the stable matching
    that places most; `"strong"` and `"super"` ask for that stability.
    After `time_limit` seconds (None for no limit) a search returns the best
    matching found, with `optimal` false. `trace=True` records each step.
    `options` are those in the method's record.

    >>> market = Market.from_dicts(
    ...     {"Ana": ["X", "Y"], "Bo": ["X", "Y"]}, {"X": ["Bo", "Ana"], "Y": ["Ana", "Bo"]}
    ... )
    >>> result = match(market, "balanced")
    >>> result.pairs, result.costs.balance, result.optimal
    ({'Ana': 'Y', 'Bo': 'X'}, 1, True)
    """
    check_settings(seed, ties, time_limit)
    record = choose(market, method, ties)
    options = checked_options(record, options)
    job = Job.on(market, seed, time_limit, trace)
    try:
        outcome, matching = _run(record, job, ties, options)
    except NoSolution as error:
        error.trace = tuple(job.trace.steps) if trace else None
        raise
    if isinstance(outcome, Assigned):
        matching.least_losses = outcome.least_losses
    stats = {**outcome.stats, "time_limit_reached": job.deadline.was_hit}
    stats |= counts_from(matching, record)
    if job.trace.omitted:
        stats["steps_not_traced"] = job.trace.omitted
    seconds = None if time_limit is None or time_limit == math.inf else float(time_limit)
    return Result(
        market,
        record.name,
        int(seed),
        outcome.optimal,
        outcome.bound,
        FrozenDict(stats),
        tuple(job.trace.steps) if trace else None,
        matching,
        FrozenDict(ties=ties, time_limit=seconds, options=options),
    )


def counts_from(matching: Matching, record: Method) -> dict[str, float]:
    """Those of a result's `stats` that follow from its pairs."""
    has_points = matching.model.rules.points is not None or record.objective == "max-min"
    counts = dict(matching.point_counts) if has_points else {}
    if record.objective in ("blend", "blocking"):
        counts["blocking_pairs"] = len(audit_of(matching).blocking_pairs())
    return counts


def _run(
    record: Method, job: Job, ties: str, options: dict[str, Any]
) -> tuple[Outcome | Assigned, Matching]:
    """What the method gave, and that with the pins and the leftovers."""
    procedure, model, rules = procedure_of(record), job.model, job.model.rules
    if ties in STRONGER:
        outcome = stronger.best_for(record.serves, job, ties)
        return outcome, _completed(job, outcome.partners)
    if not (procedure.assign and (procedure.solve is None or rules.needs_pairs or job.is_pool)):
        outcome = settle(record, job, ties, options)
        return outcome, _completed(job, outcome.partners)
    assigned = procedure.assign(job, **options)
    if job.is_pool:
        matching = Matching.of_pairs(model, assigned.pairs)
        job.trace.add_changes(np.full(len(job.people), UNPLACED), matching.partners)
        return assigned, matching
    if not rules.needs_pairs:
        chosen = assigned.pairs.among(~rules.pinned.include(*assigned.pairs))
        job.trace.add_pairs(*chosen)
        return assigned, _completed(job, Matching.of_pairs(model, chosen).partners)
    if not job.trace.steps:
        job.trace.add_pairs(*assigned.pairs)
    pairs = assigned.pairs
    if rules.leftovers:
        pairs = with_spare_seats(job, assigned)
        job.trace.add_pairs(*pairs.among(~assigned.pairs.include(*pairs)))
    return assigned, Matching.of_pairs(model, pairs)


def _completed(job: Job, chosen: Ints) -> Matching:
    partners = with_pins(with_leftovers(job, chosen), job.model.rules)
    job.trace.add_changes(chosen, partners)
    return Matching.of_partners(job.model, partners)


def kind_of(market: Market) -> MarketKind:
    if not isinstance(market, Market):
        raise InputError(
            f"market is a {type(market).__name__}. Build one with Market.from_dicts or read."
        )
    if model_of(market).parts.is_pool:
        return "one-pool"
    if model_of(market).parts.right is None:
        return "one-sided"
    return "capacities" if max(model_of(market).parts.capacities, default=1) > 1 else "one-to-one"


def able_methods(market: Market, ties: str = "improve") -> list[Method]:
    return [record for record in methods().values() if not _refusal(record, market, ties)]


def default_method(market: Market, ties: str = "improve") -> str:
    kind, in_force = kind_of(market), model_of(market).rules.in_force
    if "couples" in in_force:
        return "couples"
    takes_more = {"supervisors", "loads", "reserves"} & {*in_force} or ties in STRONGER
    return _DEFAULTS["capacities" if kind == "one-to-one" and takes_more else kind]


def choose(market: Market, method: str | None, ties: str = "improve") -> Method:
    default = default_method(market, ties)
    record = _record_named(default if method is None else method)
    if refusal := _refusal(record, market, ties):
        able = ", ".join(other.name for other in able_methods(market, ties))
        otherwise = "use ties='improve'" if able_methods(market) else "leave one of the rules out"
        remedy = f"These can: {able}." if able else f"No method can: {otherwise}."
        raise InputError(f"{record.name} cannot {refusal}. {remedy}")
    return record


def _record_named(method: str) -> Method:
    def letters(text: str) -> str:
        return "".join(filter(str.isalnum, text.casefold()))

    if isinstance(method, str) and method not in methods():
        meant = [
            name
            for name, record in methods().items()
            if letters(method) in map(letters, procedure_of(record).called)
        ]
        if meant:
            raise InputError(f"method is {method!r}. Here that is {listing(meant, last='or')}.")
    return methods()[one_of(method, "method", methods())]


def _refusal(record: Method, market: Market, ties: str) -> str:
    """What the method cannot do that this market needs, if anything."""
    if (kind := kind_of(market)) not in record.markets:
        return f"take {KIND_WORDS[kind]}"
    parts, rules = model_of(market).parts, model_of(market).rules
    if refused := [rule for rule in rules.in_force if rule not in record.rules]:
        return f"honour {' or '.join(refused)}"
    for refusal in filter(None, (rule.refusal(parts, rules, record) for rule in RULES.values())):
        return refusal
    if ties in STRONGER:
        beyond = [rule for rule in rules.beyond_lists if rule not in ("minimums", "leftovers")]
        is_able = record.objective in ("left", "right") and not beyond
        return "" if is_able else f"give {ties} stability{f' with {beyond[0]}' if beyond else ''}"
    can_search = record.stable and kind != "one-pool" and not rules.needs_pairs
    can_maximize = can_search or procedure_of(record).solve is None
    return "place the most among ties" if ties == "maximize" and not can_maximize else ""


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
        value = value.assignments if matching_of(value).model.rules.takes_several else value.pairs
    if isinstance(value, Mapping):
        return {_plain(key): _plain(item) for key, item in value.items()}
    if isinstance(value, np.generic | np.ndarray):
        return value.tolist()
    if isinstance(value, Iterable) and not isinstance(value, set | frozenset | bytes):
        return tuple(map(_plain, value))
    return value
