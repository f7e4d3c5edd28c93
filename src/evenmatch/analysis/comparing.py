"""`compare`: methods side by side."""

import time
from collections.abc import Callable, Iterable
from dataclasses import asdict
from functools import cache, partial
from typing import TYPE_CHECKING, Any

from evenmatch import registry
from evenmatch.analysis import measures
from evenmatch.core.errors import Faults, InputError, NoSolution
from evenmatch.core.intake.parts import is_listing
from evenmatch.core.market import Market, model_of
from evenmatch.core.method import is_counter_example
from evenmatch.core.result import Result, matching_of
from evenmatch.core.verify import verify
from evenmatch.solve import able_methods, check_settings, choose, kind_of, match

if TYPE_CHECKING:
    import polars as pl

_COSTS = ("left", "right", "egalitarian", "sex_equality", "balance", "regret")
_WELFARE = ("utilitarian_welfare", "egalitarian_welfare", "welfare_loss")
_POINTS = ("points", "least_points")
Row = dict[str, Any]
_COUNTS = ("proposals", "rounds")
# The measures whose gaps are shown, and the methods that prove their optima.
_PROVERS = {"balance": "balanced", "sex_equality": "sex-equal", "egalitarian": "egalitarian"}


def compare(
    market: Market,
    methods: Iterable[str] | None = None,
    *,
    seed: int = 0,
    ties: str = "improve",
    time_limit: float | None = 60,
) -> "pl.DataFrame":
    """A Polars table with a row for each method: costs, gaps to the proved optima, counts, time.

    By default it runs every method that takes the market but the counter-examples, each with its
    own time limit. A one-sided market has Borda welfare and its loss in place of the gaps.
    Loads add the number of `pairs`, and points the people's `points` and `least_points`.
    A gap is empty where no optimum was proved, and `note` says why a method gave no answer.

    >>> from evenmatch import generate
    >>> table = compare(generate.uniform(20, seed=1), ["balanced", "left-optimal"])
    >>> table["balance_gap"][0]
    0
    """
    import polars as pl

    settings: dict[str, Any] = {"seed": seed, "ties": ties, "time_limit": time_limit}
    check_settings(**settings)
    names = _names(market, methods, ties)
    most_welfare = cache(partial(measures.greatest_welfare, market))
    match_once = cache(partial(_row, market, settings, most_welfare))
    rows, rules = [match_once(name) for name in names], model_of(market).rules
    if kind_of(market) == "one-sided":
        costs = dict.fromkeys(("left", "regret"), pl.Int64) | dict.fromkeys(_WELFARE, pl.Float64)
        verdict = "pareto_efficient"
    else:
        _add_gaps(market, rows, match_once)
        costs = dict.fromkeys((*_COSTS, *(f"{measure}_gap" for measure in _PROVERS)), pl.Int64)
        verdict = "stable"
    schema = {
        "method": pl.String,
        **dict.fromkeys((verdict, "optimal"), pl.Boolean),
        "placed": pl.Int64,
        **({"pairs": pl.Int64} if rules.takes_several else {}),
        **(dict.fromkeys(_POINTS, pl.Float64) if rules.points is not None else {}),
        **costs,
        **dict.fromkeys(_COUNTS, pl.Int64),
        "seconds": pl.Float64,
        "note": pl.String,
    }
    return pl.DataFrame([{column: row.get(column) for column in schema} for row in rows], schema)


def _add_gaps(market: Market, rows: list[Row], match_once: Callable[[str], Row]) -> None:
    for measure, prover in _PROVERS.items():
        can_prove = registry.methods()[prover] in able_methods(market)
        least = match_once(prover) if can_prove else {}
        for row in rows:
            has_gap = least.get("optimal") and row.get("stable")
            row[f"{measure}_gap"] = row[measure] - least[measure] if has_gap else None


def _names(market: Market, methods: Iterable[str] | None, ties: str) -> list[str]:
    if methods is None:
        return [r.name for r in able_methods(market, ties) if not is_counter_example(r)]
    if not is_listing(methods):
        raise InputError(f"methods is {methods!r}. Give a list of names. For options, use grid.")
    faults, names = Faults(), []
    for name in methods:
        with faults.collecting():
            names.append(choose(market, name, ties).name)
    faults.raise_any()
    return names


def _row(
    market: Market, settings: dict[str, Any], most_welfare: Callable[[], float], name: str
) -> Row:
    result, row = timed_run(market, name, **settings)
    if result is not None:
        verdict, matching = verify(market, result), matching_of(result)
        row.update(stable=verdict.stable, pairs=len(matching.pairs.person))
        row.update({count: result.stats.get(count) for count in _POINTS})
        if kind_of(market) == "one-sided":
            welfare = measures.welfare(result)
            loss = (
                None
                if matching.model.rules.needs_pairs
                else measures.share_lost(welfare[0], most_welfare())
            )
            figures = *welfare, loss
            row.update(
                zip(_WELFARE, figures, strict=True), pareto_efficient=verdict.pareto_efficient
            )
    return {"method": name, **row}


def timed_run(market: Market, method: str, **settings: Any) -> tuple[Result | None, Row]:
    """A method that gives no result leaves only its time and a note."""
    _ = registry.methods()[method].options  # this imports it, which is no part of its time
    started = time.perf_counter()
    try:
        result = match(market, method, **settings)
    except (NoSolution, InputError) as error:
        return None, {"seconds": time.perf_counter() - started, "note": str(error)}
    return result, {
        "seconds": time.perf_counter() - started,
        "placed": matching_of(result).n_placed,
        **asdict(result.costs),
        "optimal": result.optimal,
        **{count: result.stats.get(count) for count in _COUNTS},
        "note": "Stopped by the time limit." if result.stats["time_limit_reached"] else None,
    }
