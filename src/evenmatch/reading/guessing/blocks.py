"""Fills in what a block leaves open: its layout, its names, its scale and the rest."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from evenmatch.core.errors import InputError
from evenmatch.reading.building.blocks import ReadBlock, read_block, taken_columns
from evenmatch.reading.building.framing import cut_out, keys_of
from evenmatch.reading.building.shapes import SHAPES
from evenmatch.reading.guessing.checks import failures
from evenmatch.reading.guessing.direction import lists_in
from evenmatch.reading.guessing.headers import starts
from evenmatch.reading.guessing.hints import Context, Doubt, keys_in
from evenmatch.reading.guessing.layouts.cell import split_of
from evenmatch.reading.guessing.marks import with_marks
from evenmatch.reading.guessing.names import NAMES_TITLE, asked_names, name_columns, name_option
from evenmatch.reading.guessing.odd_rows import with_odd_rows
from evenmatch.reading.guessing.periods import readings_for
from evenmatch.reading.guessing.placeholders import with_placeholders, with_refused
from evenmatch.reading.guessing.profile import Profile
from evenmatch.reading.guessing.readings import SURE, Reading
from evenmatch.reading.guessing.scale import with_scale
from evenmatch.reading.guessing.seats import with_seats_beside
from evenmatch.reading.guessing.ties import with_ties_split
from evenmatch.reading.guessing.weighing import TITLE, chosen, option_for, profile_of
from evenmatch.reading.guessing.words import ONLY_BLANKS
from evenmatch.reading.report import Report
from evenmatch.reading.scheme.keys import ANY, Block
from evenmatch.reading.scheme.values import Column
from evenmatch.reading.tables.cells import name_key
from evenmatch.reading.tables.table import MOST_TITLE_ROWS, Table

_MOST_TO_LIST = 40
_OF_SHAPES: dict[str, Any] = dict.fromkeys(
    "choices split ordered whole grid lists_in pairs scale no blank".split()
)


class Guess(NamedTuple):
    block: Block
    profile: Profile
    #: The columns that hold the preferences.
    columns: list[int]
    #: None if the scheme gave the shape.
    reading: Reading | None


def completed(table: Table, block: Block, context: Context) -> list[Guess]:
    """One, unless it is a form with a question for each period."""
    block = replace(block, latest=context.hints.latest or block.latest)
    if block.shapes:
        guesses = [_from_scheme(table, block, context)]
    else:
        first, *rest = readings_for(table, block, context)
        guesses = [_from_reading(first, context)]
        guesses += [_like(guesses[0].block, reading, context) for reading in rest]
        guesses = _with_one_meaning(guesses, context) if rest else guesses
    for guess in guesses:
        _test(guess, context)
    return guesses


def _like(first: Block, reading: Reading, context: Context) -> Guess:
    """A later period has the first one's people, and its kind of numbers."""
    numbers = first.scale if isinstance(first.scale, str) else context.hints.numbers
    source = replace(reading.profile.source, name=first.name, name_from=first.name_from)
    profile = Profile(reading.profile.frame, source, reading.profile.taken)
    hints = replace(context.hints, numbers=numbers)
    return _from_reading(replace(reading, profile=profile), replace(context, hints=hints))


def _with_one_meaning(guesses: list[Guess], context: Context) -> list[Guess]:
    """A word means the same in every period, even one in which few have used it."""
    blocks, frame = [guess.block for guess in guesses], guesses[0].profile.frame
    keys: dict[str, Any] = {
        "ignore": tuple(dict.fromkeys(v for b in blocks for v in b.ignore or ())) or None
    }
    if all(isinstance(block.scale, tuple) for block in blocks):
        columns = [column for guess in guesses for column in guess.columns]
        joint = with_scale(blocks[0], frame, columns, "", context)
        keys |= {"scale": joint.scale, "no": joint.no, "blank": joint.blank}
    return [guess._replace(block=replace(guess.block, **keys)) for guess in guesses]


def _from_reading(reading: Reading, context: Context) -> Guess:
    profile, columns, given = reading.profile, list(reading.columns), reading.profile.source
    keys = {key: value for key, value in reading.keys.items() if getattr(given, key) is None}
    if "unused" in reading.keys:
        keys["unused"] = (*(given.unused or ()), *(reading.keys["unused"] or ())) or None
    if given.name or given.name_from:
        keys = {key: value for key, value in keys.items() if key not in ("name", "name_from")}
    block = _with_names(replace(given, **keys), profile, columns, context)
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


def _with_names(block: Block, profile: Profile, columns: list[int], context: Context) -> Block:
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
    labels = [block.capacity_row, block.minimum_row, *_flat((block.unless or {}).values())]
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


def _from_scheme(table: Table, block: Block, context: Context) -> Guess:
    """Flags override it. Of what it leaves open, only what it cannot do without is guessed."""
    hints = context.hints
    if block.header is None:
        block = replace(block, header=_header_with_headings(table, block, context))
    profile = profile_of(table, block, context)
    if hints.layout or context.asked_for(profile.table, hints.columns):
        return _from_reading(chosen(table, replace(block, **_OF_SHAPES), context), context)
    frame, shape = profile.frame, SHAPES[block.shapes[0]]
    block = _without_unused(block, profile, context)
    if hints.lists_in and block.grid:
        block = replace(block, lists_in=hints.lists_in)
    is_wild = ANY in (block.grid, *(block.choices or ()))
    columns = [] if is_wild else shape.columns(frame, block, taken_columns(frame, block))
    block = _with_names(block, profile, columns, context)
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
    """--unused also takes a column out of those that the scheme lists."""
    frame, unused = profile.frame, context.asked_for(profile.table, context.hints.unused)

    def kept(columns: Iterable[Column]) -> tuple[Column, ...]:
        return tuple(c for c in columns if frame.is_pattern(c) or frame.column(c) not in unused)

    if not unused:
        return block
    keys: dict[str, Any] = {}
    if block.choices:
        tiers = filter(None, (kept(_flat([tier])) for tier in block.choices))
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
    words = list(map(str, _flat(scale))) if isinstance(scale, tuple) else []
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
    items = _flat(item for key in named if not isinstance(key, str) for item in key or ())
    wanted, cut = keys_of(item for item in items if isinstance(item, str)), cut_out(table, block)
    rows = cut.row_starts.row[: 3 * MOST_TITLE_ROWS].tolist()
    held = [len(wanted & keys_in(cut, cut.row_cells(row))) for row in rows]
    guessed = starts(table, replace(block, separator=block.separator or ()), context).headed.header
    if not max(held) or (guessed and guessed[1:]):
        return guessed
    return (rows[held.index(max(held))] + 1 - (rows[0] if block.table else 0),)


def _flat(tiers: Iterable[Any]) -> list[Any]:
    return [item for tier in tiers for item in (tier if isinstance(tier, tuple) else [tier])]


def read_sample(guess: Guess) -> ReadBlock | None:
    """The lists in the rows that its profile has; None, if building will find fault with them."""
    profile, block = guess.profile, replace(guess.block, capacity_row=None, minimum_row=None)
    sample = replace(profile.frame, table=replace(profile.table, whole=None))
    try:
        return read_block(sample, block, Report(), "-")
    except InputError:
        return None


def _test(guess: Guess, context: Context) -> None:
    """A guess that fails a test becomes a question. What was said gets only a note."""
    block, profile, columns, reading = guess
    hints, is_sure = context.hints, not reading or reading.points >= SURE
    if profile.table.whole or (block.pairs and reading and is_sure):
        return
    may_ask_names = reading and not (hints.name_column or hints.latest)
    may_ask_layout = not (is_sure or hints.layout or hints.columns or hints.numbers)
    read = read_sample(guess)
    for failure in failures(read, profile, columns, context) if read else ():
        if failure.doubts == "names" and may_ask_names:
            ways = (), tuple(profile.frame.columns(block.name))
            raise Doubt(NAMES_TITLE, failure.text, [name_option(profile, way) for way in ways])
        if failure.doubts == "layout" and may_ask_layout and reading:
            raise Doubt(TITLE, failure.text, [option_for(reading, [reading])])
        context.notes.append(failure.text)
