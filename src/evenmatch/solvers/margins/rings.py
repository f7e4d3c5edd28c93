"""Cheap cycles through many arcs at once, by way of a few hubs."""

from functools import cache, cached_property
from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import dijkstra

from evenmatch.core.arrays import Flags, Floats, Ints, pair_keys, run_starts
from evenmatch.core.lots import Lots
from evenmatch.solvers.margins.distances import as_matrix, cheapest_arcs, strong_parts
from evenmatch.solvers.margins.paths import Budget, Graph, lower

_WORK = 2 * 10**8
_N_FREE_WAYS, _N_WIDE_WAYS = 6, 3
# While this lasts, each arc that is asked about has a hub of its own.
_WORK_FOR_OWN_HUBS, _WORK_OF_A_SEARCH = 300_000, 5_000
# Of two paths that cost the same, the plainer is the likelier to keep the rules.
_COST_OF_AN_ARC, _COST_OF_A_DOUBT = 1 / 512, 1 / 16


class _Tree(NamedTuple):
    """By node: how far its hub is, the next node towards it or below 0, and the hub."""

    distance: Floats
    towards: Ints
    hub: Ints


class _Roads:
    def __init__(self, graph: Graph, is_doubtful: Flags) -> None:
        extra = np.where(is_doubtful, _COST_OF_A_DOUBT, _COST_OF_AN_ARC)
        self._matrix = as_matrix(graph, extra)
        self._backwards = self._matrix.T.tocsr()

    def ways(self, hubs: Ints | int) -> list[_Tree]:
        """To the hubs, and from them."""
        return [
            _Tree(*dijkstra(matrix, indices=hubs, return_predecessors=True, min_only=True))
            for matrix in (self._backwards, self._matrix)
        ]


class Choice(NamedTuple):
    """Some cycles, each through an arc and a hub. They are in order of question and cost."""

    question: Ints
    arc: Ints
    way: Ints
    cost: Floats
    #: By side of the hub, way and node.
    towards: Ints

    def cheapest(self) -> "Choice":
        least = self.cost[np.searchsorted(self.question, self.question)]
        kept = np.flatnonzero(self.cost <= np.floor(least) + 1 - _COST_OF_AN_ARC)
        return Choice(
            self.question[kept], self.arc[kept], self.way[kept], self.cost[kept], self.towards
        )


class Rings:
    """It raises `GaveUp` if the prices take too long."""

    def __init__(self, graph: Graph, is_open: Flags, is_doubtful: Flags, root: int) -> None:
        arcs = np.concatenate([np.flatnonzero(is_open & (is_doubtful == each)) for each in (0, 1)])
        arcs = arcs[cheapest_arcs(graph.among(arcs))]
        # As the baseline is best, a cycle that gains must break a rule. It loses some arcs.
        prices = np.zeros(graph.n_nodes, np.int64)
        may_drop = is_doubtful[arcs] | (not is_doubtful.any())
        self._arcs = arcs[lower(graph.among(arcs), prices, Budget(_WORK), may_drop=may_drop) >= 0]
        self._graph, self._root, self._is_doubtful = (
            graph.net(prices),
            root,
            is_doubtful[self._arcs],
        )
        self._open = self._graph.among(self._arcs)
        self._keys = pair_keys(self._open.tail, self._open.head)
        self._ways_by = cache(_Roads(self._open, self._is_doubtful).ways)

    def choice(self, question: Ints, arcs: Ints, below: Floats | float) -> Choice:
        """The cycles through these arcs that cost less than `below`, which is by arc."""
        below = np.broadcast_to(below, len(arcs))
        is_worth = self._graph.cost[arcs] < below
        question, arcs, below = question[is_worth], arcs[is_worth], below[is_worth]
        asked, ways = self._graph.among(arcs), self._usual_ways
        hubs = np.unique(asked.head)
        if len(hubs) * (len(self._arcs) + _WORK_OF_A_SEARCH) <= _WORK_FOR_OWN_HUBS:
            ways = ways + [self._ways_by(hub) for hub in hubs.tolist()]
        found = []
        for number, (inward, outward) in enumerate(ways):
            cost = asked.cost + inward.distance[asked.head] + outward.distance[asked.tail]
            rows = np.flatnonzero(cost < below)
            rows = rows[inward.hub[asked.head[rows]] == outward.hub[asked.tail[rows]]]
            found.append((question[rows], arcs[rows], np.full_like(rows, number), cost[rows]))
        question, arcs, way, cost = map(np.concatenate, zip(*found, strict=True))
        order = np.lexsort((cost, question))
        towards = np.array([[each[side].towards for each in ways] for side in (0, 1)])
        return Choice(question[order], arcs[order], way[order], cost[order], towards)

    def least_costs(self, arcs: Ints) -> Floats:
        """By arc, that of the cheapest cycle that is found through it, or infinity."""
        choice, costs = self.choice(np.arange(len(arcs)), arcs, np.inf), np.full(len(arcs), np.inf)
        np.minimum.at(costs, choice.question, choice.cost)
        return np.floor(costs)

    def taken(self, choice: Choice, questions: Ints, turn: Ints | int) -> tuple[Ints, Ints]:
        """Each question and arc of the cycles whose turn it is. Some questions have none."""
        first, end = (np.searchsorted(choice.question, questions + k) for k in (0, 1))
        cycles = (first + turn % np.maximum(end - first, 1))[first < end]
        taken, arcs = [cycles], [choice.arc[cycles]]
        for side, ends in enumerate((self._graph.head, self._graph.tail)):
            cycle, node = cycles, ends[arcs[0]]
            while (is_away := (after := choice.towards[side, choice.way[cycle], node]) >= 0).any():
                cycle, node, after = cycle[is_away], node[is_away], after[is_away]
                keys = pair_keys(after, node) if side else pair_keys(node, after)
                taken.append(cycle)
                arcs.append(self._arcs[np.searchsorted(self._keys, keys)])
                node = after
        return choice.question[np.concatenate(taken)], np.concatenate(arcs)

    @cached_property
    def _usual_ways(self) -> list[list[_Tree]]:
        """Within each part where every cycle is free; and across, by the root or the largest."""
        free = np.flatnonzero(self._open.cost == 0)
        _, part = strong_parts(self._open.among(free))
        free = free[part[self._open.tail[free]] == part[self._open.head[free]]]
        roads = _Roads(self._open.among(free), self._is_doubtful[free])
        lots, ways = Lots(0), [self._ways_by(self._root)]
        for _ in range(_N_FREE_WAYS):
            nodes = np.lexsort((lots.words(len(part)), part))
            ways.append(roads.ways(nodes[run_starts(part[nodes])]))
        largest = np.flatnonzero(part == np.bincount(part).argmax())
        hubs = largest[lots.order(len(largest))[:_N_WIDE_WAYS]]
        return ways + [self._ways_by(hub) for hub in hubs.tolist()]
