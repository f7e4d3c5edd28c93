"""Counts and look-ups over millions of codes, without the copy in 64 bits that NumPy makes."""

import numpy as np

from evenmatch.core.arrays import Array, Flags, Ints
from evenmatch.runtime.threads import for_each

_AT_ONCE = 2**17


def looked_up(values: Array, codes: Ints) -> Array:
    """`values[codes]`, in two threads if they are many."""
    found = np.empty(len(codes), values.dtype)

    def fill(start: int) -> None:
        found[start : start + _AT_ONCE] = values.take(codes[start : start + _AT_ONCE])

    for_each(fill, range(0, len(codes), _AT_ONCE), len(codes))
    return found


def tally(codes: Ints, size: int, only: Flags | None = None) -> Ints:
    """How often each code below `size` occurs. For a small `size`."""
    counts = np.zeros(size, np.int64)
    for start in range(0, len(codes), _AT_ONCE):
        part = slice(start, start + _AT_ONCE)
        counts += np.bincount(codes[part] if only is None else codes[part][only[part]], None, size)
    return counts


def occurring(codes: Ints, size: int) -> Flags:
    """For each code below `size`, whether it occurs."""
    does_occur = np.zeros(size, np.bool_)
    does_occur[codes] = True
    return does_occur


def first_places(codes: Ints, keys: Ints) -> Ints:
    """In order, where each key first occurs. `keys` has that of each code."""
    is_seen, found = np.zeros(len(keys), np.bool_), [np.zeros(0, np.int64)]
    for start in range(0, len(codes), _AT_ONCE):
        own = keys.take(codes[start : start + _AT_ONCE])
        is_new = ~is_seen.take(own)
        is_new[1:] &= own[1:] != own[:-1]
        new = np.flatnonzero(is_new)
        if ((fresh := own[new])[1:] <= fresh[:-1]).any():  # keys mostly rise as they first come
            new = np.sort(new[np.unique(fresh, return_index=True)[1]])
        is_seen[fresh] = True
        found.append(start + new)
    return np.concatenate(found)
