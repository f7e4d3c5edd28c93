"""Tables from Parquet files and from data frames."""

import io
import os
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from evenmatch.core.arrays import offsets_from
from evenmatch.core.errors import InputError
from evenmatch.core.intake.encoding import factorize
from evenmatch.reading.tables.bulk_texts import tidy_texts
from evenmatch.reading.tables.contents import MOST_CELLS, check_limit
from evenmatch.reading.tables.table import BLANK, Cells, Table
from evenmatch.runtime.forks import require_polars

if TYPE_CHECKING:
    import polars as pl

_MANY_COLUMNS = 50
_TRIAL = """
import io, sys, polars as pl
file = sys.argv[2] if sys.argv[2:] else io.BytesIO(sys.stdin.buffer.read())
scan = pl.scan_parquet(file, glob=False)
if scan.select(pl.len()).collect().item() * len(scan.collect_schema()) <= int(sys.argv[1]):
    scan.collect()
"""


@contextmanager
def refusing_damage(source: object, kind: str) -> Iterator[None]:
    """The Rust libraries can answer a damaged file with a panic, which is no Exception."""
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit, MemoryError):
        raise
    except BaseException as error:
        reason = (str(error).strip().splitlines() or [type(error).__name__])[0][:200]
        raise InputError(
            f"{source} cannot be read as {kind} ({reason}). If it has a password, remove that; "
            "otherwise save it again."
        ) from None


def check_parquet(file: bytes | Path, source: str) -> None:
    """A damaged file can make Polars abort its process, so another process tries it first."""
    data, arguments = (file, []) if isinstance(file, bytes) else (b"", [str(file)])
    command = [sys.executable, "-P", "-c", _TRIAL, str(MOST_CELLS), *arguments]
    # A notebook may have found Polars by adding to its own path.
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, map(str, sys.path)))}
    if subprocess.run(command, input=data, env=environment, capture_output=True).returncode:
        raise InputError(f"{source} cannot be read as Parquet. It may be damaged: save it again.")


def parquet_table(data: bytes, source: str) -> Table:
    require_polars()
    import polars as pl

    check_parquet(data, source)
    return scanned_table(pl.scan_parquet(io.BytesIO(data)), source)


def scanned_table(scan: "pl.LazyFrame", source: str) -> Table:
    """From Parquet that has passed `check_parquet`."""
    import polars as pl

    with refusing_damage(source, "Parquet"):
        cells = scan.select(pl.len()).collect().item() * len(scan.collect_schema())
        check_limit(
            f"{source} has",
            cells,
            "cells",
            MOST_CELLS,
            "Leave out the columns that are not needed.",
        )
        frame = scan.collect()
        columns = [part for column in frame for part in _as_text(column)]
    return headed_table(columns, source)


def headed_table(
    columns: Sequence["pl.Series"], source: str, repair: Callable[[str], str] = str
) -> Table:
    """From columns of text, whose names become the first row."""
    import polars as pl

    headed = [pl.concat([pl.Series([column.name]), column]) for column in columns]
    return columns_table(headed, range(len(headed)), source, repair)


def columns_table(
    columns: Sequence["pl.Series"],
    numbers: Sequence[int],
    source: str,
    repair: Callable[[str], str] = str,
) -> Table:
    """From columns of text, and where each stands."""
    import polars as pl

    if not columns:
        return Table.of_rows([], source)
    # A few long columns are quicker apart, and many short ones together.
    groups = [[column] for column in columns] if len(columns) < _MANY_COLUMNS else [columns]
    found = [factorize(pl.concat([c.fill_null("").alias("") for c in group])) for group in groups]
    texts, recode = tidy_texts(pl.concat([distinct for distinct, _ in found]), repair)
    starts = offsets_from(np.array([len(distinct) for distinct, _ in found]))
    codes = np.concatenate(
        [recode[start:][own] for start, (_, own) in zip(starts, found, strict=False)]
    )
    codes = codes.reshape(len(columns), -1).T
    is_filled = codes != BLANK
    rows = np.repeat(np.arange(len(codes), dtype=np.int32), is_filled.sum(axis=1))
    tops = np.broadcast_to(np.array(numbers, np.int32), codes.shape)[is_filled]
    return Table.of_cells(texts, Cells(rows, tops, codes[is_filled]), source)


def _as_text(column: "pl.Series") -> list["pl.Series"]:
    """A column of lists becomes a column for each choice."""
    import polars as pl

    if isinstance(column.dtype, pl.Array):
        column = column.arr.to_list()
    if isinstance(column.dtype, pl.List):
        width = int(column.list.len().fill_null(0).to_numpy().max(initial=1))
        check_limit(
            "The lists would fill", width * len(column), "cells", MOST_CELLS, "Use a long table."
        )
        choices = (column.list.get(turn, null_on_oob=True) for turn in range(width))
        return [_strings(c).alias(f"{column.name} choice {k}") for k, c in enumerate(choices, 1)]
    return [_strings(column)]


def _strings(column: "pl.Series") -> "pl.Series":
    import polars as pl

    try:
        return (column.fill_nan(None) if column.dtype.is_float() else column).cast(pl.String)
    except pl.exceptions.PolarsError:  # durations, raw bytes and the like
        return pl.Series(column.name, [v if v is None else str(v) for v in column], pl.String)
