"""Finds a proposer one more partner by exchanging loose offers, or else cuts the lists.

The papers find the whole critical set anew in each phase. Here one matching is kept throughout, and
a proposer who is short looks for an augmenting path. If there is none, all that the search came to
is part of the critical set, and is cut at once.
"""

from evenmatch.runtime.kernels import helper
from evenmatch.stable.stronger.table import (
    CRITICAL_SETS,
    FRONT,
    FRONT_END,
    OPEN,
    REACHED,
    SEARCHES,
    WORK,
    Table,
    add_loose,
    cut_last_tie,
    hold,
    proposer_of,
    remove_loose,
    reopen,
)

_NOBODY = -1
# Those reached take turns to read so many offers, each from where they last stopped. Reading one
# long tie to its end, search after search, would take quadratic time.
_TURN = 8


@helper
def search(table: Table, root: int) -> None:
    """By open offers to receivers, and by loose ones back to proposers, until there is room."""
    counts, n_proposers = table.counts, len(table.queue)
    counts[SEARCHES] += 1
    counts[FRONT] = counts[FRONT_END] = counts[REACHED] = 0
    _reach_proposer(table, root, _NOBODY)
    while counts[FRONT] < counts[FRONT_END]:
        member = table.frontier[counts[FRONT] % len(table.frontier)]
        counts[FRONT] += 1
        counts[WORK] += _TURN
        if member < n_proposers:
            roomy = _read_open(table, member)
        else:
            roomy = _read_loose(table, member - n_proposers)
        if roomy != _NOBODY:
            _shift(table, root, roomy)
            return
    counts[CRITICAL_SETS] += 1
    for receiver in table.reached[: counts[REACHED]]:
        cut_last_tie(table, receiver)


@helper
def _give_a_turn(table: Table, member: int) -> None:
    table.frontier[table.counts[FRONT_END] % len(table.frontier)] = member
    table.counts[FRONT_END] += 1


@helper
def _reach_proposer(table: Table, proposer: int, offer: int) -> None:
    proposers = table.proposers
    proposers.seen[proposer], proposers.came_by[proposer] = table.counts[SEARCHES], offer
    proposers.unread[proposer] = proposers.end[proposer] - proposers.start[proposer]
    _give_a_turn(table, proposer)


@helper
def _read_open(table: Table, proposer: int) -> int:
    """Returns a receiver with room, if it comes to one."""
    proposers, receivers, counts = table.proposers, table.receivers, table.counts
    start, end = proposers.start[proposer], proposers.end[proposer]
    for _ in range(min(proposers.unread[proposer], _TURN)):
        offer = proposers.resume[proposer] + 1
        proposers.resume[proposer] = offer = offer if start <= offer < end else start
        proposers.unread[proposer] -= 1
        receiver = proposers.lists.targets[offer] + 0
        if table.state[offer] == OPEN and receivers.seen[receiver] != counts[SEARCHES]:
            receivers.seen[receiver], receivers.came_by[receiver] = counts[SEARCHES], offer
            if receivers.load[receiver] < receivers.quota[receiver]:
                return receiver
            receivers.unread[receiver] = table.n_loose[receiver]
            table.reached[counts[REACHED]] = receiver
            counts[REACHED] += 1
            _give_a_turn(table, len(table.queue) + receiver)
    if proposers.unread[proposer] > 0:
        _give_a_turn(table, proposer)
    return _NOBODY


@helper
def _read_loose(table: Table, receiver: int) -> int:
    """Returns the receiver, if it makes room by letting go of a proposer who has too many."""
    proposers, receivers = table.proposers, table.receivers
    for _ in range(min(receivers.unread[receiver], _TURN)):
        place = receivers.resume[receiver] + 1
        receivers.resume[receiver] = place = place if place < table.n_loose[receiver] else 0
        receivers.unread[receiver] -= 1
        offer = table.loose[receivers.lists.offsets[receiver] + place] + 0
        holder = proposer_of(table, offer)
        if proposers.load[holder] > proposers.quota[holder]:
            remove_loose(table, offer)
            reopen(table, holder, offer)
            return receiver
        if table.n_open[holder] > 0 and proposers.seen[holder] != table.counts[SEARCHES]:
            _reach_proposer(table, holder, offer)
    if receivers.unread[receiver] > 0:
        _give_a_turn(table, len(table.queue) + receiver)
    return _NOBODY


@helper
def _shift(table: Table, root: int, receiver: int) -> None:
    """Back along the path, each proposer takes the offer ahead and gives up the one behind."""
    while True:
        offer = table.receivers.came_by[receiver]
        proposer = proposer_of(table, offer)
        hold(table, proposer, offer)
        add_loose(table, offer)
        if proposer == root:
            return
        offer = table.proposers.came_by[proposer]
        remove_loose(table, offer)
        reopen(table, proposer, offer)
        receiver = table.proposers.lists.targets[offer] + 0
