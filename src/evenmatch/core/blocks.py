"""Work on flat lists, some owners at a time.

What NumPy makes on the way then stays in the processor's cache, and adds nothing to the peak.
"""

from collections.abc import Callable, Iterable
from itertools import pairwise
from typing import NamedTuple, TypeVar

import numpy as np

from evenmatch.core.arrays import Array, Ints
from evenmatch.runtime.threads import for_each, shares

Returned = TypeVar("Returned")

_ENTRIES_AT_ONCE = 2**17


class Block(NamedTuple):
    """Some neighbouring owners, with their whole lists."""

    owners: slice
    entries: slice
    #: Counted from the block's first entry.
    offsets: Ints

    @property
    def lengths(self) -> Ints:
        return self.offsets[1:] - self.offsets[:-1]

    def spread(self, by_owner: Array) -> Array:
        """For each of the block's entries, its owner's item."""
        return by_owner[self.owners].repeat(self.lengths)


def by_blocks(work: Callable[[Block], Returned], offsets: Ints) -> list[Returned]:
    """The results in order, of which there is one at least. Two blocks may run at once."""
    entries = int(offsets[-1])
    if entries <= _ENTRIES_AT_ONCE:
        return [work(Block(slice(0, len(offsets) - 1), slice(0, entries), offsets))]

    def on_block(owners: slice) -> Returned:
        own = offsets[owners.start : owners.stop + 1]
        return work(Block(owners, slice(int(own[0]), int(own[-1])), own - own[0]))

    cuts = range(_ENTRIES_AT_ONCE, entries, _ENTRIES_AT_ONCE)
    return for_each(on_block, _owners_between(offsets, cuts), entries)


def shares_of_owners(offsets: Ints) -> list[slice]:
    """The owners, cut into a part for each thread that their entries pay for."""
    return _owners_between(offsets, (share.start for share in shares(int(offsets[-1]))[1:]))


def _owners_between(offsets: Ints, cuts: Iterable[int]) -> list[slice]:
    ends = sorted({*np.searchsorted(offsets, list(cuts)).tolist(), len(offsets) - 1})
    return [slice(*both) for both in pairwise([0, *ends])]
