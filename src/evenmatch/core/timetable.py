"""Which places belong to one activity, and when each runs."""

from collections.abc import Mapping
from typing import NamedTuple, Self

from evenmatch.core.labels import Labels
from evenmatch.core.names import Name, NameIndex


class Session(NamedTuple):
    """One place's entry, by name."""

    activity: Name | None
    times: tuple[Name, ...]


class Timetable(NamedTuple):
    sessions: Mapping[Name, Session]
    #: By place, what it takes up, of which a person has only one.
    activities: Labels
    times: Labels

    @classmethod
    def of(cls, sessions: Mapping[Name, Session], places: NameIndex) -> Self:
        activities = {p: (s.activity,) for p, s in sessions.items() if s.activity is not None}
        times = {place: session.times for place, session in sessions.items()}
        return cls(sessions, Labels.of(activities, places), Labels.of(times, places))
