"""Finds a few bounds that cannot all hold, by dropping the others for as long as that is so."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from evenmatch.core.arrays import Flags, Ints
from evenmatch.core.errors import OutOfTimeError
from evenmatch.core.limits import ALL, PLENTY, Limits
from evenmatch.core.lots import Lots
from evenmatch.runtime.deadline import Deadline
from evenmatch.solvers.optimiser import optimise
from evenmatch.solvers.programme import BONDS, Goal, Infeasible, Programme

# Each step takes a solve, so a larger programme gets fewer.
_MOST_STEPS, _PAIRS_IN_ALL_STEPS = 600, 2_000_000


class Bounds(NamedTuple):
    """Some of a programme's bonds; or items of one of its limits, held to their least or most."""

    #: An index, or BONDS.
    limits: int
    is_least: bool
    items: Ints

    def groups_in(self, programme: Programme) -> Ints:
        item = None if self.limits == BONDS else programme.limits[self.limits].item
        return self.items if item is None else np.flatnonzero(np.isin(item, self.items))


class Conflict(NamedTuple):
    held: list[Bounds]
    #: Whether it is shown that without any one item the others can hold.
    is_minimal: bool


def only(programme: Programme, held: list[Bounds]) -> Programme:
    """With no other bounds, and only the pairs that could help to meet these."""
    loose = [
        limits._replace(least=np.zeros_like(limits.least), most=np.full(len(limits.most), PLENTY))
        for limits in programme.limits
    ]
    bonds, is_useful = None, np.zeros(len(programme.person), np.bool_)
    for bounds in held:
        groups = bounds.groups_in(programme)
        if bounds.limits != BONDS:
            field = "least" if bounds.is_least else "most"
            stated = getattr(programme.limits[bounds.limits], field)
            getattr(loose[bounds.limits], field)[groups] = stated[groups]
        elif programme.bonds is not None and len(groups):
            bonds = programme.bonds.among(np.isin(np.arange(len(programme.bonds.least)), groups))
            is_useful |= np.isin(programme.person, bonds.person)
    for limits in loose:
        members = np.flatnonzero(limits.least[limits.group] > 0)
        is_useful[members if limits.pair is None else limits.pair[members]] = True
    return replace(programme, limits=tuple(loose), bonds=bonds).among(is_useful)


class Narrowing:
    """The programme must have no valid choice. Its pairs are all fillers, and none is fixed."""

    def __init__(self, programme: Programme, lots: Lots, deadline: Deadline) -> None:
        self._programme, self._lots, self._deadline = programme, lots, deadline
        self._steps, self._pairs, self._is_sure = _MOST_STEPS, _PAIRS_IN_ALL_STEPS, True

    def conflict(self) -> Conflict:
        programme, held = self._programme, list[Bounds]()
        for number, limits in enumerate(programme.limits):
            members = limits.counts(programme.is_filler)
            is_firm = True if limits.unless_empty is None else limits.unless_empty < 0
            if len(alone := np.flatnonzero((limits.least > members) & is_firm)):
                return Conflict([Bounds(number, True, alone[:1])], True)
            held.append(Bounds(number, True, _items(limits, limits.least > 0)))
            held.append(Bounds(number, False, _items(limits, limits.most < members)))
        held.sort(key=lambda bounds: not bounds.is_least)
        if programme.bonds is not None:
            held.append(Bounds(BONDS, True, np.arange(len(programme.bonds.least))))
        for index in reversed(range(len(held))):
            self._try_without(held, index, held[index].items)
        for index in range(len(held)):
            self._thin(held, index)
        return Conflict([bounds for bounds in held if len(bounds.items)], self._is_sure)

    def _thin(self, held: list[Bounds], index: int) -> None:
        """Drops halves of the items, then halves of those that would not go, and so on."""
        waiting = np.array_split(held[index].items, 2) if len(held[index].items) > 1 else []
        while waiting:
            if self._steps <= 0 or self._pairs <= 0:
                self._is_sure = False
                return
            items = waiting.pop()
            if not self._try_without(held, index, items) and len(items) > 1:
                waiting += np.array_split(items, 2)

    def _try_without(self, held: list[Bounds], index: int, items: Ints) -> bool:
        fewer = [*held]
        fewer[index] = held[index]._replace(items=np.setdiff1d(held[index].items, items))
        if still_conflict := len(items) > 0 and self._is_infeasible(fewer):
            held[index] = fewer[index]
        return still_conflict

    def _is_infeasible(self, held: list[Bounds]) -> bool:
        """False if it is not shown in time."""
        programme = only(self._programme, held)
        must_share = programme.bonds is not None and (programme.bonds.least != ALL).any()
        if not (must_share or any(limits.least.any() for limits in programme.limits)):
            return False
        self._steps, self._pairs = self._steps - 1, self._pairs - len(programme.person)
        try:
            if not self._deadline.stops_work():
                optimise(programme, Goal(), self._lots, self._deadline)
                return False
        except Infeasible:
            return True
        except OutOfTimeError:
            pass
        self._is_sure, self._steps = False, 0
        return False


def _items(limits: Limits, which: Flags) -> Ints:
    return np.flatnonzero(which) if limits.item is None else np.unique(limits.item[which])
