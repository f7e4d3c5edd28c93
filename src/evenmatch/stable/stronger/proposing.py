"""The proposals of Irving, Manlove and Scott (2000, 2003), from either side.

The papers find the whole critical set anew in each phase. Here one matching is kept throughout, and
a proposer who is short looks for an augmenting path. If there is none, all that the search came to
is part of the critical set, and is cut at once, as in Kavitha, Mehlhorn, Michail and Paluch (2007).
"""

from evenmatch.runtime.kernels import helper, kernel
from evenmatch.stable.stronger.table import (
    CRITICAL_SETS,
    HELD,
    NEXT,
    OPEN,
    PROPOSALS,
    SEARCHES,
    WAITING,
    WORK,
    Table,
    add_loose,
    cut_last_tie,
    hold,
    is_tied,
    proposer_of,
    remove_loose,
    reopen,
    twin,
    wake,
)

_NOBODY = -1


@kernel
def find_last_ties(table: Table) -> None:
    """Each receiver starts with an empty tie at the end of its list."""
    for receiver in range(len(table.n_loose)):
        cut_last_tie(table, receiver)


@kernel
def advance(table: Table, work: int) -> bool:
    """Do about so much work, and say whether the proposals have ended."""
    proposers, counts = table.proposers, table.counts
    counts[WORK] = 0
    while counts[WAITING] > 0 and counts[WORK] < work:
        proposer = table.queue[counts[NEXT]]
        counts[NEXT] = (counts[NEXT] + 1) % len(table.queue)
        counts[WAITING] -= 1
        counts[WORK] += 1
        table.is_queued[proposer] = False
        if proposers.load[proposer] >= proposers.quota[proposer]:
            continue
        if table.n_open[proposer] > 0:
            _search(table, proposer)
        elif proposers.end[proposer] < proposers.lists.offsets[proposer + 1]:
            _offer_next_tie(table, proposer)
        else:
            continue
        if proposers.load[proposer] < proposers.quota[proposer]:
            wake(table, proposer)
    return counts[WAITING] == 0


@helper
def _offer_next_tie(table: Table, proposer: int) -> None:
    proposers, receivers = table.proposers, table.receivers
    ours, start = proposers.lists, proposers.end[proposer]
    for offer in range(proposers.start[proposer], start):  # these are now better than the worst
        if table.state[offer] == HELD and _is_loose(table, offer):
            remove_loose(table, offer)
    end = start + 1
    while end < ours.offsets[proposer + 1] and is_tied(ours, start, end):
        end += 1
    proposers.start[proposer], proposers.end[proposer] = start, end
    table.counts[WORK] += end - start
    for offer in range(start, end):
        receiver = ours.targets[offer]
        if 0 <= twin(ours, receivers.lists, offer) < receivers.end[receiver]:
            table.counts[PROPOSALS] += 1
            table.state[offer] = OPEN
            table.n_open[proposer] += 1
            if not _is_loose(table, offer):
                hold(table, proposer, offer)
                _make_room(table, receiver)


@helper
def _is_loose(table: Table, offer: int) -> bool:
    """For an offer in its proposer's latest tie."""
    ours, receivers = table.proposers.lists, table.receivers
    is_last = twin(ours, receivers.lists, offer) >= receivers.start[ours.targets[offer]]
    return table.allows_loose and is_last


@helper
def _make_room(table: Table, receiver: int) -> None:
    receivers = table.receivers
    while receivers.load[receiver] > receivers.quota[receiver]:
        if table.n_loose[receiver] == 0:
            cut_last_tie(table, receiver)
        else:
            offer = table.loose[receivers.lists.offsets[receiver]] + 0
            remove_loose(table, offer)
            reopen(table, proposer_of(table, offer), offer)
            wake(table, proposer_of(table, offer))


@helper
def _search(table: Table, root: int) -> None:
    """Breadth first, by open offers to receivers and by loose ones back, for room."""
    proposers, receivers, counts = table.proposers, table.receivers, table.counts
    counts[SEARCHES] += 1
    proposers.seen[root] = counts[SEARCHES]
    roomy, n_reached = _reach_from(table, root, 0)
    done = 0
    while roomy == _NOBODY and done < n_reached:
        receiver = table.reached[done]
        done += 1
        first, n_loose = receivers.lists.offsets[receiver], table.n_loose[receiver]
        for _ in range(n_loose):
            counts[WORK] += 1
            # Going on from the last search's place keeps a long tie from being read many times.
            place = receivers.resume[receiver] + 1
            receivers.resume[receiver] = place = place if place < n_loose else 0
            offer = table.loose[first + place] + 0
            holder = proposer_of(table, offer)
            if proposers.load[holder] > proposers.quota[holder]:
                remove_loose(table, offer)
                reopen(table, holder, offer)
                roomy = receiver
            elif table.n_open[holder] > 0 and proposers.seen[holder] != counts[SEARCHES]:
                proposers.seen[holder], proposers.came_by[holder] = counts[SEARCHES], offer
                roomy, n_reached = _reach_from(table, holder, n_reached)
            if roomy != _NOBODY:
                break
    if roomy != _NOBODY:
        _shift(table, root, roomy)
        return
    counts[CRITICAL_SETS] += 1
    for receiver in table.reached[:n_reached]:
        cut_last_tie(table, receiver)


@helper
def _reach_from(table: Table, proposer: int, n_reached: int) -> tuple[int, int]:
    """Returns a receiver with room, if there is one, and the number now reached."""
    proposers, receivers = table.proposers, table.receivers
    start, end = proposers.start[proposer], proposers.end[proposer]
    offer = max(proposers.resume[proposer], start)
    for _ in range(end - start):
        table.counts[WORK] += 1
        offer = offer + 1 if offer + 1 < end else start
        receiver = proposers.lists.targets[offer] + 0
        if table.state[offer] == OPEN and receivers.seen[receiver] != table.counts[SEARCHES]:
            receivers.seen[receiver], receivers.came_by[receiver] = table.counts[SEARCHES], offer
            if receivers.load[receiver] < receivers.quota[receiver]:
                proposers.resume[proposer] = offer
                return receiver, n_reached
            table.reached[n_reached] = receiver
            n_reached += 1
    return _NOBODY, n_reached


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
