"""Flows by OR-Tools, on arrays. A group of arcs is a tuple of arrays or single numbers."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from evenmatch.core.arrays import Ints
from evenmatch.core.errors import InputError

Arcs = Iterable[tuple[Any, ...]]

#: OR-Tools multiplies costs by the number of nodes, in 64 bits, and needs room to spare.
COST_RANGE = 2**56
# From this size, a few maximum flows are several times faster than cost scaling.
_MANY_ARCS = 50_000
_MOST_COSTS, _MOST_PHASES = 40, 150


def min_cost_flow(arcs: Arcs, supplies: Ints, wanted: int) -> Ints:
    """The flows on the first `wanted` arcs, each given as (tail, head, capacity, cost).

    The supplies, by node, must be feasible.
    """
    tail, head, capacity, cost = _joined(arcs)
    flows = None
    if len(cost) >= _MANY_ARCS and len(np.unique(cost[:: len(cost) // 5000 + 1])) <= _MOST_COSTS:
        flows = _by_raising_prices(tail, head, capacity, cost, supplies)
    if flows is None:
        flows = _by_cost_scaling(tail, head, capacity, cost, supplies)
    return flows[:wanted]


def max_flow(arcs: Arcs, source: int, sink: int) -> Any:
    """The solver after its run, on arcs given as (tail, head, capacity)."""
    from ortools.graph.python.max_flow import SimpleMaxFlow

    solver = SimpleMaxFlow()
    solver.add_arcs_with_capacity(*_joined(arcs))
    if (status := solver.solve(source, sink)) != solver.OPTIMAL:
        raise RuntimeError(f"The maximum flow failed: {status}")
    return solver


def _joined(arcs: Arcs) -> list[Ints]:
    columns = zip(*(np.broadcast_arrays(*group) for group in arcs), strict=True)
    return [np.concatenate(column, dtype=np.int64, casting="unsafe") for column in columns]


def _by_cost_scaling(tail: Ints, head: Ints, capacity: Ints, cost: Ints, supplies: Ints) -> Ints:
    from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

    solver = SimpleMinCostFlow()
    solver.add_arcs_with_capacity_and_unit_cost(tail, head, capacity, cost)
    solver.set_nodes_supplies(np.arange(len(supplies)), supplies)
    if (status := solver.solve()) == solver.BAD_COST_RANGE:
        raise InputError(
            "The ranks in this market are too far apart for the solver's 64 bits. Shorten the "
            "longest lists."
        )
    if status != solver.OPTIMAL:
        raise RuntimeError(f"The minimum-cost flow failed: {status}")
    return solver.flows(np.arange(len(tail)))


def _by_raising_prices(
    tail: Ints, head: Ints, capacity: Ints, cost: Ints, supplies: Ints
) -> Ints | None:
    """The primal-dual method, or None if it takes too many phases.

    Each phase sends what it can along arcs whose cost, net of prices, is 0. Then the price rises
    at every node where supply is stuck, until another arc out of them costs 0.
    """
    flows = np.where(cost < 0, capacity, 0)
    excess, net_cost = supplies + _arrivals(tail, head, flows, len(supplies)), cost.copy()
    source, sink = len(supplies), len(supplies) + 1
    for _ in range(_MOST_PHASES):
        free = np.flatnonzero(net_cost == 0)
        forward, backward = free[flows[free] < capacity[free]], free[flows[free] > 0]
        over, under = np.flatnonzero(excess > 0), np.flatnonzero(excess < 0)
        if len(over) == 0:
            return flows
        groups = (
            (tail[forward], head[forward], (capacity - flows)[forward]),
            (head[backward], tail[backward], flows[backward]),
            (source, over, excess[over]),
            (under, sink, -excess[under]),
        )
        solver = max_flow(groups, source, sink)
        sent = np.split(
            solver.flows(np.arange(solver.num_arcs())),
            np.cumsum([len(forward), len(backward), len(over)]),
        )
        flows[forward] += sent[0]
        flows[backward] -= sent[1]
        excess[over] -= sent[2]
        excess[under] += sent[3]
        if not excess.any():
            return flows
        is_stuck = np.zeros(sink + 1, np.int8)
        is_stuck[solver.get_source_side_min_cut()] = 1
        leaving = is_stuck[tail] - is_stuck[head]
        slack = net_cost * leaving
        net_cost -= leaving * slack[slack > 0].min()
    return None


def _arrivals(tail: Ints, head: Ints, flows: Ints, n_nodes: int) -> Ints:
    used, arrivals = np.flatnonzero(flows), np.zeros(n_nodes, np.int64)
    np.add.at(arrivals, head[used], flows[used])
    np.subtract.at(arrivals, tail[used], flows[used])
    return arrivals
