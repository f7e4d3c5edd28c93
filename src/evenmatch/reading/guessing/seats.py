"""Tells which column holds the seats, and finds it beside the places' lists."""

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from evenmatch.reading import headings
from evenmatch.reading.guessing.hints import SIDE_MARKS, Context
from evenmatch.reading.guessing.profile import Profile
from evenmatch.reading.scheme.keys import Block

#: As --seats-in, it says that the table has no capacities.
NOWHERE = "0"


def _could_count(profile: Profile, column: int) -> bool:
    numbers = profile.numbers(column)
    is_full = 2 * (len(numbers) + profile.unlimited(column)) > profile.height
    return is_full and not any(numbers < 0) and not any(numbers % 1)


def headed_counts(profile: Profile, free: Sequence[int], word: str) -> list[int]:
    """Those whose headings speak of a "capacity" or a "minimum"."""
    texts = {column: profile.heading(column) for column in free}
    counts = {column: text for column, text in texts.items() if _could_count(profile, column)}
    if word == "minimum":
        plain = [column for column, text in texts.items() if headings.is_minimum(text)]
        return plain or [c for c, text in counts.items() if headings.mentions_minimum(text)]
    return [c for c, text in texts.items() if headings.is_capacity(text)][-1:] or [
        column
        for column, text in counts.items()
        if headings.mentions_capacity(text)
        and not (headings.mentions_minimum(text) or headings.is_supervisor(text))
    ]


def plausible_seats(profile: Profile, free: Sequence[int], n_people: int) -> list[int]:
    """Not a running number, nor a room's, nor one far above the number of people."""
    others = headings.is_id, headings.is_attribute, headings.is_minimum, headings.is_time

    def is_plausible(column: int) -> bool:
        numbers, heading = profile.numbers(column), profile.heading(column)
        is_running = len(numbers) > 2 and (np.diff(numbers) == 1).all() and numbers[0] <= 1
        is_other = (
            is_running or not profile.holds_counts(column) or any(test(heading) for test in others)
        )
        return not is_other and bool(np.median(numbers) <= n_people)

    return [c for c in free if _could_count(profile, c) and is_plausible(c)]


def asked_seats(profile: Profile, context: Context) -> list[int] | None:
    """The column that --seats-in names; none, if it says so; None, if it names none here."""
    hints = context.hints
    if hints.seats_in in (None, NOWHERE):
        return None if hints.seats_in is None else []
    if found := context.asked_for(profile.table, [SIDE_MARKS[hints.is_right] + hints.seats_in]):
        context.found.add(hints.seats_in)
    return found[:1] or None


def with_seats_beside(
    block: Block, profile: Profile, taken: Collection[int], context: Context
) -> Block:
    """For a block whose rows are the places."""
    frame = profile.frame
    taken = {*taken, *frame.columns([*(block.name or ()), block.number])}
    free = [c for c in profile.columns if c not in taken and c in profile.headings]
    if (found := asked_seats(profile, context)) is None:
        found = headed_counts(profile, free, "capacity")
        if not found and not block.grid:
            found = _lone_count(profile, free, context)
        if found and not headings.is_capacity(profile.heading(found[0])):
            context.notes.append(
                f"{frame.table.source}: took {frame.shown(found[0])} for the capacities."
            )
    if not found:
        return block
    least = headed_counts(profile, [column for column in free if column != found[0]], "minimum")
    minimum = frame.name_of(least[0]) if least else None
    return replace(block, capacity=frame.name_of(found[0]), minimum=minimum)


def _lone_count(profile: Profile, free: list[int], context: Context) -> list[int]:
    n_people = sum(len(stated.owners.row) for stated in context.around.left)
    full = [column for column in free if profile.filled(column) == profile.height]
    plausible = plausible_seats(profile, full, n_people)
    found = [column for column in plausible if profile.numbers(column).max() <= n_people]
    return found if len(found) == 1 else []


def note_if_swapped(
    profile: Profile, taken: Collection[int], n_others: int, context: Context
) -> None:
    """For the people's table, where neither side has capacities."""
    free = [c for c in profile.headings if c not in taken and profile.filled(c) == profile.height]
    asking = [c for c in free if headings.asks_how_many(profile.heading(c))]
    found = (
        headed_counts(profile, free, "capacity")
        or plausible_seats(profile, free, n_others)
        or [column for column in asking if _could_count(profile, column)]
    )
    if len(found) == 1:
        context.notes.append(
            f"{profile.table.source}: {profile.frame.shown(found[0])} looks like capacities. "
            "If these are the places, the two files are the wrong way round."
        )
