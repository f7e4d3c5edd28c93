"""Each person's day, and each place's register."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from evenmatch.core.arrays import inverse
from evenmatch.core.matching import Matching
from evenmatch.core.words import count
from evenmatch.rules.periods import in_period

_NO_TIME = "No set time"


def has_periods(matching: Matching) -> bool:
    timetable = matching.model.rules.timetable
    return timetable is not None and len(timetable.times.name_index) > 0


def by_period(matching: Matching) -> tuple[list[str], list[list[str | None]]]:
    """The periods in the timetable's order, and a row for each person: a name, then their day."""
    (people, places), timetable = matching.model.parts[:2], matching.model.rules.timetable
    assert timetable is not None
    periods = timetable.times.name_index.submitted
    column_of = {period: column for column, period in enumerate(periods)}
    cells: defaultdict[tuple[int, int], list[str]] = defaultdict(list)
    persons, held = matching.pairs.among(matching.best_first)
    for person, place in zip(persons.tolist(), places.named(held), strict=True):
        activity, times = timetable.sessions.get(place, (None, ()))
        for time in times:
            is_plain = activity is not None and place == in_period(activity, time)
            cells[person, column_of[time]].append(str(activity if is_plain else place))
        if not times:
            cells[person, len(periods)].append(str(place))
    headings = [*map(str, periods), *[_NO_TIME] * any(key[1] == len(periods) for key in cells)]
    rows = [
        [
            str(people.names[p]),
            *("; ".join(cells.get((p, c), ())) or None for c in range(len(headings))),
        ]
        for p in people.rows.tolist()
    ]
    return headings, rows


class Register(NamedTuple):
    place: str
    #: Its times, its supervisor and how full it is.
    details: str
    #: In the order submitted.
    names: list[str]


def registers(matching: Matching) -> Iterator[Register]:
    parts, rules, (persons, held) = matching.model.parts, matching.model.rules, matching.pairs
    order = np.lexsort((inverse(parts.people.rows)[persons], held))
    members = np.split(
        persons[order], np.searchsorted(held[order], np.arange(1, len(parts.places)))
    )
    supervisors = [*rules.supervisors.name_index.names, None]
    for place in parts.places.rows.tolist():
        name, supervisor = parts.places.names[place], supervisors[rules.supervisors.of_place[place]]
        session = rules.timetable and rules.timetable.sessions.get(name)
        details = (
            ", ".join(map(str, session.times)) if session else "",
            "" if supervisor is None else f"with {supervisor}",
            f"{matching.sizes[place]:,} for {count(parts.capacities[place], 'seat')}",
        )
        each = zip(parts.people.named(members[place]), rules.heads(members[place]), strict=True)
        names = [f"{name} ({size} people)" if size > 1 else str(name) for name, size in each]
        yield Register(str(name), "; ".join(filter(None, details)), names)
