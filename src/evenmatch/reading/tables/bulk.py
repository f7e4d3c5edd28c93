"""Large files through Polars, with no Python object for each cell.

It gives the table that the slower reader would. Where it might not, it gives None, and leaves the
file to that reader, which can say exactly what is wrong.
"""

import csv
from collections.abc import Callable, Collection, Iterable
from contextlib import suppress
from functools import partial
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING

from evenmatch.reading.tables import cells
from evenmatch.reading.tables.batches import Batch, IrregularError
from evenmatch.reading.tables.contents import MOST_BYTES, MOST_CELLS, PARQUET_START
from evenmatch.reading.tables.separators import SAMPLE
from evenmatch.reading.tables.table import LongChoice, Table
from evenmatch.runtime.forks import polars_is_usable
from evenmatch.runtime.lazy import on_first_call

with on_first_call():
    from evenmatch.reading.tables import frames
    from evenmatch.reading.tables.coding import batched_table
    from evenmatch.reading.tables.long_tables import long_table
    from evenmatch.reading.tables.regular_csv import regular_csv

if TYPE_CHECKING:
    import polars as pl

LARGE_FILE = 2_000_000
#: Enough bytes for the sample, whatever its letters.
_HEAD = 4 * SAMPLE + 8
# Polars may have to unpack a Parquet file from its start for each.
_MOST_PARQUET_BATCHES, _FEWEST_PARQUET_ROWS = 20, 2**17


def bulk_table(path: Path, only: LongChoice | None) -> Table | None:
    try:
        if not path.is_file() or not LARGE_FILE <= path.stat().st_size <= MOST_BYTES:
            return None
    except (OSError, ValueError):
        return None
    if not polars_is_usable():
        return None
    import polars as pl

    failures = pl.exceptions.PolarsError, pl.exceptions.PanicException
    with suppress(*failures, OSError, UnicodeError, csv.Error, IrregularError):
        with path.open("rb") as stream:
            head = stream.read(_HEAD)
        if head.startswith(PARQUET_START) and b"\0" in head:
            return _parquet_table(path, only)
        return _csv_table(path, head, only)
    return None


def _headings(names: Iterable[str]) -> dict[int, str]:
    return {column: name for column, name in enumerate(names) if name}


def _parquet_table(path: Path, only: LongChoice | None) -> Table:
    import polars as pl

    frames.check_parquet(path, str(path))
    scan = pl.scan_parquet(path, glob=False)
    names, rows = scan.collect_schema().names(), scan.select(pl.len()).collect().item()
    step = max(rows // _MOST_PARQUET_BATCHES + 1, _FEWEST_PARQUET_ROWS)

    def read(start: int, numbered: Collection[int]) -> "pl.DataFrame":
        types = (pl.Float64 if c in numbered else pl.String for c in range(len(names)))
        columns = {f"c{c}": pl.nth(c).cast(dtype) for c, dtype in enumerate(types)}
        return scan.slice(start, step).fill_nan(None).select(**columns).collect()

    wanted = only and only(_headings(map(cells.tidy, names)))
    if wanted and rows * len(names) <= MOST_CELLS:
        batches = (
            Batch(partial(read, at), min(at + step, rows) / rows) for at in range(0, rows, step)
        )
        with suppress(pl.exceptions.PolarsError, IrregularError):
            if table := long_table(names, batches, wanted, str(path), str):
                return table
    return frames.scanned_table(scan, str(path))


def _csv_table(path: Path, head: bytes, only: LongChoice | None) -> Table | None:
    import polars as pl

    if not (file := regular_csv(path, head)):
        return None
    repair = _csv_repair()
    if wanted := only and only(_headings(cells.tidy(repair(name)) for name in file.header)):
        with suppress(pl.exceptions.PolarsError):  # such as a word among the numbers
            if table := long_table(file.header, file.batches(), wanted, str(path), repair):
                return table
    top = Batch(lambda _: pl.DataFrame([file.header], orient="row"), 1)
    return batched_table(chain([top], file.batches()), range(len(file.header)), str(path), repair)


def _csv_repair() -> Callable[[str], str]:
    """`unescaped`, watching for the two cases that turn on a cell's quotes or on its position."""
    lines: dict[str, list[str]] = {}

    def repair(raw: str) -> str:
        text, bare = cells.unescaped(raw), raw.lstrip(" ")
        if bare != raw and cells.unescaped(bare) != bare:
            raise IrregularError
        if "\n" in raw and lines.setdefault(cells.tidy(text), own := cells.lines(raw)) != own:
            raise IrregularError
        return text

    return repair
