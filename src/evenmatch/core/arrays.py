"""Array types, and small operations on flat arrays with offsets."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Ints: TypeAlias = NDArray[np.signedinteger[Any]]
Floats: TypeAlias = NDArray[np.float64]
Flags: TypeAlias = NDArray[np.bool_]
Array: TypeAlias = NDArray[Any]


def frozen(array: Array) -> Array:
    """Make `array` read-only, in place."""
    array.flags.writeable = False
    return array


def unsigned(numbers: Ints) -> Ints:
    """The same memory, in which a negative number is above all others.

    A kernel indexes faster by these, since it need not allow for counting from the end.
    """
    return numbers.view(numbers.dtype.str.replace("i", "u"))


def offsets_from(lengths: Array) -> Ints:
    """Where each row of a flat array starts, and where the last one ends."""
    offsets = np.zeros(len(lengths) + 1, np.int64)
    np.cumsum(lengths, out=offsets[1:])
    return offsets


def rows_of(offsets: Ints) -> Ints:
    """The row of every item of a flat array."""
    return np.arange(len(offsets) - 1).repeat(offsets[1:] - offsets[:-1])


def row_at(offsets: Ints, items: Ints) -> Ints:
    """The rows of some items of a flat array."""
    return np.searchsorted(offsets, items, side="right") - 1


def spans(starts: Ints, lengths: Ints) -> Ints:
    """The ranges `start ... start + length - 1`, one after another."""
    offsets = offsets_from(lengths)
    return np.arange(offsets[-1]) + np.repeat(starts - offsets[:-1], lengths)


def inverse(order: Ints) -> Ints:
    """The inverse of a permutation."""
    positions = np.empty_like(order)
    positions[order] = np.arange(len(order))
    return positions


def pair_keys(first: Ints, second: Ints | int) -> Ints:
    """One number for each pair of numbers, which sorts as the pair does."""
    return (first.astype(np.int64) << 32) + second


def found_in(keys: Ints, asked: Ints) -> Ints:
    """Where each stands among these sorted keys, or -1."""
    if len(keys) == 0:
        return np.full(len(asked), -1)
    positions = np.searchsorted(keys, asked) % len(keys)
    return np.where(keys[positions] == asked, positions, -1)


def run_starts(values: Array) -> Flags:
    """Which items differ from the item before them."""
    starts = np.ones(len(values), np.bool_)
    np.not_equal(values[1:], values[:-1], out=starts[1:])
    return starts
