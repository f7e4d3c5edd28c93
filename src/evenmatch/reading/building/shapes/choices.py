"""A row for each name, and a column for each tier."""

from collections.abc import Collection

import numpy as np

from evenmatch.core.arrays import Ints, offsets_from, spans
from evenmatch.reading.building.answers import with_mended
from evenmatch.reading.building.framing import Frame, keys_of
from evenmatch.reading.building.splitting import pieces_of
from evenmatch.reading.building.stated import EACH, Rows, Shape, StatedLists
from evenmatch.reading.report import Report
from evenmatch.reading.scheme.keys import Block
from evenmatch.reading.scheme.values import Column
from evenmatch.reading.tables.table import BLANK, Cells, Table
from evenmatch.reading.tables.tallies import looked_up


def tiers_of(frame: Frame, block: Block, taken: Collection[int]) -> list[list[int]]:
    """A heading with a * gives a tier for each column, unless it stands in a nested list."""
    tiers: list[list[int]] = []
    taken = set(taken)
    for item in block.choices or ():
        if isinstance(item, tuple):
            added = [[column for named in item for column in _matching(frame, named, taken)]]
        else:
            added = [[column] for column in _matching(frame, item, taken)]
        tiers += added
        taken.update(*added)
    return tiers


def _matching(frame: Frame, named: Column, taken: Collection[int]) -> list[int]:
    # With no header, the table is only as wide as this year's longest list.
    is_beyond = isinstance(named, int) and named > len(frame.table.filled)
    return [] if is_beyond and not frame.table.headings else [*frame.matching(named, taken)]


def _columns(frame: Frame, block: Block, taken: Collection[int]) -> list[int]:
    return [column for tier in tiers_of(frame, block, taken) for column in tier]


def _read(rows: Rows, block: Block, report: Report) -> StatedLists:
    table, tiers = rows.frame.table, tiers_of(rows.frame, block, rows.taken)
    columns = [column for tier in tiers for column in tier]
    tier_of = np.zeros(max(columns, default=0) + 1, np.int32)
    for number, tier in reversed(list(enumerate(tiers))):  # a column named twice has its best
        tier_of[tier] = number + 1
    cells = table.within(columns)
    values: Ints = looked_up(tier_of, cells.column)
    if block.split:
        table, cells, inner = _split(table, cells, block)
        values = (tier_of[cells.column] - 1) * (inner.max(initial=0) + 1) + inner + 1
    table, cells = with_mended(table, cells, block, report)
    if not (is_named := cells.code != BLANK).all():
        cells, values = cells.take(is_named), values[is_named]
    index_of_row = np.zeros(table.rows.max(initial=0) + 1, np.int32)
    index_of_row[table.rows] = np.arange(len(table.rows))
    return StatedLists(
        table,
        block,
        _description(table, block, columns),
        owners=rows.names,
        targets=cells,
        owner_of=looked_up(index_of_row, cells.row),
        target_of=EACH,
        values=values,
        used=columns,
    )


def _split(table: Table, cells: Cells, block: Block) -> tuple[Table, Cells, Ints]:
    """A cell for each name, and its tier within the cell that it came from."""
    codes, whole = table.distinct_codes(cells), keys_of(block.whole)
    whole |= keys_of([*(block.ignore or ()), *(block.aliases or ())])
    found = [
        pieces_of(table.texts, code, block.split or (), whole, bool(block.ordered))
        for code in codes
    ]
    table, names = table.with_texts([name for pieces in found for name, _ in pieces])
    tiers = np.array([tier for pieces in found for _, tier in pieces], np.int64)
    lengths = np.array(list(map(len, found)), np.int64)
    which = np.searchsorted(codes, cells.code)
    pieces = spans(offsets_from(lengths)[which], lengths[which])
    cells = cells.take(np.repeat(np.arange(len(which)), lengths[which]))
    return table, cells.with_codes(names[pieces]), tiers[pieces]


def _description(table: Table, block: Block, columns: list[int]) -> str:
    if table.is_turned:
        return "a list down each column"
    if block.split and len(columns) == 1:
        return "a list in one cell" if block.ordered else "ticks in one cell, all tied"
    return "choice columns" if table.headings else "lists, with no header"


SHAPE = Shape("choices", lambda *_: True, _columns, _read)
