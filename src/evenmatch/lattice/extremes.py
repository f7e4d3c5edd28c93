"""The two ends of the lattice, by deferred acceptance (Gale and Shapley, 1962)."""

import numpy as np

from evenmatch.core.arrays import Flags, Ints, frozen, row_at
from evenmatch.core.lists import UNPLACED, Lists, Profile
from evenmatch.runtime.kernels import helper, kernel

_LONG_LIST = 64
_SAMPLE = 16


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
    cursors = proposers.offsets[:-1].copy()
    worst = np.where(seats > 0, receivers.lengths, -1)
    held = np.zeros(len(receivers.targets), np.bool_)
    _propose(proposers, receivers, _turns(proposers), wanted, seats.copy(), cursors, worst, held)
    entries = np.flatnonzero(held)
    proposals = int((cursors - proposers.offsets[:-1]).sum())
    return receivers.targets[entries], row_at(receivers.offsets, entries), proposals


def _turns(proposers: Lists) -> Ints:
    """Any order gives the same result. With long lists the popular go first, to displace less."""
    if len(proposers.targets) <= _LONG_LIST * proposers.n_owners:
        return np.arange(proposers.n_owners)
    sample = np.minimum(proposers.offsets[:-1, None] + np.arange(_SAMPLE), len(proposers.back) - 1)
    return np.argsort(proposers.back[sample].sum(axis=1))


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
    wanted: Ints,
    free: Ints,
    cursors: Ints,
    worst: Ints,
    held: Flags,
) -> None:
    """Mark in `held` the receivers' entries that are matched at the end.

    A receiver accepts positions before `worst`: the end of its list while it has a free seat,
    and then its worst member. That only moves up, so the whole run is linear in the entries.
    """
    for first in turns:
        for _ in range(wanted[first]):
            if cursors[first] == proposers.offsets[first + 1]:
                break
            proposer = first
            while proposer >= 0:
                entry, end = cursors[proposer], proposers.offsets[proposer + 1]
                while (
                    entry < end and not 0 <= proposers.back[entry] < worst[proposers.targets[entry]]
                ):
                    entry += 1
                cursors[proposer] = min(entry + 1, end)
                if entry == end:
                    break
                receiver = proposers.targets[entry]
                start = receivers.offsets[receiver]
                held[start + proposers.back[entry]] = True
                if free[receiver] > 0:
                    free[receiver] -= 1
                    proposer = -1
                else:
                    held[start + worst[receiver]] = False
                    proposer = receivers.targets[start + worst[receiver]]
                if free[receiver] == 0:
                    worst[receiver] = worst_held(held, start, worst[receiver])
