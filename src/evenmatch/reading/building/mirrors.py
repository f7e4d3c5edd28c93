"""A long table with both sides' ranks on each row, which is read once for each side."""

from dataclasses import replace

import numpy as np

from evenmatch.reading.building.blocks import ReadBlock
from evenmatch.reading.building.framing import Frame
from evenmatch.reading.scheme.keys import Block
from evenmatch.reading.tables.table import BLANK


def mirrors(left: ReadBlock, frame: Frame, block: Block) -> bool:
    """Whether the block reads the left side's own rows, from the other side."""
    ours = left.lists.block
    if not (ours.pairs and block.pairs) or frame.table.source != left.frame.table.source:
        return False
    if any(map(frame.is_pattern, block.pairs.place_parts)):
        return False
    is_crossed = left.frame.columns(ours.name) == frame.columns(block.pairs.place_parts)
    return is_crossed and np.array_equal(frame.table.rows, left.frame.table.rows)


def with_names_of(left: ReadBlock, frame: Frame) -> Frame:
    """With the people under the names that tell them apart, in the first of their columns."""
    table, names, columns = frame.table, left.names, left.frame.columns(left.lists.block.name)
    if np.array_equal(names.code, table.joined(columns[:1])[1].code):
        return frame
    if whole := table.whole:
        whole = whole._replace(codes=whole.codes | {columns[0]: names.code})
        return replace(frame, table=replace(table, texts=left.lists.table.texts, whole=whole))
    cells = table.cells
    others = cells.take(~np.isin(cells.column, columns) | (cells.row < names.row[0]))
    cells = others.plus(names.take(names.code != BLANK)).in_reading_order()
    return replace(frame, table=replace(table, texts=left.lists.table.texts, cells=cells))
