"""A saved result, back as a `Result`."""

import logging
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from evenmatch.analysis.objectives import rounds_of, shortfall
from evenmatch.core.errors import InputError, NoSolution
from evenmatch.core.frozen_dict import FrozenDict
from evenmatch.core.given_pairs import matching_from
from evenmatch.core.market import Market, model_of
from evenmatch.core.method import procedure_of
from evenmatch.core.result import Result, arguments_of, plain_result, with_matching
from evenmatch.core.verify import verify
from evenmatch.reading.formats.saved_json import saved_result, saved_settings
from evenmatch.reading.pair_tables import read_matching
from evenmatch.reading.tables.loader import Loader
from evenmatch.registry import methods
from evenmatch.solve import STRONGER, check_settings, checked_options, choose, counts_from, match

_OTHER_MARKET = "was made from other lists, capacities or rules"
_SECONDS_TO_EXPLAIN = 60
_SAME_FILES = "the same files and the same flags for reading them"


def rerun(market: Market, path: Path, trace: bool = False) -> Result:
    """Run the saved method again, and check that it gives the saved pairs."""
    saved = saved_settings(path, Loader([]))
    if saved["market_digest"] != model_of(market).digest:
        raise InputError(f"{path} {_OTHER_MARKET}. Give {_SAME_FILES}.")
    if saved["method"] not in methods():
        raise InputError(
            f"{path} was not made by one of the methods, but by {saved['method']!r}, so it cannot "
            "be rerun. Check it with verify."
        )
    settings = {name: saved.get(name) for name in ("seed", "ties", "time_limit")}
    options = checked_options(choose(market, saved["method"]), saved["options"])
    result = match(market, saved["method"], trace=trace, **settings, **options)  # type: ignore[arg-type]
    pairs = {(str(a), str(b)) for a, held in result.assignments.items() for b in held}
    if pairs == set(saved["pairs"]):
        logging.getLogger("evenmatch").warning("The pairs are the same as in %s.", path)
        return result
    stats = _stats_in(saved)
    is_by_solver = (
        procedure_of(methods()[result.method]).solve is None or saved["ties"] == "maximize"
    )
    if is_by_solver and (kept := _as_saved(result, path, saved, stats)):
        logging.getLogger("evenmatch").warning(
            "This run chose other pairs, so those in %s were checked and kept.", path
        )
        return kept
    why = (
        "A time limit stopped the search."
        if result.stats["time_limit_reached"] or stats.get("time_limit_reached")
        else f"It was edited, or made by another version ({saved.get('program_version')})."
    )
    raise NoSolution(f"The run does not give the pairs in {path}. {why} Check them with verify.")


def _as_saved(
    again: Result, path: Path, saved: dict[str, Any], stats: dict[str, Any]
) -> Result | None:
    """The saved pairs, if they are valid and, so far as they were proved best, still are.

    Among equals, a solver's choice may change from release to release.
    """
    market = again.market
    matching = matching_from(model_of(market), read_matching(path, market, [], saved))
    kept = with_matching(again, matching)
    ours, theirs = shortfall(kept), shortfall(again)
    is_outdone = (saved.get("optimal") is True and ours > theirs) or (
        stats.get("gap") == 0 and ours[0] > theirs[0]
    )
    if is_outdone or not _is_intact(kept, saved):
        return None
    counts: dict[str, Any] = dict(again.stats)
    counts |= counts_from(matching, methods()[again.method])
    counts["time_limit_reached"] |= stats.get("time_limit_reached") is True and ours != theirs
    if "gap" in counts:
        counts["gap"] = counts["most_placeable"] - sum(rounds_of(matching)[:1])
    return replace(
        kept,
        optimal=again.optimal and ours == theirs,
        bound=again.bound if ours[0] == theirs[0] or "gap" in counts else None,
        stats=FrozenDict(counts),
    )


def _is_intact(kept: Result, saved: dict[str, Any]) -> bool:
    """Whether the saved pairs are what their method promises, and have the saved costs."""
    verdict = verify(kept.market, kept)
    is_sound = verdict.stable if methods()[kept.method].stable else not verdict.violations
    return is_sound and saved.get("costs") == asdict(kept.costs)


def _stats_in(saved: dict[str, Any]) -> dict[str, Any]:
    return saved["stats"] if isinstance(saved.get("stats"), dict) else {}


def reopened(market: Market, path: Path, saved: dict[str, Any]) -> Result:
    """A saved result with its own pairs, once they have been checked."""
    if saved["market_digest"] != model_of(market).digest:
        raise InputError(f"{path} {_OTHER_MARKET}. Add the files themselves, and match again.")
    record = choose(market, saved["method"], saved["ties"])
    matching = matching_from(model_of(market), read_matching(path, market, [], saved))
    options = checked_options(record, saved["options"])
    settings = {name: saved.get(name) for name in ("ties", "time_limit")}
    check_settings(saved["seed"], **settings)  # type: ignore[arg-type]
    stats = _stats_in(saved)
    kept = replace(
        plain_result(market, matching, record.name, saved["seed"]),
        _settings=FrozenDict(settings | {"options": options}),
    )
    if not _is_intact(kept, saved):
        raise InputError(f"{path} was edited, or is damaged. Add the files, and match again.")
    # Solving again gives the proof that the explanations draw on.
    if not stats.get("time_limit_reached") and saved["ties"] != "maximize":
        again = match(market, record.name, seed=kept.seed, **settings, **options)  # type: ignore[arg-type]
        if found := again if again == kept else _as_saved(again, path, saved, stats):
            return found
        saved = saved | {"optimal": record.objective and False, "bound": None}
    counts = FrozenDict(stats | {"time_limit_reached": stats.get("time_limit_reached") is True})
    return replace(kept, optimal=saved.get("optimal"), bound=saved.get("bound"), stats=counts)


def result_in(path: Path, market: Market, notes: list[str]) -> Result:
    """Any matching. It keeps a saved result's account of itself, if that is still true of it."""
    saved = saved_result(path, Loader(notes)) if path.suffix.lower() == ".json" else None
    pairs = read_matching(path, market, notes, saved)
    result = plain_result(market, matching_from(model_of(market), pairs), "given")
    if saved is None:
        return result
    if saved.get("market_digest", model_of(market).digest) != model_of(market).digest:
        notes.append(f"{path} {_OTHER_MARKET}. Unless that is meant, give {_SAME_FILES}.")
    if (saved.get("market_digest"), saved.get("costs")) != (
        model_of(market).digest,
        asdict(result.costs),
    ):
        return result
    stats = _stats_in(saved)
    method, optimal = str(saved.get("method")), saved.get("optimal") is True
    counts = FrozenDict({**result.stats, **stats})
    return replace(
        result, method=method, optimal=optimal, stats=counts, _settings=_settings(saved, result)
    )


def _settings(saved: dict[str, Any], result: Result) -> FrozenDict[str, Any]:
    """An optimum's explanations need its options, and a limit for solving again."""
    record, options = methods().get(str(saved.get("method"))), saved.get("options")
    known = record.options if record and procedure_of(record).is_optimum else ()
    given = options if isinstance(options, dict) else {}
    ties = {"ties": saved["ties"]} if saved.get("ties") in STRONGER else {}
    own = {name: value for name, value in given.items() if name in known}
    return FrozenDict(
        {**arguments_of(result), "time_limit": _SECONDS_TO_EXPLAIN, "options": own} | ties
    )
