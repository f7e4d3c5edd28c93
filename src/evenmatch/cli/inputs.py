"""The arguments of every command that reads a market."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, make_dataclass, replace
from itertools import chain
from pathlib import Path
from typing import Annotated, Any

import click

from evenmatch.cli.flags import FlagGroup, argument, flag, switch
from evenmatch.cli.terminal import note
from evenmatch.core.errors import InputError
from evenmatch.core.market import Market
from evenmatch.core.names import Name
from evenmatch.core.options import Flag
from evenmatch.core.result import Result
from evenmatch.core.rule_table import FILE, FILE_OR_HEADING, FILE_OR_NUMBER, Form, Rule
from evenmatch.reading.asking import Attempt
from evenmatch.reading.guessing.layouts import LAYOUTS
from evenmatch.reading.markets import attempted, log_notes
from evenmatch.reading.overriding import files_named
from evenmatch.reading.scheme.forms import names_file
from evenmatch.reading.scheme.keys import LATEST
from evenmatch.reading.tables.cells import number
from evenmatch.reading.tables.loader import Loader
from evenmatch.registry import methods
from evenmatch.rules import RULES
from evenmatch.runtime.lazy import on_first_call

with on_first_call():
    from evenmatch.reading.pair_tables import read_matching
    from evenmatch.reading.person_tables import read_numbers
    from evenmatch.reading.rerunning import result_in

_LEFT = (
    "The file of the people's preferences, such as a spreadsheet or a form's export. Or a scheme: "
    "the .toml file that `evenmatch read` saves."
)
_RIGHT = "The file of the places' preferences. Leave it out if they have none."
_EACH = "Two values, with a comma between, give each side its own."

_PEOPLE = "In a sheet with both sides or several tables: the answer or title that marks the people."
_NAMES = "The column of names; A+B joins two, and 0 is for none. May be repeated, for RIGHT."
_NO = (
    "A number or an answer that means unacceptable. May be repeated. With the word blank, only "
    "empty cells do."
)
_COLUMNS = (
    "A column of choices, or the start that their headings share. Repeat it from the best. For a "
    "table with a row for each pair, give the place's column and then the rank's."
)


@dataclass(frozen=True)
class _Sides(FlagGroup):
    HEADING = "Seats and rules"

    left: Annotated[Path, argument("LEFT", _LEFT)]
    right: Annotated[Path | None, argument("RIGHT", _RIGHT)] = None
    capacities: Annotated[
        str | None,
        flag("FILE|N", "Each place's seats: a file, or one number for all, or unlimited."),
    ] = None


def _field(name: str, given: Flag, repeats: bool = False) -> tuple[str, Any, Any]:
    text, value = given
    if value is None:
        return name, Annotated[bool, switch(_as_flag(name), text)], False
    kind: Any = Path if value == FILE else list[str] if repeats else str
    return name, Annotated[kind | None, flag(value, text)], None


def _as_flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


def _forms_of(rule: Rule) -> dict[str, Form]:
    return {f"{rule.name}_{form.ending.replace('-', '_')}": form for form in rule.forms}


def _rule_fields() -> Iterator[tuple[str, Any, Any]]:
    for rule in RULES.values():
        yield _field(rule.name, rule.flag, rule.repeats)
        yield from (_field(name, form.flag) for name, form in _forms_of(rule).items())


_WithRules: Any = make_dataclass("_WithRules", _rule_fields(), bases=(_Sides,), frozen=True)


@dataclass(frozen=True)
class Files(_WithRules):  # type: ignore[misc]
    HEADING = "How to read the files (most need none of these)"

    layout: Annotated[str | None, flag("|".join(LAYOUTS), f"How a file is laid out. {_EACH}")] = (
        None
    )
    numbers: Annotated[
        str | None,
        flag("ranks|scores", f"Whether the lowest number is best, or the highest. {_EACH}"),
    ] = None
    scale: Annotated[
        list[str] | None,
        flag("WORD", "An answer in words, such as Keen. Repeat it, from the best."),
    ] = None
    no: Annotated[list[str] | None, flag("VALUE", _NO)] = None
    left_in: Annotated[
        str | None, flag("rows|columns", "Whether each person has a row or a column.")
    ] = None
    right_in: Annotated[
        str | None, flag("rows|columns", "Whether each place has a row or a column.")
    ] = None
    sheet: Annotated[
        list[str] | None, flag("NAME", "The people's sheet. Repeat it for the places'.")
    ] = None
    people: Annotated[str | None, flag("LABEL", _PEOPLE)] = None
    name_column: Annotated[list[str] | None, flag("HEADING", _NAMES)] = None
    columns: Annotated[list[str] | None, flag("HEADING", _COLUMNS)] = None
    unused: Annotated[
        list[str] | None, flag("HEADING", "A column to leave out. May be repeated.")
    ] = None
    seats_in: Annotated[
        str | None, flag("HEADING", "The column, or the row of a grid, with the capacities.")
    ] = None
    latest: Annotated[
        str | None, flag("|".join(LATEST), "How to tell which of someone's rows is the latest.")
    ] = None
    encoding: Annotated[
        str | None, flag("NAME", "The code page of files that are not Unicode, such as cp1250.")
    ] = None
    one_pool: Annotated[
        bool, switch("--one-pool", "The people in LEFT rank each other, to be put in twos.")
    ] = False

    @property
    def paths(self) -> list[Path]:
        values = (v if isinstance(v, list) else [v] for v in self._arguments().values())
        given = [value for value in chain(*values) if isinstance(value, Path)]
        return [*given, *files_named(self.left)]

    def read(self, method: str | None = None) -> Market:
        """A method that takes only one pool says by itself that the file is one."""
        record = methods().get(method or "")
        is_pool = self.right is None and record is not None and record.markets == ("one-pool",)
        market = replace(self, one_pool=self.one_pool or is_pool).attempt().outcome()
        log_notes(market)
        return market

    def attempt(self) -> Attempt:
        return attempted(None, **self._arguments())

    def _arguments(self) -> dict[str, Any]:
        counted = (name for name, rule in RULES.items() if rule.flag.value == FILE_OR_NUMBER)
        counts = {n: _file_or_number(getattr(self, n), n) for n in ("capacities", *counted)}
        arguments: dict[str, Any] = asdict(self) | counts
        for name, rule in RULES.items():
            if rule.from_text is not str or rule.flag.value == FILE_OR_HEADING:
                arguments[name] = _from_text(rule, arguments[name])
            for field, form in _forms_of(rule).items():
                if not (given := arguments.pop(field)):
                    continue
                if arguments[name]:
                    raise InputError(f"{_as_flag(field)} replaces {_as_flag(name)}. Give only one.")
                arguments[name] = form.value or given
        # A switch that was not typed must not override a scheme.
        return {k: v for k, v in arguments.items() if v is not False}


def given_matching(path: Path, market: Market) -> Result:
    with _noting() as notes:
        return result_in(path, market, notes)


def read_pairs(path: Path, market: Market) -> dict[Name, tuple[Name, ...]]:
    with _noting() as notes:
        return read_matching(path, market, notes)


def numbers_by_person(path: Path, market: Market, word: str) -> dict[Name, float]:
    with _noting() as notes:
        return read_numbers(path, market, word, notes)


@contextmanager
def _noting() -> Iterator[list[str]]:
    notes: list[str] = []
    yield notes
    for text in notes:
        note(f"Note: {text}")


def _from_text(rule: Rule, text: str | list[str] | None) -> Any:
    if isinstance(text, list):
        values = [_from_text(rule, each) for each in text]
        return values if values[1:] else values[0] if values else None
    try:
        value = None if text is None else rule.from_text(text)
    except ValueError as remedy:
        raise click.BadParameter(str(remedy), param_hint=f"--{rule.name}") from None
    is_file = isinstance(value, str) and names_file(rule.name, value, Loader([]).has(value))
    return Path(value) if is_file else value  # type: ignore[arg-type]


def _file_or_number(text: str | None, flag: str) -> Path | float | None:
    if text is None:
        return None
    if flag == "capacities" and text.casefold() in ("unlimited", "inf"):
        return math.inf
    value = number(text)
    if value.is_integer():
        return int(value)
    if not math.isnan(value):
        raise click.BadParameter("Use a whole number or a file.", param_hint=f"--{flag}")
    return Path(text)
