"""Tables that stand one under another in a sheet."""

from itertools import pairwise

import numpy as np

from evenmatch.core.arrays import Ints
from evenmatch.core.errors import InputError
from evenmatch.core.words import count
from evenmatch.reading.tables.table import Table


def nth_table(table: Table, number: int) -> Table:
    stack = stacked_tables(table)
    if number > len(stack):
        raise InputError(
            f"{table.source} has {count(len(stack), 'table')}, and the scheme names number "
            f"{number}. Leave an empty row between the tables."
        )
    return stack[number - 1]


def stacked_tables(table: Table) -> list[Table]:
    """They are parted by empty rows, or by the header over again. A title stays with its table."""
    rows, offsets = table.row_starts.row, table.row_offsets
    is_title = np.diff(offsets) == 1
    is_start = np.diff(rows, prepend=rows[0]) > 1
    if is_title.all():  # with one column, a title cannot be told from a name
        is_title[:] = False
    else:
        for index in _later_headers(table, offsets, header=int(np.argmin(is_title))):
            is_start[index - 1 if is_title[index - 1] else index] = True
    starts = [0]
    for index in np.flatnonzero(is_start).tolist():
        if index - starts[-1] > 1 and not is_title[starts[-1] : index].all():
            starts.append(index)
    if len(starts) == 1:
        return [table]
    return [table.only(slice(offsets[a], offsets[b])) for a, b in pairwise([*starts, len(rows)])]


def _later_headers(table: Table, offsets: Ints, header: int) -> list[int]:
    """The rows that repeat the header, bar its first cell. `offsets` says where each row starts."""
    codes, n_rows = table.cells.code, len(offsets) - 1

    def after_first(index: int) -> Ints:
        return codes[offsets[index] + 1 : offsets[index + 1]]

    headings = after_first(header)
    is_common = np.count_nonzero(codes == headings[-1]) > n_rows // 3
    if is_common or not table.texts.is_word[headings].all():
        return []
    suspects = np.flatnonzero(codes[offsets[1:] - 1] == headings[-1]).tolist()
    headers = [index for index in suspects if np.array_equal(after_first(index), headings)]
    # Two people may give the same list, but a heading is nowhere else.
    if len(headers) < 2 or np.isin(codes, headings).sum() != len(headers) * len(headings):
        return []
    return headers[1:]
