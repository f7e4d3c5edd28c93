"""Whether a grid's lists run along its rows or down its columns."""

import numpy as np

from evenmatch.reading import headings
from evenmatch.reading.building.shapes.grid import across
from evenmatch.reading.building.stated import StatedLists
from evenmatch.reading.guessing.hints import Context, Doubt, Option
from evenmatch.reading.guessing.profile import Profile, share_of
from evenmatch.reading.guessing.rankings import is_ranking, numbers_of
from evenmatch.reading.scheme.keys import Block
from evenmatch.reading.tables.cells import name_key
from evenmatch.reading.tables.table import Cells, Table

_OPTIONS = (
    Option("Along a row", {"lists_in": "rows"}),
    Option("Down a column", {"lists_in": "columns"}),
)


def lists_in(block: Block, profile: Profile, columns: list[int], context: Context) -> str:
    if context.hints.lists_in:
        return context.hints.lists_in
    frame, names = profile.frame, profile.frame.columns(block.name)
    if not names or context.around.is_pool or (context.hints.is_right and not context.around.left):
        return "rows"
    down, tops = frame.table.joined(names), across(frame, block, names)
    if context.hints.is_right:
        found = _by_left_side(context.around.left[0], down, tops, profile.heading(names[0]))
        return found or _by_rankings(frame.table, columns, context)
    if context.around.places:
        known = {*map(name_key, context.around.places.texts)}
        in_rows, in_columns = (share_of(_names(*side), known) for side in (down, tops))
        if abs(in_rows - in_columns) > 0.5:
            return "columns" if in_rows > in_columns else "rows"
    if context.hints.layout or context.hints.name_column or profile.height < 3 or len(columns) < 2:
        return "rows"
    is_about_things = headings.is_thing(profile.heading(names[0])) and not context.around.other_side
    if profile.height < len(frame.table.rows) and not is_about_things:
        return "rows"
    along, downwards = _strict_shares(frame.table, columns)
    if along < 0.5 and (downwards >= 0.9 or (is_about_things and not context.hints.numbers)):
        about = f"{frame.table.source}: the people could be down the side, or across the top."
        raise Doubt("Where is each person's list?", about, _OPTIONS[::-1])
    return "rows"


def _names(table: Table, cells: Cells, is_exact: bool = False) -> set[str]:
    codes = table.distinct_codes(cells)
    return set(table.texts.at(codes) if is_exact else table.texts.keys_at(codes))


def _by_left_side(
    left: StatedLists, down: tuple[Table, Cells], tops: tuple[Table, Cells], corner: str
) -> str | None:
    sides = (left.table, left.owners), (left.table, left.targets), down, tops
    for is_exact in (False, True):
        people, places, rows, columns = (_names(*side, is_exact) for side in sides)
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


def _lines(table: Table, columns: list[int]) -> list[tuple[np.ndarray, np.ndarray]]:
    """Owners and numbers, if the lists are the rows and if they are the columns."""
    cells = table.within(columns)
    numbers = numbers_of(table, cells)
    given = ~np.isnan(numbers)
    return [(owners[given], numbers[given]) for owners in (cells.row, cells.column)]


def _strict_shares(table: Table, columns: list[int]) -> list[float]:
    lines = _lines(table, columns)
    if len(lines[0][1]) == 0 or lines[0][1].max() < 2 or (lines[0][1] % 1).any():
        return [0, 0]
    return [float(is_ranking(*line, may_tie=False).mean()) for line in lines]


def _by_rankings(table: Table, columns: list[int], context: Context) -> str:
    in_rows, in_columns = (is_ranking(*line).all() for line in _lines(table, columns))
    if in_rows == in_columns or context.hints.numbers == "scores":
        about = (
            f"{table.source}: both sides have the same names, so the right side's lists could run "
            "along the rows or down the columns."
        )
        raise Doubt("Where is each place's own list?", about, _OPTIONS)
    return "rows" if in_rows else "columns"
