"""Checks of the values in a scheme. Each gives the value in one form, or says what to write."""

import math
import re
from collections.abc import Callable
from typing import Any, NamedTuple

from evenmatch.core.errors import did_you_mean
from evenmatch.core.names import is_integer

#: A heading, or a number from 1.
Column = str | int
#: A cell's text or number.
Value = str | int | float
Check = Callable[[Any], Any]

_MOST = 2**31 - 2


class WrongValueError(Exception):
    """It holds the remedy."""


class Pairs(NamedTuple):
    #: Several are joined. A heading with a * stands for the places of pairs along one row.
    place: Column | tuple[Column, ...]
    value: Column | None = None

    @property
    def place_parts(self) -> tuple[Column, ...]:
        return self.place if isinstance(self.place, tuple) else (self.place,)


def _insist(is_sound: object, remedy: str) -> None:
    if not is_sound:
        raise WrongValueError(remedy)


def text(given: Any) -> str:
    _insist(isinstance(given, str) and given, "Give some text, in quotation marks.")
    return given


def switch(given: Any) -> bool:
    _insist(isinstance(given, bool), "Give true or false.")
    return given


def counted(given: Any) -> int:
    _insist(is_integer(given) and 1 <= given <= _MOST, "Give a whole number, from 1.")
    return given


def column(given: Any) -> Column:
    is_sound = (isinstance(given, str) and given.strip()) or (
        is_integer(given) and 1 <= given <= _MOST
    )
    _insist(is_sound, "Give a column's heading in quotation marks, or its number from 1.")
    return given


def value(given: Any) -> Value:
    is_number = (is_integer(given) and abs(given) < 2**63) or (
        isinstance(given, float) and math.isfinite(given)
    )
    _insist(is_number or isinstance(given, str), "Give a number, or text in quotation marks.")
    return given


def period(given: Any) -> str:
    is_sound = (isinstance(given, str) and given.strip()) or is_integer(given)
    _insist(is_sound, 'Give the name of a period, such as "am".')
    return " ".join(str(given).split())


def code_page(given: Any) -> str:
    try:
        "a".encode(given)
    except (LookupError, TypeError, ValueError):
        raise WrongValueError("Name a code page, such as cp1250.") from None
    return given


def word(*allowed: str) -> Check:
    def check(given: Any) -> str:
        remedy = f"Use one of: {', '.join(allowed)}.{did_you_mean(given, allowed)}"
        _insist(isinstance(given, str) and given in allowed, remedy)
        return given

    return check


def several(check: Check) -> Check:
    """One will do in place of a list."""
    return lambda given: tuple(map(check, given if isinstance(given, list) else [given]))


def tiers(check: Check) -> Check:
    """A list, in which a nested list is a tie."""

    def checked(given: Any) -> tuple[Any, ...]:
        items = given if isinstance(given, list) else [given]
        _insist(items and [] not in items, "Give at least one, in each list.")
        return tuple(
            several(check)(item) if isinstance(item, list) else check(item) for item in items
        )

    return checked


def mapping(check: Check, example: str) -> Check:
    def checked(given: Any) -> dict[str, Any]:
        _insist(isinstance(given, dict), f"Write it as in {example}.")
        return {key: check(item) for key, item in given.items()}

    return checked


def header(given: Any) -> tuple[int, ...]:
    if is_integer(given) and given == 0:
        return (0,)
    rows = several(counted)(given)
    _insist(rows and [*rows] == sorted({*rows}), "Give a row, rising rows to join, or 0 for none.")
    return rows


def row_range(given: Any) -> tuple[int, ...]:
    ends = given if isinstance(given, list) else [given]
    is_sound = 1 <= len(ends) <= 2 and all(is_integer(n) and 0 < abs(n) <= _MOST for n in ends)
    _insist(
        is_sound and ends[0] > 0 and not 0 < ends[-1] < ends[0],
        "Give [first] or [first, last]. A last of -2 is the last row but one.",
    )
    return tuple(ends)


def pattern(given: Any) -> str:
    remedy = r"Use at most one *, with some text. For a star itself, write '\*'."
    _insist(len(around_star(text(given))) <= 2 and given != "*", remedy)
    return given


def around_star(given: str) -> list[str]:
    """The text on each side of a *, unless a backslash makes that a star like any other."""
    return [part.replace(r"\*", "*") for part in re.split(r"(?<!\\)\*", given)]


def grid(given: Any) -> str | tuple[Column, ...] | dict[str, Column]:
    _insist(given, "Give at least one column.")
    if isinstance(given, dict):
        return mapping(column, "")(given)
    return given if isinstance(given, str) else several(column)(given)


def pairs(given: Any) -> Pairs:
    remedy = 'Write it as in { place = "Project", value = "Rank" }.'
    _insist(isinstance(given, dict), remedy)
    for key in given:
        _insist(key in Pairs._fields, remedy + did_you_mean(key, Pairs._fields))
    _insist("place" in given, remedy)
    parts = several(column)(given["place"])
    _insist(parts, remedy)
    rating = column(given["value"]) if "value" in given else None
    return Pairs(parts if len(parts) > 1 else parts[0], rating)


def scale(given: Any) -> str | tuple[Any, ...]:
    return tiers(value)(given) if isinstance(given, list) else word("ranks", "scores")(given)
