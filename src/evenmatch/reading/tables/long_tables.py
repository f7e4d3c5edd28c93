"""A large long table: its first rows as cells, and its names and numbers whole beside them."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import chain, islice
from typing import NamedTuple

import numpy as np

from evenmatch.core.arrays import Floats, Ints
from evenmatch.reading.tables import cells
from evenmatch.reading.tables.batches import Batch, worked_ahead
from evenmatch.reading.tables.bulk_texts import tidy_texts
from evenmatch.reading.tables.coding import filled_cells
from evenmatch.reading.tables.interning import Interner, Packed, Pile, packed
from evenmatch.reading.tables.table import LongColumns, Table, Wanted
from evenmatch.reading.tables.tallies import occurring

_SAMPLE_ROWS = 200


class _Rows(NamedTuple):
    """What is needed of a batch's rows, bar the empty ones."""

    #: With the empty ones.
    height: int
    rows: Ints
    names: Packed
    numbers: list[Floats]
    #: For each other column that has a cell here, the first row that has one.
    firsts: dict[int, int]


def long_table(
    header: list[str],
    batches: Iterable[Batch],
    wanted: Wanted,
    source: str,
    repair: Callable[[str], str],
) -> Table | None:
    """None if every cell is needed after all."""
    import polars as pl

    others = [c for c in range(len(header)) if c not in (*wanted.names, *wanted.numbers)]
    batches = iter(batches)
    peeked = list(islice(batches, 1))
    if others and peeked:
        emails = _with_emails(peeked[0].read(())[:_SAMPLE_ROWS].fill_null("").rows(), others)
        wanted = wanted._replace(marks=tuple({*wanted.marks, *emails}))
    interner, rows, top = Interner(), Pile(np.int32), 1
    named = {column: Pile(np.int32) for column in (*wanted.names, *wanted.marks)}
    numbered = {column: Pile(np.float64) for column in wanted.numbers}
    sample: dict[int, Sequence[str]] = {0: header}
    seen: set[int] = set()
    for batch, part in worked_ahead(partial(_filled_rows, wanted, others), chain(peeked, batches)):
        if part is None:
            return None
        # Each other column shows its first cell, however far down, so that none goes unnoticed.
        firsts = {row for column, row in part.firsts.items() if column not in seen}
        if shown := sorted(firsts.union(part.rows[: max(_SAMPLE_ROWS - rows.size, 0)].tolist())):
            texts = batch.read(())[shown].fill_null("").rows()
            if _with_emails(texts, others) - {*wanted.marks}:
                return None  # emails tell people apart, so every one is needed
            sample.update(zip((top + row for row in shown), texts, strict=True))
        codes = interner.codes(part.names, batch.done).reshape(-1, len(named)).T
        piles = rows, *named.values(), *numbered.values()
        for pile, items in zip(piles, (top + part.rows, *codes, *part.numbers), strict=True):
            pile.add(items, batch.done)
        top, seen = top + part.height, seen | {*part.firsts}
    owners = named[wanted.names[0]].items
    if not rows.size or (others and _are_distinct(owners)):  # one row each: not long
        return None

    frame = pl.DataFrame([*sample.values()], [f"c{c}" for c in range(len(header))], orient="row")
    codes = interner.codes(packed(frame))
    known, recode = tidy_texts(interner.finish(), repair, are_distinct=True)
    first_rows = filled_cells(np.array([*sample]), range(len(header)), recode[codes])
    found = {column: pile.items for column, pile in named.items()}
    if len(known) < len(recode):  # some were alike, or blank, once they were tidy
        found = {column: recode[own] for column, own in found.items()}
        if not all(found[column].all() for column in wanted.names):
            return None
    if seen - {*first_rows.column[first_rows.row > 0]}:
        return None
    whole = LongColumns(
        rows.items,
        found,
        {column: pile.items for column, pile in numbered.items()},
    )
    return Table(source, known, first_rows, whole=whole)


def _are_distinct(codes: Ints) -> bool:
    return bool(occurring(codes, codes.max() + 1).sum() == len(codes))


def _with_emails(rows: Sequence[Sequence[str]], columns: list[int]) -> set[int]:
    return {c for c in columns if any(cells.is_email(cells.tidy(row[c])) for row in rows)}


def _filled_rows(wanted: Wanted, others: list[int], batch: Batch) -> _Rows | None:
    """None if a name is missing, or if a number is one that `cells.number` would not give."""
    frame = batch.read(wanted.numbers)
    height, columns = len(frame), frame.get_columns()
    if not all(columns[c].is_finite().all() for c in wanted.numbers):
        return None
    names = frame[:, [*wanted.names, *wanted.marks]]
    cells = packed(names)
    has_name = cells.lengths.reshape(height, -1)[:, : len(wanted.names)] > 1
    numbers = [columns[c].to_numpy() for c in wanted.numbers]
    filled = {c: columns[c].str.contains(r"\S").fill_null(False).to_numpy() for c in others}
    firsts = {c: int(is_filled.argmax()) for c, is_filled in filled.items() if is_filled.any()}
    if has_name.all():
        return _Rows(height, np.arange(height, dtype=np.int32), cells, numbers, firsts)
    is_used = np.any([*has_name.T, *~np.isnan(numbers), *filled.values()], axis=0)
    if not has_name[is_used].all():
        return None
    rows = np.flatnonzero(is_used)
    return _Rows(height, rows, packed(names[rows]), [own[rows] for own in numbers], firsts)
