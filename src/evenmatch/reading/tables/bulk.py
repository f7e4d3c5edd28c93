"""Large files through Polars, with no Python object for each cell.

It gives the table that the slower reader would. Where it might not, it gives None, and leaves the
file to that reader, which can say exactly what is wrong.
"""

import csv
from collections.abc import Callable, Collection, Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from evenmatch.core.arrays import Ints
from evenmatch.reading.tables import cells
from evenmatch.reading.tables.contents import MOST_BYTES, MOST_CELLS, PARQUET_START
from evenmatch.reading.tables.regular_csv import HEAD, Outline, outline_if_regular
from evenmatch.reading.tables.table import BLANK, Cells, LongChoice, LongColumns, Table, Wanted
from evenmatch.runtime.forks import polars_is_usable
from evenmatch.runtime.lazy import on_first_call
from evenmatch.runtime.threads import side_by_side

with on_first_call():
    from evenmatch.core.intake.encoding import factorize
    from evenmatch.reading.tables import frames
    from evenmatch.reading.tables.bulk_texts import tidy_texts

if TYPE_CHECKING:
    import polars as pl

LARGE_FILE = 2_000_000
_SAMPLE_ROWS = 200


class _Body(NamedTuple):
    """A long table's rows below its header."""

    typed: "pl.LazyFrame"
    as_text: "pl.LazyFrame"
    rows: int


class _IrregularError(Exception):
    """A cell that the two readers could take differently."""


def bulk_table(path: Path, only: LongChoice | None) -> Table | None:
    try:
        if not path.is_file() or not LARGE_FILE <= path.stat().st_size <= MOST_BYTES:
            return None
        if not polars_is_usable():
            return None
        with path.open("rb") as stream:
            head = stream.read(HEAD)
    except (OSError, ValueError):
        return None
    import polars as pl

    failures = pl.exceptions.PolarsError, pl.exceptions.PanicException
    with suppress(*failures, OSError, UnicodeError, csv.Error, _IrregularError):
        if head.startswith(PARQUET_START) and b"\0" in head:
            return _parquet_table(path, only)
        if outline := outline_if_regular(path, head):
            return _csv_table(path, outline, only)
    return None


def _headings(names: Iterable[str]) -> dict[int, str]:
    return {column: name for column, name in enumerate(names) if name}


def _parquet_table(path: Path, only: LongChoice | None) -> Table:
    import polars as pl

    frames.check_parquet(path, str(path))
    scan = pl.scan_parquet(path, glob=False)
    names, rows = scan.collect_schema().names(), scan.select(pl.len()).collect().item()
    wanted = only and only(_headings(map(cells.tidy, names)))
    if wanted and rows * len(names) <= MOST_CELLS:
        with suppress(pl.exceptions.PolarsError):
            typed = scan.fill_nan(None)
            body = _Body(typed, typed.cast(pl.String), rows)
            if table := _long_table(names, body, wanted, str(path), str):
                return table
    return frames.scanned_table(scan, str(path))


def _csv_table(path: Path, outline: Outline, only: LongChoice | None) -> Table | None:
    import polars as pl

    def scan(skip_rows: int, numbered: Collection[int] = ()) -> "pl.LazyFrame":
        # Polars would rename and misquote headings, so the header is only a row to it.
        columns = range(len(outline.header))
        return pl.scan_csv(
            path,
            separator=outline.separator,
            has_header=False,
            skip_rows=skip_rows,
            schema={f"c{c}": pl.Float64 if c in numbered else pl.String for c in columns},
            glob=False,
        )

    repair = _csv_repair()
    names = [cells.tidy(repair(name)) for name in outline.header]
    if wanted := only and only(_headings(names)):
        with suppress(pl.exceptions.PolarsError):  # such as a word among the numbers
            body = _Body(scan(1, wanted.numbers), scan(1), outline.rows)
            if table := _long_table(outline.header, body, wanted, str(path), repair):
                return table
    columns = scan(0).collect().get_columns()
    if len(columns[0]) != outline.rows + 1:
        return None
    return frames.columns_table(columns, range(len(columns)), str(path), repair)


def _csv_repair() -> Callable[[str], str]:
    """`unescaped`, watching for the two cases that turn on a cell's quotes or on its position."""
    lines: dict[str, list[str]] = {}

    def repair(raw: str) -> str:
        text, bare = cells.unescaped(raw), raw.lstrip(" ")
        if bare != raw and cells.unescaped(bare) != bare:
            raise _IrregularError
        if "\n" in raw and lines.setdefault(cells.tidy(text), own := cells.lines(raw)) != own:
            raise _IrregularError
        return text

    return repair


def _long_table(
    header: list[str],
    body: _Body,
    wanted: Wanted,
    source: str,
    repair: Callable[[str], str],
) -> Table | None:
    """Its first rows as cells, and its names and numbers whole beside them."""
    import polars as pl

    numbered = list(wanted.numbers)
    others = [column for column in range(len(header)) if column not in (*wanted.names, *numbered)]
    if not (filled := _filled_rows(body, wanted.names, numbered, others)):
        return None
    rows, columns = filled
    sides = side_by_side(
        lambda: factorize(columns[wanted.names[0]]),
        lambda: factorize(columns[wanted.names[1]]),
        len(rows),
    )
    if len(sides[0][0]) == len(rows) and others:  # one row each: not long
        return None
    numbers = {column: columns[column].to_numpy() for column in numbered}
    # Each other column shows its first cell, however far down, so that none goes unnoticed.
    firsts = {c: int(rows[columns[c].arg_true()[0]]) for c in others if columns[c].any()}
    columns.clear()  # their strings are most of the memory

    sampled, sample = _sample(body, int(rows[:_SAMPLE_ROWS][-1]), firsts.values())
    sample.insert(0, header)
    if any(cells.is_email(row[c].strip()) for row in sample for c in others):
        return None  # emails tell people apart, so every one is needed
    raw = [pl.Series([cell for row in sample for cell in row]), *(d.alias("") for d, _ in sides)]
    texts, codes = tidy_texts(pl.concat(raw), repair)
    sample_codes, *recodes = np.split(codes, np.cumsum([len(part) for part in raw[:2]]))
    shown = _filled_cells([0, *sampled], len(header), sample_codes)
    has_blank_name = any((recode == BLANK).any() for recode in recodes)
    if has_blank_name or {*firsts} - {*shown.column[shown.row > 0]}:
        return None
    named = {
        c: recode[side[1]] for c, recode, side in zip(wanted.names, recodes, sides, strict=True)
    }
    return Table(source, texts, shown, whole=LongColumns(rows, named, numbers))


def _sample(body: _Body, last: int, wanted: Iterable[int]) -> tuple[list[int], list[Sequence[str]]]:
    """The numbers and the cells of the rows up to `last`, and of those wanted beyond it."""
    late = sorted({row for row in wanted if row > last})
    parts = [body.as_text.head(last), *(body.as_text.slice(row - 1, 1) for row in late)]
    numbers = [*range(1, last + 1), *late]
    return numbers, [row for part in parts for row in part.collect().fill_null("").rows()]


def _filled_cells(rows: list[int], width: int, codes: Ints) -> Cells:
    """From a code for every cell of these rows."""
    columns = np.tile(np.arange(width, dtype=np.int32), len(rows))
    return Cells(np.repeat(np.array(rows, np.int32), width), columns, codes).take(codes != BLANK)


def _filled_rows(
    body: _Body, named: Collection[int], numbered: list[int], others: list[int]
) -> "tuple[Ints, dict[int, pl.Series]] | None":
    """The rows that are not empty, and their columns; of the others, only which cells are filled.

    None if a name is missing, or if a number is one that `cells.number` would not give.
    """
    import polars as pl

    wanted = {c: pl.nth(c).cast(pl.String).fill_null("") for c in named}
    wanted |= {c: pl.nth(c).cast(pl.Float64) for c in numbered}
    # Polars overlooks a row that is too long, unless it is asked for every column.
    wanted |= {c: pl.nth(c).cast(pl.String).str.contains(r"\S").fill_null(False) for c in others}
    frame = body.typed.select(**{str(c): e for c, e in wanted.items()}).collect(engine="streaming")
    if len(frame) != body.rows:
        return None
    rows = np.arange(1, len(frame) + 1, dtype=np.int32)
    is_nameless = frame.select(pl.any_horizontal(pl.nth(0, 1) == "")).to_series()
    if is_nameless.any():
        signs = [pl.nth(0, 1) != "", *(pl.col(str(c)).is_not_null() for c in numbered)]
        if frame.filter(is_nameless & pl.any_horizontal(*signs, *map(str, others))).height:
            return None
        frame, rows = frame.filter(~is_nameless), rows[~is_nameless.to_numpy()]
    if frame.is_empty() or not all(frame[str(c)].is_finite().all() for c in numbered):
        return None
    return rows, dict(zip(wanted, frame.get_columns(), strict=True))
