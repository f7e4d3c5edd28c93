"""One side's names down, the other's across, and a rank, a score or a word in each cell."""

import re
from collections.abc import Collection
from itertools import takewhile

import numpy as np

from evenmatch.core.errors import InputError
from evenmatch.core.lists import MOST_ENTRIES
from evenmatch.reading.building import scales
from evenmatch.reading.building.answers import with_mended
from evenmatch.reading.building.framing import JOINT, Frame
from evenmatch.reading.building.stated import Rows, Shape, StatedLists
from evenmatch.reading.report import Report
from evenmatch.reading.scheme.keys import ANY, Block
from evenmatch.reading.tables.cells import tidy
from evenmatch.reading.tables.table import BLANK, Cells, Table

QUESTION_AND_OPTION = re.compile(r"(.*?) ?\[(.+)\]")


def _names_across(frame: Frame, block: Block, taken: Collection[int]) -> dict[int, str]:
    """By column. Where a heading is a question and an option, the option is the name."""
    if isinstance(block.grid, dict):
        return {frame.column(named): tidy(name) for name, named in block.grid.items()}
    if isinstance(block.grid, str) and block.grid != ANY:
        return frame.matching(block.grid, taken)
    items = block.grid if isinstance(block.grid, tuple) else [ANY]
    names = {c: name for named in items for c, name in frame.matching(named, taken).items()}
    if not frame.table.headings:
        return {column: str(number) for number, column in enumerate(names, 1)}
    if block.grid == ANY:
        names = {column: name for column, name in names.items() if name}
    if frame.parts and names:
        return _without_shared_parts({column: frame.parts.get(column, ("",)) for column in names})
    return _without_question(names)


def _without_shared_parts(headings: dict[int, tuple[str, ...]]) -> dict[int, str]:
    """Of headings that were joined from several rows. Each keeps its last part at least."""
    levels = zip(*(parts[:-1] for parts in headings.values()), strict=False)
    shared = len(list(takewhile(lambda level: len({*level}) == 1, levels)))
    return {column: JOINT.join(parts[shared:]) for column, parts in headings.items()}


def _without_question(headings: dict[int, str]) -> dict[int, str]:
    """If they all ask the same one, as in "Rate these [Art]"."""
    fits = {c: fit for c, text in headings.items() if (fit := QUESTION_AND_OPTION.fullmatch(text))}
    if len(fits) == len(headings) > 1 and len({fit[1] for fit in fits.values()}) == 1:
        return {column: fit[2].strip() for column, fit in fits.items()}
    return headings


def across(frame: Frame, block: Block, taken: Collection[int]) -> tuple[Table, Cells]:
    """The names along the top, as cells."""
    table, names = frame.table, dict(sorted(_names_across(frame, block, taken).items()))
    table, codes = table.with_texts(list(names.values()))
    top = np.full(len(names), max(table.header.row[0], 0), np.int32)
    return table, Cells(top, np.array([*names], np.int32), codes)


def _read(rows: Rows, block: Block, report: Report) -> StatedLists:
    (table, tops), down = across(rows.frame, block, rows.taken), rows.names
    used, is_in_columns = tops.column.tolist(), block.lists_in == "columns"
    if is_in_columns:
        table, down = _without_ignored(table, down, block, report)
        table = table.without_rows(np.setdiff1d(rows.names.row, down.row))
    else:
        table, tops = _without_ignored(table, tops, block, report)
    cells = table.within(tops.column.tolist())
    if scales.blank_counts(block):
        cells = _with_blanks(table, cells, tops)
    values = scales.values_of(table, cells, block, report)
    if not (is_listed := ~np.isnan(values)).all():
        cells, values = cells.take(is_listed), values[is_listed]
    row_of = np.searchsorted(table.rows, cells.row)
    column_of = np.searchsorted(tops.column, cells.column)
    way = "down the columns" if is_in_columns != table.is_turned else "along the rows"
    return StatedLists(
        table,
        block,
        f"{scales.kind(block)} {way}; {scales.meaning(block)}",
        owners=tops if is_in_columns else down,
        targets=down if is_in_columns else tops,
        owner_of=column_of if is_in_columns else row_of,
        target_of=row_of if is_in_columns else column_of,
        values=values,
        used=used,
        targets_are_shared=True,
        rated=tops.column.tolist(),
    )


def _without_ignored(
    table: Table, names: Cells, block: Block, report: Report
) -> tuple[Table, Cells]:
    """A name that was blank to begin with stays, since it is a fault if anyone lists it."""
    table, mended = with_mended(table, names, block, report)
    return table, mended.take((mended.code != BLANK) | (names.code == BLANK))


def _with_blanks(table: Table, cells: Cells, tops: Cells) -> Cells:
    height, width = len(table.rows), len(tops.column)
    if height * width > MOST_ENTRIES:
        raise InputError(
            f"{table.source}: with its blanks, the grid has {height * width:,} answers. The limit "
            f"is {MOST_ENTRIES:,}. Take blank out of the scheme."
        )
    codes = np.zeros((height, width), np.int32)
    at = np.searchsorted(table.rows, cells.row), np.searchsorted(tops.column, cells.column)
    codes[at] = cells.code
    return Cells(np.repeat(table.rows, width), np.tile(tops.column, height), codes.ravel())


SHAPE = Shape(
    "grid",
    lambda _, block: block.lists_in != "columns",
    lambda frame, block, taken: list(_names_across(frame, block, taken)),
    _read,
)
