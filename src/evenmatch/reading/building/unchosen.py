"""Places that a rule has and the lists do not, and the other way about."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from evenmatch.core.errors import likely_slips
from evenmatch.core.intake.activities import with_places
from evenmatch.core.intake.parts import Capacities, Parts, by_name
from evenmatch.core.lists import Lists
from evenmatch.core.words import listing
from evenmatch.reading.building.schedule import Schedule
from evenmatch.reading.building.sides import Side, source_of
from evenmatch.reading.directory import UNKNOWN, Directory
from evenmatch.reading.report import Report


def with_unchosen(
    parts: Parts, places: Directory, seats: Capacities, schedule: Schedule, report: Report
) -> tuple[Parts, Directory]:
    """Capacities that name every place may add to them. Among fewer, a new name may be a slip."""
    if (named := by_name(seats)) is None or schedule.uncovered(places.name_index.names, named):
        return parts, places
    known = schedule.widened(places)
    if not (new := [n for n in named if isinstance(n, str) and known.number_of(n) == UNKNOWN]):
        return parts, places
    report.notes.append(f"Nobody chose {listing(new)}, from the capacities.")
    places = places.plus(new)
    return with_places(parts, places.name_index, {}, has_rankers=False), places


def misspelt_activities(side: Side, places: Directory, schedule: Schedule) -> Iterator[str]:
    """For questions by period, with no table of places to check them against."""
    uses: Counter[object] = Counter()
    for stated in side if schedule.periods else ():
        numbers = places.find(stated.table, stated.targets)[stated.target_of]
        for place, times in enumerate(np.bincount(numbers[numbers != UNKNOWN]).tolist()):
            uses[schedule.activity_of(places.name_index.names[place])] += times
    rare, usual = [a for a in uses if uses[a] == 1], [a for a in uses if uses[a] > 1]
    for name, meant in likely_slips(rare, usual):
        read = f"{name!r} was read as an activity of its own"
        yield f"{places.source}: {read}. Did you mean {meant!r}?"


def account_for_places(
    side: Side, places: Directory, lists: Lists, schedule: Schedule, report: Report
) -> None:
    """Either may be a slip of the pen, or an activity that a form did not offer in some period."""
    if not schedule or len(report.faults):
        return
    names, source = places.name_index, source_of(side)
    chosen = names.named(np.flatnonzero(np.bincount(lists.targets)))
    unchosen = schedule.uncovered(names.submitted, {*chosen})
    if schedule.periods:
        if unchosen and all(stated.block.period for stated in side):
            report.notes.append(
                f"{source}: nobody chose {listing(unchosen)}, though each activity is taken to run "
                "in every period. If some do not, list those that do in a file, as --timetable."
            )
        return
    if chosen and {*unchosen} >= {*schedule.sessions}:
        report.faults.add(
            f"{source}: none of its choices, such as {listing(chosen, 3)}, is in the timetable, "
            f"which has {listing([*schedule.sessions], 3)}. Name them in the same way in both."
        )
    if idle := [place for place in unchosen if place in schedule.sessions]:
        report.notes.append(f"{source}: nobody chose {listing(idle)}, from the timetable.")
    if untimed := schedule.uncovered(names.submitted, schedule.sessions):
        report.notes.append(
            f"The timetable does not have {listing(untimed)}, which will clash with nothing."
        )
