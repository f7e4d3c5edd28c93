"""Whom a place with reserves would take, beside those that it has. It is for `verify`."""

from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from evenmatch.core.arrays import Flags, Ints

#: As a bar: anyone at all would be taken.
ANYONE = 2**31
_MOST_ORDERS = 500


class Members(NamedTuple):
    """A place's people, from its best. Pins come first, with the rank -1."""

    ranks: Ints
    #: By member and reserve, whether they are of its kind.
    fits: Flags


class Bars(NamedTuple):
    """A newcomer is taken if they rank before the bar of any seats that they may have."""

    open: int
    reserved: tuple[int, ...]

    def admit(self, ranks: Ints, fits: Flags) -> Flags:
        return (ranks < self.open) | (fits & (ranks[:, np.newaxis] < self.reserved)).any(axis=1)


def bars_of(members: Members, reserved: list[int], capacity: int) -> Iterator[Bars]:
    """For each order of the members' ties that matters. The first is the order given."""
    is_pinned, reserved = members.ranks < 0, [*reserved]
    for fits in members.fits[is_pinned]:
        for reserve in [k for k in np.flatnonzero(fits) if reserved[k]][:1]:
            reserved[reserve] -= 1
    capacity -= int(is_pinned.sum())
    reserved = np.diff(np.minimum(np.cumsum([0, *reserved]), max(capacity, 0))).tolist()
    rest = Members(members.ranks[~is_pinned], members.fits[~is_pinned])
    for bars, worst_other in _fillings(rest, reserved):
        yield Bars(worst_other if len(rest.ranks) >= capacity else ANYONE, bars)


def surely_admitted(every: Iterator[Bars], ranks: Ints, fits: Flags) -> Flags:
    """Who is taken however the ties fall. Where the orders are too many to try, nobody is."""
    is_taken = np.ones(len(ranks), np.bool_)
    for bars in islice(every, _MOST_ORDERS):
        if not (is_taken := is_taken & bars.admit(ranks, fits)).any():
            return is_taken
    return is_taken & (next(every, None) is None)


def _fillings(members: Members, reserved: list[int]) -> Iterator[tuple[tuple[int, ...], int]]:
    """The reserves' bars, and the rank of the worst member who is in none, or -1."""
    ranks, fits = members
    if not reserved:
        yield (), int(ranks.max(initial=-1))
        return
    able, seats = np.flatnonzero(fits[:, 0]), reserved[0]
    bar = ANYONE if len(able) < seats else int(ranks[able[seats - 1]]) if seats else -1
    sure, tied = able[ranks[able] < bar], able[ranks[able] == bar]
    for chosen in _ways(tied, fits[tied, 1:], seats - len(sure) if len(tied) else 0):
        is_left = np.ones(len(ranks), np.bool_)
        is_left[sure] = is_left[chosen] = False
        for bars, worst in _fillings(Members(ranks[is_left], fits[is_left, 1:]), reserved[1:]):
            yield (bar, *bars), worst


def _ways(tied: Ints, later: Flags, number: int) -> Iterator[Ints]:
    """So many of the tied, in each way that differs for the later reserves."""
    yield tied[:number]
    if 0 < number < len(tied):
        sorts = list(map(tuple, later.tolist()))
        alike = [tied[[own == sort for own in sorts]] for sort in Counter(sorts)]
        yield from _shares(alike, number) if alike[1:] else ()


def _shares(alike: list[Ints], number: int) -> Iterator[Ints]:
    first, *others = alike
    for own in range(max(number - sum(map(len, others)), 0), min(number, len(first)) + 1):
        for rest in _shares(others, number - own) if others else [first[:0]]:
            yield np.append(first[:own], rest)
