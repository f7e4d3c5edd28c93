"""The normal form (Gutin et al., Definitions 4 and 5).

Deleting unattractive alternatives for one side's first choices, again and again, is accelerated
deferred acceptance from that side. So the deletions end with each list cut off after its
owner's worst stable partner, whatever their order.
"""

import numpy as np

from evenmatch.core.arrays import Ints, offsets_from, rows_of
from evenmatch.core.costs import positions_of
from evenmatch.core.lists import UNPLACED, Lists, Profile, strict_lists
from evenmatch.lattice.extremes import left_end, right_end


def normal_form(profile: Profile) -> tuple[Lists, Lists]:
    """Both sides' lists, unlinked, once nothing more can be deleted."""
    left, right, seats = profile
    best, worst = left_end(profile)[0], right_end(profile)[0]
    placed = np.flatnonzero(best != UNPLACED)
    standing = left.back[(left.offsets[:-1] + positions_of(left, best))[placed]]
    # A place with a seat to spare finds nobody unattractive.
    has_room = np.bincount(best[placed], minlength=len(seats)) < seats
    right_last = np.where(has_room, right.lengths, -1)
    np.maximum.at(right_last, best[placed], standing.astype(np.int64))
    left_last = positions_of(left, worst)
    return _remaining(left, left_last, right_last), _remaining(right, right_last, left_last)


def _remaining(lists: Lists, own_last: Ints, other_last: Ints) -> Lists:
    owners = rows_of(lists.offsets)
    kept = np.arange(len(owners)) - lists.offsets[owners] <= own_last[owners]
    kept &= (lists.back >= 0) & (lists.back <= other_last[lists.targets])
    return strict_lists(offsets_from(kept)[lists.offsets], lists.targets[kept])
