"""The shapes in which preferences arrive. A new one is a module and an entry in LAYOUTS."""

import numpy as np

from evenmatch.core.arrays import run_starts
from evenmatch.core.errors import InputError
from evenmatch.files.layouts import choice_columns, matrix
from evenmatch.files.layouts.sheet import Context, Layout, Sheet
from evenmatch.files.table import MOST_TITLE_ROWS, Table

#: The first that recognises a table reads it.
LAYOUTS = {layout.name: layout for layout in (choice_columns.LAYOUT, matrix.LAYOUT)}

_MOST_CELLS_IN_TITLE = 2


def read_sheet(table: Table, context: Context) -> Sheet:
    layout, table = _recognise(table, context)
    sheet = layout.read(table, context)
    _account_for_other_columns(sheet, context)
    return sheet


def _recognise(table: Table, context: Context) -> tuple[Layout, Table]:
    """The layout, and the table from its header down."""
    layouts = [LAYOUTS[context.layout]] if context.layout else list(LAYOUTS.values())
    if len(table.rows) == 0:
        raise InputError(f"{table.path} has only one row. Add a row for each name, under a header.")
    titles: list[str] = []
    while len(table.rows) and len(titles) <= MOST_TITLE_ROWS:
        may_be_title = len(table.headings) <= _MOST_CELLS_IN_TITLE
        beyond_header = table.body.row[table.body.column > max(table.headings)]
        if not (may_be_title and 2 * run_starts(beyond_header).sum() > len(table.rows)):
            for layout in layouts:
                if layout.recognises(table, context):
                    context.notes += titles
                    return layout, table
        if not may_be_title:
            break
        titles.append(table.title_note())
        table = table.without_header()
    raise InputError(
        f"{table.path}: the layout was not recognised. The file needs a header, with "
        f"{'; or '.join(layout.shape for layout in layouts)}."
    )


def _account_for_other_columns(sheet: Sheet, context: Context) -> None:
    """Nothing is left out unannounced."""
    table = sheet.table
    unused = [
        column for column in np.flatnonzero(table.filled).tolist() if column not in sheet.used
    ]
    first_used = min(sheet.used)
    stray = table.within([c for c in unused if c not in table.headings and c > first_used])
    context.faults.extend(
        (
            f"{table.where(stray, index)}: {table.text(stray, index)!r} is under no heading. "
            "Head the column, or put quotation marks round a name that has a comma."
            for index in range(len(stray.code))
        ),
        len(stray.code),
    )
    ignored = [repr(table.headings[c]) if c in table.headings else str(c + 1) for c in unused]
    if ignored:
        plural = "s" * (len(ignored) > 1)
        context.notes.append(f"{table.path}: ignored the column{plural} {', '.join(ignored)}.")
