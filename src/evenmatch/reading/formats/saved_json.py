"""Our own JSON: markets and results."""

import json
from pathlib import Path
from typing import Any

from evenmatch.core.errors import InputError
from evenmatch.core.saved_format import BY_NAME, FORMAT_VERSION, KEYED, with_keys_restored
from evenmatch.reading.tables.loader import Loader
from evenmatch.rules import RULES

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
    if fields.get("format_version", 1) > 1:
        try:
            fields = with_keys_restored(fields)
        except (TypeError, ValueError, RecursionError):
            raise InputError(f"{path}: {KEYED} must hold each name once, with its value.") from None
    for field in BY_NAME:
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
