"""Markets and results as our own JSON."""

import json
import math
from dataclasses import asdict
from decimal import Decimal
from typing import Any

import numpy as np

from evenmatch.core.market import Market, model_of
from evenmatch.core.model import Model
from evenmatch.core.result import Result, arguments_of
from evenmatch.core.rules import FIRST_RULES
from evenmatch.core.saved_format import BY_NAME, with_keys_kept
from evenmatch.runtime.version import VERSION


def market_json(market: Market) -> bytes:
    """An object's keys would turn integer names into strings, so those go in lists of pairs."""
    fields = market.to_dicts()
    for field in BY_NAME:
        if fields.get(field) and not all(isinstance(name, str) for name in fields[field]):
            fields[field] = list(fields[field].items())
    version = _version_for(model_of(market))
    return _dumped(with_keys_kept(fields) if version > 1 else fields, version)


def result_json(result: Result) -> bytes:
    market = result.market
    options = {
        option: list(value.items()) if isinstance(value, dict) else value
        for option, value in arguments_of(result)["options"].items()
    }
    fields = {
        "market_digest": model_of(market).digest,
        "method": result.method,
        "seed": result.seed,
        **arguments_of(result),
        "options": options,
        "optimal": result.optimal,
        "bound": result.bound,
        "costs": asdict(result.costs),
        "stats": {name: _within_reach(value) for name, value in result.stats.items()},
        "unplaced": result.unplaced,
        "pinned": model_of(market).parts.people.named(
            np.unique(model_of(market).rules.pinned.person)
        ),
        "leftovers": result.leftovers,
        "pairs": [(person, place) for person, held in result.assignments.items() for place in held],
    }
    return _dumped(fields, _version_for(model_of(market)))


def _version_for(model: Model) -> int:
    """The earliest that holds the market, so that an earlier release can open what it could."""
    parts, rules = model.parts, model.rules
    is_later = (
        rules.in_force.keys() - {*FIRST_RULES}
        or rules.own
        or rules.fills_fullest
        or (rules.may_close and (rules.may_close is not True or parts.right is not None))
        or math.inf in parts.capacities
    )
    return 2 if is_later else 1


def _within_reach(value: Any) -> Any:
    """Python's JSON refuses over 4,300 digits, which a count of stable matchings can pass."""
    return str(Decimal(value)) if isinstance(value, int) and value >= 10**4000 else value


def _dumped(fields: dict[str, Any], version: int) -> bytes:
    fields = {"format_version": version, "program_version": VERSION, **fields}
    lines = (f'  "{key}": {json.dumps(value, ensure_ascii=False)}' for key, value in fields.items())
    return ("{\n" + ",\n".join(lines) + "\n}\n").encode(errors="backslashreplace")
