"""Columns of text to a table of coded cells."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from evenmatch.core.arrays import Ints
from evenmatch.reading.tables.batches import Batch, IrregularError, worked_ahead
from evenmatch.reading.tables.bulk_texts import tidy_texts
from evenmatch.reading.tables.interning import Interner, Pile, packed
from evenmatch.reading.tables.table import BLANK, Cells, Table

if TYPE_CHECKING:
    import polars as pl

# Fewer than this do not pay for loading the compiled code.
_CELLS_IN_A_BATCH = 2**20


def columns_table(columns: Sequence["pl.Series"], numbers: Sequence[int], source: str) -> Table:
    """`numbers` says where each column stands."""
    import polars as pl

    if not columns:
        return Table.of_rows([], source)
    height, step = len(columns[0]), _CELLS_IN_A_BATCH // len(columns) + 1
    if height > step:
        frame = pl.DataFrame({f"c{number}": column for number, column in enumerate(columns)})
        batches = (
            Batch(partial(lambda at, _: frame[at : at + step], at), min((at + step) / height, 1))
            for at in range(0, height, step)
        )
        with suppress(IrregularError):
            return batched_table(batches, numbers, source)
    down = pl.concat([column.fill_null("").alias("") for column in columns], rechunk=True)
    across = down.gather(np.arange(len(down)).reshape(-1, height).T.ravel())
    distinct = pl.concat([pl.Series([""]), across]).unique(maintain_order=True)
    texts, recode = tidy_texts(distinct, are_distinct=True)
    codes = across.replace_strict(distinct, recode, return_dtype=pl.Int32).to_numpy()
    return Table.of_cells(texts, filled_cells(np.arange(height), numbers, codes), source)


def batched_table(
    batches: Iterable[Batch],
    numbers: Sequence[int],
    source: str,
    repair: Callable[[str], str] = str,
) -> Table:
    interner, piles, height = Interner(), [Pile(np.int32) for _ in Cells._fields], 0
    for batch, cells in worked_ahead(lambda batch: packed(batch.read(())), batches):
        codes = interner.codes(cells, batch.done)
        rows = np.arange(height, height := height + len(codes) // len(numbers))
        for pile, part in zip(piles, filled_cells(rows, numbers, codes), strict=True):
            pile.add(part, batch.done)
    texts, recode = tidy_texts(interner.finish(), repair, are_distinct=True)
    found = Cells(*(pile.items for pile in piles))
    if len(texts) < len(recode):  # some were alike, or blank, once they were tidy
        found = found.with_codes(recode[found.code])
        found = found if recode[1:].all() else found.take(found.code != BLANK)
    return Table.of_cells(texts, found, source)


def filled_cells(rows: Ints, columns: Sequence[int], codes: Ints) -> Cells:
    """From a code for every cell of these rows and columns."""
    across = np.tile(np.array(columns, np.int32), len(rows))
    every = Cells(np.repeat(rows.astype(np.int32), len(columns)), across, codes)
    return every if codes.all() else every.take(np.flatnonzero(codes != BLANK))
