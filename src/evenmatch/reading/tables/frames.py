"""Tables from Parquet files and from data frames."""

import io
import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from evenmatch.core.errors import InputError
from evenmatch.reading.tables.coding import columns_table
from evenmatch.reading.tables.contents import MOST_CELLS, check_limit
from evenmatch.reading.tables.table import Table
from evenmatch.runtime.forks import require_polars

if TYPE_CHECKING:
    import polars as pl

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
    headed = [pl.concat([pl.Series([column.name]), column]) for column in columns]
    return columns_table(headed, range(len(headed)), source)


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
