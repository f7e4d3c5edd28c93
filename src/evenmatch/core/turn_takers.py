"""Numbers everyone who can take a turn, and reads the option `order`."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from evenmatch.core.arrays import Ints, offsets_from, rows_of
from evenmatch.core.errors import Faults, InputError
from evenmatch.core.job import Job
from evenmatch.core.names import Name, as_name, is_integer


class TurnTakers:
    """The agents are the people, and then so many `seats` of each place, if places have turns."""

    def __init__(self, job: Job, seats: Ints | None) -> None:
        self.job = job
        self._people_only = seats is None or job.is_pool
        self._first_seats = offsets_from(np.zeros(0, np.int64) if seats is None else seats)
        self._place_of_seat = rows_of(self._first_seats)
        self.size = len(job.people) + (0 if job.is_pool else len(self._place_of_seat))

    def name(self, agent: int) -> Name | tuple[Any, ...]:
        """The shortest thing that `named` would take for this agent."""
        people, places = self.job.people, self.job.places
        if agent < len(people):
            name = people.names[agent]
            return ("left", name) if name in places.numbers and not self._people_only else name
        place = self._member(agent) - len(people)
        name, seats = places.names[place], self._seats(place)
        if len(seats) > 1:
            return "right", name, seats.index(agent)
        return ("right", name) if name in people.numbers else name

    def named(self, items: Any, label: str) -> Ints:
        """The agents in a list of names. A place stands for each of its seats in turn."""
        if isinstance(items, str | bytes | Mapping | set | frozenset) or not isinstance(
            items, Iterable
        ):
            raise InputError(f"{label} is {items!r}. Give a list of names.")
        faults = Faults()
        agents: list[int] = []
        for index, item in enumerate(items, 1):
            found = self._agents_called(item, faults)
            if isinstance(found, str):
                faults.add(f"{label}, item {index}: {item!r} {found}")
            else:
                agents += found
        faults.raise_any()
        return np.array(agents, np.int64)

    def everyone(self, order: Any, drawn: Ints | None = None) -> Ints:
        """Each agent once: first those in `order`, then the rest by lot."""
        drawn = self.job.lots.order(self.size) if drawn is None else drawn
        if order is None:
            return drawn
        given = self.named(order, "order")
        if len(repeated := np.flatnonzero(np.bincount(given) > 1)):
            raise InputError(f"order: {self.name(repeated[0])!r} is repeated. Give each name once.")
        return np.concatenate([given, drawn[~np.isin(drawn, given)]])

    def _member(self, agent: int) -> int:
        seat = agent - len(self.job.people)
        return agent if seat < 0 else len(self.job.people) + int(self._place_of_seat[seat])

    def _seats(self, place: int) -> range:
        return range(*(self._first_seats[place : place + 2] + len(self.job.people)).tolist())

    def _agents_called(self, item: Any, faults: Faults) -> range | str:
        """The agents that one item names, or what is wrong with it."""
        people, places = self.job.people, self.job.places
        has_side = isinstance(item, tuple | list) and len(item) in (2, 3)
        side, name, *seat = item if has_side else (None, item)
        name = as_name(name)
        is_person = side in (None, "left") and name in people.numbers
        is_place = side in (None, "right") and name in places.numbers and not self._people_only
        if is_person and is_place:
            return f"is on both sides. Write ('left', {name!r}) or ('right', {name!r})."
        if name is None or not (is_person or is_place):
            hint = faults.hint(name, [*people.names, *(() if self._people_only else places.names)])
            return f"is not someone who takes turns. Correct or remove it.{hint}"
        number = (people if is_person else places).numbers[name]
        agents = range(number, number + 1) if is_person else self._seats(number)
        if seat and not (is_integer(seat[0]) and 0 <= seat[0] < len(agents)):
            return f"is not a seat. Number the seats from 0 to {len(agents) - 1}."
        return agents[seat[0] : seat[0] + 1] if seat else agents
