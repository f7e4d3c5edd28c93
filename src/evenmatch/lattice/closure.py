"""The closed sets of least weight, by a minimum cut (Picard, 1976)."""

import numpy as np

from evenmatch.core.arrays import Flags, Ints
from evenmatch.lattice.poset import Poset
from evenmatch.runtime.lazy import on_first_call

with on_first_call():
    from evenmatch.solvers.flows import max_flow


def lightest_closed_sets(poset: Poset, weights: Ints) -> tuple[Flags, Flags]:
    """The smallest and the largest of the closed sets whose weight is least."""
    if len(poset.before) == 0:
        return weights < 0, weights <= 0
    elements = np.arange(poset.size)
    source, sink = poset.size, poset.size + 1
    uncuttable = int(np.abs(weights).sum()) + 1
    arcs = (
        (source, elements, np.maximum(-weights, 0)),
        (elements, sink, np.maximum(weights, 0)),
        (poset.after, poset.before, uncuttable),
    )
    flow = max_flow(arcs, source, sink)
    smallest = np.isin(elements, flow.get_source_side_min_cut())
    return smallest, ~np.isin(elements, flow.get_sink_side_min_cut())
