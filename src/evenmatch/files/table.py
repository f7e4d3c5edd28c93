"""A file's cells as arrays, so that a layout works on whole columns and can name any cell."""

from array import array
from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count
from pathlib import Path
from typing import NamedTuple

import numpy as np

from evenmatch.core import progress
from evenmatch.core.arrays import Array, Flags, Floats, Ints, offsets_from, run_starts
from evenmatch.core.errors import InputError
from evenmatch.files import cells
from evenmatch.files.text import read_text, split_rows

BLANK = 0
MOST_TITLE_ROWS = 10


class Cells(NamedTuple):
    """Some cells, in reading order. Rows and columns count from 0."""

    row: Ints
    column: Ints
    #: The index of each cell's text in the table's `texts`.
    code: Ints

    def take(self, which: Array | slice) -> "Cells":
        return Cells(*(part[which] for part in self))


class Texts(list[str]):
    """A file's distinct cell texts, with what is worked out once for each."""

    @cached_property
    def numbers(self) -> Floats:
        return np.array([cells.number(text) for text in self])

    @cached_property
    def is_word(self) -> Flags:
        """Whether it is neither a number nor a way to leave one out."""
        words = np.isnan(self.numbers)
        for code in np.flatnonzero(words):
            words[code] = not cells.is_no_answer(self[code])
        return words


@dataclass(frozen=True)
class Table:
    """The cells that are not blank, from some row down. The first such row is the header."""

    path: Path
    texts: Texts
    cells: Cells

    @cached_property
    def header(self) -> Cells:
        return self.cells.take(slice(self._header_size))

    @cached_property
    def body(self) -> Cells:
        return self.cells.take(slice(self._header_size, None))

    @cached_property
    def headings(self) -> dict[int, str]:
        """The heading of each column that has one."""
        _, columns, codes = self.header
        return {int(column): self.texts[code] for column, code in zip(columns, codes, strict=True)}

    @cached_property
    def rows(self) -> Ints:
        """The rows of the body that are not empty."""
        return self.body.row[run_starts(self.body.row)]

    @cached_property
    def filled(self) -> Ints:
        """By column, how many cells of the body are not blank."""
        return np.bincount(self.body.column, minlength=int(self.cells.column.max()) + 1)

    @cached_property
    def words(self) -> Ints:
        """By column, how many cells of the body hold something other than a number."""
        is_word = self.texts.is_word[self.body.code]
        return np.bincount(self.body.column[is_word], minlength=len(self.filled))

    @cached_property
    def _header_size(self) -> int:
        return int(np.searchsorted(self.cells.row, self.cells.row[0], side="right"))

    def without_header(self) -> "Table":
        return replace(self, cells=self.body)

    def without_titles(self, notes: list[str]) -> "Table":
        """From the first row that has more than a first cell."""
        table = self
        while len(table.rows) and list(table.headings) == [0]:
            notes.append(table.title_note())
            table = table.without_header()
        return table

    def without_column(self, column: int) -> "Table":
        kept = self.cells.column != column
        if not kept.any():
            raise InputError(f"{self.path} has only one column. Add the names and the choices.")
        return replace(self, cells=self.cells.take(kept))

    def under_empty_header(self) -> "Table":
        """For a file whose first row is data."""
        above = (-1, 0, BLANK)
        parts = (np.insert(part, 0, value) for part, value in zip(self.cells, above, strict=True))
        return replace(self, cells=Cells(*parts))

    def title_note(self) -> str:
        """What to say when the first row is skipped as a title."""
        title = " ".join(self.headings.values())
        return f"{self.path}, row {self.header.row[0] + 1}: skipped the title {title!r}."

    def column(self, column: int) -> Cells:
        """This column's cell in each of `rows`, blank ones too."""
        return self.at(self.rows, column)

    def at(self, rows: Ints, column: int) -> Cells:
        filled = self.body.take(self.body.column == column)
        codes = np.full(int(rows.max(initial=0) + self.cells.row[-1]) + 1, BLANK, np.int32)
        codes[filled.row] = filled.code
        return Cells(rows, np.full_like(rows, column), codes[rows])

    def within(self, columns: list[int]) -> Cells:
        """The cells of the body in these columns that are not blank."""
        wanted = np.zeros(len(self.filled), np.bool_)
        wanted[columns] = True
        return self.body.take(wanted[self.body.column])

    def text(self, some: Cells, index: int) -> str:
        return self.texts[int(some.code[index])]

    def where(self, some: Cells, index: int) -> str:
        return f"{self.path}, row {some.row[index] + 1}, column {some.column[index] + 1}"


def load_table(path: Path, notes: list[str]) -> Table:
    progress.report(f"Reading {path}")
    raw_codes: defaultdict[str, int] = defaultdict(count().__next__)
    flat, widths = array("i"), []
    for row in split_rows(read_text(path, notes), path):
        flat.extend(map(raw_codes.__getitem__, row))
        widths.append(len(row))

    tidy_codes = {"": BLANK}
    recode = [tidy_codes.setdefault(cells.tidy(raw), len(tidy_codes)) for raw in raw_codes]
    codes = np.array(recode, np.int32)[np.asarray(flat)]
    filled = codes != BLANK
    if not filled.any():
        raise InputError(f"{path} is empty. It needs a header, and a row for each name.")
    rows = np.repeat(np.arange(len(widths), dtype=np.int32), widths)
    starts = offsets_from(np.array(widths)).astype(np.int32)
    columns = np.arange(len(codes), dtype=np.int32) - starts[rows]
    return Table(path, Texts(tidy_codes), Cells(rows, columns, codes).take(filled))
