"""Lo and Wilson's procedures: one kernel with three switches, and top trading cycles after it.

A name spells the switches: Permanent or Temporary memory, accept First or Last, Stack or Queue.
A final G adds Gale's trading cycles. An *epoch* lasts until the places' memories are cleared.
"""

from functools import partial
from typing import Annotated, NamedTuple

import numpy as np

from evenmatch.allocation.ordered import in_one_order
from evenmatch.allocation.trading import trade
from evenmatch.core.arrays import Ints
from evenmatch.core.checks import one_of
from evenmatch.core.job import Job, Outcome
from evenmatch.core.lists import UNPLACED, Lists
from evenmatch.core.options import Flag, Order
from evenmatch.core.trace import ACCEPTED, NOBODY, REJECTED, Log, record
from evenmatch.runtime import progress
from evenmatch.runtime.kernels import helper, is_compiled, kernel

_Drop = Annotated[str, Flag("Whom a full place gives up.", "first-in|last-in")]

# Items of `_State.counts`: the row of the batch, the front and the length of the line of
# proposers, the epoch and the proposals.
_ROW, _FRONT, _LENGTH, _EPOCH, _PROPOSALS = range(5)


class _Switches(NamedTuple):
    temporary: bool
    accepts_last: bool
    queue: bool
    drops_first_in: bool


class _State(NamedTuple):
    counts: Ints
    line: Ints
    #: By person: the next position to try, which holds only in the epoch `tried_in`; the epoch in
    #: which they were accepted; the place that dropped them and refuses them for this epoch.
    position: Ints
    tried_in: Ints
    seated_in: Ints
    refused_by: Ints
    #: By place: free seats; its latest member from before the epoch `forgot_in`.
    free: Ints
    last_forgotten: Ints
    forgot_in: Ints
    #: Each place's members by arrival, as a ring through the node `people + place`.
    earlier: Ints
    later: Ints


def batch(name: str, job: Job, orders: Ints, drop: str = "first-in") -> tuple[Ints, dict[str, int]]:
    first_in = one_of(drop, "drop", ("first-in", "last-in")) == "first-in"
    switches = _Switches(name[0] == "t", name[1] == "l", name[2] == "q", first_in)
    partners, counts = _run(job, orders, switches)
    stats = {"proposals": int(counts[_PROPOSALS])}
    if name.endswith("g"):
        stats["cycles"] = trade(job, orders, partners, first_round=int(counts[_EPOCH]) + 1)
    return partners, stats


def with_drops(name: str, job: Job, *, order: Order = None, drop: _Drop = "first-in") -> Outcome:
    return in_one_order(partial(batch, name), job, order, drop=drop)


def without_drops(name: str, job: Job, *, order: Order = None) -> Outcome:
    return in_one_order(partial(batch, name), job, order)


def _run(job: Job, orders: Ints, switches: _Switches) -> tuple[Ints, Ints]:
    left, _, seats = job.profile
    n, m = left.n_owners, len(seats)
    state = _State._make(np.zeros(size, np.int64) for size in (5, *[n] * 5, *[m] * 3, n + m, n + m))
    partners = np.full(orders.shape, UNPLACED)
    rows = orders.ravel(), partners.ravel()
    while n and not _advance(
        left, seats, *rows, switches, state, job.trace.log, 2**24 if is_compiled() else 2**15
    ):
        progress.report(f"Proposing: {state.counts[_PROPOSALS]:,} so far")
    return partners, state.counts


@kernel
def _advance(
    left: Lists,
    seats: Ints,
    orders: Ints,
    partners: Ints,
    switches: _Switches,
    state: _State,
    log: Log,
    most: int,
) -> bool:
    """Take up to `most` turns, and say whether every order has been run."""
    n, counts, line = len(state.line), state.counts, state.line
    for _ in range(most):
        if counts[_LENGTH] == 0:
            if counts[_ROW] * n == len(orders):
                return True
            _reset(seats, orders[counts[_ROW] * n : (counts[_ROW] + 1) * n], state)
        person = line[counts[_FRONT]]
        placed = partners[(counts[_ROW] - 1) * n : counts[_ROW] * n]
        left_over = _propose(left, switches, state, placed, person, log)
        if left_over == NOBODY or switches.queue:
            counts[_FRONT] = 0 if counts[_FRONT] == n - 1 else counts[_FRONT] + 1
            counts[_LENGTH] -= left_over == NOBODY
        if left_over != NOBODY:
            slot = counts[_FRONT] + (counts[_LENGTH] - 1 if switches.queue else 0)
            line[slot - n if slot >= n else slot] = left_over
    return False


@helper
def _reset(seats: Ints, order: Ints, state: _State) -> None:
    n, counts = len(order), state.counts
    counts[_ROW] += 1
    counts[_FRONT], counts[_LENGTH], counts[_EPOCH], counts[_PROPOSALS] = 0, n, 1, 0
    for person in range(n):
        state.line[person], state.tried_in[person] = order[person], 0
    for place in range(len(seats)):
        state.free[place], state.forgot_in[place] = seats[place], 0
        state.earlier[n + place] = state.later[n + place] = n + place


@helper
def _propose(
    left: Lists, switches: _Switches, state: _State, partners: Ints, person: int, log: Log
) -> int:
    """Returns whoever must propose again, or NOBODY."""
    n, epoch = len(partners), state.counts[_EPOCH]
    _enter_epoch(state, person, epoch)
    entry = left.offsets[person] + state.position[person]
    if entry == left.offsets[person + 1]:
        return NOBODY
    state.position[person] += 1
    state.counts[_PROPOSALS] += 1
    place, dropped = left.targets[entry], NOBODY
    if state.free[place] > 0:
        state.free[place] -= 1
        state.counts[_EPOCH] += switches.temporary
    else:
        dropped = _whom_to_drop(switches, state, person, place, n + place)
        if dropped == n + place:
            record(log, epoch, REJECTED, person, n + place, NOBODY, NOBODY)
            return person
        state.later[state.earlier[dropped]] = state.later[dropped]
        state.earlier[state.later[dropped]] = state.earlier[dropped]
        partners[dropped] = UNPLACED
        _enter_epoch(state, dropped, epoch)
        if state.seated_in[dropped] < epoch:
            state.refused_by[dropped] = place
    record(log, epoch, ACCEPTED, person, n + place, NOBODY, dropped)
    state.earlier[person], state.later[person] = state.earlier[n + place], n + place
    state.later[state.earlier[person]] = state.earlier[n + place] = person
    partners[person], state.seated_in[person] = place, epoch
    return dropped


@helper
def _enter_epoch(state: _State, person: int, epoch: int) -> None:
    if state.tried_in[person] != epoch:
        state.tried_in[person], state.position[person], state.refused_by[person] = epoch, 0, NOBODY


@helper
def _whom_to_drop(switches: _Switches, state: _State, person: int, place: int, node: int) -> int:
    """The member whom a full place gives up for `person`, or its own node to refuse them."""
    if switches.accepts_last:
        if state.refused_by[person] == place:
            return node
        return state.later[node] if switches.drops_first_in else state.earlier[node]
    if not switches.temporary:
        return node
    # It keeps those whom it accepted in this epoch, and has forgotten why it holds the rest.
    if state.forgot_in[place] != state.counts[_EPOCH]:
        state.forgot_in[place] = state.counts[_EPOCH]
        state.last_forgotten[place] = state.earlier[node]
    last = state.last_forgotten[place]
    dropped = state.later[node] if switches.drops_first_in and last != node else last
    if dropped == last and last != node:
        state.last_forgotten[place] = state.earlier[last]
    return dropped
