"""Where to write to each person. A blank is better than somebody else's address."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from evenmatch.core.arrays import Ints
from evenmatch.core.frozen_dict import FrozenDict
from evenmatch.core.names import Name, NameIndex
from evenmatch.reading import headings
from evenmatch.reading.building.blocks import ReadBlock
from evenmatch.reading.tables.cells import name_key
from evenmatch.reading.tables.table import BLANK, Cells, Table
from evenmatch.reading.tables.texts import Texts

_is_anothers = headings.has(
    r"(friend|partner|buddy|buddie|(team|room|class) ?mate|referee|mentor|supervisor|lecturer"
    r"|advis[eo]r|tutor|teacher|manager|amie?|amig[oa])s?|(freund|betreuer|lehr(er|kraft))\w*"
    r"|their|apart|together|(work|share|be|pair|paired|placed) with"
)
_CELLS_TO_SAMPLE, _TEXTS_TO_SAMPLE = 100_000, 200
#: On average. Parents answer for several children, but a tutor's address stands beside a class.
_MOST_SHARING = 4


class _Column(NamedTuple):
    """The codes of each row's name, and of what may be its email."""

    texts: Texts
    names: Ints
    codes: Ints

    def emails(self) -> dict[str, str]:
        """By the key of each name. Nothing, if they are not the people's own."""
        is_filled = self.codes != BLANK
        codes = dict(
            zip(self.names[is_filled].tolist(), self.codes[is_filled].tolist(), strict=True)
        )
        found = dict(
            zip(self.texts.keys_at([*codes]), self.texts.at([*codes.values()]), strict=True)
        )
        emails = {key: text for key, text in found.items() if _has_address(text)}
        are_own = len(found) < 2 * len(emails) <= 2 * _MOST_SHARING * len({*emails.values()})
        return emails if are_own else {}


#: The columns of one table. The first that holds the people's own counts.
EmailColumns = list[_Column]


class Emails(Mapping[Name, str]):
    """They are worked out when a letter needs them, so that a large file does not wait for that."""

    def __init__(self, tables: Sequence[EmailColumns], people: NameIndex) -> None:
        self._tables, self._people = [columns for columns in tables if columns], people

    @cached_property
    def _found(self) -> FrozenDict[Name, str]:
        emails: dict[str, str] = {}
        for columns in reversed(self._tables):
            emails |= next(filter(None, map(_Column.emails, columns)), {})
        keyed = ((name, name_key(str(name))) for name in (self._people.submitted if emails else ()))
        return FrozenDict((name, emails[key]) for name, key in keyed if key in emails)

    def __getitem__(self, name: Name) -> str:
        return self._found[name]

    def __iter__(self) -> Iterator[Name]:
        return iter(self._found)

    def __len__(self) -> int:
        return len(self._found)

    def __reduce__(self) -> tuple[Any, ...]:
        return FrozenDict, (dict(self._found),)


def emails_in(blocks: Sequence[ReadBlock]) -> Iterator[EmailColumns]:
    """From the rows that count."""
    for read in blocks:
        table, block, frame = read.lists.table, read.lists.block, read.frame
        if block.lists_in == "columns":
            continue
        identity = frame.columns([*(block.id or ()), *(block.name or ())])
        headed = [column for column, text in table.headings.items() if headings.is_email(text)]
        unused = frame.columns(block.unused) if headed else []
        columns = [*frame.columns([block.email]), *identity, *sorted({*headed} - {*unused})]
        held = (c for c in dict.fromkeys(columns) if not table.whole or c in table.whole.codes)
        yield _beside(table, read.names, identity, held)


def emails_in_roster(table: Table, names: Cells) -> EmailColumns:
    """Its header, if it has one, is the row above the first name."""
    if not len(names.row):
        return []
    above = table.cells.row[table.cells.row < names.row[0]]
    table = table.only(table.cells.row >= above[-1]) if len(above) else table.under_empty_header()
    return _beside(table, names, [int(names.column[0])], table.columns)


def _beside(
    table: Table, names: Cells, identity: list[int], columns: Iterable[int]
) -> EmailColumns:
    # Beside "Teacher's name", "Teacher's email" is their own.
    own_words, found = {word for c in identity for word in _words(table, c)}, []
    for column in columns:
        heading = " ".join(word for word in _words(table, column) if word not in own_words)
        if not _is_anothers(heading) and _may_hold_addresses(table, column):
            found.append(_Column(table.texts, names.code, table.at(names.row, column).code))
    return found


def _words(table: Table, column: int) -> list[str]:
    return headings.plain(table.headings.get(column, "")).split()


def _may_hold_addresses(table: Table, column: int) -> bool:
    """It looks only at the first cells, so that a large file without any costs nothing."""
    first = table.cells.take(slice(_CELLS_TO_SAMPLE))
    codes = first.code[first.column == column][:_TEXTS_TO_SAMPLE].tolist()
    return any(_has_address(table.texts[code]) for code in codes)


def _has_address(text: str) -> bool:
    """A cell may hold two, or one with a name before it."""
    return "@" in text[1:-1]
