"""Numbers a long column through its values' hashes, several times faster than by its texts."""

from itertools import count
from typing import TYPE_CHECKING

import numpy as np

from evenmatch.core.arrays import Array, Ints, inverse
from evenmatch.runtime.kernels import kernel

if TYPE_CHECKING:
    import polars as pl

_AT_ONCE = 2**17


def factorize_by_hashes(items: "pl.Series") -> tuple["pl.Series", Ints]:
    """The distinct values in order, and each item's index among them."""
    return next(filter(None, (_unless_hashes_clash(items, seed) for seed in count())))


def _unless_hashes_clash(items: "pl.Series", seed: int) -> tuple["pl.Series", Ints] | None:
    table, codes = _Table(len(items)), np.empty(len(items), np.int32)
    parts = [slice(start, start + _AT_ONCE) for start in range(0, len(items), _AT_ONCE)]
    for part in parts:
        codes[part] = table.codes_of(_hashes(items[part], seed))
    examples = np.empty(table.size, np.int64)
    for part in parts:
        examples[codes[part]] = np.arange(*part.indices(len(items)))
    distinct = items.gather(examples).sort()
    numbers = inverse(table.codes_of(_hashes(distinct, seed)))
    for part in parts:
        codes[part] = numbers.take(codes[part])
        if len(distinct) < len(items) and not (distinct.gather(codes[part]) == items[part]).all():
            return None
    return distinct, codes


def _hashes(items: "pl.Series", seed: int) -> Array:
    return items.hash(seed).to_numpy().astype(np.int64)


class _Table:
    """Gives each new hash the next code."""

    def __init__(self, most: int) -> None:
        self.size, self._known = 0, np.empty(most, np.int64)
        self._slots = np.empty(0, np.int32)

    def codes_of(self, hashes: Array) -> Ints:
        if len(self._slots) < 2 * (room := min(self.size + len(hashes), len(self._known))):
            self._slots = np.full(4 << room.bit_length(), -1, np.int32)
            self._enter(self._known[: self.size], 0)
        return self._enter(hashes, self.size)

    def _enter(self, hashes: Array, size: int) -> Ints:
        codes = np.empty(len(hashes), np.int32)
        self.size = _enter(hashes, self._slots, self._known, size, codes)
        return codes


@kernel
def _enter(hashes: Array, slots: Ints, known: Array, size: int, codes: Ints) -> int:
    """Open addressing: a slot holds a code or -1, and `known` each code's hash."""
    last = len(slots) - 1
    for item in range(len(hashes)):
        slot = hashes[item] & last
        while slots[slot] >= 0 and known[slots[slot]] != hashes[item]:
            slot = (slot + 1) & last
        if slots[slot] < 0:
            slots[slot], known[size] = size, hashes[item]
            size += 1
        codes[item] = slots[slot]
    return size
