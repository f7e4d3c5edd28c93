"""The keys of a scheme. Each has its check, and the comment that a saved scheme gives it.

A key that is None was left open.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, fields
from typing import Any

from evenmatch.reading.scheme import values as v
from evenmatch.reading.scheme.values import Column, Pairs, Value

DATES = ("day-first", "month-first")
LATEST = (*DATES, "last-row", "first-row", "keep-all")
MERIT_SCALES = ("ranks", "scores", "earliest", "latest")
NO_HEADER = (0,)
#: In a heading, a file's name or a sheet's, it stands for any text.
ANY = "*"

_COLUMNS, _VALUES = v.several(v.column), v.several(v.value)
_FILTER = v.mapping(_VALUES, '{ "I am a" = "Mentee" }')


def _key(check: v.Check, comment: str, of: tuple[str, ...] = ()) -> Any:
    """It belongs only with the shapes in `of`, if there are any."""
    return field(default=None, metadata={"check": check, "comment": comment, "of": of})


@dataclass(frozen=True, kw_only=True)
class File:
    file: str = _key(v.text, "")
    sheet: str | None = _key(v.text, "")
    encoding: str | None = _key(v.code_page, "the code page, if the file is not Unicode")

    def given(self) -> dict[str, Any]:
        """The keys that are not left open."""
        found = {key.name: getattr(self, key.name) for key in fields(self)}
        return {key: value for key, value in found.items() if value is not None}


@dataclass(frozen=True, kw_only=True)
class Source(File):
    """Where a table is in its file. The keys apply in this order."""

    separator: tuple[str, ...] | None = _key(v.several(v.text), "also parts each line")
    table: int | None = _key(v.counted, "which of the tables that stand one under another")
    rows: tuple[int, ...] | None = _key(v.row_range, "the first row of answers, and any last")
    transpose: bool | None = _key(v.switch, "read the columns as rows")
    header: tuple[int, ...] | None = _key(v.header, "the row of headings; 0 for none")
    shift_header: bool | None = _key(v.switch, "the first column has no heading, not even a blank")
    comment: str | None = _key(v.text, "rows that start so are skipped")
    fill_down: tuple[Column, ...] | None = _key(_COLUMNS, "a blank repeats the cell above")
    where: Mapping[str, tuple[Value, ...]] | None = _key(_FILTER, "only these rows")
    unless: Mapping[str, tuple[Value, ...]] | None = _key(_FILTER, "not these rows")
    unused: tuple[Column, ...] | None = _key(_COLUMNS, "columns that are left out on purpose")


_NAMED, _RATED = ("choices", "grid", "pairs"), ("grid", "pairs")


@dataclass(frozen=True, kw_only=True)
class Block(Source):
    """Some of one side's lists."""

    name: tuple[Column, ...] | None = _key(_COLUMNS, "whose row it is")
    name_from: str | None = _key(v.word("row", "file", "sheet"), "no column holds the names")
    id: tuple[Column, ...] | None = _key(_COLUMNS, "rows with one id are one person")
    number: Column | None = _key(v.column, "tells namesakes apart, and joins spellings of a name")
    email: Column | None = _key(v.column, "tells namesakes apart, and joins spellings of a name")
    time: Column | None = _key(v.column, "of someone's rows, the latest counts")
    latest: str | None = _key(v.word(*LATEST), "which of someone's rows counts")
    period: str | None = _key(v.period, "its choices are activities in this period")

    choices: tuple[Any, ...] | None = _key(v.tiers(v.column), "best first; a nested list is a tie")
    split: tuple[str, ...] | None = _key(v.several(v.text), "parts the names in a cell", _NAMED[:1])
    ordered: bool | None = _key(v.switch, "a cell ranks its names; false ties them", _NAMED[:1])
    whole: tuple[str, ...] | None = _key(v.several(v.text), "names not to split", _NAMED[:1])
    grid: Any = _key(v.grid, "a column for each of those ranked")
    lists_in: str | None = _key(v.word("rows", "columns"), "where each list lies", ("grid",))
    pairs: Pairs | None = _key(v.pairs, "a row for each pair")
    scale: Any = _key(v.scale, '"ranks" (lowest is best), "scores", or words from the best', _RATED)
    no: tuple[Value, ...] | None = _key(_VALUES, "these are unacceptable", _RATED)
    blank: Value | None = _key(v.value, 'a blank is "no", "last" or this value', _RATED)

    strip: tuple[str, ...] | None = _key(v.several(v.pattern), "text to take out of the answers")
    aliases: Mapping[str, Value] | None = _key(
        v.mapping(v.value, '{ "Robotics (Tue)" = "Robotics" }'), "other names for a choice"
    )
    ignore: tuple[Value, ...] | None = _key(_VALUES, "these are no choice")
    unknown: str | None = _key(v.word("error", "skip", "keep"), "for a choice that is not listed")

    capacity: Column | None = _key(v.column, "the seats of the place on each row")
    minimum: Column | None = _key(v.column, "the fewest that it must have")
    capacity_row: str | None = _key(v.text, "the row that holds the places' seats", ("grid",))
    minimum_row: str | None = _key(v.text, "the row that holds their minimums", ("grid",))

    @property
    def shapes(self) -> list[str]:
        return [shape for shape in _NAMED if getattr(self, shape) is not None]


@dataclass(frozen=True, kw_only=True)
class Places(Source):
    """A row for each place."""

    name: tuple[Column, ...] | None = _key(_COLUMNS, "the place, as the lists name it")
    capacity: Column | None = _key(v.column, "its seats")
    minimum: Column | None = _key(v.column, "the fewest that it must have")
    supervisor: Column | None = _key(v.column, "whose cap it counts towards")
    repeats: str | None = _key(v.word("add", "same"), "for a place with several rows")
    activity: Column | None = _key(v.column, "nobody takes two places of one activity")
    times: tuple[Any, ...] | None = _key(v.tiers(v.column), "when it runs; a nested list is joined")
    grid: tuple[Column, ...] | None = _key(_COLUMNS, "a column of seats or ticks for each period")

    @property
    def names_places(self) -> bool:
        return bool(self.name or (self.activity and (self.times or self.grid)))

    @property
    def is_timetable(self) -> bool:
        return bool(self.activity or self.times or self.grid)


@dataclass(frozen=True, kw_only=True)
class FromColumn:
    """A rule whose values stand beside the people's lists."""

    column: Column = _key(v.column, "")


@dataclass(frozen=True, kw_only=True)
class Merit:
    """Each column breaks the ties of those before."""

    column: tuple[Column, ...] = _key(_COLUMNS, "")
    #: One for each column.
    scale: tuple[str, ...] | None = _key(v.several(v.word(*MERIT_SCALES)), "")
    dates: str | None = _key(v.word(*DATES), "")
    #: In a column after the first.
    blank: str | None = _key(v.word("last"), "")


_HOLDS = v.word("names", "labels", "groups", "totals", "others")


@dataclass(frozen=True, kw_only=True)
class FromColumns:
    """As `FromColumn`, for a rule that may take several."""

    column: tuple[Column, ...] = _key(_COLUMNS, "")
    holds: str | None = _key(_HOLDS, "")


@dataclass(frozen=True, kw_only=True)
class InFile(File):
    """A rule's own table, which may have other columns too."""

    column: tuple[Column, ...] | None = _key(_COLUMNS, "")
    holds: str | None = _key(_HOLDS, "")


class Several(tuple[File | FromColumns, ...]):
    """The files and columns that add up to one rule."""


def sources_in(value: Any) -> tuple[Any, ...]:
    """The files and columns that state a rule. A bare value has none."""
    if isinstance(value, Several):
        return value
    return (value,) if isinstance(value, File | FromColumn | FromColumns | Merit) else ()


def with_each_file(value: Any, change: Callable[[Any], File]) -> Any:
    if isinstance(value, Several):
        return Several(with_each_file(source, change) for source in value)
    return change(value) if isinstance(value, File) else value


@dataclass(frozen=True)
class Scheme:
    left: tuple[Block, ...] = ()
    right: tuple[Block, ...] = ()
    places: Places | None = None
    #: Each is a value as in Python, or what `sources_in` knows.
    rules: Mapping[str, Any] = field(default_factory=dict)
    #: How the command is to match.
    match: Mapping[str, Any] = field(default_factory=dict)

    def files(self) -> Iterator[File]:
        values = (*self.rules.values(), *self.match.values())
        stated = (source for value in values for source in sources_in(value))
        parts = (*self.left, *self.right, self.places, *stated)
        return (part for part in parts if isinstance(part, File))
