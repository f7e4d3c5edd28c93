"""What the audits look for in the lists. It uses no kernel, and not the positions given back."""

import numpy as np

from evenmatch.core.arrays import Flags, Ints, found_in, pair_keys, row_at
from evenmatch.core.blocks import Block, by_blocks
from evenmatch.core.lists import Lists

#: The owners, targets and ranks of some entries, in the lists' order.
Entries = tuple[Ints, Ints, Ints]


def note_own_ranks(left: Lists, partners: Ints, ranks: Ints) -> None:
    """Give each person who lists their partner their rank of them."""

    def note(block: Block) -> None:
        persons, _, found = _entries(left, block, left.targets[block.entries] == block.spread(own))
        ranks[persons] = found

    own = partners.astype(left.targets.dtype)
    by_blocks(note, left.offsets)


def note_ranks_given(right: Lists, partners: Ints, ranks: Ints) -> None:
    """Give each person whose partner lists them that partner's rank of them."""

    def note(block: Block) -> None:
        is_member = own.take(right.targets[block.entries]) == block.spread(places)
        _, persons, found = _entries(right, block, is_member)
        ranks[persons] = found

    own = partners.astype(right.targets.dtype)
    places = np.arange(right.n_owners, dtype=own.dtype)
    by_blocks(note, right.offsets)


def entries_before(lists: Lists, bar: Ints, is_open: Flags | None = None) -> Entries:
    """Those that their owner ranks before their bar, and whose target `is_open`."""

    def find(block: Block) -> Entries:
        wanted = _is_before(lists, block, bar)
        if is_open is not None:
            wanted &= is_open[lists.targets[block.entries]]
        return _entries(lists, block, wanted)

    return _joined(by_blocks(find, lists.offsets))


def mutual_entries(left: Lists, person_bar: Ints, right: Lists, place_bar: Ints) -> Entries:
    """The people's entries in which each ranks the other before their bar.

    Wishes and welcomes are many, and few of them meet. So each place has one of 32 marks, and a
    welcome is compared only if the person wishes for some place with that mark.
    """
    marks = np.uint32(1) << np.arange(right.n_owners, dtype=np.uint32) % 32
    wished = np.zeros(left.n_owners, np.uint32)

    def mark(block: Block) -> None:
        wishes = marks.take(left.targets[block.entries]) * _is_before(left, block, person_bar)
        has_list = block.lengths > 0
        wished[block.owners][has_list] = np.bitwise_or.reduceat(
            wishes, block.offsets[:-1][has_list]
        )

    def welcome(block: Block) -> Ints:
        may_meet = wished.take(right.targets[block.entries]) & block.spread(marks) != 0
        places, persons, _ = _entries(right, block, may_meet & _is_before(right, block, place_bar))
        return pair_keys(persons, places)

    def meet(block: Block) -> Entries:
        persons, places, ranks = _entries(left, block, _is_before(left, block, person_bar))
        first, last = welcomes.searchsorted([block.owners.start << 32, block.owners.stop << 32])
        is_met = found_in(welcomes[first:last], pair_keys(persons, places)) >= 0
        return persons[is_met], places[is_met], ranks[is_met]

    by_blocks(mark, left.offsets)
    welcomes = np.concatenate(by_blocks(welcome, right.offsets))
    welcomes.sort()
    is_welcome = np.zeros(left.n_owners, np.bool_)
    is_welcome[welcomes >> 32] = True
    person_bar = person_bar * is_welcome
    return _joined(by_blocks(meet, left.offsets))


def _is_before(lists: Lists, block: Block, bar: Ints) -> Flags:
    if len(lists.tiers):
        return lists.tiers[block.entries] < block.spread(bar)
    ends = block.offsets[:-1] + bar[block.owners]
    return np.arange(block.offsets[-1]) < ends.repeat(block.lengths)


def _entries(lists: Lists, block: Block, wanted: Flags) -> Entries:
    (entries,) = wanted.nonzero()
    rows = row_at(block.offsets, entries)
    if len(lists.tiers):
        ranks = lists.tiers[block.entries][entries].astype(np.int64)
    else:
        ranks = entries - block.offsets[rows]
    return rows + block.owners.start, lists.targets[block.entries][entries], ranks


def _joined(found: list[Entries]) -> Entries:
    owners, targets, ranks = map(np.concatenate, zip(*found, strict=True))
    return owners, targets, ranks
