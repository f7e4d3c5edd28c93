"""Fills in a block whose shape a scheme gives, with the flags on top."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from evenmatch.core.errors import InputError
from evenmatch.reading.building.beside import columns_beside
from evenmatch.reading.building.blocks import taken_columns
from evenmatch.reading.building.framing import cut_out, keys_of
from evenmatch.reading.building.shapes import SHAPES
from evenmatch.reading.guessing.blocks import Guess, flat, from_reading, with_names
from evenmatch.reading.guessing.headers import starts
from evenmatch.reading.guessing.hints import Context, keys_in
from evenmatch.reading.guessing.layouts.cell import split_of
from evenmatch.reading.guessing.marks import with_marks
from evenmatch.reading.guessing.placeholders import with_refused
from evenmatch.reading.guessing.profile import Profile
from evenmatch.reading.guessing.scale import with_scale
from evenmatch.reading.guessing.seats import with_seats_beside
from evenmatch.reading.guessing.weighing import chosen, profile_of
from evenmatch.reading.scheme.keys import ANY, Block
from evenmatch.reading.scheme.values import Column
from evenmatch.reading.tables.cells import name_key
from evenmatch.reading.tables.table import MOST_TITLE_ROWS, Table

_OF_SHAPES: dict[str, Any] = dict.fromkeys(
    "choices split ordered whole grid lists_in pairs scale no blank".split()
)


def from_scheme(table: Table, block: Block, context: Context) -> Guess:
    """Flags override it. Of what it leaves open, only what it cannot do without is guessed."""
    hints = context.hints
    if block.header is None:
        block = replace(block, header=_header_with_headings(table, block, context))
    profile = profile_of(table, block, context)
    if hints.layout or context.asked_for(profile.table, hints.columns):
        return from_reading(chosen(table, replace(block, **_OF_SHAPES), context), context)
    frame, shape = profile.frame, SHAPES[block.shapes[0]]
    block = _without_unused(block, profile, context)
    if hints.lists_in and block.grid:
        block = replace(block, lists_in=hints.lists_in)
    is_wild = ANY in (block.grid, *(block.choices or ()))
    columns = [] if is_wild else shape.columns(frame, block, taken_columns(frame, block))
    block = with_names(block, profile, columns, context)
    columns = shape.columns(frame, block, {*taken_columns(frame, block), *profile.taken})
    if block.choices and hints.no:
        block = with_refused(block, profile, columns, context)
    if block.split in ((",",), (";",)) and block.whole is None and columns:
        split = split_of(profile, columns, context)
        if split and (split.separator,) == block.split:
            block = replace(block, whole=tuple(split.whole) or None)
    if not block.choices and (block.scale is None or hints.numbers or hints.scale or hints.no):
        block = _with_scale_overridden(block, profile, columns, context)
    if hints.seats_in and hints.is_right != (block.lists_in == "columns") and not block.pairs:
        block = with_seats_beside(block, profile, columns, context)
    return Guess(with_marks(block, profile, columns), profile, columns, None)


def _without_unused(block: Block, profile: Profile, context: Context) -> Block:
    """--unused also takes a column out of those that the scheme lists, and so does a rule."""
    frame, unused = profile.frame, context.asked_for(profile.table, context.hints.unused)
    unused += columns_beside(frame, context.around.beside)

    def kept(columns: Iterable[Column]) -> tuple[Column, ...]:
        return tuple(c for c in columns if frame.is_pattern(c) or frame.column(c) not in unused)

    if not unused:
        return block
    keys: dict[str, Any] = {}
    if block.choices:
        tiers = filter(None, (kept(flat([tier])) for tier in block.choices))
        keys["choices"] = tuple(tier if tier[1:] else tier[0] for tier in tiers)
    elif isinstance(block.grid, dict):
        keys["grid"] = {name: column for name, column in block.grid.items() if kept([column])}
    elif isinstance(block.grid, tuple):
        keys["grid"] = kept(block.grid)
    if not all(keys.values()):
        raise InputError(f"{frame.table.source}: --unused leaves no column of lists. Name fewer.")
    return replace(block, unused=profile.source.unused, **keys)


def _with_scale_overridden(
    block: Block, profile: Profile, columns: list[int], context: Context
) -> Block:
    hints, scale = context.hints, block.scale
    kept = tuple(map(str, block.no)) or ("blank",) if block.no is not None else ()
    words = list(map(str, flat(scale))) if isinstance(scale, tuple) else []
    hints = replace(
        hints,
        numbers=hints.numbers or (scale if isinstance(scale, str) else None),
        scale=hints.scale or tuple(w for w in words if name_key(w) not in keys_of(hints.no)),
        no=hints.no or kept,
    )
    question = profile.heading(columns[-1]) if columns else ""
    return with_scale(
        replace(block, no=None), profile.frame, columns, question, replace(context, hints=hints)
    )


def _header_with_headings(table: Table, block: Block, context: Context) -> tuple[int, ...] | None:
    """The first row that has the most of the headings that the block names."""
    grid = block.grid.values() if isinstance(block.grid, dict) else block.grid
    named = (block.name, block.pairs, block.where, block.choices, grid)
    items = flat(item for key in named if not isinstance(key, str) for item in key or ())
    wanted, cut = keys_of(item for item in items if isinstance(item, str)), cut_out(table, block)
    rows = cut.row_starts.row[: 3 * MOST_TITLE_ROWS].tolist()
    held = [len(wanted & keys_in(cut, cut.row_cells(row))) for row in rows]
    guessed = starts(table, replace(block, separator=block.separator or ()), context).headed.header
    if not max(held) or (guessed and guessed[1:]):
        return guessed
    return (rows[held.index(max(held))] + 1 - (rows[0] if block.table else 0),)
