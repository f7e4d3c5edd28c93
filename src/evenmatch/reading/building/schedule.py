"""What a timetable or periods let a name stand for: an activity, or one of its places."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any

from evenmatch.core.intake.given_rules import GivenRules
from evenmatch.core.names import Name
from evenmatch.core.timetable import Session
from evenmatch.reading.building.sides import Side, targets_named
from evenmatch.reading.directory import UNKNOWN, Directory
from evenmatch.reading.tables.cells import name_key
from evenmatch.rules.periods import activity_of, in_period

_RULES = ("timetable", "periods")


class Schedule:
    """With neither rule, every name stands for itself."""

    def __init__(self, rules: Mapping[str, Any]) -> None:
        self._given = GivenRules.of({rule: rules.get(rule) for rule in _RULES})
        self.sessions: dict[Name, Session] = self._given.values.get("timetable", {})
        self.periods: list[Name] = self._given.values.get("periods", [])

    def __bool__(self) -> bool:
        return bool(self.sessions or self.periods)

    @property
    def times(self) -> list[Name]:
        return [*dict.fromkeys(t for s in self.sessions.values() for t in s.times)] or self.periods

    def widened(self, places: Directory) -> Directory:
        """With every name that a list or a rule may use."""
        if not self:
            return places
        return places.plus(map(str, self._given.other_names(places.name_index.submitted)))

    def with_listed(self, places: Directory, side: Side) -> Directory:
        """With only those other names that these lists use."""
        if not self:
            return places
        every, listed = self.widened(places), targets_named(side).not_in(places)
        return places.plus(str(every.spelling(n)) for n in listed if every.number_of(n) != UNKNOWN)

    def respelt(self, places: Directory) -> Directory:
        """As the timetable spells them; or with one spelling for an activity in every period."""
        if not self:
            return places
        known = Directory(map(str, self._given.other_names(())), "")
        parted = [self._parted(str(name)) for name in places.name_index.submitted]
        stems = Directory(
            [*(s for s, period in parted if period is None), *(s for s, _ in parted)], ""
        )
        names = (s if t is None else in_period(stems.spelling(s), t) for s, t in parted)
        return Directory((str(known.spelling(name)) for name in names), places.source)

    def _parted(self, name: str) -> tuple[str, Name | None]:
        for period in self.periods:
            stem, ending = name[: -len(in_period("", period))], in_period("", period)
            if stem and name_key(name[len(stem) :]) == name_key(ending):
                return stem, period
        return name, None

    def activity_of(self, place: Name) -> Name | None:
        if place in self.sessions:
            return self.sessions[place].activity
        return activity_of(place, self.periods)

    def final(self, places: Iterable[Name]) -> list[Name]:
        """The market's places, once each activity has given way to its own."""
        if self.periods:
            activities = dict.fromkeys(activity_of(place, self.periods) for place in places)
            return [
                in_period(activity, period) for activity in activities for period in self.periods
            ]
        shared = {session.activity for session in self.sessions.values()}
        return list(dict.fromkeys([*(p for p in places if p not in shared), *self.sessions]))

    def uncovered(self, places: Iterable[Name], named: Collection[Name]) -> list[Name]:
        """The market's places that are not named, nor their activities."""
        return [
            p for p in self.final(places) if p not in named and self.activity_of(p) not in named
        ]

    def places_at(self, choice: str, period: str) -> Sequence[str]:
        """What an answer to one period's question means."""
        if not self.sessions:
            return [choice if self._parted(choice)[1] is not None else in_period(choice, period)]
        found = self._by_time.get((name_key(choice), name_key(period)))
        return found or [in_period(choice, period)]

    @cached_property
    def _by_time(self) -> dict[tuple[str, str], list[str]]:
        found = defaultdict(list)
        for place, (activity, times) in self.sessions.items():
            for name in {name_key(str(name)) for name in (place, activity) if name is not None}:
                for time in times:
                    found[name, name_key(str(time))].append(str(place))
        return dict(found)
