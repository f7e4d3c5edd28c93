"""Irving's algorithm for one pool (1985), with short lists and the odd ring of Tan (1991)."""

from typing import NamedTuple

import numpy as np

from evenmatch.core.arrays import Ints
from evenmatch.core.errors import NoSolution
from evenmatch.core.job import Job, Outcome
from evenmatch.core.trace import (
    ACCEPTED,
    MOVES,
    NOBODY,
    REJECTED,
    Log,
    no_log,
    record,
)
from evenmatch.runtime.kernels import helper, kernel
from evenmatch.stable.both_sides.agents import Agents, Cast, given_back, length, target

_MOST_NAMES_SHOWN = 25


class _Table(NamedTuple):
    """What is left of the lists: a pair remains while each has the other at or before `last`."""

    #: By person: positions before which the first and the second remaining choices are not.
    first: Ints
    second: Ints
    last: Ints
    path: Ints
    on_path: Ints


def roommates(job: Job) -> Outcome:
    cast = Cast(job)
    try:
        # Where there is a choice of rotations, the seed makes it.
        partner, stats = _solve(cast, job.lots.order(cast.size), job.trace.log)
    finally:
        job.trace.collect(binding=False)
    job.trace.add_changes(cast.nobody(), partner)
    return Outcome(partner, stats)


def require_solvable(cast: Cast) -> None:
    _solve(cast, np.arange(cast.size), no_log())


def stable_partition(agents: Agents, order: Ints) -> Ints:
    """Tan's partition into twos and odd rings: whom each person points to, or NOBODY.

    In a ring each prefers the next to the one before. Without rings it is a stable matching.
    """
    lengths, log = np.diff(agents.offsets), no_log()
    first, second = np.zeros((2, len(lengths)), np.int64)
    path, on_path, holds, following = np.full((4, len(lengths)), NOBODY, np.int64)
    table = _Table(first, second, lengths - 1, path, on_path)
    _propose(agents, table, holds, log)
    _eliminate(agents, table, order, log, True)
    matched = first < lengths
    following[matched] = agents.targets[(agents.offsets[:-1] + first)[matched]]
    return following


def _solve(cast: Cast, order: Ints, log: Log) -> tuple[Ints, dict[str, int]]:
    first, second = np.zeros((2, cast.size), np.int64)
    table = _Table(first, second, cast.lengths - 1, cast.nobody(), cast.nobody())
    proposals = _propose(cast.agents, table, cast.nobody(), log)
    rotations, in_ring = _eliminate(cast.agents, table, order, log, False)
    partner, matched = cast.nobody(), first < cast.lengths
    partner[matched] = cast.agents.targets[(cast.agents.offsets[:-1] + first)[matched]]
    if in_ring != NOBODY:
        raise _no_solution(cast, partner, in_ring)
    return partner, {"proposals": proposals, "rotations": rotations}


def _no_solution(cast: Cast, following: Ints, member: int) -> NoSolution:
    ring = [member]
    while following[ring[-1]] != member:
        ring.append(int(following[ring[-1]]))
    names = cast.job.people.named(np.roll(ring, -np.argmin(ring)))
    shown = ", ".join(map(repr, names[:_MOST_NAMES_SHOWN])) + ", ..." * (
        len(ring) > _MOST_NAMES_SHOWN
    )
    error = NoSolution(
        f"No matching is stable. {shown} form a ring of {len(ring)} in which each prefers the next "
        "to the one before, so one of them is always left over and can tempt a neighbour. "
        "The method most-stable comes as near as can be."
    )
    error.ring = names
    return error


@helper
def _remaining_from(agents: Agents, table: _Table, person: int, position: int) -> int:
    """The first remaining position from this one on, or the list's length."""
    for later in range(position, table.last[person] + 1):
        if 0 <= given_back(agents, person, later) <= table.last[target(agents, person, later)]:
            return later
    return length(agents, person)


@kernel
def _propose(agents: Agents, table: _Table, holds: Ints, log: Log) -> int:
    """Phase 1: everyone proposes, and each holds their best offer and deletes all below it."""
    proposals = 0
    for starter in range(len(holds)):
        person = starter
        while person != NOBODY:
            position = _remaining_from(agents, table, person, table.first[person])
            table.first[person] = position
            if position == length(agents, person):
                break
            proposals += 1
            receiver = target(agents, person, position)
            record(log, 1, ACCEPTED, person, receiver, NOBODY, NOBODY)
            table.last[receiver] = given_back(agents, person, position)
            holds[receiver], person = person, holds[receiver]
            if person != NOBODY:
                record(log, 1, REJECTED, person, receiver, NOBODY, NOBODY)
    return proposals


@helper
def _next_in_rotation(agents: Agents, table: _Table, person: int) -> int:
    """The last choice of this person's second choice, or NOBODY if they have no second."""
    start = max(table.second[person], table.first[person] + 1)
    table.second[person] = _remaining_from(agents, table, person, start)
    if table.second[person] == length(agents, person):
        return NOBODY
    second_choice = target(agents, person, table.second[person])
    return target(agents, second_choice, table.last[second_choice])


@kernel
def _eliminate(
    agents: Agents, table: _Table, order: Ints, log: Log, passes_rings: bool
) -> tuple[int, int]:
    """Phase 2. Returns the number of rotations, and a member of an odd ring or NOBODY.

    A ring that is passed is closed to everyone else, and its members have no second choice left.
    """
    path, on_path, rotations = table.path, table.on_path, 0
    for origin in order:
        depth = 0
        while depth > 0 or _next_in_rotation(agents, table, origin) != NOBODY:
            if depth == 0:
                path[0], on_path[origin], depth = origin, 0, 1
            following = _next_in_rotation(agents, table, path[depth - 1])
            if following == NOBODY:
                on_path[path[depth - 1]], depth = NOBODY, depth - 1
                continue
            start = on_path[following]
            if start == NOBODY:
                path[depth], on_path[following], depth = following, depth, depth + 1
                continue
            # An earlier elimination may have changed a link of the path.
            sound = start + 1
            while (
                sound < depth and _next_in_rotation(agents, table, path[sound - 1]) == path[sound]
            ):
                sound += 1
            if sound == depth:
                rotations += 1
                has_moved = _rotate(agents, table, path[start:depth], log, rotations + 1)
                if not has_moved and not passes_rings:
                    return rotations, path[start]
                sound = start
            for person in path[sound:depth]:
                on_path[person] = NOBODY
            depth = sound
    return rotations, NOBODY


@helper
def _rotate(agents: Agents, table: _Table, ring: Ints, log: Log, round_: int) -> bool:
    """Move each to their second choice. If that empties a list, leave `first` as it was."""
    for person in ring:
        choice = target(agents, person, table.second[person])
        record(log, round_, MOVES, person, choice, NOBODY, NOBODY)
        table.last[choice] = given_back(agents, person, table.second[person])
    for person in ring:
        if table.second[person] > table.last[person]:
            return False
    for person in ring:
        table.first[person] = table.second[person]
    return True
