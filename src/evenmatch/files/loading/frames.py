"""Tables from Parquet files and from data frames."""

import io
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

import numpy as np

from evenmatch.core.errors import InputError
from evenmatch.files.loading.contents import MOST_CELLS, check_limit
from evenmatch.files.table import Table

if TYPE_CHECKING:
    import polars as pl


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


def parquet_table(data: bytes, source: str) -> Table:
    import polars as pl

    with refusing_damage(source, "Parquet"):
        scan = pl.scan_parquet(io.BytesIO(data))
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


def columns_table(columns: Sequence["pl.Series"], numbers: Sequence[int], source: str) -> Table:
    """From columns of text, and where each stands."""
    import polars as pl

    if not columns:
        return Table.of_rows([], source)
    cells = pl.concat([column.fill_null("") for column in columns])
    texts = cells.unique(maintain_order=True)
    codes = cells.cast(pl.Enum(texts)).to_physical().to_numpy().reshape(len(columns), -1).T
    rows, tops = np.nonzero((texts != "").to_numpy()[codes])
    return Table.of_codes(texts.to_list(), rows, np.array(numbers)[tops], codes[rows, tops], source)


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
        return [
            c.cast(pl.String).alias(f"{column.name} choice {k}") for k, c in enumerate(choices, 1)
        ]
    return [(column.fill_nan(None) if column.dtype.is_float() else column).cast(pl.String)]
