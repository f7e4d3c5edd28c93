"""Flows by OR-Tools, on arrays. A group of arcs is a tuple of arrays or single numbers."""

from collections.abc import Iterable
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np

from evenmatch.core.arrays import Ints
from evenmatch.core.errors import InputError
from evenmatch.runtime import progress

Arcs = Iterable[tuple[Any, ...]]

#: OR-Tools multiplies costs by the number of nodes, in 64 bits, and needs room to spare.
COST_RANGE = 2**56
# From this size, a few maximum flows are several times faster than cost scaling.
_MANY_ARCS = 50_000
_MOST_COSTS = 40


class Graph(NamedTuple):
    tail: Ints
    head: Ints
    capacity: Ints

    def arrivals(self, flows: Ints, n_nodes: int) -> Ints:
        """By node, what comes in less what goes out."""
        used, arrivals = np.flatnonzero(flows != 0), np.zeros(n_nodes, np.int64)
        np.add.at(arrivals, self.head[used], flows[used])
        np.subtract.at(arrivals, self.tail[used], flows[used])
        return arrivals


def min_cost_flow(arcs: Arcs, supplies: Ints, wanted: int) -> Ints:
    """The flows on the first `wanted` arcs, each given as (tail, head, capacity, cost).

    The supplies, by node, must be feasible.
    """
    tail, head, capacity, cost = _joined(arcs)
    graph, flows = Graph(tail, head, capacity), None
    if len(cost) >= _MANY_ARCS and has_few_costs(cost):
        start = np.where(cost < 0, capacity, 0)
        excess = supplies + graph.arrivals(start, len(supplies))
        flows = by_raising_prices(graph, cost.copy(), start, excess, np.zeros_like(excess))
    if flows is None and (flows := by_cost_scaling(graph, cost, supplies)) is None:
        raise InputError(
            "The ranks in this market are too far apart for the solver's 64 bits. Shorten the "
            "longest lists."
        )
    return flows[:wanted]


def has_few_costs(cost: Ints) -> bool:
    return len(np.unique(cost[:: len(cost) // 5000 + 1])) <= _MOST_COSTS


def max_flow(arcs: Arcs, source: int, sink: int) -> Any:
    """The solver after its run, on arcs given as (tail, head, capacity)."""
    return _solved(_joined(arcs), source, sink)


def _solved(columns: Iterable[Ints], source: int, sink: int) -> Any:
    from ortools.graph.python.max_flow import SimpleMaxFlow

    solver = SimpleMaxFlow()
    solver.add_arcs_with_capacity(*columns)
    if (status := solver.solve(source, sink)) != solver.OPTIMAL:
        raise RuntimeError(f"The maximum flow failed: {status}")
    return solver


def _joined(arcs: Arcs) -> list[Ints]:
    columns = zip(*(np.broadcast_arrays(*group) for group in arcs), strict=True)
    return [np.concatenate(column, dtype=np.int64, casting="unsafe") for column in columns]


def by_cost_scaling(graph: Graph, cost: Ints, supplies: Ints) -> Ints | None:
    """None if the costs are too far apart for it."""
    from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

    solver = SimpleMinCostFlow()
    solver.add_arcs_with_capacity_and_unit_cost(*graph, cost)
    solver.set_nodes_supplies(np.arange(len(supplies)), supplies)
    if (status := solver.solve()) == solver.BAD_COST_RANGE:
        return None
    if status != solver.OPTIMAL:
        raise RuntimeError(f"The minimum-cost flow failed: {status}")
    return solver.flows(np.arange(len(cost)))


def by_raising_prices(
    graph: Graph, net_cost: Ints, flows: Ints, excess: Ints, prices: Ints, phases: int = 150
) -> Ints | None:
    """The primal-dual method, or None if it takes more phases. It changes the arrays given.

    An arc's net cost is its cost, plus the price at its head, less that at its tail. At the start,
    those below 0 must be full and those above it empty. Each phase sends what it can along the
    rest. Then the price rises at every node where supply is stuck, until another arc out is free.
    """
    tail, head, capacity = graph
    source, sink = len(excess), len(excess) + 1
    for _ in range(phases):
        over, under = np.flatnonzero(excess > 0), np.flatnonzero(excess < 0)
        if len(over) == 0:
            return flows
        progress.report()
        free = np.flatnonzero(net_cost == 0)
        carried = flows[free]
        forward, backward = free[carried < capacity[free]], free[carried > 0]
        groups = (
            (tail[forward], head[forward], capacity[forward] - flows[forward]),
            (head[backward], tail[backward], flows[backward]),
            (np.full_like(over, source), over, excess[over]),
            (under, np.full_like(under, sink), -excess[under]),
        )
        solver = _solved(map(np.concatenate, zip(*groups, strict=True)), source, sink)
        sent = solver.flows(np.arange(solver.num_arcs(), dtype=np.int32))
        first, second, third = accumulate(map(len, (forward, backward, over)))
        flows[forward] += sent[:first]
        flows[backward] -= sent[first:second]
        excess[over] -= sent[second:third]
        excess[under] += sent[third:]
        if not excess.any():
            return flows
        is_stuck = np.zeros(sink + 1, np.int8)
        stuck = solver.get_source_side_min_cut()
        is_stuck[np.fromiter(stuck, np.int64, len(stuck))] = 1
        leaving = is_stuck[tail] - is_stuck[head]
        crossing = np.flatnonzero(leaving != 0)
        sign = leaving[crossing]
        slack = net_cost[crossing] * sign
        rise = slack[slack > 0].min()
        net_cost[crossing] = (slack - rise) * sign
        prices += is_stuck[:source] * rise
    return None
