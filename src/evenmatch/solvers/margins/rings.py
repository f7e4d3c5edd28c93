"""Cheap cycles through many arcs at once, by way of a few hubs."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import dijkstra

from evenmatch.core.arrays import Flags, Floats, Ints, pair_keys, run_starts
from evenmatch.core.lots import Lots
from evenmatch.solvers.margins.distances import as_matrix, cheapest_arcs, strong_parts
from evenmatch.solvers.margins.paths import Budget, Graph, lower

_WORK = 5 * 10**8
_N_FREE_WAYS, _N_WIDE_WAYS = 6, 3
# While this lasts, each arc that is asked about has a hub of its own.
_WORK_FOR_OWN_HUBS, _WORK_OF_A_SEARCH = 400_000, 5_000
# It makes the shorter of two paths the cheaper, and so the likelier to keep the limits.
_COST_OF_AN_ARC = 1 / 256


class _Tree(NamedTuple):
    """By node: how far its hub is, the next node towards it or below 0, and the hub."""

    distance: Floats
    towards: Ints
    hub: Ints


class _Ways(NamedTuple):
    inward: _Tree
    outward: _Tree


class _Roads:
    def __init__(self, graph: Graph) -> None:
        self._matrix = as_matrix(graph)
        self._matrix.data += _COST_OF_AN_ARC
        self._backwards = self._matrix.T.tocsr()

    def ways(self, hubs: Ints) -> _Ways:
        return _Ways(
            *(
                _Tree(*dijkstra(matrix, indices=hubs, return_predecessors=True, min_only=True))
                for matrix in (self._backwards, self._matrix)
            )
        )


class Choice(NamedTuple):
    """Some cycles, each through an arc and a hub. They are in order of question and cost."""

    ways: list[_Ways]
    question: Ints
    arc: Ints
    way: Ints
    cost: Floats


class Rings:
    """It raises `GaveUp` if the prices take too long."""

    def __init__(self, graph: Graph, is_open: Flags, root: int) -> None:
        arcs = np.flatnonzero(is_open)
        arcs = arcs[cheapest_arcs(graph.among(arcs))]
        # As the baseline is best, a cycle that gains must break a limit. Its arcs are dropped.
        prices, may_drop = np.zeros(graph.n_nodes, np.int64), np.ones(len(arcs), np.bool_)
        self._arcs = arcs[lower(graph.among(arcs), prices, Budget(_WORK), may_drop) >= 0]
        self._graph, self._root = graph.net(prices), root
        self._open = self._graph.among(self._arcs)
        self._keys, self._roads = pair_keys(self._open.tail, self._open.head), _Roads(self._open)

    def choice(self, question: Ints, arcs: Ints, below: Floats) -> Choice:
        """The cycles through these arcs that cost less than `below`, which is by question."""
        is_worth = self._graph.cost[arcs] < below[question]
        question, arcs = question[is_worth], arcs[is_worth]
        asked, ways = self._graph.among(arcs), self._usual_ways
        hubs = np.unique(asked.head)
        if len(hubs) * (len(self._arcs) + _WORK_OF_A_SEARCH) <= _WORK_FOR_OWN_HUBS:
            ways = ways + [self._roads.ways(hub) for hub in hubs[:, np.newaxis]]
        found = []
        for number, (inward, outward) in enumerate(ways):
            cost = asked.cost + inward.distance[asked.head] + outward.distance[asked.tail]
            rows = np.flatnonzero(cost < below[question])
            rows = rows[inward.hub[asked.head[rows]] == outward.hub[asked.tail[rows]]]
            found.append((question[rows], arcs[rows], np.full_like(rows, number), cost[rows]))
        columns = [np.concatenate(column) for column in zip(*found, strict=True)]
        order = np.lexsort((columns[-1], columns[0]))
        return Choice(ways, *(column[order] for column in columns))

    def arcs_of(self, choice: Choice, cycles: Ints) -> tuple[Ints, Ints]:
        """The index in `cycles`, and an arc, for each arc of each of them."""
        asked, way = choice.arc[cycles], choice.way[cycles]
        rows, arcs = [np.arange(len(cycles))], [asked]
        for side, ends in enumerate((self._graph.head, self._graph.tail)):
            towards = np.stack([ways[side].towards for ways in choice.ways]).astype(np.int64)
            row, node = rows[0], ends[asked]
            while (is_away := (after := towards[way[row], node]) >= 0).any():
                row, node, after = row[is_away], node[is_away], after[is_away]
                keys = pair_keys(after, node) if side else pair_keys(node, after)
                rows.append(row)
                arcs.append(self._arcs[np.searchsorted(self._keys, keys)])
                node = after
        return np.concatenate(rows), np.concatenate(arcs)

    @cached_property
    def _usual_ways(self) -> list[_Ways]:
        """Within each part where every cycle is free; and across, by the root or the largest."""
        free = self._open.among(np.flatnonzero(self._open.cost == 0))
        _, part = strong_parts(free)
        roads = _Roads(free.among(np.flatnonzero(part[free.tail] == part[free.head])))
        lots, ways = Lots(0), [self._roads.ways(np.array([self._root]))]
        for _ in range(_N_FREE_WAYS):
            nodes = np.lexsort((lots.words(len(part)), part))
            ways.append(roads.ways(nodes[run_starts(part[nodes])]))
        largest = np.flatnonzero(part == np.bincount(part).argmax())
        hubs = largest[lots.order(len(largest))[:_N_WIDE_WAYS]]
        return ways + [self._roads.ways(hub) for hub in hubs[:, np.newaxis]]
