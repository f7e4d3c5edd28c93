"""A flag for each option of each registered method."""

import csv
from collections.abc import Iterator
from functools import cache
from inspect import Parameter
from pathlib import Path
from typing import Annotated, Any, get_args

from evenmatch.cli.flags import Declared, FlagGroup
from evenmatch.cli.inputs import numbers_by_person, read_pairs
from evenmatch.cli.typed_names import named, sides_of
from evenmatch.core.market import Market
from evenmatch.core.method import procedure_of
from evenmatch.core.options import NAMES, NUMBERS, PAIRS, Flag
from evenmatch.core.words import listing
from evenmatch.reading.scheme.settings import options_of
from evenmatch.registry import methods

_VALUES: dict[type, str | None] = {bool: None, int: "N", float: "X", str: "TEXT"}
_MOST_METHODS_NAMED = 4


def _declared(option: Parameter) -> tuple[type, Flag]:
    """An option's type as the command reads it, and its flag."""
    parts = get_args(option.annotation)
    flag = next((part for part in parts if isinstance(part, Flag)), None)
    hint = parts[0] if flag else option.annotation
    kind = next((kind for kind in _VALUES if kind in (hint, *get_args(hint))), str)
    text, value = flag or Flag("")
    return Path if value in (PAIRS, NUMBERS) else kind, Flag(text, value or _VALUES[kind])


@cache
def _options() -> dict[str, tuple[type, Flag]]:
    """Finding these imports every method."""
    return {o.name: _declared(o) for m in methods().values() for o in procedure_of(m).parameters}


def _parameter(name: str) -> Parameter:
    kind, (text, value) = _options()[name]
    takers = [record.name for record in methods().values() if name in record.options]
    text = f"{text} For {listing(takers, _MOST_METHODS_NAMED, str)}.".lstrip()
    declared = Declared(PAIRS if kind is Path else value, text)
    annotation = Annotated[kind | None, declared]  # type: ignore[valid-type]
    return Parameter(name, Parameter.KEYWORD_ONLY, default=None, annotation=annotation)


class MethodOptions(FlagGroup):
    HEADING = "Options of particular methods (`evenmatch methods` lists each one's)"
    IS_SLOW_TO_LIST = True

    @classmethod
    def flags(cls) -> Iterator[tuple[str, Parameter]]:
        return ((cls.HEADING, _parameter(name)) for name in _options())

    def __init__(self, **flags: Any) -> None:
        self.given = {name: value for name, value in flags.items() if value is not None}

    @property
    def paths(self) -> list[Path]:
        return [value for value in self.given.values() if isinstance(value, Path)]

    def for_market(self, market: Market, method: str | None) -> dict[str, Any]:
        """As `match` takes them, on top of a scheme's."""
        options = options_of(market, method) | self.given
        for name, value in self.given.items():
            if _options()[name][1].value == NUMBERS:
                options[name] = numbers_by_person(value, market, name.removesuffix("s"))
            elif isinstance(value, Path):
                options[name] = read_pairs(value, market)
            elif _options()[name][1].value == NAMES:
                items = next(csv.reader([" ".join(value.split())], skipinitialspace=True), [])
                sides = sides_of(market)
                options[name] = [named(item.strip(), sides) for item in items]
        return options
