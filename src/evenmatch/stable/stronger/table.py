"""What the proposals for strong and super stability keep track of, and the small steps on it.

Proposers offer a tie at a time, and receivers cut a tie at a time from the end of their lists. An
offer is *loose* if it is in the latest tie of the one and the last tie of the other, so that
neither would gain by it. Any other offer would block if it were passed over, and is always held.
For super stability no offer is loose.
"""

from typing import NamedTuple, Self

import numpy as np

from evenmatch.core.arrays import Flags, Ints
from evenmatch.core.lists import Lists, is_tied
from evenmatch.runtime.kernels import helper

#: What has become of an entry in a proposer's list. An offer that is not held is open.
UNOFFERED, OPEN, HELD, CUT = range(4)
#: The places in `Table.counts`.
NEXT, WAITING, PROPOSALS, SEARCHES, CRITICAL_SETS, FRONT, FRONT_END, REACHED, WORK = range(9)


class Party(NamedTuple):
    """One side. By member, but for `lists`."""

    lists: Lists
    quota: Ints
    load: Ints
    #: The entries of a proposer's latest tie, or of a receiver's last, are `start ... end - 1`.
    start: Ints
    end: Ints
    #: For searches: the latest to come here, and by which offer; where reading stopped, and how
    #: many offers this search has yet to read.
    seen: Ints
    came_by: Ints
    resume: Ints
    unread: Ints

    @classmethod
    def of(cls, lists: Lists, quota: Ints, edge: Ints) -> Self:
        load, *searching = np.zeros((5, len(quota)), np.int64)
        start, end = edge.astype(np.int64), edge.astype(np.int64)
        return cls(lists, quota.astype(np.int64), load, start, end, *searching)


class Table(NamedTuple):
    """An offer goes by the number of its entry in the proposers' lists."""

    proposers: Party
    receivers: Party
    allows_loose: bool
    state: Ints
    #: By proposer.
    n_open: Ints
    #: The loose offers that each receiver holds, from its offset on; and each offer's place there.
    loose: Ints
    n_loose: Ints
    slot: Ints
    #: A ring of the proposers who may be short.
    queue: Ints
    is_queued: Flags
    #: The receivers that the present search has come to.
    reached: Ints
    #: A ring of those whose turn it is to read on. Receivers are numbered after the proposers.
    frontier: Ints
    counts: Ints

    @classmethod
    def of(cls, ours: Lists, theirs: Lists, quotas: tuple[Ints, Ints], is_super: bool) -> Self:
        n, m = ours.n_owners, theirs.n_owners
        ends = np.where(quotas[1] > 0, theirs.offsets[1:], theirs.offsets[:-1])
        counts = np.zeros(WORK + 1, np.int64)
        counts[WAITING] = n
        return cls(
            Party.of(ours, quotas[0], ours.offsets[:-1]),
            Party.of(theirs, quotas[1], ends),
            allows_loose=not is_super,
            state=np.zeros(len(ours.targets), np.int8),
            n_open=np.zeros(n, np.int64),
            loose=np.zeros(len(theirs.targets), np.int32),
            n_loose=np.zeros(m, np.int64),
            slot=np.zeros(len(ours.targets), np.int32),
            queue=np.arange(n),
            is_queued=np.ones(n, np.bool_),
            reached=np.zeros(m, np.int64),
            frontier=np.zeros(n + m, np.int64),
            counts=counts,
        )


@helper
def twin(lists: Lists, others: Lists, entry: int) -> int:
    """The same pair's entry in the other side's lists, or -1."""
    back = lists.back[entry]
    return others.offsets[lists.targets[entry]] + back if back >= 0 else -1


@helper
def proposer_of(table: Table, offer: int) -> int:
    theirs = table.receivers.lists
    return theirs.targets[twin(table.proposers.lists, theirs, offer)] + 0


@helper
def wake(table: Table, proposer: int) -> None:
    if not table.is_queued[proposer]:
        table.is_queued[proposer] = True
        table.queue[(table.counts[NEXT] + table.counts[WAITING]) % len(table.queue)] = proposer
        table.counts[WAITING] += 1


@helper
def add_loose(table: Table, offer: int) -> None:
    receiver = table.proposers.lists.targets[offer]
    table.slot[offer] = table.receivers.lists.offsets[receiver] + table.n_loose[receiver]
    table.loose[table.slot[offer]] = offer
    table.n_loose[receiver] += 1


@helper
def remove_loose(table: Table, offer: int) -> None:
    receiver = table.proposers.lists.targets[offer]
    table.n_loose[receiver] -= 1
    moved = table.loose[table.receivers.lists.offsets[receiver] + table.n_loose[receiver]]
    table.loose[table.slot[offer]], table.slot[moved] = moved, table.slot[offer]


@helper
def hold(table: Table, proposer: int, offer: int) -> None:
    """An open offer."""
    table.state[offer] = HELD
    table.n_open[proposer] -= 1
    table.proposers.load[proposer] += 1
    table.receivers.load[table.proposers.lists.targets[offer]] += 1


@helper
def reopen(table: Table, proposer: int, offer: int) -> None:
    """A held offer."""
    table.state[offer] = OPEN
    table.n_open[proposer] += 1
    table.proposers.load[proposer] -= 1
    table.receivers.load[table.proposers.lists.targets[offer]] -= 1


@helper
def cut_last_tie(table: Table, receiver: int) -> None:
    """The tie before it becomes the last, so that offers held there may become loose."""
    proposers, receivers = table.proposers, table.receivers
    theirs, end = receivers.lists, receivers.start[receiver]
    for entry in range(end, receivers.end[receiver]):
        offer, proposer = twin(theirs, proposers.lists, entry), theirs.targets[entry]
        if offer >= 0 and table.state[offer] != UNOFFERED:
            if table.state[offer] == HELD:
                reopen(table, proposer, offer)
            table.state[offer] = CUT
            table.n_open[proposer] -= 1
            wake(table, proposer)
    start, table.n_loose[receiver] = end, 0
    while start > theirs.offsets[receiver] and (start == end or is_tied(theirs, start - 1, start)):
        start -= 1
        offer = twin(theirs, proposers.lists, start)
        is_latest = table.allows_loose and offer >= proposers.start[theirs.targets[start]]
        if is_latest and table.state[offer] == HELD:
            add_loose(table, offer)
    receivers.start[receiver], receivers.end[receiver] = start, end
