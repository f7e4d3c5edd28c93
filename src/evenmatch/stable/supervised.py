"""Student-project allocation (Abraham, Irving and Manlove, 2007), in linear time after a sort.

Every acceptable pair is a *slot*. Slots are numbered by supervisor, then by the supervisor's rank
of the person, then by the person's own order. So a lower slot is one that the supervisor prefers,
and the paper's deletions are pointers that move one way.
"""

from typing import NamedTuple

import numpy as np

from evenmatch.core.acceptable import AcceptablePairs
from evenmatch.core.arrays import Flags, Ints, inverse, offsets_from, pair_keys
from evenmatch.core.job import Job
from evenmatch.core.lists import UNPLACED
from evenmatch.core.trace import ACCEPTED, LOSES_PLACE, NOBODY, Log, record
from evenmatch.runtime.kernels import helper, kernel


class _Side(NamedTuple):
    """Owner `i` has `slots[offsets[i] : offsets[i + 1]]`, best first."""

    offsets: Ints
    slots: Ints
    #: Where each owner has got to in `slots`, and their empty seats.
    cursor: Ints
    free: Ints
    #: By slot.
    owner: Ints


class _Sides(NamedTuple):
    people: _Side
    places: _Side
    supervisors: _Side
    is_held: Flags


def best_with_supervisors(
    job: Job, side: str, priority: Ints, start: Ints | None = None
) -> tuple[Ints, int]:
    """The stable matching best for a side, and the proposals made.

    A supervisor's tie goes to whoever is with them in `start`, and then to the lower `priority`.
    """
    sides = _sides(job, priority, start)
    if side == "left":
        for receivers in (sides.places, sides.supervisors):
            receivers.cursor[:] = np.where(
                receivers.free > 0, receivers.offsets[1:], receivers.cursor
            )
        proposals = _people_propose(sides, job.trace.log)
    else:
        holding, turn_of = np.full(len(priority), NOBODY), inverse(sides.people.slots)
        waiting = np.arange(len(sides.supervisors.free) + len(turn_of))
        proposals = _supervisors_propose(sides, holding, waiting, turn_of, job.trace.log)
    job.trace.collect()
    partners = np.full(len(priority), UNPLACED)
    partners[sides.people.owner[sides.is_held]] = sides.places.owner[sides.is_held]
    return partners, proposals


def _sides(job: Job, priority: Ints, start: Ints | None) -> _Sides:
    residual, pairs = job.residual, AcceptablePairs.of(job.profile)
    supervisor = residual.supervisor_of[pairs.place]
    turns = priority[pairs.person]
    if start is not None:
        was_with = np.append(residual.supervisor_of, -1)[start]
        turns = pair_keys(was_with[pairs.person] != supervisor, turns)
    order = np.lexsort((turns, pair_keys(supervisor, pairs.right_rank)))

    def side(owners: Ints, slots: Ints, seats: Ints) -> _Side:
        offsets = offsets_from(np.bincount(owners, minlength=len(seats)))
        return _Side(offsets, slots, offsets[:-1].copy(), seats.copy(), owners.astype(np.int64))

    places = pairs.place[order]
    return _Sides(
        side(pairs.person[order], inverse(order), np.ones(len(priority), np.int64)),
        side(places, np.argsort(places, kind="stable"), job.profile.seats),
        side(supervisor[order], np.arange(len(order)), residual.supervisor_seats),
        np.zeros(len(order), np.bool_),
    )


@helper
def _hold(sides: _Sides, slot: int, change: int) -> None:
    sides.is_held[slot] = change > 0
    sides.places.free[sides.places.owner[slot]] -= change
    sides.supervisors.free[sides.supervisors.owner[slot]] -= change


@helper
def _is_deleted(side: _Side, slot: int) -> bool:
    """For a receiver, whose remaining slots are those before its cursor."""
    end = side.cursor[side.owner[slot]]
    return end == side.offsets[side.owner[slot]] or slot > side.slots[end - 1]


@helper
def _worst(side: _Side, owner: int, is_held: Flags) -> int:
    """A full receiver's worst member. All after it are deleted."""
    while not is_held[side.slots[side.cursor[owner] - 1]]:
        side.cursor[owner] -= 1
    return side.slots[side.cursor[owner] - 1]


@kernel
def _people_propose(sides: _Sides, log: Log) -> int:
    people, places, supervisors, is_held = sides
    n, proposals = len(people.free), 0
    for first in range(n):
        person = first
        while person != NOBODY and people.cursor[person] < people.offsets[person + 1]:
            slot = people.slots[people.cursor[person]]
            people.cursor[person] += 1
            if _is_deleted(places, slot) or _is_deleted(supervisors, slot):
                continue
            place, supervisor = places.owner[slot], supervisors.owner[slot]
            proposals += 1
            record(log, proposals, ACCEPTED, person, n + place, NOBODY, NOBODY)
            _hold(sides, slot, 1)
            dropped, person = NOBODY, NOBODY
            if places.free[place] < 0:
                dropped = _worst(places, place, is_held)
            elif supervisors.free[supervisor] < 0:
                dropped = _worst(supervisors, supervisor, is_held)
            if dropped != NOBODY:
                _hold(sides, dropped, -1)
                person = people.owner[dropped]
                record(
                    log, proposals, LOSES_PLACE, person, NOBODY, n + places.owner[dropped], NOBODY
                )
            if places.free[place] == 0:
                _worst(places, place, is_held)
            if supervisors.free[supervisor] == 0:
                _worst(supervisors, supervisor, is_held)
    return proposals


@helper
def _is_wanted(people: _Side, slot: int, holding: Ints, turn_of: Ints) -> bool:
    held = holding[people.owner[slot]]
    return held == NOBODY or turn_of[slot] < turn_of[held]


@kernel
def _supervisors_propose(
    sides: _Sides, holding: Ints, waiting: Ints, turn_of: Ints, log: Log
) -> int:
    """`waiting` is a stack of the supervisors who may have an offer to make.

    `turn_of` orders each person's slots as their list does.
    """
    people, places, supervisors, _ = sides
    n, proposals, depth = len(people.free), 0, len(supervisors.free)
    while depth:
        supervisor = waiting[depth - 1]
        slot = supervisors.cursor[supervisor]
        if supervisors.free[supervisor] == 0 or slot == supervisors.offsets[supervisor + 1]:
            depth -= 1
            continue
        supervisors.cursor[supervisor] += 1
        if places.free[places.owner[slot]] == 0 or not _is_wanted(people, slot, holding, turn_of):
            continue
        while slot != NOBODY:
            person, proposals = people.owner[slot], proposals + 1
            given_up, holding[person] = holding[person], slot
            _hold(sides, slot, 1)
            former = NOBODY if given_up == NOBODY else n + places.owner[given_up]
            record(log, proposals, ACCEPTED, n + places.owner[slot], person, NOBODY, former)
            slot = NOBODY
            if given_up != NOBODY:
                _hold(sides, given_up, -1)
                place, loser = places.owner[given_up], supervisors.owner[given_up]
                # Whoever was passed over while this place was full is first in line.
                while slot == NOBODY and places.cursor[place] < places.offsets[place + 1]:
                    passed = places.slots[places.cursor[place]]
                    if passed >= supervisors.cursor[loser]:
                        break
                    places.cursor[place] += 1
                    slot = passed if _is_wanted(people, passed, holding, turn_of) else NOBODY
                if slot == NOBODY and supervisors.free[loser] == 1:
                    waiting[depth], depth = loser, depth + 1
    return proposals
