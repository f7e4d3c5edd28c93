"""Fills in what a block leaves open, and tests the outcome."""

from dataclasses import replace
from typing import Any

from evenmatch.reading.guessing.blocks import Guess, from_reading, read_sample
from evenmatch.reading.guessing.checks import failures
from evenmatch.reading.guessing.hints import Context, Doubt
from evenmatch.reading.guessing.names import NAMES_TITLE, name_option
from evenmatch.reading.guessing.period_rows import blocks_by_period
from evenmatch.reading.guessing.periods import readings_for
from evenmatch.reading.guessing.profile import Profile
from evenmatch.reading.guessing.readings import SURE, Reading
from evenmatch.reading.guessing.weighing import TITLE, option_for
from evenmatch.reading.scheme.keys import Block
from evenmatch.reading.tables.table import Table
from evenmatch.runtime.lazy import on_first_call

with on_first_call():
    from evenmatch.reading.guessing.scale import with_scale
    from evenmatch.reading.guessing.written import from_scheme


def completed(table: Table, block: Block, context: Context) -> list[Guess]:
    """One, unless it is a form with a question for each period."""
    block = replace(block, latest=context.hints.latest or block.latest)
    if block.shapes:
        guesses = [from_scheme(table, block, context)]
    else:
        first, *rest = readings_for(table, block, context)
        guesses = [from_reading(first, context)]
        if blocks := blocks_by_period(guesses[0], context):
            return [guesses[0]._replace(block=each) for each in blocks]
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
    return from_reading(replace(reading, profile=profile), replace(context, hints=hints))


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
