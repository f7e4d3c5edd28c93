"""Finds the column of seats, or of minimums, in a table of places."""

import numpy as np

from evenmatch.core.errors import InputError
from evenmatch.core.words import listing
from evenmatch.reading import headings
from evenmatch.reading.guessing.demand import Demand
from evenmatch.reading.guessing.hints import Context, Doubt, Option
from evenmatch.reading.guessing.profile import Profile
from evenmatch.reading.guessing.readings import flag_values
from evenmatch.reading.guessing.seats import asked_seats, headed_counts, plausible_seats


def seats_beside_times(
    profile: Profile, free: list[int], demand: Demand, context: Context
) -> list[int]:
    """A timetable need not have any."""
    if (asked := asked_seats(profile, context)) is not None:
        return asked
    if profile.headings and not headed_counts(profile, free, "capacity"):
        return []
    counts = [column for column in free if profile.headings or not profile.words(column)]
    return counts and count_column(profile, counts, "capacity", demand, False, context)


def count_column(
    profile: Profile, free: list[int], word: str, demand: Demand, is_written: bool, context: Context
) -> list[int]:
    """The one column of them. A written scheme may do without."""
    found, source = headed_counts(profile, free, word), profile.table.source
    if not found and is_written:
        return []
    found = found or _unheaded_counts(profile, free, demand)
    if len(found) > 1 and word == "capacity":
        found = [_likeliest_seats(profile, found, demand)]
    if len(found) != 1:
        raise InputError(
            f"{source} has no column that is clearly each place's {word}. Add one of whole "
            f"numbers, or head it {word.capitalize()!r}."
        )
    heading = profile.heading(found[0])
    is_plain = headings.is_capacity if word == "capacity" else headings.is_minimum
    if heading and not is_plain(heading):
        context.notes.append(f"{source}: took {heading!r} for each place's {word}.")
    return found


def _unheaded_counts(profile: Profile, free: list[int], demand: Demand) -> list[int]:
    if len(free) == 1:
        return free
    counted = [
        c for c in free if profile.numerals(c) >= max(profile.words(c) - profile.unlimited(c), 1)
    ]
    counted = [c for c in counted if not headings.is_minimum(profile.heading(c))] or counted
    asking = [column for column in counted if headings.asks_how_many(profile.heading(column))]
    if len(counted) == 1:
        return counted
    return [*asking, *plausible_seats(profile, counted, demand.people)] or counted


def _likeliest_seats(profile: Profile, columns: list[int], demand: Demand) -> int:
    frame = profile.frame
    totals = {c: np.nansum(profile.texts.numbers[frame.table.column(c).code]) for c in columns}
    ample = [column for column in columns if 2 * totals[column] >= demand.people] or columns
    of_people = [column for column in ample if headings.mentions_people(profile.heading(column))]
    fitting = [column for column in ample if demand.people <= totals[column] <= 2 * demand.people]
    is_lone_fit = sum(totals[column] <= 4 * demand.people for column in ample) == 1
    for found in (of_people, ample, fitting if is_lone_fit else []):
        if len(found) == 1:
            return found[0]
    ample.sort(key=lambda column: abs(totals[column] - demand.people))
    shown = listing(ample, 10, frame.shown)
    raise Doubt(
        "Which column holds the seats?",
        f"{frame.table.source}: the seats could be in any of the columns {shown}.",
        [
            Option(f"{frame.shown(c)}, which adds up to {totals[c]:,.0f}", {"seats_in": name})
            for c, name in zip(ample, flag_values(profile, ample), strict=True)
        ],
    )
