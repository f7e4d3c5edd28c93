"""A table of places: their names, their seats, and when they run."""

from itertools import product

import numpy as np

from evenmatch.core.errors import Faults, InputError
from evenmatch.core.timetable import Session
from evenmatch.core.words import listing
from evenmatch.reading.building.answers import refuse_errors
from evenmatch.reading.building.capacities import CountCells
from evenmatch.reading.building.clock_times import times_in
from evenmatch.reading.building.framing import Frame
from evenmatch.reading.directory import refuse_totals
from evenmatch.reading.report import Report
from evenmatch.reading.scheme.keys import Places
from evenmatch.reading.tables.cells import is_no_answer, is_tick, name_key, number, without_point
from evenmatch.reading.tables.table import BLANK, Cells, Table
from evenmatch.rules.periods import in_period


def read_places(frame: Frame, places: Places, report: Report) -> CountCells:
    table = frame.table
    if len(table.rows) == 0:
        raise InputError(f"{table.source} has only a header. Add a row for each place.")
    times, periods, used = (
        _times(frame, places),
        _periods(frame, places),
        columns_named(frame, places),
    )
    refuse_errors(table, used)
    accounted = {*used, *frame.filters, *frame.columns(places.unused)}
    unused = [c for c in table.columns if table.filled[c] and c not in accounted]
    report.note_unused(table, unused, lambda columns: listing(columns, 10, frame.shown))
    report.mark_used(table, used)
    table, names = table.joined(frame.columns(places.name or [places.activity]))
    # A row with nothing that is read is a remark in another column.
    names = names.take(np.isin(names.row, table.within(used).row))
    if places.is_timetable and not places.name:  # its period would hide such a name
        refuse_totals(table, names, totals := Faults())
        totals.raise_any()
    capacities, sessions = frame.beside(names, places.capacity), None
    if periods:
        names, seats, sessions = _from_grid(table, names, periods, report)
        if seats and places.capacity is not None:
            if (table.texts.numbers[seats.code] != 1).any():
                raise InputError(
                    f"{table.source} has seats both under capacity and in grid. Keep one."
                )
            seats = None  # each 1 is a tick
        capacities = seats or frame.beside(names, places.capacity)
    elif places.is_timetable:
        sessions = _sessions(table, names, frame.beside(names, places.activity), times)
    if sessions and not places.name:
        _refuse_blank_times(table, names, sessions, [c for joined in times for c in joined])
        table, codes = table.with_texts(list(map(_name_of, sessions)))
        names = names.with_codes(codes)
    minimums, supervisors = (frame.beside(names, c) for c in (places.minimum, places.supervisor))
    return CountCells(table, names, capacities, minimums, supervisors, places.repeats, sessions)


def columns_named(frame: Frame, places: Places) -> list[int]:
    return [*_outside_grid(frame, places), *_periods(frame, places)]


def _outside_grid(frame: Frame, places: Places) -> list[int]:
    single = places.activity, places.capacity, places.minimum, places.supervisor
    times = (column for joined in _times(frame, places) for column in joined)
    return [*frame.columns([*(places.name or ()), *single]), *times]


def _times(frame: Frame, places: Places) -> list[list[int]]:
    return [
        frame.columns(each if isinstance(each, tuple) else [each]) for each in places.times or ()
    ]


def _periods(frame: Frame, places: Places) -> list[int]:
    taken = [*_outside_grid(frame, places), *frame.columns(places.unused)]
    return [column for named in places.grid or () for column in frame.matching(named, taken)]


def _times_in(table: Table, code: int) -> list[str]:
    lines = table.texts.lines.get(code, [table.texts[code]])
    if not np.isnan(table.texts.numbers[code]) and "," not in without_point(lines[0]):
        return [without_point(lines[0])]
    return [time for line in lines for time in times_in(line)]


def _sessions(
    table: Table, names: Cells, activities: Cells | None, times: list[list[int]]
) -> list[Session]:
    """Each name takes its first spelling."""
    spellings: dict[tuple[str, str], str] = {}

    def spelt(kind: str, text: str) -> str:
        return spellings.setdefault((kind, name_key(text)), without_point(text))

    codes = {c: table.at(names.row, c).code.tolist() for joined in times for c in joined}

    def parts(column: int, row: int) -> list[str]:
        code, heading = codes[column][row], table.headings.get(column, "")
        if heading and len(times) > 1 and (ticked := is_tick(table.texts[code])) is not None:
            return [heading] * ticked
        return _times_in(table, code)

    sessions = []
    for row in range(len(names.row)):
        ways = ([*filter(None, (parts(column, row) for column in joined))] for joined in times)
        own = (spelt("time", " ".join(each)) for way in ways if way for each in product(*way))
        activity = table.text(activities, row) if activities else ""
        sessions.append(Session(spelt("activity", activity) or None, tuple(dict.fromkeys(own))))
    return sessions


def _refuse_blank_times(
    table: Table, names: Cells, sessions: list[Session], times: list[int]
) -> None:
    """A blank may mean "as above", and the time is part of the place's name."""
    blank = [index for index, session in enumerate(sessions) if not session.times]
    if blank and times:
        raise InputError(
            f"{table.where(table.at(names.row, times[0]), blank[0])}: the time is missing. Fill it "
            "in on every row, or add a column headed Place that names each one."
        )


def _from_grid(
    table: Table, activities: Cells, periods: list[int], report: Report
) -> tuple[Cells, Cells | None, list[Session]]:
    """A place for each cell that has seats or a tick."""
    if headless := [column for column in periods if column not in table.headings]:
        raise InputError(f"{table.source}: column {headless[0] + 1} needs its period as a heading.")
    cells = table.within(periods)
    texts = {code: table.texts[code] for code in table.distinct_codes(cells)}
    idle = [c for c, t in texts.items() if number(t) == 0 or is_no_answer(t) or is_tick(t) is False]
    cells = cells.take(~np.isin(cells.code, [BLANK, *idle]))
    if len(cells.row) == 0:
        raise InputError(f"{table.source} has no seats in any period. Fill them in.")
    names = activities.take(np.searchsorted(activities.row, cells.row))
    sessions = [
        Session(without_point(table.text(names, index)) or None, (table.headings[column],))
        for index, column in enumerate(cells.column.tolist())
    ]
    if never := sorted({*activities.code.tolist()} - {*names.code.tolist(), BLANK}):
        shown = listing([table.texts[code] for code in never])
        report.notes.append(f"{table.source} has no period in which {shown} runs.")
    are_ticks = all(is_tick(text) for code, text in texts.items() if code not in idle)
    return names, None if are_ticks else cells, sessions


def _name_of(session: Session) -> str:
    activity, times = session
    if activity is None or not times:
        return str(activity or "")
    return in_period(activity, ", ".join(map(str, times)))
