"""A table with a row for each person, and something beside the name."""

from itertools import permutations
from pathlib import Path
from typing import NamedTuple

import numpy as np

from evenmatch.core.arrays import Ints
from evenmatch.core.errors import Faults, InputError
from evenmatch.core.market import Market, model_of
from evenmatch.core.names import Name
from evenmatch.core.words import listing
from evenmatch.reading import headings
from evenmatch.reading.directory import UNKNOWN, Directory
from evenmatch.reading.tables.cells import number
from evenmatch.reading.tables.loader import Loader
from evenmatch.reading.tables.table import MOST_TITLE_ROWS, Cells, Table

_MOST_TO_JOIN = 6


class PersonTable(NamedTuple):
    table: Table
    #: By row, the person's number, or UNKNOWN.
    persons: Ints
    #: Those that hold something, other than the names.
    columns: list[int]

    def heading(self, column: int) -> str:
        return self.table.headings.get(column, "")

    def only_column(self, fitting: list[int], headed: list[int], word: str) -> int:
        """The one whose heading says so, or else the one whose cells fit."""
        fitting = [c for c in fitting if not _is_other(self.heading(c))]
        if len(found := headed or fitting or self.columns) == 1:
            return found[0]
        if not found:
            raise InputError(f"{self.table.source} has only names. Add each one's {word}.")
        shown = [repr(self.heading(c)) if self.heading(c) else str(c + 1) for c in found]
        raise InputError(
            f"{self.table.source}: each person's {word} could be in any of the columns "
            f"{listing(shown, 10, str)}. Head the right one {word.capitalize()!r}."
        )

    def note_unread(self, used: list[int], notes: list[str]) -> None:
        if rest := [self.heading(c) or c + 1 for c in self.columns if c not in used]:
            notes.append(f"{self.table.source}: ignored {listing(rest)}.")


def _is_other(heading: str) -> bool:
    is_fact = headings.is_attribute(heading) and not headings.asks_how_many(heading)
    return is_fact or headings.is_id(heading) or headings.is_time(heading)


def person_table(table: Table, people: Directory, faults: Faults, notes: list[str]) -> PersonTable:
    for _ in range(MOST_TITLE_ROWS):
        is_title = len(table.header.row) == 1 and len(table.columns) > 1 and len(table.rows)
        if not is_title or people.find(table, table.header)[0] != UNKNOWN:
            break
        notes.append(table.title_note())
        table = table.without_header()
    table, name_columns, names = _names(table.under_empty_header(), people)
    if people.find(table, names)[0] == UNKNOWN and not _has_numbers(table):
        table, names = table.without_header(), names.take(slice(1, None))
    if len(names.row) == 0:
        raise InputError(f"{table.source} has only a header. Add a row for each person.")
    columns = [c for c in table.columns if c not in name_columns and table.filled[c]]
    return PersonTable(table, people.find_once(table, names, faults), columns)


def _has_numbers(table: Table) -> bool:
    """In its first row, which is then no header."""
    return bool((~np.isnan(table.texts.numbers[table.row_cells(table.rows[0]).code])).any())


def _names(table: Table, people: Directory) -> tuple[Table, tuple[int, ...], Cells]:
    """The column that names the most people; or two, for a first and a last name."""
    worded = [column for column in table.columns if table.words[column] > 1][:_MOST_TO_JOIN]

    def known(way: tuple[Table, tuple[int, ...], Cells]) -> int:
        return len({*people.find(way[0], way[2]).tolist()} - {UNKNOWN})

    filled = [column for column in table.columns if table.filled[column]]
    best = max(((table, (column,), table.column(column)) for column in filled), key=known)
    if 2 * known(best) >= len(table.rows):
        return best
    joined = ((pair, *table.joined(pair)) for pair in permutations(worded, 2))
    return max([best, *((texts, pair, cells) for pair, texts, cells in joined)], key=known)


def read_numbers(path: Path, market: Market, word: str, notes: list[str]) -> dict[Name, float]:
    """Each person's number, such as their "weight". A blank gives none."""
    return numbers_in(Loader(notes).table(path, word), market, word, notes)


def numbers_in(table: Table, market: Market, word: str, notes: list[str]) -> dict[Name, float]:
    people, faults = Directory.exactly(model_of(market).parts.people, "the left side"), Faults()
    found = person_table(table, people, faults, notes)
    table = found.table
    column = found.only_column(
        [column for column in found.columns if table.numerals[column] > table.words[column]],
        [column for column in found.columns if word in found.heading(column).casefold()],
        word,
    )
    found.note_unread([column], notes)
    cells, numbers = table.column(column), {}
    for index, person in enumerate(found.persons.tolist()):
        if (text := table.text(cells, index)) and not number(text) >= 0:
            faults.add(
                f"{table.where(cells, index)}: {text!r} is not a {word}. Use a number, 0 or more."
            )
        elif text and person != UNKNOWN:
            numbers[people.name_index.names[person]] = number(text)
    faults.raise_any()
    if absent := [name for name in people.name_index.submitted if name not in numbers]:
        notes.append(f"{table.source} has no {word} for {listing(absent)}, who get the default.")
    return numbers
