"""What the audits look for in the lists. It uses no kernel, and not the positions given back."""

from typing import NamedTuple

import numpy as np

from evenmatch.core.arrays import Flags, Ints, found_in, pair_keys, row_at, spans
from evenmatch.core.blocks import Block, by_blocks
from evenmatch.core.lists import Lists

#: The owners, targets and ranks of some entries, in the lists' order.
Entries = tuple[Ints, Ints, Ints]


class _Part(NamedTuple):
    """Some entries of each list of a block."""

    #: Counted from the block's first entry.
    entries: Ints
    targets: Ints
    #: By owner.
    counts: Ints


def note_own_ranks(left: Lists, partners: Ints, ranks: Ints) -> None:
    """Give each person who lists their partner their rank of them."""

    def note(block: Block) -> None:
        (entries,) = (left.targets[block.entries] == block.spread(own)).nonzero()
        persons, _, found = _described(left, block, entries)
        ranks[persons] = found

    own = partners.astype(left.targets.dtype)
    by_blocks(note, left.offsets)


def note_ranks_given(right: Lists, partners: Ints, ranks: Ints) -> None:
    """Give each person whose partner lists them that partner's rank of them."""

    def note(block: Block) -> None:
        (entries,) = (own.take(right.targets[block.entries]) == block.spread(places)).nonzero()
        _, persons, found = _described(right, block, entries)
        ranks[persons] = found

    own = partners.astype(right.targets.dtype)
    places = np.arange(right.n_owners, dtype=own.dtype)
    by_blocks(note, right.offsets)


def entries_before(lists: Lists, bar: Ints, is_open: Flags | None = None) -> Entries:
    """Those that their owner ranks before their bar, and whose target `is_open`."""

    def find(block: Block) -> Entries:
        entries, targets, _ = _before(lists, block, bar)
        return _described(lists, block, entries if is_open is None else entries[is_open[targets]])

    return _joined(by_blocks(find, lists.offsets))


def mutual_entries(left: Lists, person_bar: Ints, right: Lists, place_bar: Ints) -> Entries:
    """The people's entries in which each ranks the other before their bar.

    Wishes and welcomes are many, and few of them meet. So each place has one of 32 marks, and a
    welcome is compared only if the person wishes for some place with that mark.
    """
    marks = np.uint32(1) << np.arange(right.n_owners, dtype=np.uint32) % 32
    wished, is_welcome = np.zeros(left.n_owners, np.uint32), np.zeros(left.n_owners, np.bool_)

    def mark(block: Block) -> None:
        _, places, counts = _before(left, block, person_bar)
        starts = (counts.cumsum() - counts)[counts > 0]
        wished[block.owners][counts > 0] = np.bitwise_or.reduceat(marks.take(places), starts)

    def welcome(block: Block) -> Ints:
        _, persons, counts = _before(right, block, place_bar)
        (kept,) = (wished.take(persons) & marks[block.owners].repeat(counts) != 0).nonzero()
        places = np.arange(block.owners.start, block.owners.stop, dtype=np.int32).repeat(counts)
        is_welcome[persons[kept]] = True
        return pair_keys(persons[kept], places[kept])

    def meet(block: Block) -> Entries:
        entries, places, counts = _before(left, block, welcome_bar)
        persons = np.arange(block.owners.start, block.owners.stop).repeat(counts)
        first, last = welcomes.searchsorted([block.owners.start << 32, block.owners.stop << 32])
        is_met = found_in(welcomes[first:last], pair_keys(persons, places)) >= 0
        return _described(left, block, entries[is_met])

    by_blocks(mark, left.offsets)
    welcomes = np.concatenate(by_blocks(welcome, right.offsets))
    welcomes.sort()
    welcome_bar = person_bar * is_welcome
    return _joined(by_blocks(meet, left.offsets))


def _before(lists: Lists, block: Block, bar: Ints) -> _Part:
    if len(lists.tiers):
        (entries,) = (lists.tiers[block.entries] < block.spread(bar)).nonzero()
        ends = entries.searchsorted(block.offsets)
        counts = ends[1:] - ends[:-1]
    else:
        counts = np.minimum(np.maximum(bar[block.owners], 0), block.lengths)
        entries = spans(block.offsets[:-1], counts)
    return _Part(entries, lists.targets[block.entries].take(entries), counts)


def _described(lists: Lists, block: Block, entries: Ints) -> Entries:
    rows = row_at(block.offsets, entries)
    if len(lists.tiers):
        ranks = lists.tiers[block.entries][entries].astype(np.int64)
    else:
        ranks = entries - block.offsets[rows]
    return rows + block.owners.start, lists.targets[block.entries][entries], ranks


def _joined(found: list[Entries]) -> Entries:
    owners, targets, ranks = map(np.concatenate, zip(*found, strict=True))
    return owners, targets, ranks
