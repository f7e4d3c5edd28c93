"""Finds the columns of a table that has a row for each place."""

from dataclasses import replace
from typing import Any

import numpy as np

from evenmatch.core.errors import InputError
from evenmatch.reading import headings
from evenmatch.reading.building.framing import BEFORE_NUMBER, cut_out, framed
from evenmatch.reading.building.place_tables import columns_named
from evenmatch.reading.guessing.demand import Demand
from evenmatch.reading.guessing.hints import Context, keys_in
from evenmatch.reading.guessing.place_counts import count_column, seats_beside_times
from evenmatch.reading.guessing.profile import Profile, share_of, words_in_counts
from evenmatch.reading.guessing.seats import asked_seats, headed_counts
from evenmatch.reading.guessing.timetables import period_columns, time_columns, timetable_keys
from evenmatch.reading.scheme.keys import NO_HEADER, Block, Places
from evenmatch.reading.tables.cells import is_unlimited, name_key, number
from evenmatch.reading.tables.table import Table


def holds_capacities(profile: Profile, demand: Demand) -> bool:
    """Whether it has a row for each of the places, with seats beside it."""
    named = [
        column
        for column in profile.columns
        if profile.distinct(column) == profile.filled(column)
        and share_of(demand.chosen, profile.vocabulary([column])) > 0.8
    ]
    counts = [c for c in profile.columns if profile.holds_counts(c)]
    return bool(named) and any(
        headings.mentions_capacity(profile.heading(c)) for c in counts if c != named[0]
    )


def places_in(
    table: Table, places: Places, needed: str | None, demand: Demand, context: Context
) -> Places:
    """`needed` is the key that it must have besides its names: "capacity", "minimum" or "times"."""
    is_written, has_times = places.names_places, places.is_timetable
    places = _with_header(table, _with_separator(table, places), demand, needed == "times")
    profile = Profile(framed(table, places, []), Block(file=places.file))
    frame = profile.frame
    if profile.height == 0:
        raise InputError(f"{table.source} has only a header. Add a row for each place.")
    said = [places.capacity, places.minimum, places.supervisor, *(places.unused or ())]
    free = [c for c in profile.columns if c not in frame.columns(said) and profile.filled(c)]
    if not (has_times and is_written) and (needed == "times" or not is_written):
        places = _with_times(places, profile, free, needed, demand, context)
    if not places.names_places:
        places = replace(places, name=frame.names_of([_name_column(profile, free, demand)]))
    free = [column for column in free if column not in columns_named(frame, places)]
    found: dict[str, list[int]] = {}
    if places.grid and needed == "capacity" and not headed_counts(profile, free, needed):
        needed = None
    elif needed == "times" or (has_times and needed == "capacity"):
        needed = None
        if places.capacity is None:
            found["capacity"] = seats_beside_times(profile, free, demand, context)
            free = [column for column in free if column not in found["capacity"]]
    if needed and getattr(places, needed) is None:
        asked = asked_seats(profile, context) if needed == "capacity" else None
        found[needed] = asked or count_column(profile, free, needed, demand, is_written, context)
        free = [column for column in free if column not in found[needed]]
    if needed != "minimum" and not is_written:
        found["minimum"] = headed_counts(profile, free, "minimum")
        found["supervisor"] = [c for c in free if _holds_supervisors(profile, c, demand)]
    keys: dict[str, Any] = {key: frame.name_of(some[0]) for key, some in found.items() if some}
    return replace(places, **keys)


def _with_times(
    places: Places,
    profile: Profile,
    free: list[int],
    needed: str | None,
    demand: Demand,
    context: Context,
) -> Places:
    """A file of seats is a timetable only if it has the market's own periods."""
    frame, bare = profile.frame, Places(file=places.file)
    names = frame.columns(places.name or [places.activity])
    grid = columns_named(frame, replace(bare, grid=places.grid))
    times = columns_named(frame, replace(bare, times=places.times))
    if not (grid or times):
        grid = period_columns(profile, free, demand.periods)
        others = [column for column in free if column not in (*grid, *names)]
        # A grid's corner may speak of times, but the column under it has the activities.
        if grid and not names and not others[1:]:
            others = []
        times = time_columns(profile, others, demand.chosen, demand.periods)

    def name_among(columns: list[int]) -> int:
        return names[0] if names else _name_column(profile, columns, demand)

    if needed != "times" and not places.is_timetable:
        if not (grid or times) or not {*free} - {*grid, *times}:
            return places
        name = name_among([column for column in free if column not in (*grid, *times)])
        repeats = (
            bool(times) and not places.repeats and profile.distinct(name) < profile.filled(name)
        )
        if repeats and not demand.periods and needed == "capacity":
            raise InputError(
                f"{frame.table.source} has several rows for one name, with times under "
                f"{frame.shown(times[0])}. If it says what runs when, give it as --timetable. "
                "Otherwise give each name once."
            )
        has_periods = any(profile.vocabulary([column]) <= demand.periods for column in times)
        if not (demand.periods and (repeats or has_periods or (grid and needed == "capacity"))):
            return places
    keys = timetable_keys(profile, free, grid, times, name_among, context.notes)
    return replace(places, **{key: v for key, v in keys.items() if getattr(places, key) is None})


def _holds_supervisors(profile: Profile, column: int, demand: Demand) -> bool:
    is_known = profile.words(column) and profile.vocabulary([column]) <= demand.supervisors
    return bool(is_known or headings.is_supervisor(profile.heading(column)))


def _with_separator(table: Table, places: Places) -> Places:
    """For lines such as "Old maps 4"."""
    if places.separator is not None or len(table.columns) > 1 or places.name:
        return places
    lines = [table.texts[code].split() for code in table.cells.code[:100].tolist()]
    is_even = len({*map(len, lines)}) == 1 and len(lines[0]) > 2
    return replace(places, separator=(" ",) if is_even else (BEFORE_NUMBER,))


def _with_header(table: Table, places: Places, demand: Demand, has_times: bool) -> Places:
    if places.header is not None:
        return places
    table = cut_out(table, places)
    top, below = int(table.cells.row[0]) if places.table else 0, table.without_titles([])
    if has_times and len(below.rows) > 1 and _heads_a_timetable(below.without_header()):
        below = below.without_header()
    first, row = below.headings, int(below.cells.row[0]) - top + 1
    has_numbers = any(
        is_unlimited(text)
        or (not np.isnan(number(text)) and below.numerals[column] >= words_in_counts(below, column))
        for column, text in first.items()
    )
    is_place = len(first) == 1 and keys_in(below, below.header) <= demand.chosen
    if has_times or demand.periods:  # periods may be numbers, and head the columns
        corner = next(iter(first.values()))
        has_numbers &= not headings.heads_activities(corner) and min(first) == below.columns[0]
        is_place |= name_key(corner) in demand.chosen and min(first) == below.columns[0]
    if not places.names_places and _lies_across(below, demand, has_times):
        rows = places.rows or (None if below is table else (row,))
        return replace(places, transpose=True, header=(below.columns[0] + 1,), rows=rows)
    heads_seats = any(
        headings.is_capacity(text)
        or (headings.mentions_capacity(text) and below.numerals[column] > below.words[column])
        for column, text in first.items()
    )
    if heads_seats or places.grid or not (has_numbers or is_place):
        return replace(places, header=(row,))
    rows = places.rows or (None if below is table else (row,))
    return replace(places, header=NO_HEADER, rows=rows)


def _lies_across(table: Table, demand: Demand, has_times: bool) -> bool:
    """Whether it has a column for each place."""
    across = keys_in(table, table.header.take(slice(1, None)))
    if len(across) < 2 or share_of(across, demand.chosen) <= 0.5:
        return False
    # Where places are numbered, a first row of counts would pass for them.
    labels = keys_in(table, table.cells.take(table.cells.column == table.columns[0]))
    return has_times or (share_of(demand.chosen, across) > 0.5 and not labels & demand.chosen)


def _heads_a_timetable(table: Table) -> bool:
    texts = table.headings.values()
    return any(map(headings.heads_activities, texts)) and any(map(headings.heads_times, texts))


def _name_column(profile: Profile, free: list[int], demand: Demand) -> int:
    """The one that has the most of the places that people chose."""

    def merit(column: int) -> tuple[object, ...]:
        text, is_words = profile.heading(column), profile.words(column) > 0
        is_count = not is_words and (headings.is_capacity(text) or headings.is_minimum(text))
        is_distinct = profile.distinct(column) == profile.filled(column)
        # Small counts are also the numbers of some places, but they repeat.
        may_name = is_words or profile.is_distinct(column) or headings.is_known(text)
        held = len(profile.vocabulary([column]) & demand.chosen) * may_name
        return not is_count, held, is_words, is_distinct

    if not free:
        raise InputError(f"{profile.table.source} has no column of places. Add one.")
    return max(free, key=merit)
