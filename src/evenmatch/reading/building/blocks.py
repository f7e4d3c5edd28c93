"""One block of a scheme, and its table, to lists."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from evenmatch.core.errors import InputError, did_you_mean
from evenmatch.reading.building.answers import refuse_errors
from evenmatch.reading.building.capacities import CountCells
from evenmatch.reading.building.framing import Frame
from evenmatch.reading.building.identity import identified, written_names
from evenmatch.reading.building.shapes import SHAPES
from evenmatch.reading.building.stated import Rows, StatedLists
from evenmatch.reading.building.submissions import Submissions
from evenmatch.reading.report import Report
from evenmatch.reading.scheme.keys import Block
from evenmatch.reading.tables.cells import name_key, tidy
from evenmatch.reading.tables.table import BLANK, Cells, Table


class ReadBlock(NamedTuple):
    #: With all of its rows.
    frame: Frame
    lists: StatedLists
    #: Whose each of the rows that count is, in the texts of `lists.table`.
    names: Cells
    #: The capacities beside the lists.
    counts: CountCells | None
    #: How many rows gave way to another of the same name.
    superseded: int


def taken_columns(frame: Frame, block: Block) -> set[int]:
    """Those that the block names for something other than its shape."""
    several = (*(block.name or ()), *(block.id or ()), *(block.unused or ()))
    single = block.number, block.email, block.time, block.capacity, block.minimum
    return {*frame.columns([*several, *single]), *frame.filters}


def read_block(frame: Frame, block: Block, report: Report, label: str = "") -> ReadBlock:
    """`label` is the name of the file or the sheet, which may be the owner's."""
    shape, taken = SHAPES[block.shapes[0]], taken_columns(frame, block)
    answer_columns, name_columns = shape.columns(frame, block, taken), frame.columns(block.name)
    if twice := {*answer_columns} & {*name_columns}:
        raise InputError(
            f"{frame.table.source}: the column {frame.shown(min(twice))} cannot hold both the "
            f"names and the {shape.key}. Take it out of one."
        )
    refuse_errors(frame.table, [*name_columns, *answer_columns], block)
    used = {*name_columns, *frame.filters, *frame.columns([block.capacity, block.minimum])}
    used.update(frame.columns([block.email]))  # for the letters

    table, names = written_names(frame, block, label)
    table, names, capacity_row = _without_row(table, names, block.capacity_row)
    table, names, minimum_row = _without_row(table, names, block.minimum_row)
    table, names, telling_columns = identified(frame, table, names, block, report)
    used.update(telling_columns)
    has_row_each = shape.has_row_each(frame, block)
    if has_row_each or block.grid:
        table, names = _without_idle_rows(table, names, answer_columns)
    n_rows = len(names.row)
    if has_row_each:
        submissions = Submissions(replace(frame, table=table), names, block)
        table, names = submissions.settled(report)
        used.update(submissions.used_columns)

    lists = shape.read(Rows(replace(frame, table=table), names, taken), block, report)
    lists = replace(lists, used={*used, *lists.used})
    counts = _counts(frame, lists, capacity_row, minimum_row)
    return ReadBlock(frame, lists, names, counts, superseded=n_rows - len(names.row))


def _without_idle_rows(table: Table, names: Cells, columns: list[int]) -> tuple[Table, Cells]:
    """A row with no name and no answer is nobody, as where a parent has no second child."""
    is_idle = names.code == BLANK
    if not is_idle.any():
        return table, names
    is_idle &= ~np.isin(names.row, table.within(columns).row)
    return table.without_rows(names.row[is_idle]), names.take(~is_idle)


def _without_row(
    table: Table, names: Cells, label: str | None
) -> tuple[Table, Cells, Cells | None]:
    """Takes out and gives the row that has this label, as its name or in its first cell."""
    if label is None:
        return table, names, None
    starts, key = table.row_starts.take(slice(1, None)), name_key(tidy(label))
    texts = [table.texts[code] for code in starts.code.tolist()]
    rows = [
        int(starts.row[index])
        for index, text in enumerate(texts)
        if key in (name_key(text), name_key(table.text(names, index)))
    ]
    if len(rows) != 1:
        hint = "" if rows else did_you_mean(label, texts)
        raise InputError(
            f"{table.source} has {len(rows) or 'no'} rows named {label!r}, where the scheme "
            f"needs one.{hint}"
        )
    (row,) = rows
    return table.without_rows(np.array(rows)), names.take(names.row != row), table.row_cells(row)


def _counts(
    frame: Frame, lists: StatedLists, capacity_row: Cells | None, minimum_row: Cells | None
) -> CountCells | None:
    block, table = lists.block, lists.table
    down, across = lists.owners, lists.targets
    if block.lists_in == "columns":
        down, across = across, down
    if capacity_row or minimum_row:
        return CountCells(table, across, _under(across, capacity_row), _under(across, minimum_row))
    if block.capacity or block.minimum:
        capacities, minimums = frame.beside(down, block.capacity), frame.beside(down, block.minimum)
        return CountCells(table, down, capacities, minimums)
    return None


def _under(headings: Cells, row: Cells | None) -> Cells | None:
    """The row's cell for each heading, blank ones too."""
    if row is None:
        return None
    by_column = dict(zip(row.column.tolist(), row.code.tolist(), strict=True))
    codes = [by_column.get(column, BLANK) for column in headings.column.tolist()]
    return Cells(np.full_like(headings.row, row.row[0]), headings.column, np.array(codes, np.int32))
