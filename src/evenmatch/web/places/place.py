"""The places of a market, as they were given."""

from collections.abc import Mapping
from typing import NamedTuple, Self

import numpy as np

from evenmatch.core.market import Market, model_of
from evenmatch.core.model import PlaceSources
from evenmatch.core.names import Name
from evenmatch.core.timetable import Session
from evenmatch.reading.building.period_blocks import periods_of
from evenmatch.reading.scheme.keys import Scheme
from evenmatch.reading.tables.cells import is_no_answer, name_key

Times = tuple[Name, ...]
#: By supervisor. None is no limit.
Caps = Mapping[Name, int | None]


class Place(NamedTuple):
    name: Name
    seats: float = 1
    minimum: int = 0
    supervisor: Name | None = None
    #: It takes up all of these at once.
    times: Times = ()
    #: None if it is open to all.
    kinds: tuple[Name, ...] | None = None
    activity: Name | None = None
    firsts: int = 0
    is_chosen: bool = False
    is_withdrawn: bool = False
    may_close: bool = False


class Setting(NamedTuple):
    """What the table cannot change, but must go by."""

    places: tuple[Place, ...]
    caps: Caps
    #: Those that the people have.
    kinds: tuple[Name, ...]
    #: Whose the lists on the right are: "places", "supervisors", or "" if no file has any.
    rankers: str
    #: The periods for which the form has a question.
    asked: tuple[str, ...]
    sources: PlaceSources
    #: Whether the loads are given, rather than counted from the periods.
    has_loads: bool
    is_evened: bool

    @classmethod
    def of(cls, market: Market, scheme: Scheme) -> Self:
        model = model_of(market)
        rules = model.rules
        supervisors, caps, _ = rules.supervisors
        rankers = "supervisors" if len(supervisors) else "places"
        rankers *= model.parts.right is not None and not rules.is_by_merit
        found = _places_of(market)
        if rankers != "places":
            found = _with_uncapped(found, model.origin.places)
        named = dict.fromkeys(p.supervisor for p in found if p.supervisor is not None)
        own = {supervisors.names[number]: caps[number] for number in supervisors.rows.tolist()}
        has_own_loads = rules.loads is not None and not is_in_tables(scheme)
        return cls(
            found,
            own or named,
            rules.kinds.name_index.submitted if rules.kinds else (),
            rankers,
            tuple(periods_of(scheme.left)),
            model.origin.places,
            ("loads" in scheme.rules or has_own_loads) and "periods" not in scheme.rules,
            rules.is_evened,
        )

    @property
    def times(self) -> Times:
        return tuple(dict.fromkeys(time for place in self.places for time in place.times))


def is_in_tables(scheme: Scheme) -> bool:
    """As against a saved market, whose own rules hold unless others are given."""
    return bool(scheme.left[0].shapes)


def _places_of(market: Market) -> tuple[Place, ...]:
    model = model_of(market)
    rules, (_, places, left, _, capacities, _) = model.rules, model.parts
    size = len(places)
    firsts = np.bincount(left.targets[left.all_ranks() == 0], minlength=size).tolist()
    is_chosen = np.zeros(size, np.bool_)
    is_chosen[left.targets] = True
    seats, minimums = rules.given_capacities or capacities, rules.given_minimums or (0,) * size
    supervisors = [*rules.supervisors.name_index.names, None]
    sessions = rules.timetable.sessions if rules.timetable else {}
    kinds = rules.own["open_to"].kinds if "open_to" in rules.own else {}

    def place(number: int) -> Place:
        activity, times = sessions.get(places.names[number], Session(None, ()))
        return Place(
            places.names[number],
            seats[number],
            minimums[number],
            supervisors[rules.supervisors.of_place[number]],
            times,
            tuple(kinds[number]) if number in kinds else None,
            activity,
            firsts[number],
            bool(is_chosen[number]),
            bool(rules.withdrawn and rules.withdrawn.places[number]),
            bool(rules.closable[number]),
        )

    return tuple(map(place, places.rows.tolist()))


def _with_uncapped(places: tuple[Place, ...], sources: PlaceSources) -> tuple[Place, ...]:
    """A file's column of supervisors is shown, so that they can be given caps."""
    spellings: dict[str, str] = {}
    found = {
        name_key(place): spellings.setdefault(name_key(supervisor), supervisor)
        for place, supervisor in sources.uncapped
        if not is_no_answer(supervisor)
    }

    def supervisor_of(place: Place) -> str | None:
        names = (name_key(str(name)) for name in (place.name, place.activity) if name is not None)
        return next((found[name] for name in names if name in found), None)

    return tuple(p._replace(supervisor=supervisor_of(p)) for p in places) if found else places
