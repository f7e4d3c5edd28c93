"""What the guesser knows beyond a table's cells, and how it says that it cannot decide."""

import re
from collections.abc import Iterable, Sequence, Set
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from evenmatch.reading.building.stated import StatedLists
from evenmatch.reading.tables.cells import name_key, name_keys
from evenmatch.reading.tables.table import Cells, Table

#: Before a flag's value, it keeps it to one side's table.
SIDE_MARKS = ("left:", "right:")
_MOST_CELLS_TO_SPLIT = 50_000
_SEPARATORS = [re.compile(p) for p in (r"[;|]", r"[,:()\[\]{}]", r"[\s,:()\[\]{}]")]


@dataclass(frozen=True)
class Hints:
    """The flags, as they bear on one side."""

    is_right: bool = False
    layout: str | None = None
    numbers: str | None = None
    lists_in: str | None = None
    seats_in: str | None = None
    latest: str | None = None
    name_column: tuple[str, ...] = ()
    columns: tuple[str, ...] = ()
    unused: tuple[str, ...] = ()
    scale: tuple[str, ...] = ()
    no: tuple[str, ...] = ()

    def unmarked(self, texts: Iterable[str]) -> list[str]:
        return [text.removeprefix(SIDE_MARKS[self.is_right]) for text in texts]


class Option(NamedTuple):
    words: str
    #: The hints that choose it.
    settled: dict[str, Any]
    #: If it only narrows the doubt, the hints that would settle the rest in the likeliest way.
    rest: dict[str, Any] | None = None


class Doubt(Exception):
    """The likeliest option comes first."""

    def __init__(self, title: str, about: str, options: Sequence[Option]) -> None:
        self.title, self.about, self.options = title, about, options
        #: The part of the scheme that it leaves open.
        self.section = "left"


@dataclass(frozen=True)
class Around:
    """The market's other tables."""

    other_side: Sequence[Table] = ()
    #: The keys of the other side's names, where they are joined from several columns.
    joined_names: Set[str] = frozenset()
    places: Table | None = None
    #: While the right side is guessed, the left's lists.
    left: Sequence[StatedLists] = ()
    is_pool: bool = False
    #: The headings or numbers of the columns that state rules.
    beside: Sequence[str | int] = ()
    #: Whether the scores are to be the points.
    wants_scores: bool = False
    #: A workbook's other sheets, one of which may list the places.
    spare: Sequence[Table] = ()
    #: Some of its cells may name the periods.
    timetable: Table | None = None
    #: Those that a flag or the scheme names.
    periods: Sequence[str] = ()

    def lists_once(self, keys: Set[str]) -> bool:
        """Whether they are all in one column that repeats no name, as a column of places is."""
        return any(
            keys <= keys_in(table, table.within([column]))
            for table in filter(None, (self.places, *self.spare))
            for column in table.columns
            if len(keys) <= table.words[column] == table.distinct(column)
        )

    @cached_property
    def people(self) -> set[str]:
        """The keys of the left side's names."""
        return {key for stated in self.left for key in keys_in(stated.table, stated.owners)}

    @cached_property
    def chosen(self) -> set[str]:
        """The keys of what the left side lists."""
        return {key for stated in self.left for key in keys_in(stated.table, stated.targets)}

    @cached_property
    def cells(self) -> set[str]:
        """The key of each of their cells."""
        tables = (*self.other_side, *filter(None, [self.places]))
        return {*self.joined_names}.union(*(keys_in(table, table.cells) for table in tables))

    @cached_property
    def names(self) -> set[str]:
        """The key of everything in them that could be a name."""
        return self.cells | self.names_below_top

    @cached_property
    def names_below_top(self) -> set[str]:
        """As `names`, without their first rows, which may be headings."""
        tables = (*self.other_side, *filter(None, [self.places]))
        found = [text for t in tables for text in t.texts.at(t.distinct_codes(t.body))]
        texts = found[:_MOST_CELLS_TO_SPLIT]
        pieces = {p.strip(" '\"") for s in _SEPARATORS for text in texts for p in s.split(text)}
        return set(name_keys([*found, *pieces])) - {""}


def keys_in(table: Table, cells: Cells) -> set[str]:
    return set(table.texts.keys_at(table.distinct_codes(cells)))


@dataclass
class Context:
    hints: Hints = field(default_factory=Hints)
    around: Around = field(default_factory=Around)
    notes: list[str] = field(default_factory=list)
    #: Those of `name_column` and `columns` that some table has.
    found: set[str] = field(default_factory=set)

    def asked_for(self, table: Table, wanted: Sequence[str]) -> list[int]:
        """The columns that a flag names: by heading, by its start, or by number. A+B is both."""
        if not wanted:
            return []
        keys = {column: name_key(heading) for column, heading in table.headings.items()}

        def named(text: str, may_count: bool) -> list[int]:
            key = name_key(text)
            if exact := [column for column in keys if keys[column] == key]:
                return exact[:1]
            if key.removeprefix("#").isdecimal():
                return [c for c in table.columns if str(c + 1) == key.lstrip("#") and may_count]
            return [column for column in keys if key and keys[column].startswith(key)]

        columns = []
        for text, bare in zip(wanted, self.hints.unmarked(wanted), strict=True):
            may_count = not self.hints.is_right or bare != text
            if not (found := named(bare, may_count)) and "+" in bare:
                parts = [named(part.strip(), may_count)[:1] for part in bare.split("+")]
                found = [part[0] for part in parts] if all(parts) else []
            self.found.update([text] * bool(found))
            columns += found
        return list(dict.fromkeys(columns))
