"""Deferred acceptance where places have reserves (Kominers and Sönmez, 2016)."""

from typing import NamedTuple

import numpy as np

from evenmatch.core.arrays import Ints, row_at, rows_of
from evenmatch.core.job import Job
from evenmatch.core.lists import Lists, Profile
from evenmatch.runtime.kernels import helper, kernel

# In `held`: the entry has no seat; or an open one. A reserve's number at its place comes after.
_NONE, _OPEN = 0, 1


class _Seats(NamedTuple):
    """By place, or by reserve."""

    free: Ints
    #: Positions before this are accepted: the end of the list, and once full the worst member.
    worst: Ints


class _Reserved(NamedTuple):
    #: By place, where its reserves start; by reserve, its kind.
    offsets: Ints
    kind: Ints
    #: By person, where their kinds start; and those.
    first_kind: Ints
    kinds: Ints


def with_reserves(job: Job, profile: Profile, loads: Ints) -> tuple[Ints, Ints, int]:
    """The people who are placed, their places, and the number of proposals."""
    (left, right, seats), rules = profile, job.model.rules
    assert rules.reserves is not None
    assert rules.kinds is not None
    reserved = _Reserved(rules.reserves.offsets, rules.reserves.kind, *rules.kinds[1:])
    counts, place_of = _after_pins(job), rows_of(rules.reserves.offsets)
    held, cursors = np.zeros(len(right.targets), np.int8), left.offsets[:-1].copy()
    places = _Seats(seats.copy(), np.where(seats > 0, right.lengths, -1))
    reserves = _Seats(counts, np.where(counts > 0, right.lengths[place_of], -1))
    _propose(left, right, loads, reserved, places, reserves, cursors, held)
    entries = np.flatnonzero(held)
    proposals = int((cursors - left.offsets[:-1]).sum())
    return right.targets[entries], row_at(right.offsets, entries), proposals


def _after_pins(job: Job) -> Ints:
    """A pin uses the first reserve that it fits, and the last reserves give way to the others."""
    rules = job.model.rules
    assert rules.reserves is not None
    assert rules.kinds is not None
    reserves, counts = rules.reserves, rules.reserves.seats.copy()
    for person, place in zip(*(column.tolist() for column in rules.pinned), strict=True):
        own = rules.kinds.named(person)
        for k in [k for k in reserves.of(place) if counts[k] and reserves.kind_names[k] in own][:1]:
            counts[k] -= 1
    for place in np.unique(rules.pinned.place).tolist():
        room = (
            job.model.parts.capacities[place] - (job.model.profile.seats - job.profile.seats)[place]
        )
        for k in reserves.of(place):
            counts[k] = min(counts[k], room)
            room -= counts[k]
    return counts


@helper
def _is_of_kind(reserved: _Reserved, person: int, kind: int) -> bool:
    for entry in range(reserved.first_kind[person], reserved.first_kind[person + 1]):
        if reserved.kinds[entry] == kind:
            return True
    return False


@helper
def _last_held(held: Ints, start: int, position: int, mark: int) -> int:
    """The last position before this one that has such a seat, or -1."""
    position -= 1
    while position >= 0 and held[start + position] != mark:
        position -= 1
    return position


@helper
def _offer(
    right: Lists,
    reserved: _Reserved,
    places: _Seats,
    reserves: _Seats,
    held: Ints,
    place: int,
    position: int,
    person: int,
) -> int:
    """Whom the place turns away, or -1. Whoever loses a reserved seat tries the later seats."""
    start, first = right.offsets[place], reserved.offsets[place]
    for k in range(first, reserved.offsets[place + 1]):
        if 0 <= position < reserves.worst[k] and _is_of_kind(reserved, person, reserved.kind[k]):
            held[start + position] = mark = _OPEN + 1 + k - first
            if reserves.free[k] > 0:
                reserves.free[k] -= 1
                position = -1
            else:
                position = reserves.worst[k]
                held[start + position], person = _NONE, right.targets[start + position]
            if reserves.free[k] == 0:
                reserves.worst[k] = _last_held(held, start, reserves.worst[k], mark)
    if position >= 0:
        if position > places.worst[place]:
            return person
        held[start + position] = _OPEN
    person = -1
    if places.free[place] > 0:
        places.free[place] -= 1
    else:
        held[start + places.worst[place]], person = (
            _NONE,
            right.targets[start + places.worst[place]],
        )
    if places.free[place] == 0:
        places.worst[place] = _last_held(held, start, places.worst[place], _OPEN)
    return person


@kernel
def _propose(
    left: Lists,
    right: Lists,
    loads: Ints,
    reserved: _Reserved,
    places: _Seats,
    reserves: _Seats,
    cursors: Ints,
    held: Ints,
) -> None:
    """Each worst only moves up, so the run is linear in the entries for each reserve of a place."""
    for first in range(len(cursors)):
        for _ in range(min(loads[first], left.offsets[first + 1] - left.offsets[first])):
            person = first
            while person >= 0 and cursors[person] < left.offsets[person + 1]:
                entry = cursors[person]
                cursors[person] = entry + 1
                if left.back[entry] >= 0:
                    place, position = int(left.targets[entry]), int(left.back[entry])
                    person = _offer(
                        right, reserved, places, reserves, held, place, position, person
                    )
