"""A file's cells as arrays, so that reading works on whole columns and can name any cell."""

import re
from array import array
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count
from typing import NamedTuple

import numpy as np

from evenmatch.core.arrays import Array, Flags, Floats, Ints, offsets_from, run_starts
from evenmatch.core.errors import InputError
from evenmatch.core.words import shortened
from evenmatch.reading.tables import cells
from evenmatch.reading.tables.tallies import looked_up, occurring, tally
from evenmatch.reading.tables.texts import Texts
from evenmatch.runtime.threads import for_each

BLANK = 0
MOST_TITLE_ROWS = 10
_ROWS_TO_SAMPLE = 200


class EmptyTableError(InputError):
    pass


class Cells(NamedTuple):
    """Some cells, in reading order. Rows and columns count from 0."""

    row: Ints
    column: Ints
    #: The index of each cell's text in the table's `texts`.
    code: Ints

    def take(self, which: Array | slice) -> "Cells":
        size = len(which) if isinstance(which, np.ndarray) else 0
        return Cells(*for_each(lambda part: part[which], self, size))

    def plus(self, *others: "Cells") -> "Cells":
        return Cells(*map(np.concatenate, zip(self, *others, strict=True)))

    def in_reading_order(self) -> "Cells":
        return self.take(np.lexsort((self.column, self.row)))

    def with_codes(self, codes: Ints) -> "Cells":
        return self._replace(code=codes)


class Wanted(NamedTuple):
    """The columns of a long table that are needed in full."""

    names: tuple[int, int]
    numbers: tuple[int, ...]
    #: Those that tell namesakes apart.
    marks: tuple[int, ...] = ()


#: From a table's headings to those columns; to None, if every cell is needed.
LongChoice = Callable[[dict[int, str]], Wanted | None]


class LongColumns(NamedTuple):
    """All of a large long table: codes for its names and emails, and its numbers."""

    rows: Ints
    codes: dict[int, Ints]
    numbers: dict[int, Floats]

    def has(self, wanted: Wanted | None) -> bool:
        if not wanted:
            return False
        return {*wanted.names, *wanted.marks} <= {*self.codes} and {*wanted.numbers} <= {
            *self.numbers
        }

    def cells(self, column: int) -> Cells:
        return Cells(
            self.rows, np.broadcast_to(np.int32(column), len(self.rows)), self.codes[column]
        )


@dataclass(frozen=True)
class Table:
    """The cells that are not blank, from some row down. The first such row is the header."""

    #: The file, and the sheet if it has several.
    source: str
    texts: Texts
    cells: Cells
    sheet: str = ""
    #: If this is set, `cells` holds only the first rows.
    whole: LongColumns | None = None
    #: What to say about how it was read, if it is used.
    notes: tuple[str, ...] = ()
    #: Whether its rows are the file's columns.
    is_turned: bool = False

    @classmethod
    def of_rows(cls, rows: Iterable[Sequence[str]], source: str) -> "Table":
        codes: defaultdict[str, int] = defaultdict(count().__next__)
        flat, widths = array("i"), array("i")
        for row in rows:
            flat.extend(map(codes.__getitem__, row))
            widths.append(len(row))
        numbers = np.repeat(np.arange(len(widths), dtype=np.int32), np.asarray(widths))
        starts = offsets_from(np.asarray(widths)).astype(np.int32)
        columns = np.arange(len(flat), dtype=np.int32) - starts[numbers]
        tidy, recode, lines = {"": BLANK}, [], {}
        for text in codes:
            recode.append(tidy.setdefault(cells.tidy(cells.unescaped(text)), len(tidy)))
            if "\n" in text.strip():
                lines[recode[-1]] = cells.lines(text)
        found = Cells(numbers, columns, np.array(recode, np.int32)[np.asarray(flat)])
        return cls.of_cells(Texts(tidy, lines), found.take(found.code != BLANK), source)

    @classmethod
    def of_cells(cls, texts: Texts, filled: Cells, source: str) -> "Table":
        if len(filled.code) == 0:
            raise EmptyTableError(f"{source} is empty. It needs a header, and a row for each name.")
        return cls(source, texts, filled)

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
        return {int(c): self.texts[code] for c, code in zip(columns, codes, strict=True) if code}

    @cached_property
    def columns(self) -> list[int]:
        """Those that have a heading or a cell."""
        return sorted({*np.flatnonzero(self.filled).tolist(), *self.headings})

    @cached_property
    def rows(self) -> Ints:
        """The rows of the body that are not empty."""
        return self.row_starts.row[1:]

    @cached_property
    def filled(self) -> Ints:
        """By column, how many cells of the body are not blank."""
        return tally(self.body.column, int(self.cells.column.max()) + 1)

    @cached_property
    def words(self) -> Ints:
        """By column, how many cells of the body hold something other than a number."""
        return tally(self.body.column, len(self.filled), self.texts.is_word[self.body.code])

    @cached_property
    def numerals(self) -> Ints:
        """By column, how many cells of the body hold a number."""
        is_number = np.isfinite(self.texts.numbers)[self.body.code]
        return tally(self.body.column, len(self.filled), is_number)

    @cached_property
    def _header_size(self) -> int:
        return int(np.searchsorted(self.cells.row, self.cells.row[0], side="right"))

    def without_header(self) -> "Table":
        return replace(self, cells=self.body)

    def without_titles(self, notes: list[str]) -> "Table":
        """From the first row that has more than a first cell."""
        table = self
        while len(table.rows) and list(table.headings) == table.columns[:1] != table.columns:
            notes.append(table.title_note())
            table = table.without_header()
        return table

    def only(self, kept: Array | slice) -> "Table":
        """With some of its cells."""
        return replace(self, cells=self.cells.take(kept))

    def without_rows(self, rows: Ints) -> "Table":
        return self.only(~np.isin(self.cells.row, rows, kind="table")) if len(rows) else self

    def turned(self) -> "Table":
        row, column, code = self.cells.take(np.argsort(self.cells.column, kind="stable"))
        return replace(self, cells=Cells(column, row, code), is_turned=not self.is_turned)

    def row_cells(self, row: int) -> Cells:
        return self.cells.take(slice(*self.starts_of([row, row + 1])))

    def starts_of(self, rows: Ints | Sequence[int]) -> Ints:
        """Where each of these rows starts among the cells, or would."""
        # With another type, NumPy would first convert every cell's row.
        return np.searchsorted(self.cells.row, np.asarray(rows).astype(self.cells.row.dtype))

    @cached_property
    def row_offsets(self) -> Ints:
        """Where each row that has cells starts, the header too, and where the last one ends."""
        return np.append(np.flatnonzero(run_starts(self.cells.row)), len(self.cells.row))

    @cached_property
    def row_starts(self) -> Cells:
        """The first cell of each row, the header's too."""
        return self.cells.take(self.row_offsets[:-1])

    def distinct_codes(self, some: Cells) -> list[int]:
        return np.flatnonzero(occurring(some.code, int(some.code.max(initial=0)) + 1)).tolist()

    def codes_in(self, columns: Sequence[int]) -> Ints:
        """The distinct codes of the cells `within` these columns."""
        codes = self.body.code[self._are_within(columns)]
        return np.flatnonzero(occurring(codes, len(self.texts)))

    def under_empty_header(self) -> "Table":
        """For a file whose first row is data."""
        above = (-1, 0, BLANK)
        parts = (np.insert(part, 0, value) for part, value in zip(self.cells, above, strict=True))
        return replace(self, cells=Cells(*parts))

    def title_note(self) -> str:
        """What to say when the first row is skipped as a title."""
        title = shortened(" ".join(self.headings.values()))
        row = f"{self.row_word} {self.header.row[0] + 1}"
        return f"{self.source}, {row}: skipped the title {title!r}."

    def column(self, column: int) -> Cells:
        """This column's cell in each of `rows`, blank ones too."""
        return self.at(self.rows, column)

    def at(self, rows: Ints, column: int) -> Cells:
        if self.whole and column in self.whole.codes:
            own = self.whole.rows
            places = np.searchsorted(own, rows.astype(own.dtype)).clip(max=len(own) - 1)
            found = np.where(own[places] == rows, self.whole.codes[column][places], BLANK)
            return Cells(rows, np.full_like(rows, column), found)
        filled = self._cells_in(column)
        codes = np.full(int(rows.max(initial=0) + self.cells.row[-1]) + 1, BLANK, np.int32)
        codes[filled.row] = filled.code
        return Cells(rows, np.full_like(rows, column), codes[rows])

    def _cells_in(self, column: int) -> Cells:
        if column not in self._by_column:
            self._by_column[column] = np.flatnonzero(self.body.column == column).astype(np.int32)
        return self.body.take(self._by_column[column])

    @cached_property
    def _by_column(self) -> dict[int, Ints]:
        return {}

    def within(self, columns: Sequence[int]) -> Cells:
        """The cells of the body in these columns that are not blank."""
        return self.body.take(self._are_within(columns))

    def _are_within(self, columns: Sequence[int]) -> Flags:
        wanted = np.zeros(max(len(self.filled), max(columns, default=0) + 1), np.bool_)
        wanted[list(columns)] = True
        return looked_up(wanted, self.body.column)

    def text(self, some: Cells, index: int) -> str:
        return self.texts[int(some.code[index])]

    def where(self, some: Cells, index: int) -> str:
        return f"{self.source}, {self.position(some, index)}"

    def position(self, some: Cells, index: int) -> str:
        row, column = (some.column, some.row) if self.is_turned else (some.row, some.column)
        return f"row {row[index] + 1}, column {column[index] + 1}"

    @property
    def row_word(self) -> str:
        return "column" if self.is_turned else "row"

    def mostly(self, column: int, test: Callable[[str], object]) -> bool:
        """Whether this holds for most of the column's first cells."""
        codes = self._sample.code[self._sample.column == column].tolist()
        return 2 * sum(bool(test(self.texts[code])) for code in codes) > len(codes)

    @cached_property
    def _sample(self) -> Cells:
        return self.cells.take(
            slice(self._header_size, self.row_offsets[: _ROWS_TO_SAMPLE + 2][-1])
        )

    def distinct(self, column: int) -> int:
        """How many different names the column holds."""
        return int(occurring(self.texts.keys[self._cells_in(column).code], len(self.texts)).sum())

    def with_texts(self, texts: Sequence[str]) -> tuple["Table", Ints]:
        """The table with codes for these texts too, and those codes."""
        if not texts:
            return self, np.zeros(0, np.int32)
        wanted = dict.fromkeys(texts)
        alike = self.texts.candidates(cells.name_keys(list(wanted)))
        found = zip(self.texts.at(alike), alike.tolist(), strict=True)
        known = {text: code for text, code in found if text in wanted}
        new = [text for text in wanted if text not in known]
        known.update(zip(new, count(len(self.texts))))
        codes = np.fromiter(map(known.__getitem__, texts), np.int32, len(texts))
        return replace(self, texts=self.texts.plus(new)) if new else self, codes

    def joined(self, columns: Sequence[int]) -> tuple["Table", Cells]:
        """For each row, these cells as one."""
        first = self.whole.cells(columns[0]) if self.whole else self.column(columns[0])
        if len(columns) == 1:
            return self, first
        parts = (self.texts.at(self.column(column).code) for column in columns)
        table, codes = self.with_texts(
            [" ".join(filter(None, p)) for p in zip(*parts, strict=True)]
        )
        return table, first.with_codes(codes)

    def rewritten(self, some: Cells, texts: dict[int, str]) -> tuple["Table", Cells]:
        """These cells with other texts at some indices, and the table that has those texts."""
        if not texts:
            return self, some
        table, new_codes = self.with_texts(list(texts.values()))
        codes = some.code.copy()
        codes[list(texts)] = new_codes
        return table, some.with_codes(codes)

    def split_again(self, pattern: str, most: int = 0) -> "Table":
        """With the first cell of each row split further."""
        rows: list[list[str]] = [[] for _ in range(int(self.cells.row[-1]) + 1)]
        for row, code in zip(self.cells.row.tolist(), self.cells.code.tolist(), strict=True):
            text = self.texts[code]
            rows[row] += [text] if rows[row] else re.split(pattern, text, maxsplit=most)
        split = self.of_rows(rows, self.source)
        return replace(self, texts=split.texts, cells=split.cells)
