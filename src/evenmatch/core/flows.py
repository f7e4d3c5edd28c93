"""OR-Tools' flow solvers, on arrays. A group of arcs is a tuple of arrays or single numbers."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from evenmatch.core.arrays import Ints

Arcs = Iterable[tuple[Any, ...]]


def min_cost_flow(arcs: Arcs, supplies: Ints, wanted: int) -> Ints:
    """The flows on the first `wanted` arcs, each given as (tail, head, capacity, cost).

    The supplies, by node, must be feasible.
    """
    from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

    solver = SimpleMinCostFlow()
    for group in arcs:
        solver.add_arcs_with_capacity_and_unit_cost(*np.broadcast_arrays(*group))
    solver.set_nodes_supplies(np.arange(len(supplies)), supplies)
    if (status := solver.solve()) != solver.OPTIMAL:
        raise RuntimeError(f"The minimum-cost flow failed: {status}")
    return solver.flows(np.arange(wanted))


def max_flow(arcs: Arcs, source: int, sink: int) -> Any:
    """The solver after its run, on arcs given as (tail, head, capacity)."""
    from ortools.graph.python.max_flow import SimpleMaxFlow

    solver = SimpleMaxFlow()
    for group in arcs:
        solver.add_arcs_with_capacity(*np.broadcast_arrays(*group))
    if (status := solver.solve(source, sink)) != solver.OPTIMAL:
        raise RuntimeError(f"The maximum flow failed: {status}")
    return solver
