"""Finds the columns of a table of places that say what each one is, and when it runs."""

from collections import defaultdict
from collections.abc import Callable, Set
from typing import Any

import numpy as np

from evenmatch.core.arrays import pair_keys
from evenmatch.core.errors import InputError
from evenmatch.reading import headings
from evenmatch.reading.building.clock_times import count_days, is_span
from evenmatch.reading.guessing.profile import Profile, share_of
from evenmatch.reading.period_names import is_period
from evenmatch.reading.tables.cells import is_no_answer, is_tick, name_key
from evenmatch.rules.periods import in_period

_SHAPE = (
    "Give a row for each place, under such headings as Activity, Period and Capacity; or a row "
    "for each activity, with its seats under each period."
)
_SAMPLE, _MOST_TO_COMPARE = 200, 12
Keys = dict[str, Any]


def _is_count(profile: Profile, column: int) -> bool:
    heading = profile.heading(column)
    is_headed = headings.mentions_capacity(heading) or headings.mentions_minimum(heading)
    return is_headed and not profile.words(column) and headings.plain(heading) != "slot"


def time_columns(
    profile: Profile, free: list[int], chosen: Set[str], periods: Set[str]
) -> list[int]:
    """`chosen` and `periods` are keys. "Session" may head the places themselves."""

    sessions = {name_key(in_period(activity, period)) for activity in chosen for period in periods}

    def holds_times(column: int) -> bool:
        if (names := profile.vocabulary([column])) & sessions:
            return False
        if profile.words(column) and share_of({*chosen}, names) > 0.5:
            return False
        if headings.heads_times(profile.heading(column)):
            return not _is_count(profile, column)
        is_known = bool(names) and names <= periods
        return bool(profile.words(column)) and (is_known or profile.mostly(column, _is_when))

    return list(filter(holds_times, free))


def _is_when(text: str) -> bool:
    return is_period(text) or (is_span(text) and count_days(text) > 0)


def period_columns(profile: Profile, free: list[int], periods: Set[str]) -> list[int]:
    """Those of a grid, which are headed by periods and hold seats or ticks."""
    found = [
        column
        for column in free
        if is_period(heading := profile.heading(column)) or name_key(heading) in periods
        if profile.numerals(column) or _holds_seats(profile, column)
    ]
    return found if found[1:] else []


def _holds_seats(profile: Profile, column: int) -> bool:
    return not profile.words(column) or profile.mostly(column, _is_mark)


def _is_mark(text: str) -> bool:
    return is_tick(text) is not None or is_no_answer(text)


def timetable_keys(
    profile: Profile,
    free: list[int],
    grid: list[int],
    times: list[int],
    name_among: Callable[[list[int]], int],
    notes: list[str],
) -> Keys:
    """Those of `name`, `activity`, `times` and `grid`."""
    frame, source = profile.frame, profile.table.source
    best = name_among([column for column in free if column not in (*grid, *times)])
    others = [column for column in free if column not in (best, *grid, *times)]
    if not (grid or times):
        grid = _unheaded_grid(profile, others)
    if grid:
        if any(profile.mostly(column, is_tick) for column in grid):
            notes.append(
                f"{source}: each tick was read as a place of its own. If a row is one place, which "
                "takes all of its times, list those columns under times in a scheme."
            )
        return {"activity": frame.name_of(best), "grid": frame.names_of(grid)}
    name, activity = _name_and_activity(profile, best, others, bool(times))
    may_be_times = (headings.mentions_times(profile.heading(c)) for c in others if profile.words(c))
    if not times and (activity is None or name is None or any(may_be_times)):
        raise InputError(f"{source} has no column that clearly holds the times. {_SHAPE}")
    return {
        "name": None if name is None else frame.names_of([name]),
        "activity": None if activity is None else frame.name_of(activity),
        "times": _joined(profile, times) or None,
    }


def _unheaded_grid(profile: Profile, columns: list[int]) -> list[int]:
    """Periods may have any names, if the table holds nothing but their seats, or their ticks."""
    rest = [column for column in columns if not _is_count(profile, column)]
    tests = headings.is_attribute, headings.is_id, headings.mentions_capacity
    texts = list(map(profile.heading, rest))
    is_other = not all(texts) or any(test(text) for test in tests for text in texts)
    if rest == columns:
        fits = all(_holds_seats(profile, column) for column in rest)
    else:
        fits = all(text in ("0", "1") or _is_mark(text) for text in profile.vocabulary(rest))
    return rest if rest[1:] and fits and not is_other else []


def _name_and_activity(
    profile: Profile, best: int, others: list[int], has_times: bool
) -> tuple[int | None, int | None]:
    """`best` holds what the people chose, which may be either."""

    def is_distinct(column: int) -> bool:
        return profile.distinct(column) == profile.filled(column)

    heading = headings.plain(profile.heading(best))
    kinds = [column for column in others if headings.heads_activities(profile.heading(column))]
    if heading in ("place", "section") or (is_distinct(best) and kinds):
        return best, next(iter(kinds), None)
    is_activity = not is_distinct(best) or headings.heads_activities(heading)
    for column in filter(is_distinct, filter(profile.words, others)):
        text = headings.plain(profile.heading(column))
        # After the activity, "Place" is more likely its room.
        is_own = text != "place" or column < best or not has_times
        is_full = profile.filled(column) >= profile.filled(best)
        if is_activity and headings.heads_sessions(text) and is_own and is_full:
            return column, best
    return (best, None) if is_distinct(best) and heading != "activity" else (None, best)


def _joined(profile: Profile, columns: list[int]) -> tuple[Any, ...]:
    """A day and an hour make one time. "Day 1" and "Day 2" hold two."""
    by_time: defaultdict[str, list[int]] = defaultdict(list)
    has_end = any(headings.heads_an_end(profile.heading(column)) for column in columns)
    for column in (c for c in columns if not _spells_out(profile, c, columns)):
        heading = profile.heading(column)
        parts = by_time[headings.meeting_in(heading)]
        if (
            parts
            and profile.words(column)
            and profile.share_in([column], parts) > 0.5
            and not headings.heads_an_end(heading)
        ):
            by_time[f"column {column}"].append(column)
        elif headings.heads_an_end(heading) or not any(
            _says_same(profile, column, c, has_end) for c in parts
        ):
            parts.append(column)
    named = map(profile.frame.names_of, by_time.values())
    return tuple(parts if parts[1:] else parts[0] for parts in named)


def _spells_out(profile: Profile, column: int, columns: list[int]) -> bool:
    """As "Mon 9:00, room 4" does, beside a column of days and one of hours."""
    table = profile.frame.table

    def texts(column: int) -> list[str]:
        return [table.texts[code] for code in table.column(column).code[:_SAMPLE].tolist()]

    def is_within(other: int) -> bool:
        pairs = [(a, b) for a, b in zip(texts(other), texts(column), strict=True) if a and b]
        return sum(a in b and a != b for a, b in pairs) > 0.9 * len(pairs)

    return len(columns) <= _MOST_TO_COMPARE and sum(map(is_within, columns)) > 1


def _says_same(profile: Profile, column: int, other: int, has_end: bool) -> bool:
    """As a period's hours do. Each value of one goes with one value of the other."""
    table = profile.frame.table
    ours, theirs = (table.texts.keys[table.column(c).code] for c in (column, other))
    sizes = {len(np.unique(keys)) for keys in (ours, theirs, pair_keys(ours, theirs))}
    texts = profile.vocabulary([column, other])
    days = max(map(count_days, texts), default=0)
    # Times that can overlap need both their days and their hours.
    may_overlap = days > 1 or (days and (has_end or any(map(is_span, texts))))
    is_single = not (may_overlap or any(";" in text or "," in text for text in texts))
    return len(sizes) == 1 and is_single
