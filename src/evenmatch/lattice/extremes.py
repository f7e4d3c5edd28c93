"""The two ends of the lattice, by deferred acceptance (Gale and Shapley, 1962)."""

import numpy as np

from evenmatch.core.arrays import Flags, Ints, frozen, row_at
from evenmatch.core.lists import UNPLACED, Lists, Profile
from evenmatch.runtime.kernels import helper, kernel

_LONG_LIST = 64
_SAMPLE = 16
_BATCH = 64


def left_end(profile: Profile) -> tuple[Ints, int]:
    """Each person's place in the stable matching best for the left, and the proposals made."""
    left, right, seats = profile
    persons, places, proposals = defer(left, right, one_each(left), seats)
    return partners_from(left, persons, places), proposals


def right_end(profile: Profile) -> tuple[Ints, int]:
    """Each person's place in the stable matching best for the right, and the proposals made."""
    left, right, seats = profile
    places, persons, proposals = defer(right, left, seats, one_each(left))
    return partners_from(left, persons, places), proposals


def one_each(lists: Lists) -> Ints:
    return frozen(np.ones(lists.n_owners, np.int64))


def partners_from(left: Lists, persons: Ints, places: Ints) -> Ints:
    partners = np.full(left.n_owners, UNPLACED, np.int64)
    partners[persons] = places
    return partners


def defer(proposers: Lists, receivers: Lists, wanted: Ints, seats: Ints) -> tuple[Ints, Ints, int]:
    """The matched proposers, their receivers, and the number of proposals."""
    cursors, free = proposers.offsets[:-1].copy(), seats.copy()
    worst = np.where(seats > 0, receivers.lengths, 0)
    held = np.zeros(len(receivers.targets) * (seats.max(initial=0) > 1), np.bool_)
    turns, batch = _turns(proposers), np.empty(_BATCH, np.int64)
    turns = turns.repeat(np.minimum(wanted, proposers.lengths)[turns])
    _propose(proposers.unsigned, receivers, turns, batch, seats, free, cursors, worst, held)
    (holders,) = ((seats == 1) & (free == 0)).nonzero()
    entries = receivers.offsets[holders] + worst[holders]
    if len(held):
        (marked,) = held.nonzero()
        entries = np.concatenate([entries, marked])
        holders = np.concatenate([holders, row_at(receivers.offsets, marked)])
    return receivers.targets[entries], holders, int(cursors.sum() - proposers.offsets[:-1].sum())


def _turns(proposers: Lists) -> Ints:
    """Any order gives the same result. With long lists the popular go first, to displace less."""
    if len(proposers.targets) <= _LONG_LIST * proposers.n_owners:
        return np.arange(proposers.n_owners)
    sample = np.minimum(proposers.offsets[:-1, None] + np.arange(_SAMPLE), len(proposers.back) - 1)
    return np.argsort(proposers.back[sample].sum(axis=1))


@helper
def first_welcome(lists: Lists, start: int, end: int, worst: Ints) -> int:
    """The first of these `unsigned` entries that stands before its target's worst, or `end`."""
    targets, back = lists.targets[start:end], lists.back[start:end]
    for step in range(len(targets)):
        if back[step] < worst[targets[step]]:
            return start + step
    return end


@helper
def worst_held(held: Flags, start: int, position: int) -> int:
    """The last held position before `position`, in the list that begins at `start`."""
    position -= 1
    while not held[start + position]:
        position -= 1
    return position


@kernel
def _propose(
    proposers: Lists,
    receivers: Lists,
    turns: Ints,
    batch: Ints,
    seats: Ints,
    free: Ints,
    cursors: Ints,
    worst: Ints,
    held: Flags,
) -> int:
    """Mark in `held` the receivers' entries that are matched at the end. The number means nothing.

    A receiver accepts positions before `worst`: the end of its list while it has a free seat,
    and then its worst member. That only moves up, so the whole run is linear in the entries.
    With one seat, `worst` is all there is to know, and nothing is marked.
    """
    targets, back, offsets = proposers.targets, proposers.back, proposers.offsets
    taken = waiting = fetched = 0
    while waiting or taken < len(turns):
        # The displaced lie anywhere in memory. Reading ahead in plain loops overlaps the waits.
        for slot in range(waiting):
            batch[slot] = receivers.targets[batch[slot]]
        for proposer in batch[:waiting]:
            entry = min(cursors[proposer], len(back) - 1)
            fetched ^= targets[entry] ^ back[entry] ^ offsets[proposer + 1]
        while waiting < len(batch) and taken < len(turns):
            batch[waiting] = turns[taken]
            waiting, taken = waiting + 1, taken + 1
        proposing, waiting = batch[:waiting], 0
        for proposer in proposing:
            end = offsets[proposer + 1]
            entry = first_welcome(proposers, cursors[proposer], end, worst)
            cursors[proposer] = min(entry + 1, end)
            if entry == end:
                continue
            receiver = targets[entry]
            start, is_full = receivers.offsets[receiver], free[receiver] == 0
            if is_full:
                batch[waiting] = start + worst[receiver]
                waiting += 1
            else:
                free[receiver] -= 1
            if seats[receiver] == 1:
                worst[receiver] = back[entry]
                continue
            held[start + back[entry]] = True
            if is_full:
                held[start + worst[receiver]] = False
            if free[receiver] == 0:
                worst[receiver] = worst_held(held, start, worst[receiver])
    return fetched
