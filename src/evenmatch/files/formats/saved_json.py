"""Our own JSON: markets and results, in and out."""

import json
from dataclasses import asdict
from decimal import Decimal
from pathlib import Path
from typing import Any

from evenmatch.core.errors import InputError
from evenmatch.core.intake.given_rules import RULES
from evenmatch.core.market import Market
from evenmatch.core.result import Result
from evenmatch.core.version import VERSION
from evenmatch.files.loading import Loader

#: Every earlier version must still open: see tests/saved.
FORMAT_VERSION = 1
_BY_NAME = ("left", "right", "lists", "capacities", "minimums", "supervisors", "pinned")
_MARKET_FIELDS = {
    "left",
    "right",
    "lists",
    "capacities",
    "format_version",
    "program_version",
    *RULES,
}
_SETTINGS = {"method": str, "seed": int, "ties": str, "options": dict, "market_digest": str}


def market_json(market: Market) -> bytes:
    """An object's keys would turn integer names into strings, so those go in lists of pairs."""
    fields = market.to_dicts()
    for field in _BY_NAME:
        if fields.get(field) and not all(isinstance(name, str) for name in fields[field]):
            fields[field] = list(fields[field].items())
    return _dumped(fields)


def result_json(result: Result) -> bytes:
    market = result.market
    options = {
        option: list(value.items()) if isinstance(value, dict) else value
        for option, value in result._settings["options"].items()
    }
    fields = {
        "market_digest": market._digest,
        "method": result.method,
        "seed": result.seed,
        **result._settings,
        "options": options,
        "optimal": result.optimal,
        "bound": result.bound,
        "costs": asdict(result.costs),
        "stats": {name: _within_reach(value) for name, value in result.stats.items()},
        "unplaced": result.unplaced,
        "pinned": market._parts.people.named(market._rules.pinned.person),
        "leftovers": result.leftovers,
        "pairs": list(result.pairs.items()),
    }
    return _dumped(fields)


def is_json(path: Path, text: str) -> bool:
    return path.suffix.lower() == ".json" or text[:100].lstrip().startswith('{"')


def saved_market(path: Path, text: str) -> dict[str, Any]:
    """The arguments of `from_dicts` or `roommates`. A plain object of lists is the left side."""
    fields = _loaded(path, text)
    if "market_digest" in fields:
        raise InputError(
            f"{path} is a result, which holds no lists. Give the files that it was made from; the "
            "command then takes it as --rerun or --matching."
        )
    if (
        not any(isinstance(fields.get(side), dict) for side in ("left", "lists"))
        and "format_version" not in fields
    ):
        return {"left": fields}
    if unknown := sorted(set(fields) - _MARKET_FIELDS) or not {"left", "lists"} & set(fields):
        shown = "no 'left'" if unknown is True else f"the field {unknown[0]!r}"
        raise InputError(f"{path} has {shown}. Give left, and perhaps right, capacities and rules.")
    for field in _BY_NAME:
        if isinstance(pairs := fields.get(field), list) and all(isinstance(p, list) for p in pairs):
            try:
                fields[field] = _once_each(pairs)
            except (TypeError, ValueError):
                raise InputError(
                    f"{path}: {field} must hold each name once, with its value."
                ) from None
    return {field: value for field, value in fields.items() if not field.endswith("_version")}


def saved_result(path: Path, loader: Loader) -> dict[str, Any]:
    """Its fields, with the names in `pairs` as text."""
    fields = _loaded(path, loader.text(path) or "")
    try:
        fields["pairs"] = [(str(left), str(right)) for left, right in fields["pairs"]]
    except (ValueError, TypeError, KeyError):
        raise InputError(f"{path} is not a saved result. Give a file written by --out.") from None
    return fields


def saved_settings(path: Path, loader: Loader) -> dict[str, Any]:
    fields = saved_result(path, loader)
    if missing := [
        name for name, kind in _SETTINGS.items() if not isinstance(fields.get(name), kind)
    ]:
        raise InputError(f"{path} has no sound {missing[0]!r}. Give a file written by --out.")
    return fields


def _within_reach(value: Any) -> Any:
    """Python's JSON refuses over 4,300 digits, which a count of stable matchings can pass."""
    return str(Decimal(value)) if isinstance(value, int) and value >= 10**4000 else value


def _dumped(fields: dict[str, Any]) -> bytes:
    fields = {"format_version": FORMAT_VERSION, "program_version": VERSION, **fields}
    lines = (f'  "{key}": {json.dumps(value, ensure_ascii=False)}' for key, value in fields.items())
    return ("{\n" + ",\n".join(lines) + "\n}\n").encode(errors="backslashreplace")


def _loaded(path: Path, text: str) -> dict[str, Any]:
    try:
        fields = json.loads(text, object_pairs_hook=_once_each)
    except (ValueError, RecursionError) as error:
        raise InputError(
            f"{path} is not sound JSON: {error}. Correct it, or save it again."
        ) from None
    if not isinstance(fields, dict):
        raise InputError(
            f"{path} is not a saved market or result. Give a file written by evenmatch."
        )
    version = fields.get("format_version", FORMAT_VERSION)
    if type(version) is not int or version < 1:
        raise InputError(
            f"{path} has the format_version {version!r}. Give a file written by evenmatch."
        )
    if version > FORMAT_VERSION:
        raise InputError(f"{path} was saved by a later version. Upgrade evenmatch to read it.")
    return fields


def _once_each(pairs: list[Any]) -> dict[Any, Any]:
    """JSON would let a repeated name replace the first without a word."""
    found = {}
    for name, value in pairs:
        if name in found:
            raise ValueError(f"{name!r} is repeated")
        found[name] = value
    return found
