"""Bellman-Ford in NumPy, in whole numbers, which floats would round."""

from typing import NamedTuple

import numpy as np

from evenmatch.core.arrays import Flags, Ints

#: The distance where there is no path. Two of them still add up.
FAR = 2**61
_TURNS_BETWEEN_CHECKS = 16
_COST_OF_A_TURN = 5_000


class GaveUp(Exception):
    """The budget is spent, or the baseline is not best."""


class Budget:
    """A limit on work, in which a look at one arc counts as about one."""

    def __init__(self, work: int) -> None:
        self._left = work

    def spend(self, work: int) -> None:
        self._left -= work + _COST_OF_A_TURN
        if self._left < 0:
            raise GaveUp


class Graph(NamedTuple):
    n_nodes: int
    tail: Ints
    head: Ints
    cost: Ints
    #: How the costs along a path combine: np.add, or np.maximum for a bottleneck.
    join: np.ufunc = np.add

    def among(self, arcs: Ints) -> "Graph":
        return self._replace(tail=self.tail[arcs], head=self.head[arcs], cost=self.cost[arcs])

    def plus(self, other: "Graph") -> "Graph":
        tail, head, cost = map(np.concatenate, zip(self[1:4], other[1:4], strict=True))
        return Graph(self.n_nodes, tail, head, cost)

    def backwards(self) -> "Graph":
        return self._replace(tail=self.head, head=self.tail)

    def net(self, labels: Ints) -> "Graph":
        """Each cycle costs the same as before."""
        cost = labels.take(self.tail)
        cost += self.cost
        cost -= labels.take(self.head)
        return self._replace(cost=cost)

    def labels_from(self, source: int, others: int = FAR) -> Ints:
        labels = np.full(self.n_nodes, others)
        labels[source] = 0
        return labels


def lower(
    graph: Graph,
    labels: Ints,
    budget: Budget,
    *,
    may_drop: Flags | None = None,
    is_likely: Flags | None = None,
) -> Ints:
    """Lower the labels until no arc is a short cut. Returns what each arc loses against them.

    A cycle that costs less than 0 loses the arcs that it `may_drop`, or else raises `GaveUp`.
    """
    # Most arcs are never a short cut, so each is left out until it proves to be one.
    is_tried = graph.cost <= 0 if is_likely is None else is_likely
    is_dropped, is_lowered = np.zeros_like(is_tried), labels < FAR
    while True:
        arcs = np.flatnonzero(is_tried & ~is_dropped)
        droppable = np.zeros(len(arcs), np.bool_) if may_drop is None else may_drop[arcs]
        is_dropped[arcs[_settle(graph.among(arcs), labels, is_lowered, droppable, budget)]] = True
        budget.spend(2 * len(is_tried))
        slack = labels.take(graph.tail)
        graph.join(slack, graph.cost, out=slack)
        slack -= labels.take(graph.head)
        is_short_cut = (slack < 0) & ~is_dropped
        if not is_short_cut.any():
            return slack
        is_tried |= slack <= 0
        is_lowered = np.zeros(graph.n_nodes, np.bool_)
        is_lowered[graph.tail[is_short_cut]] = True


def _settle(graph: Graph, labels: Ints, is_lowered: Flags, may_drop: Flags, budget: Budget) -> Ints:
    """Returns the arcs that were dropped."""
    last_arc, is_kept = np.full(graph.n_nodes, -1), np.ones(len(graph.tail), np.bool_)
    turn = 0
    while len(arcs := np.flatnonzero(is_lowered.take(graph.tail) & is_kept)):
        budget.spend(len(is_kept) // 4 + 3 * len(arcs))
        offer = graph.join(labels.take(graph.tail.take(arcs)), graph.cost.take(arcs))
        better = np.flatnonzero(offer < labels.take(graph.head.take(arcs)))
        arcs, offer = arcs[better], offer[better]
        head = graph.head[arcs]
        np.minimum.at(labels, head, offer)
        is_best = labels[head] == offer
        last_arc[head[is_best]] = arcs[is_best]
        is_lowered = np.zeros(graph.n_nodes, np.bool_)
        is_lowered[head] = True
        turn += 1
        if turn % _TURNS_BETWEEN_CHECKS == 0 and len(nodes := _on_cycles(graph, last_arc)):
            if not len(nodes := nodes[may_drop[last_arc[nodes]]]):
                raise GaveUp
            is_kept[last_arc[nodes]], last_arc[nodes] = False, -1
    return np.flatnonzero(~is_kept)


def _on_cycles(graph: Graph, last_arc: Ints) -> Ints:
    """The nodes that are their own ancestors."""
    nodes = np.flatnonzero(last_arc >= 0)
    ancestor = np.full(graph.n_nodes + 1, -1)
    ancestor[nodes] = graph.tail[last_arc[nodes]]
    for _ in range(len(nodes).bit_length()):
        ancestor[nodes] = ancestor[ancestor[nodes]]
        nodes = nodes[ancestor[nodes] >= 0]
    return np.unique(ancestor[nodes])
