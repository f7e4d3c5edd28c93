"""Tan's stable partitions (1991), of lists from which some pairs have been taken out."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from evenmatch.core.arrays import Flags, Ints, frozen
from evenmatch.core.costs import positions_of
from evenmatch.core.lists import UNPLACED, UNRETURNED
from evenmatch.core.lots import Lots
from evenmatch.stable.both_sides.agents import Agents
from evenmatch.stable.both_sides.roommates import stable_partition
from evenmatch.stable.pool.graph import Graph

_DRAWINGS, _MOST_DRAWINGS = 20, 200


class Partition(NamedTuple):
    following: Ints
    #: Every stable partition has the same ones.
    rings: list[list[int]]

    @property
    def fewest_blocking(self) -> int:
        """One person more or less changes the rings by one at most, and so one pair by two."""
        return (len(self.rings) + 1) // 2


class Partitioner:
    """For one drawing of the ties. A pair goes by either of its entries."""

    def __init__(self, graph: Graph, lots: Lots) -> None:
        self.graph, self._order = graph.drawn(lots), lots.order(graph.size)
        self._back = self.graph.lists.back.copy()
        self._agents = Agents(*self.graph.lists._replace(back=frozen(self._back.view())), 0)
        self.runs = 0

    def partition(self) -> Partition:
        self.runs += 1
        following = stable_partition(self._agents, self._order)
        return Partition(following, _rings(following))

    def take_out(self, entries: int | slice) -> None:
        self._back[entries] = self._back[self.graph.twins[entries]] = UNRETURNED

    def put_back(self, entries: int | slice) -> None:
        for each in (entries, self.graph.twins[entries]):
            self._back[each] = self.graph.lists.back[each]

    def pairs_of(self, partition: Partition) -> list[int]:
        """Each by its lower entry: those in the rings, and then the twos, in the order of a lot."""
        lists, following = self.graph.lists, partition.following
        in_ring = is_in_ring(following)[self._order]
        ones = self._order[~in_ring & (following[self._order] > self._order)]
        people = np.append(self._order[in_ring], ones)
        entries = (lists.offsets[:-1] + positions_of(lists, following))[people]
        return np.minimum(entries, self.graph.twins[entries]).tolist()


def drawings(graph: Graph, lots: Lots, has_stable: Callable[[], bool]) -> Iterator[Partitioner]:
    """One if there are no ties. Otherwise a few, and more while none has a stable matching."""
    for drawn in range(min(_MOST_DRAWINGS, graph.size) if graph.has_ties else 1):
        if drawn >= _DRAWINGS and has_stable():
            return
        yield Partitioner(graph, lots)


def is_in_ring(following: Ints) -> Flags:
    return (following != UNPLACED) & (following[following] != np.arange(len(following)))


def matching_near(graph: Graph, partition: Partition) -> Ints:
    """Each ring leaves one out. Then any two who are alone, and accept each other, pair up."""
    partners = partition.following.copy()
    for left_out, *others in partition.rings:
        partners[left_out] = UNPLACED
        partners[others[::2]], partners[others[1::2]] = others[1::2], others[::2]
    is_alone, targets = partners == UNPLACED, graph.lists.targets
    for entry in np.flatnonzero(is_alone[graph.owners] & is_alone[targets]).tolist():
        one, other = graph.owners[entry], targets[entry]
        if partners[one] == partners[other] == UNPLACED:
            partners[one], partners[other] = other, one
    return partners


def _rings(following: Ints) -> list[list[int]]:
    members = np.flatnonzero(is_in_ring(following))
    rings, unseen = [], dict(zip(members.tolist(), following[members].tolist(), strict=True))
    while unseen:
        first, person = unseen.popitem()
        rings.append([first])
        while person != first:
            rings[-1].append(person)
            person = unseen.pop(person)
    return rings
