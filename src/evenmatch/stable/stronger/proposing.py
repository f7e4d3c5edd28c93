"""The proposals of Irving, Manlove and Scott (2000, 2003), from either side."""

from evenmatch.core.lists import is_tied
from evenmatch.runtime.kernels import helper, kernel
from evenmatch.stable.stronger.searching import search
from evenmatch.stable.stronger.table import (
    HELD,
    NEXT,
    OPEN,
    PROPOSALS,
    WAITING,
    WORK,
    Table,
    cut_last_tie,
    hold,
    proposer_of,
    remove_loose,
    reopen,
    twin,
    wake,
)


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
            search(table, proposer)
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
