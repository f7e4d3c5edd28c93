"""Solves a trade-off exactly, by dynamic programming over the components of its poset."""

from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from evenmatch.core.arrays import Flags, Ints, run_starts
from evenmatch.core.job import Deadline, Lots
from evenmatch.lattice.listing import list_closed_sets
from evenmatch.lattice.tradeoff import Tradeoff

# Limits on the sums formed, at once and in all. They are counts, not times, so that the way
# in which a market is solved does not depend on the machine.
_MOST_AT_ONCE = 2**22
_MOST_IN_ALL = 2**24


@dataclass
class _Sums:
    """What some components can add up to, by rising `risen + fallen`, and how."""

    risen: Ints = field(default_factory=lambda: np.zeros(1, np.int64))
    fallen: Ints = field(default_factory=lambda: np.zeros(1, np.int64))
    #: For each component added, and each sum then: the earlier sum and the set that made it.
    history: list[tuple[Ints, Ints]] = field(default_factory=list)

    def sets_behind(self, index: int) -> list[int]:
        sets = []
        for earlier, added in reversed(self.history):
            sets.append(int(added[index]))
            index = earlier[index]
        return sets


def combine(problem: Tradeoff, lots: Lots, deadline: Deadline) -> Flags | None:
    """A best closed set, or None if the work or the time runs out.

    Of equally good sets it takes one with the least total cost, and then draws lots.
    """
    listing = list_closed_sets(problem.poset, problem.rise, problem.fall)
    if listing is None:
        return None
    components = [
        start + _worth_keeping(problem, listing.risen[start:end], listing.fallen[start:end], lots)
        for start, end in pairwise(listing.offsets.tolist())
    ]
    # Two halves that meet in the middle need only the square root of the sums.
    halves, formed = (_Sums(), _Sums()), 0
    for sets in sorted(components, key=len, reverse=True):
        half = min(halves, key=lambda half: len(half.risen))
        size = len(half.risen) * len(sets)
        formed += size
        if size > _MOST_AT_ONCE or formed > _MOST_IN_ALL or deadline.stops_work():
            return None
        risen = np.add.outer(half.risen, listing.risen[sets]).ravel()
        fallen = np.add.outer(half.fallen, listing.fallen[sets]).ravel()
        kept = _worth_keeping(problem, risen, fallen, lots)
        half.risen, half.fallen = risen[kept], fallen[kept]
        half.history.append((kept // len(sets), sets[kept % len(sets)]))

    chosen = np.zeros(problem.poset.size, np.bool_)
    for half, index in zip(halves, _best_meeting(problem, *halves, lots), strict=True):
        for closed_set in half.sets_behind(index):
            chosen[listing.members(closed_set)] = True
    return chosen


def _worth_keeping(problem: Tradeoff, risen: Ints, fallen: Ints, lots: Lots) -> Ints:
    """The sums that no other makes needless, by rising `risen + fallen`."""
    key = risen if problem.goal == "larger" else risen + fallen
    order = lots.order(len(key))
    order = order[np.lexsort((-fallen[order], key[order]))]
    if problem.goal == "gap":
        return order[run_starts(key[order])]
    return order[run_starts(np.maximum.accumulate(fallen[order]))]


def _best_meeting(problem: Tradeoff, one: _Sums, other: _Sums, lots: Lots) -> tuple[int, int]:
    # Along `other` either goal improves until the two costs cross, and worsens after.
    to_cross = problem.right - problem.left - one.risen - one.fallen
    crossing = np.searchsorted(other.risen + other.fallen, to_cross)
    ones = np.tile(np.arange(len(to_cross)), 2)
    others = np.clip(np.concatenate([crossing - 1, crossing]), 0, len(other.risen) - 1)
    risen = one.risen[ones] + other.risen[others]
    fallen = one.fallen[ones] + other.fallen[others]
    values = problem.values(risen, fallen)
    best = np.flatnonzero(values == values.min())
    totals = risen[best] - fallen[best]
    best = best[totals == totals.min()]
    meetings = np.unique(ones[best] * len(other.risen) + others[best])
    return divmod(int(meetings[lots.pick(len(meetings))]), len(other.risen))
