"""One cap over several places. Any lists on the right are then the supervisors'."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from evenmatch.core.arrays import Flags, Ints, frozen
from evenmatch.core.errors import Faults, InputError
from evenmatch.core.intake.applying import Draft
from evenmatch.core.intake.given_rules import Supervisor
from evenmatch.core.intake.parts import (
    Parts,
    checked_count,
    checked_names,
    is_listing,
)
from evenmatch.core.limits import PLENTY, Limits
from evenmatch.core.names import Name
from evenmatch.core.options import Flag
from evenmatch.core.phrases import Phrase
from evenmatch.core.rule_table import FILE, Moves, Placed, Rule
from evenmatch.core.rules import Pairs, Rules, Supervisors
from evenmatch.core.words import count, they_have

_SUPERVISOR = '{"capacity": 3, "places": ["X", "Y"]}'


def _checked(given: Any, faults: Faults) -> dict[Name, Supervisor]:
    if not isinstance(given, Mapping):
        raise InputError(f"supervisors is a {type(given).__name__}. Give {{name: {_SUPERVISOR}}}.")
    supervisors: dict[Name, Supervisor] = {}
    supervisor_of: dict[Name, Name] = {}
    for name in checked_names(given, "supervisors", faults):
        where, entry = f"supervisors[{name!r}]", given[name]
        if not (
            isinstance(entry, Mapping)
            and set(entry) <= {"capacity", "places"}
            and is_listing(entry.get("places"))
        ):
            faults.add(f"{where}: {entry!r} is not a supervisor. Write {_SUPERVISOR}.")
            continue
        places = checked_names(entry["places"], where, faults)
        for place in places:
            if (first := supervisor_of.setdefault(place, name)) != name:
                faults.add(f"{where}: {place!r} also belongs to {first!r}. Give it one supervisor.")
        cap = entry.get("capacity")
        cap = None if cap is None else checked_count(cap, where, "capacity", faults)
        supervisors[name] = Supervisor(cap, places)
    return supervisors


def _apply(draft: Draft, supervisors: dict[Name, Supervisor]) -> None:
    name_index, places, faults = draft.given.supervisor_index, draft.parts.places, draft.faults
    of_place = np.full(len(places), len(name_index))
    supervisor_of = {place: name for name, entry in supervisors.items() for place in entry.places}
    for place, name in draft.by_place(supervisor_of).items():
        if place in places.numbers:
            of_place[places.numbers[place]] = name_index.numbers[name]
        else:
            faults.add(
                f"supervisors[{name!r}]: {place!r} is not a place. Correct or remove it."
                + faults.hint(place, places.names)
            )
    if supervisors and draft.parts.right is not None:
        draft.set(ranker_of=of_place)
        for place in places.named(np.flatnonzero(of_place == len(name_index))):
            faults.add(
                f"supervisors: {place!r} has no supervisor to rank its applicants. Give it one."
                + faults.hint(place, draft.given.supervised_places)
            )
    capacities = tuple(supervisors[name].capacity for name in name_index.names)
    draft.set(supervisors=Supervisors(name_index, capacities, frozen(of_place)))


def _saved(parts: Parts, rules: Rules) -> dict[Name, Any] | None:
    places, (name_index, caps, of_place) = parts.places, rules.supervisors
    supervisors: dict[Name, Any] = {
        name_index.names[number]: {"capacity": caps[number], "places": []}
        for number in name_index.rows
    }
    for place in places.rows[of_place[places.rows] < len(name_index)].tolist():
        supervisors[name_index.names[of_place[place]]]["places"].append(places.names[place])
    return supervisors or None


def _in_words(rules: Rules) -> str:
    number = len(rules.supervisors.name_index)
    return count(number, "supervisor") if number else ""


def _violations(placed: Placed) -> Iterator[str]:
    name_index, caps, of_place = placed.rules.supervisors
    loads = np.bincount(of_place, placed.sizes, len(caps)).astype(np.int64).tolist()
    for name, cap, load in zip(name_index.names, caps, loads, strict=False):
        if cap is not None and load > cap:
            yield f"The supervisor {name!r} is over their cap of {cap}, with {load}."


def _limits(_: Parts, rules: Rules, pairs: Pairs) -> Iterator[Limits]:
    name_index, _caps, of_place = rules.supervisors
    caps = rules.supervisors.seats(PLENTY - 1)

    def takes(supervisors: Ints) -> str:
        total = int(caps[supervisors].sum())
        taken = they_have(name_index.named(supervisors), "take", total, "person", "at most ")
        return f"the supervisor{'s' * (len(supervisors) > 1)} {taken}"

    yield Limits(
        of_place[pairs.place],
        np.zeros_like(caps),
        caps,
        most_words=takes,
        weight=rules.sizes_of(pairs.person),
        most_eased=lambda number: f"raising the cap of {name_index.names[number]!r} by one",
    )


def _bars(placed: Placed, moves: Moves) -> Flags:
    supervisors = placed.rules.supervisors
    caps, of_place = supervisors.seats(PLENTY), supervisors.of_place
    room = (caps - np.bincount(of_place, placed.sizes, len(caps)))[of_place[moves.place]]
    is_within = np.append(of_place, -1)[moves.given_up] == of_place[moves.place]
    return (room < placed.rules.heads(moves.person)) & ~is_within & ~moves.replaces


def _reasons(placed: Placed, moves: Moves) -> list[Phrase]:
    _names, caps, of_place = placed.rules.supervisors
    return [
        Phrase(f"its supervisor's cap of {caps[number]} is full", "its supervisor had no room left")
        for number in of_place[moves.place]
    ]


RULE = Rule(
    "supervisors",
    Flag("Supervisors, their caps and their places. RIGHT is then theirs.", FILE),
    _checked,
    _apply,
    saved=_saved,
    in_words=_in_words,
    limits=_limits,
    violations=_violations,
    bars=_bars,
    reasons=_reasons,
)
