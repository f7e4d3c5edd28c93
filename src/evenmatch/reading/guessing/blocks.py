"""Fills in a block from a reading: its names, its scale and the rest."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from evenmatch.core.errors import InputError
from evenmatch.reading.building.blocks import ReadBlock, read_block, taken_columns
from evenmatch.reading.building.framing import keys_of
from evenmatch.reading.guessing.hints import Context, keys_in
from evenmatch.reading.guessing.marks import with_marks
from evenmatch.reading.guessing.names import asked_names, name_columns
from evenmatch.reading.guessing.placeholders import with_placeholders, with_refused
from evenmatch.reading.guessing.profile import Profile
from evenmatch.reading.guessing.readings import Reading
from evenmatch.reading.guessing.seats import with_seats_beside
from evenmatch.reading.guessing.ties import with_ties_split
from evenmatch.reading.guessing.words import ONLY_BLANKS
from evenmatch.reading.report import Report
from evenmatch.reading.scheme.keys import ANY, Block
from evenmatch.runtime.lazy import on_first_call

with on_first_call():
    from evenmatch.reading.guessing.direction import lists_in
    from evenmatch.reading.guessing.odd_rows import with_odd_rows
    from evenmatch.reading.guessing.scale import with_scale

_MOST_TO_LIST = 40


class Guess(NamedTuple):
    block: Block
    profile: Profile
    #: The columns that hold the preferences.
    columns: list[int]
    #: None if the scheme gave the shape.
    reading: Reading | None


def from_reading(reading: Reading, context: Context) -> Guess:
    profile, columns, given = reading.profile, list(reading.columns), reading.profile.source
    keys = {key: value for key, value in reading.keys.items() if getattr(given, key) is None}
    if "unused" in reading.keys:
        keys["unused"] = (*(given.unused or ()), *(reading.keys["unused"] or ())) or None
    if given.name or given.name_from:
        keys = {key: value for key, value in keys.items() if key not in ("name", "name_from")}
    block = with_names(replace(given, **keys), profile, columns, context)
    if block.grid:
        way = block.lists_in or lists_in(block, profile, columns, context)
        block = replace(block, lists_in=way if way == "columns" else None)
        block = with_odd_rows(block, profile, columns, context)
        if block.capacity_row or block.minimum_row or block.unless != given.unless:
            profile = _without_odd_rows(profile, block)
    if block.choices:
        if not block.split:
            block = with_ties_split(block, profile, columns, context)
        if given.ignore is None and ONLY_BLANKS not in context.hints.unmarked(context.hints.no):
            block = with_placeholders(block, profile, columns, context)
        block = with_refused(block, profile, columns, context)
    elif block.scale is None:
        block = with_scale(block, profile.frame, columns, reading.question, context)
    block = with_marks(block, profile, columns)
    is_of_places = context.hints.is_right != (block.lists_in == "columns")
    if is_of_places and not block.pairs and block.capacity is None:
        block = with_seats_beside(block, profile, columns, context)
    return Guess(_for_next_year(block, profile, columns, context), profile, columns, reading)


def with_names(block: Block, profile: Profile, columns: list[int], context: Context) -> Block:
    asked = asked_names(profile, context)
    if asked is None and (block.name or block.name_from or block.id):
        return block
    names = name_columns(profile, context, columns)
    if not names and asked is None:
        context.notes.append(
            f"{profile.table.source}: no column tells the people apart, so each row is someone. "
            "If one does, name it with --name-column."
        )
    return replace(
        block, name=profile.frame.names_of(names) or None, name_from=None if names else "row"
    )


def _without_odd_rows(profile: Profile, block: Block) -> Profile:
    table = profile.frame.table
    labels = [block.capacity_row, block.minimum_row, *flat((block.unless or {}).values())]
    keys = keys_of(label for label in labels if label is not None)
    edge = {*table.rows[:5].tolist(), *table.rows[-5:].tolist()}
    rows = [row for row in sorted(edge) if keys & keys_in(table, table.row_cells(row))]
    frame = replace(profile.frame, table=table.without_rows(np.array(rows, np.int32)))
    return Profile(frame, profile.source, profile.taken)


def _for_next_year(block: Block, profile: Profile, columns: list[int], context: Context) -> Block:
    """Where the people are across the top, or the headings are many, a * stands for them."""
    has_people_across = context.hints.is_right != (block.lists_in == "columns")
    if (
        not isinstance(block.grid, tuple)
        or profile.frame.parts
        or block.period
        or not (has_people_across or len(columns) > _MOST_TO_LIST)
    ):
        return block
    if len(columns) > 1 and all(profile.heading(column).endswith("]") for column in columns):
        return block
    taken = {*taken_columns(profile.frame, block), *columns}
    rest = [c for c in profile.frame.table.columns if c not in taken and c in profile.headings]
    return replace(
        block, grid=ANY, unused=(*(block.unused or ()), *profile.frame.names_of(rest)) or None
    )


def flat(tiers: Iterable[Any]) -> list[Any]:
    return [item for tier in tiers for item in (tier if isinstance(tier, tuple) else [tier])]


def read_sample(guess: Guess) -> ReadBlock | None:
    """The lists in the rows that its profile has; None, if building will find fault with them."""
    profile, block = guess.profile, replace(guess.block, capacity_row=None, minimum_row=None)
    sample = replace(profile.frame, table=replace(profile.table, whole=None))
    try:
        return read_block(sample, block, Report(), "-")
    except InputError:
        return None
