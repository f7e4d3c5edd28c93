"""The places' rankings, where they stand in the people's own table."""

from dataclasses import replace

from evenmatch.reading import headings
from evenmatch.reading.guessing.blocks import Guess
from evenmatch.reading.guessing.hints import SIDE_MARKS, Context
from evenmatch.reading.guessing.options import ReadOptions
from evenmatch.reading.guessing.scale import with_scale
from evenmatch.reading.scheme.keys import Block, Merit
from evenmatch.reading.scheme.values import Pairs


def mirrored(guess: Guess, flags: ReadOptions, context: Context) -> Block | None:
    """The right side's block, if a long table has both sides' ranks."""
    block, profile, columns, reading = guess
    if not reading or reading.mirror is None or not block.name:
        return None
    frame = profile.frame
    owner = frame.column(block.name[0])
    theirs = replace(
        profile.source,
        name=frame.names_of(columns[:1]),
        pairs=Pairs(frame.name_of(owner), frame.name_of(reading.mirror)),
        fill_down=block.fill_down,
    )
    # A flag that does not say which side it is for describes the people's numbers.
    left_numbers, right_numbers = flags.numbers
    hints = replace(
        flags.hints(1),
        numbers=None if right_numbers == left_numbers else right_numbers,
        no=tuple(value for value in flags.no if value.startswith(SIDE_MARKS[1])),
    )
    question = profile.heading(reading.mirror)
    return with_scale(
        theirs, frame, [owner, reading.mirror], question, replace(context, hints=hints)
    )


def merit_beside(guess: Guess, context: Context) -> Merit | None:
    """A column that ranks the people, for all of the places."""
    block, profile, columns, reading = guess
    if not reading or block.pairs or block.lists_in:
        return None
    frame = profile.frame
    taken = {*columns, *frame.columns(block.name)}
    for column, heading in profile.headings.items():
        is_numeric = profile.filled(column) and not frame.table.words[column]
        if column not in taken and is_numeric and headings.is_merit(heading):
            context.notes.append(
                f"{frame.table.source}: took {heading!r} as every place's ranking."
            )
            return Merit(column=frame.names_of([column]))
    return None
