"""Whether the offers held at the end are a matching that nothing blocks, and if not, why not.

If they are not, no matching is: each receiver has at least as many in every such matching as it
holds now, and each proposer at most as many.
"""

import numpy as np

from evenmatch.core.arrays import Ints, row_at
from evenmatch.core.job import Job
from evenmatch.core.words import listing
from evenmatch.stable.stronger.table import CUT, HELD, OPEN, Table

_TORN = {
    "left": "{one} likes {others} equally, and whichever they do not get would take them.",
    "right": "{one} ranks {others} equally and has too few seats for them all, and whoever is "
    "left out would take one.",
}
_UNFILLED = {
    "left": "{one} has a seat that {others} would take, but because of ties some pair blocks "
    "whether it is filled or left empty.",
    "right": "{one} is wanted by {others}, but because of ties some pair blocks whether they are "
    "placed or not.",
}


def obstacle(job: Job, side: str, table: Table) -> str:
    """In words, or nothing if there is none."""
    proposers, receivers, state = table.proposers, table.receivers, table.state
    ours, theirs = proposers.lists, receivers.lists
    names = (job.people, job.places) if side == "left" else (job.places, job.people)
    has_room = receivers.load < receivers.quota

    for receiver in np.flatnonzero(has_room & (receivers.end < theirs.offsets[1:]))[:1]:
        others = _last_turned_away(table, receiver)
        one = repr(names[1].names[receiver])
        return _UNFILLED[side].format(one=one, others=listing(names[0].named(others)))

    passed_over = row_at(ours.offsets, np.flatnonzero((state == OPEN) & has_room[ours.targets]))
    for proposer in np.append(np.flatnonzero(proposers.load > proposers.quota), passed_over)[:1]:
        tie = slice(proposers.start[proposer], proposers.end[proposer])
        others = np.sort(ours.targets[tie][np.isin(state[tie], (OPEN, HELD))])
        one = repr(names[0].names[proposer])
        return _TORN[side].format(one=one, others=listing(names[1].named(others)))
    return ""


def _last_turned_away(table: Table, receiver: int) -> Ints:
    theirs = table.receivers.lists
    entries = np.arange(table.receivers.end[receiver], theirs.offsets[receiver + 1])
    entries = entries[theirs.back[entries] >= 0]
    offers = table.proposers.lists.offsets[theirs.targets[entries]] + theirs.back[entries]
    entries = entries[table.state[offers] == CUT]
    ranks = theirs.all_ranks()[entries]
    return np.sort(theirs.targets[entries[ranks == ranks[0]]])
