"""One side's names down, the other's across, and ranks or scores in the cells."""

import re

import numpy as np

from evenmatch.core.arrays import Floats, Ints
from evenmatch.core.errors import InputError
from evenmatch.files.cells import name_key
from evenmatch.files.layouts.numbers import is_ranking, ranks_or_scores
from evenmatch.files.layouts.sheet import (
    Context,
    Layout,
    Sheet,
    capacity_column,
    minimum_columns,
    name_column,
)
from evenmatch.files.table import Cells, Table

_BEFORE_NAMES = re.compile(r"(id|no\.?|number|#|time|timestamp|date|year)$")
_MAYBE_THOUSANDS = re.compile(r"[1-9]\d{0,2},\d{3}")


def _number_columns(table: Table, context: Context, names: int) -> list[int]:
    capacities = capacity_column(table, context, names)
    return [
        column
        for column in table.headings
        if column not in (names, capacities, *minimum_columns(table, context, names))
        and not (column < names and _BEFORE_NAMES.search(table.headings[column].casefold()))
        and 2 * table.words[column] <= table.filled[column]
    ]


def _recognises(table: Table, context: Context) -> bool:
    names = name_column(table)
    if names is None:
        return False
    columns = _number_columns(table, context, names)
    return bool(columns) and bool(
        4 * table.filled[columns].sum() >= table.filled[names + 1 :].sum()
    )


def _read(table: Table, context: Context) -> Sheet:
    names = name_column(table)
    assert names is not None
    columns = _number_columns(table, context, names)
    down, across = table.column(names), table.header.take(np.isin(table.header.column, columns))
    cells = _number_cells(table, table.within(columns), context)
    numbers = table.texts.numbers[cells.code]
    rows, tops = np.searchsorted(table.rows, cells.row), np.searchsorted(columns, cells.column)
    corner = table.headings.get(names, "")
    if not (context.layout or context.numbers or "\\" in corner):
        _refuse_if_choices_fit(table, across, rows, tops, numbers)

    turned = False
    if context.is_right:
        lists_in = context.lists_in or _lists_in(table, context, down, across, corner)
        turned = (lists_in or _by_rankings(table, context, rows, tops, numbers)) == "columns"
    owners, targets = (across, down) if turned else (down, across)
    owner_of, target_of = (tops, rows) if turned else (rows, tops)
    kind = context.numbers or ranks_or_scores(table.path, owner_of, numbers, len(targets.code))
    listed = numbers != 0 if kind == "scores" else np.ones(len(numbers), np.bool_)
    if kind == "ranks":
        _check_zeros_are_ranks(table, cells, owner_of, numbers, context)
    capacities = None if turned else capacity_column(table, context, names)
    meaning = "lowest is best" if kind == "ranks" else "highest is best, 0 is unacceptable"
    return Sheet(
        table,
        f"{kind} {'down the columns' if turned else 'along the rows'}; {meaning}",
        owners,
        targets,
        owner_of[listed],
        target_of[listed],
        values=numbers[listed] * (-1 if kind == "scores" else 1),
        used={names, *columns, *minimum_columns(table, context, names)}
        | ({capacities} if capacities is not None else set()),
        targets_are_shared=True,
        capacities=None if capacities is None else table.column(capacities),
    )


def _number_cells(table: Table, cells: Cells, context: Context) -> Cells:
    words = np.flatnonzero(table.texts.is_word[cells.code])
    context.faults.extend(
        (
            f"{table.where(cells, index)}: {table.text(cells, index)!r} is not a number. "
            "Give a number, or leave it blank for unacceptable."
            for index in words.tolist()
        ),
        len(words),
    )
    cells = cells.take(~np.isnan(table.texts.numbers[cells.code]))
    codes = np.flatnonzero(np.bincount(cells.code))
    with_comma = [code for code in codes.tolist() if "," in table.texts[code]]
    if 0 < len(with_comma) < len(codes):  # noqa: SIM102
        if all(_MAYBE_THOUSANDS.fullmatch(table.texts[code]) for code in with_comma):
            index = int(np.argmax(cells.code == with_comma[0]))
            context.faults.add(
                f"{table.where(cells, index)}: the comma in {table.text(cells, index)!r} could "
                "mark decimals or thousands. Use a decimal point, and no mark for thousands."
            )
    return cells


def _check_zeros_are_ranks(
    table: Table, cells: Cells, owner_of: Ints, numbers: Floats, context: Context
) -> None:
    """A 0 among ranks is the best only if ranks start there: otherwise it may mean 'unranked'."""
    zeros = np.flatnonzero(numbers == 0)
    if len(zeros) and not is_ranking(owner_of, numbers + 1).all():
        context.faults.add(
            f"{table.where(cells, int(zeros[0]))}: a rank of 0 could be the best or mean "
            "'not ranked'. Count ranks from 1, and leave the unranked blank."
        )
    elif len(zeros):
        context.notes.append(f"{table.path}: the ranks start at 0, which was read as the best.")


def _refuse_if_choices_fit(
    table: Table, across: Cells, rows: Ints, tops: Ints, numbers: Floats
) -> None:
    """Under the headings 1, 2, 3, the row 2, 3, 1 could be ranks or numbered choices."""
    headings = table.texts.numbers[across.code]
    counting = len(headings) > 2 and (np.diff(headings) == 1).all() and headings[0] in (0, 1)
    if not counting or not np.isin(numbers, headings).all():
        return
    no_gaps = (tops < np.bincount(rows)[rows]).all()
    no_repeats = len(np.unique(rows * len(headings) + numbers)) == len(numbers)
    if no_gaps and no_repeats and (numbers != headings[tops]).any():
        raise InputError(
            f"{table.path}: the cells could be ranks of the names in the header, or the names of "
            "1st, 2nd, ... choices. Say which with --layout matrix or --layout choices."
        )


def _lists_in(
    table: Table, context: Context, down: Cells, across: Cells, corner: str
) -> str | None:
    """Whether the right side's lists lie in rows or columns, going by the left file's names."""
    if context.left is None:
        return "rows"
    left = context.left
    for spelling in (name_key, str):
        people, places, rows, columns = (
            {spelling(source.texts[code]) for code in np.flatnonzero(np.bincount(cells.code))}
            for source, cells in (
                (left.table, left.owners),
                (left.table, left.targets),
                (table, down),
                (table, across),
            )
        )
        misfits_in_rows = len(people ^ columns) + len(places - rows)
        misfits_in_columns = len(people ^ rows) + len(places - columns)
        if misfits_in_rows != misfits_in_columns:
            return "rows" if misfits_in_rows < misfits_in_columns else "columns"
    # Both sides have the same names, so only the corners can tell.
    left_corner = left.table.headings.get(int(left.owners.column[0]), "")
    ours, theirs = (name_key(text).replace(" ", "").split("\\") for text in (corner, left_corner))
    if len(ours) == 2 and theirs[0] in ours:
        return "columns" if ours[0] == theirs[0] else "rows"
    return None


def _by_rankings(table: Table, context: Context, rows: Ints, tops: Ints, numbers: Floats) -> str:
    in_rows, in_columns = (is_ranking(owners, numbers).all() for owners in (rows, tops))
    if in_rows == in_columns or context.numbers == "scores":
        raise InputError(
            f"{table.path}: both sides have the same names, so the right side's lists could run "
            "along the rows or down the columns. Say which with --right-in rows or "
            "--right-in columns."
        )
    return "rows" if in_rows else "columns"


LAYOUT = Layout(
    "matrix", "one side's names down, the other's across, and ranks or scores", _recognises, _read
)
