"""The one representation of preferences: each side's lists as flat arrays with offsets."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from evenmatch.core.arrays import (
    Array,
    Flags,
    Ints,
    frozen,
    inverse,
    pair_keys,
    row_at,
    rows_of,
    run_starts,
    unsigned,
)
from evenmatch.core.blocks import Block, by_blocks
from evenmatch.runtime.kernels import helper

UNPLACED = -1
UNRETURNED = -1
#: The most that a file or a rule may add up to. At this size a run needs about 16 GB.
MOST_ENTRIES = 200_000_000


class Lists(NamedTuple):
    """One side's lists. Owner `i` has the entries `offsets[i] ... offsets[i + 1] - 1`.

    An entry's *position* is its distance from the start of its list. Kernels compare
    positions, so they see every list as strict; costs use ranks.
    """

    offsets: Ints
    #: Whom each entry names, best first.
    targets: Ints
    #: Each entry's rank. Empty where ranks are positions: no ties, and no entries taken out.
    tiers: Ints
    #: The owner's position in the target's list, or UNRETURNED. Empty until linked.
    back: Ints

    @property
    def n_owners(self) -> int:
        return len(self.offsets) - 1

    @property
    def lengths(self) -> Ints:
        return self.offsets[1:] - self.offsets[:-1]

    @property
    def unsigned(self) -> "Lists":
        """For a kernel's inner loop. Here UNRETURNED is beyond every position."""
        return Lists(self.offsets, unsigned(self.targets), self.tiers, unsigned(self.back))

    def entries_of(self, owners: slice) -> slice:
        return slice(int(self.offsets[owners.start]), int(self.offsets[owners.stop]))

    def ranks(self, owners: Ints, positions: Ints) -> Ints:
        """The ranks at these positions of these owners' lists."""
        ranks = self.tiers[self.offsets[owners] + positions] if len(self.tiers) else positions
        return ranks.astype(np.int64)

    def all_ranks(self) -> Ints:
        """The rank of every entry."""
        if len(self.tiers):
            return self.tiers
        dtype: Any = np.int32 if len(self.targets) < 2**31 else np.int64
        ranks: Ints = np.arange(len(self.targets), dtype=dtype)
        ranks -= np.repeat(self.offsets[:-1].astype(dtype), self.lengths)
        return ranks

    def ranks_of(self, owners: Ints, targets: Ints) -> Ints:
        """These owners' ranks of these targets, or -1 where they are not listed."""
        keys = np.append(pair_keys(rows_of(self.offsets), self.targets), np.iinfo(np.int64).max)
        order, wanted = np.argsort(keys), pair_keys(owners, targets)
        # Searching in order keeps to the processor's cache.
        by_key, entries = np.argsort(wanted), np.empty(len(wanted), np.int64)
        entries[by_key] = order[np.searchsorted(keys[order], wanted[by_key])]
        return np.where(keys[entries] == wanted, np.append(self.all_ranks(), -1)[entries], -1)

    def tier_numbers(self) -> Ints:
        """For every entry, a number that rises by one at each new tier of any list."""
        return np.cumsum(_with_list_starts(run_starts(self.all_ranks()), self.offsets)) - 1


class Profile(NamedTuple):
    """Both sides' lists and the places' seats: all that a method needs of a market."""

    left: Lists
    right: Lists
    #: Each place's capacity, cut down to one more than there are people.
    seats: Ints


def index_type(n_left: int, n_right: int) -> type[np.signedinteger[Any]]:
    """One type for all of a market's entries, so that a kernel compiles twice at most."""
    return np.int16 if max(n_left, n_right) < np.iinfo(np.int16).max else np.int32


def strict_lists(offsets: Ints, targets: Ints) -> Lists:
    """Lists without ties. Takes over its arguments."""
    nothing = frozen(np.empty(0, targets.dtype))
    return Lists(frozen(offsets), frozen(targets), nothing, nothing)


def tiered_lists(offsets: Ints, targets: Ints, levels: Array) -> Lists:
    """Lists in which neighbours with equal `levels` are tied. Takes over its arguments."""
    lists = strict_lists(offsets, targets)
    if all(by_blocks(lambda block: _tier_starts(levels, block).all(), offsets)):
        return lists
    tiers = np.empty_like(targets)

    def rank(block: Block) -> None:
        numbers, lengths = _tier_starts(levels, block).cumsum(), block.lengths
        firsts = numbers[block.offsets[:-1][lengths > 0]]
        tiers[block.entries] = numbers - firsts.repeat(lengths[lengths > 0])

    by_blocks(rank, offsets)
    return order_ties(lists._replace(tiers=frozen(tiers)))


def order_ties(lists: Lists, priority: Ints | None = None, first: Flags | None = None) -> Lists:
    """The same lists, unlinked, with each tie by number or as in the permutation `priority`.

    Entries marked in `first` go before the rest of their tie.
    """
    if len(lists.tiers) == 0:
        return strict_lists(lists.offsets, lists.targets)
    ordered = np.empty_like(lists.targets)
    by_turn = None if priority is None else priority.astype(ordered.dtype)
    turns = None if by_turn is None else inverse(by_turn)

    def order(block: Block) -> None:
        targets, keys = lists.targets[block.entries], _tier_starts(lists.tiers, block).cumsum()
        if first is not None:
            keys = 2 * keys + ~first[block.entries]
        keys <<= 32
        keys |= targets if turns is None else turns.take(targets)
        keys.sort()
        keys &= 0xFFFFFFFF
        ordered[block.entries] = keys if by_turn is None else by_turn.take(keys)

    by_blocks(order, lists.offsets)
    return strict_lists(lists.offsets, ordered)._replace(tiers=lists.tiers)


@helper
def is_tied(lists: Lists, entry: int, other: int) -> bool:
    return len(lists.tiers) > 0 and lists.tiers[entry] == lists.tiers[other]


def has_tie_among(lists: Lists, counted: Callable[[Block], Flags]) -> bool:
    """Whether two tied entries are both among those that `counted` marks in their block."""

    def has_tie(block: Block) -> bool:
        starts = _tier_starts(lists.tiers, block)
        return not starts.all() and not run_starts(starts.cumsum()[counted(block)]).all()

    return len(lists.tiers) > 0 and any(by_blocks(has_tie, lists.offsets))


def repeats(offsets: Ints, targets: Ints) -> tuple[Ints, Ints]:
    """The entries that name someone a second time in their list, and their owners."""
    keys = rows_of(offsets) * (int(targets.max(initial=0)) + 1) + targets
    order = np.argsort(keys, kind="stable")
    entries = np.sort(order[~run_starts(keys[order])])
    return entries, row_at(offsets, entries)


def _tier_starts(levels: Array, block: Block) -> Flags:
    return _with_list_starts(run_starts(levels[block.entries]), block.offsets)


def _with_list_starts(starts: Flags, offsets: Ints) -> Flags:
    starts[offsets[offsets < len(starts)]] = True
    return starts


def count_placed(partners: Ints) -> int:
    return int(np.count_nonzero(partners != UNPLACED))
