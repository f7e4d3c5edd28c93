"""Entries in any order to lists, in time and memory that follow the entries."""

from functools import reduce

import numpy as np

from evenmatch.core.arrays import Array, Ints, frozen, offsets_from
from evenmatch.core.blocks import Block, by_blocks
from evenmatch.core.lists import Lists, strict_lists, tiered_lists
from evenmatch.runtime.kernels import kernel
from evenmatch.runtime.threads import for_each, shares

# Longer lists are worth a call to NumPy's sort each.
_SHORT = 64


def lists_from_entries(owners: Ints, targets: Ints, values: Array, n_owners: int) -> Lists:
    """A lower value is better, equal values are tied, and NaN is left out."""
    # Every column in one form, so that the kernels compile a few times at most.
    values = np.asarray(values, _comparable(values.dtype))
    owners, targets, values = map(_read_only, (owners, targets, values))
    offsets, named, keys = _grouped(owners, targets, values, n_owners)
    if len(keys) == 0:
        return strict_lists(offsets, named)
    by_blocks(lambda block: _sort(block, named[block.entries], keys[block.entries]), offsets)
    return tiered_lists(offsets, named, keys)


def _grouped(owners: Ints, targets: Ints, values: Array, n_owners: int) -> tuple[Ints, Ints, Array]:
    """Offsets, targets and values; but no values if each list was one run of rows, best first."""
    size = len(owners)
    parts = [(rows, np.zeros(n_owners, np.int64)) for rows in shares(size)]

    def count(rows: slice, counts: Ints) -> int:
        return _count(owners, values, rows.start, rows.stop, counts)

    def group(rows: slice, cursors: Ints) -> None:
        _group(owners[rows], targets[rows], values[rows], cursors, named, keys)

    rises = sum(for_each(lambda part: count(*part), parts, size))
    offsets = lay_out([counts for _, counts in parts])
    named = np.empty(offsets[-1], targets.dtype)
    is_in_order = rises == len(named) - np.count_nonzero(offsets[1:] > offsets[:-1])
    keys = np.empty(0 if is_in_order else len(named), values.dtype)
    for_each(lambda part: group(*part), parts, size)
    return offsets, named, keys


def transposed(lists: Lists, order: Ints, labels: Ints, n_targets: int) -> tuple[Ints, Ints, Ints]:
    """For each target, those owners in `order` who list it: offsets, owners and their `labels`."""
    parts = [(turns, np.zeros(n_targets, np.int64)) for turns in shares(len(order))]

    def deal(turns: slice, cursors: Ints) -> None:
        _deal(lists, order[turns], labels[turns], cursors, owners, dealt)

    owners = dealt = np.empty(0, lists.targets.dtype)
    for_each(lambda part: deal(*part), parts, len(order))
    offsets = lay_out([counts for _, counts in parts])
    owners, dealt = np.empty(offsets[-1], owners.dtype), np.empty(offsets[-1], owners.dtype)
    for_each(lambda part: deal(*part), parts, len(order))
    return offsets, owners, dealt


def lay_out(counts: list[Ints]) -> Ints:
    """The offsets of lists that several parts fill. Each part's counts become its cursors."""
    offsets = offsets_from(reduce(np.add, counts))
    starts = offsets[1:]
    for part in reversed(counts):
        starts = np.subtract(starts, part, out=part)
    return offsets


def _read_only(column: Array) -> Array:
    return frozen(np.ascontiguousarray(column).view())


def _comparable(dtype: np.dtype) -> type:
    if dtype.kind == "f":
        return np.float64
    return (
        np.int32 if np.can_cast(dtype, np.int32) else np.uint64 if dtype == np.uint64 else np.int64
    )


def _sort(block: Block, named: Ints, keys: Array) -> None:
    long = np.flatnonzero(block.lengths > _SHORT)
    if len(long):
        order = np.arange(len(keys))
        starts, ends = block.offsets[long].tolist(), block.offsets[long + 1].tolist()
        for start, end in zip(starts, ends, strict=True):
            np.add(keys[start:end].argsort(), start, out=order[start:end])
        named[:], keys[:] = named.take(order), keys.take(order)
    _sort_short_lists(block.offsets, named, keys)


@kernel
def _count(owners: Ints, values: Array, start: int, end: int, counts: Ints) -> int:
    """Returns how many entries come straight after a better one of their own list."""
    rises = 0
    for entry in range(start, end):
        owner, value = owners[entry], values[entry]
        counts[owner] += value == value
        if entry > 0 and owner == owners[entry - 1]:
            rises += value > values[entry - 1]
    return rises


@kernel
def _group(
    owners: Ints, targets: Ints, values: Array, cursors: Ints, named: Ints, keys: Array
) -> None:
    """`keys` is empty if they are not wanted."""
    wants_keys = len(keys) > 0
    for entry in range(len(owners)):
        owner, value = owners[entry], values[entry]
        if value == value:
            slot = cursors[owner]
            cursors[owner], named[slot] = slot + 1, targets[entry]
            if wants_keys:
                keys[slot] = value


@kernel
def _deal(
    lists: Lists, order: Ints, labels: Ints, cursors: Ints, owners: Ints, dealt: Ints
) -> None:
    """With no room in `owners`, it only counts."""
    has_room = len(owners) > 0
    for turn in range(len(order)):
        owner = order[turn]
        for entry in range(lists.offsets[owner], lists.offsets[owner + 1]):
            slot = cursors[lists.targets[entry]]
            cursors[lists.targets[entry]] = slot + 1
            if has_room:
                owners[slot], dealt[slot] = owner, labels[turn]


@kernel
def _sort_short_lists(offsets: Ints, named: Ints, keys: Array) -> None:
    for owner in range(len(offsets) - 1):
        start, end = offsets[owner], offsets[owner + 1]
        for entry in range(start + 1, end if end - start <= _SHORT else start):
            slot, target, key = entry, named[entry], keys[entry]
            while slot > start and keys[slot - 1] > key:
                named[slot], keys[slot] = named[slot - 1], keys[slot - 1]
                slot -= 1
            named[slot], keys[slot] = target, key
