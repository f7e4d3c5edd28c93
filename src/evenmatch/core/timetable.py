"""Which places belong to one activity, and when each runs."""

from collections.abc import Mapping
from typing import NamedTuple, Self

import numpy as np

from evenmatch.core.arrays import Ints, frozen, offsets_from, spans
from evenmatch.core.names import Name, NameIndex


class Session(NamedTuple):
    """One place's entry, by name."""

    activity: Name | None
    times: tuple[Name, ...]


class Slots(NamedTuple):
    """What each place takes up, of which a person has only one: its times, or its activity."""

    #: Submitted in the order in which the timetable first names them.
    name_index: NameIndex
    #: Place `i` takes up `slots[offsets[i] : offsets[i + 1]]`.
    offsets: Ints
    slots: Ints

    @classmethod
    def of(cls, by_place: Mapping[Name, tuple[Name, ...]], places: NameIndex) -> Self:
        names = NameIndex.of(list(dict.fromkeys(s for row in by_place.values() for s in row)))
        rows = [sorted(names.numbers[s] for s in by_place.get(place, ())) for place in places.names]
        slots = np.array([slot for row in rows for slot in row], np.int64)
        return cls(names, frozen(offsets_from(np.array(list(map(len, rows))))), frozen(slots))

    def taken_by(self, places: Ints) -> tuple[Ints, Ints]:
        """A row for each slot of each of these places: an index into `places`, and the slot."""
        lengths = np.diff(self.offsets)[places]
        slots = self.slots[spans(self.offsets[places], lengths)]
        return np.repeat(np.arange(len(places)), lengths), slots


class Timetable(NamedTuple):
    sessions: Mapping[Name, Session]
    activities: Slots
    times: Slots

    @classmethod
    def of(cls, sessions: Mapping[Name, Session], places: NameIndex) -> Self:
        activities = {p: (s.activity,) for p, s in sessions.items() if s.activity is not None}
        times = {place: session.times for place, session in sessions.items()}
        return cls(sessions, Slots.of(activities, places), Slots.of(times, places))
