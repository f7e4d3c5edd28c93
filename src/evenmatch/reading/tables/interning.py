"""Numbers the distinct texts among millions of cells, a batch at a time."""

from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from evenmatch.core.arrays import Array, Ints
from evenmatch.reading.tables.batches import IrregularError
from evenmatch.runtime.kernels import helper, kernel

if TYPE_CHECKING:
    import polars as pl

_LOW = 2**32 - 1
# Those of the hash FNV-1a.
_BASIS, _PRIME = 2166136261, 16777619
_STIRRER = 0x45D9F3B
_FETCHED_AT_ONCE = 256


class Pile:
    """An array that is filled a batch at a time. Room that is never used costs no memory."""

    def __init__(self, dtype: type) -> None:
        self.room: Array = np.empty(0, dtype)
        self.size = 0

    @property
    def items(self) -> Array:
        return self.room[: self.size]

    def make_room(self, more: int, done: float) -> None:
        """`done` is the share of all the batches that it will then hold."""
        if (needed := self.size + more) > len(self.room):
            items, expected = self.items, min(1.25 * needed / done, needed + 2**27)
            self.room = np.empty(max(int(expected), 3 * needed // 2), items.dtype)
            self.room[: self.size] = items

    def add(self, items: Array, done: float) -> None:
        self.make_room(len(items), done)
        self.room[self.size : self.size + len(items)] = items
        self.size += len(items)


class Packed(NamedTuple):
    """Some cells, in reading order."""

    #: UTF-8, with a zero byte after each cell.
    data: Array
    starts: Ints
    #: With the zero.
    lengths: Ints
    hashes: Ints


def packed(frame: "pl.DataFrame") -> Packed:
    """From columns of text. A zero byte in one raises an `IrregularError`."""
    import polars as pl

    down = pl.concat([*(column.alias("") for column in frame), pl.Series([""])], rechunk=False)
    data = np.frombuffer(down.fill_null("").str.join("\0").cast(pl.Binary).item(), np.uint8)
    found = Packed(data, *np.empty((3, frame.height * frame.width), np.int32))
    if len(data) >= 2**31 or _measure(found, frame.width) < len(data):
        raise IrregularError
    return found


class Interner:
    """Texts get their codes in the order in which they first come, after the blank's 0."""

    def __init__(self) -> None:
        #: An open hash table. A slot has a text's hash above its code, or is 0.
        self._slots = np.zeros(4, np.int64)
        self._data, self._starts = Pile(np.uint8), Pile(np.int64)
        self._data.add(np.zeros(1, np.uint8), 1)
        self._starts.add(np.arange(2), 1)

    def codes(self, cells: Packed, done: float = 1) -> Ints:
        """`done` is as for a `Pile`."""
        size, data, starts = len(cells.starts), self._data, self._starts
        if 3 * (starts.size + size) > 2 * len(self._slots):
            old, self._slots = (
                self._slots,
                np.zeros(2 << (starts.size + size).bit_length(), np.int64),
            )
            _move(old, self._slots)
        data.make_room(len(cells.data), done)
        starts.make_room(size, done)
        codes = np.empty(size, np.int32)
        starts.size = (
            _look_up(cells, self._slots, data.room, starts.room, starts.size - 1, codes) + 1
        )
        data.size = int(starts.items[-1])
        return codes

    def finish(self) -> "pl.Series":
        """The texts, by code."""
        import polars as pl

        data, starts = self._data.items, self._starts.items
        edges = [*starts[: -1 : 2**16].tolist(), len(data)]
        parts = (pl.Series([data[a : b - 1].tobytes()]).cast(pl.String) for a, b in pairwise(edges))
        del self._slots, self._data, self._starts
        return pl.concat([part.str.split("\0").item() for part in parts], rechunk=True)


@kernel
def _measure(cells: Packed, width: int) -> int:
    """Fills in the rest from the data, which goes column by column. Returns the bytes passed."""
    data, starts, lengths, hashes = cells
    at = 0
    for column in range(width):
        for cell in range(column, len(starts), width):
            mixed, start = _BASIS, at
            while data[at]:
                mixed = (mixed ^ data[at]) * _PRIME & _LOW
                at += 1
            at += 1
            mixed = (mixed ^ mixed >> 15) * _STIRRER & _LOW
            starts[cell], lengths[cell], hashes[cell] = (
                start,
                at - start,
                (mixed ^ mixed >> 16) >> 1,
            )
    return at


@kernel
def _look_up(
    cells: Packed, slots: Ints, known: Array, starts: Ints, count: int, codes: Ints
) -> int:
    """Adds the new texts to the `count` that are known, and returns how many that makes."""
    data, mask = cells.data, len(slots) - 1
    for cell in range(len(codes)):
        if cell % _FETCHED_AT_ONCE == 0:
            _fetch(cells.hashes, slots, known, starts, cell, codes)
        start, length, hashed = cells.starts[cell], cells.lengths[cell], cells.hashes[cell]
        slot, code = hashed & mask, 0
        while length > 1 and code == 0:
            held = slots[slot]
            if held == 0:
                code, first = count, starts[count]
                for at in range(length):
                    known[first + at] = data[start + at]
                count += 1
                slots[slot], starts[count] = hashed << 32 | code, first + length
            elif held >> 32 == hashed:
                # The zero that ends the one cannot be within the other.
                first, at = starts[held & _LOW], 0
                while at < length and known[first + at] == data[start + at]:
                    at += 1
                code = held & _LOW if at == length else 0
            slot = (slot + 1) & mask
        codes[cell] = code
    return count


@helper
def _fetch(hashes: Ints, slots: Ints, known: Array, starts: Ints, first: int, spare: Ints) -> None:
    """Touches what the next look-ups will need. With no branches, the waits for memory overlap."""
    mask, end = len(slots) - 1, min(first + _FETCHED_AT_ONCE, len(spare))
    for cell in range(first, end):
        hashed = hashes[cell]
        held, second = slots[hashed & mask], slots[(hashed + 1) & mask]
        spare[cell] = (held * (held >> 32 == hashed) | second * (held >> 32 != hashed)) & _LOW
    for cell in range(first, end):
        spare[cell] = known[starts[spare[cell]]]


@kernel
def _move(old: Ints, slots: Ints) -> None:
    mask = len(slots) - 1
    for held in old:
        if held:
            slot = held >> 32 & mask
            while slots[slot]:
                slot = (slot + 1) & mask
            slots[slot] = held
