"""The distances between many pairs of nodes, where no arc costs less than 0."""

from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from evenmatch.core.arrays import Flags, Floats, Ints, offsets_from, pair_keys, run_starts, spans
from evenmatch.solvers.margins.paths import FAR, Budget, GaveUp, Graph, lower

# About what importing SciPy costs.
_WITHOUT_SCIPY = 10**7
_COST_OF_A_LABEL = 10
_AT_ONCE = 2_000_000
_MOST_CELLS = 50_000_000
_EXACT_IN_FLOATS = 2**53


class Trips(NamedTuple):
    source: Ints
    target: Ints
    #: Only a shorter distance is of interest.
    limit: Ints

    def among(self, rows: Ints | Flags) -> "Trips":
        return Trips(*(column[rows] for column in self))


def distances(graph: Graph, trips: Trips, from_hub: Ints, hub: int, budget: Budget) -> Ints:
    """Each is the trip's limit at most. The way through the hub rules out most arcs."""
    found = np.where(trips.source == trips.target, np.minimum(trips.limit, 0), trips.limit)
    found = np.where(trips.source == hub, np.minimum(found, from_hub[trips.target]), found)
    if not len(rows := np.flatnonzero((trips.source != hub) & (found > 0))):
        return found
    graph = graph.among(np.flatnonzero(graph.cost < found[rows].max()))
    if (trips.target[rows] == (target := trips.target[rows[0]])).all():
        lower(graph.backwards(), to_target := graph.labels_from(target), budget)
        found[rows] = np.minimum(found[rows], to_target[trips.source[rows]])
        return found
    lower(graph.backwards(), to_hub := graph.labels_from(hub), budget)
    found = np.minimum(found, graph.join(to_hub[trips.source], from_hub[trips.target]))
    rows = rows[(trips.target[rows] != hub) & (found[rows] > 0)]
    detour = graph.join(to_hub.take(graph.tail), from_hub.take(graph.head))
    graph = graph.among(np.flatnonzero(graph.cost < detour))
    found[rows] = _without_hub(graph, trips._replace(limit=found).among(rows), budget)
    return found


def _without_hub(graph: Graph, trips: Trips, budget: Budget) -> Ints:
    with suppress(GaveUp):
        return _by_labels(graph, trips, Budget(_WITHOUT_SCIPY))
    n_parts, part = strong_parts(graph.among(np.flatnonzero(graph.cost == 0)))
    graph = graph._replace(n_nodes=n_parts, tail=part[graph.tail], head=part[graph.head])
    graph = graph.among(cheapest_arcs(graph))
    trips = Trips(part[trips.source], part[trips.target], trips.limit)
    found, is_left = trips.limit * (trips.source != trips.target), trips.source != trips.target
    if graph.join is np.add and len(np.unique(trips.source[is_left])) * n_parts <= _MOST_CELLS:
        found[is_left] = _by_dijkstra(graph, trips.among(is_left), budget)
        is_left = found >= _EXACT_IN_FLOATS
        is_left &= (found < FAR) | (trips.limit < FAR)
    found[is_left] = _by_labels(graph, trips.among(is_left), budget)
    return found


def _by_labels(graph: Graph, trips: Trips, budget: Budget) -> Ints:
    """From all the sources together, with a label for just the nodes that each has reached."""
    graph = graph.among(np.argsort(graph.tail, kind="stable"))
    degree = np.bincount(graph.tail, minlength=graph.n_nodes)
    first_arc, limit = offsets_from(degree), np.zeros(graph.n_nodes, np.int64)
    np.maximum.at(limit, trips.source, trips.limit)
    keys = np.append(np.unique(pair_keys(trips.source, trips.source)), 2**62)
    labels, is_due = np.zeros_like(keys), keys < 2**62
    while len(due := np.flatnonzero(is_due)):
        due = due[: np.searchsorted(degree[keys[due] & 2**32 - 1].cumsum(), _AT_ONCE) + 1]
        source, node, is_due[due] = keys[due] >> 32, keys[due] & 2**32 - 1, False
        lengths = degree[node]
        budget.spend(_COST_OF_A_LABEL * int(lengths.sum()) + len(keys))
        arcs, source = spans(first_arc[node], lengths), np.repeat(source, lengths)
        offer = graph.join(np.repeat(labels[due], lengths), graph.cost[arcs])
        near = np.flatnonzero(offer < limit[source])
        key, offer = pair_keys(source[near], graph.head[arcs[near]]), offer[near]
        best = _least_by_key(key, offer)
        key, offer = key[best], offer[best]
        at = np.searchsorted(keys, key)
        is_new = keys[at] != key
        is_lower = ~is_new & (offer < labels[at])
        labels[at[is_lower]], is_due[at[is_lower]] = offer[is_lower], True
        keys, labels = (
            np.insert(keys, at[is_new], key[is_new]),
            np.insert(labels, at[is_new], offer[is_new]),
        )
        is_due = np.insert(is_due, at[is_new], True)
    at = np.searchsorted(keys, wanted := pair_keys(trips.source, trips.target))
    return np.minimum(np.where(keys[at] == wanted, labels[at], FAR), trips.limit)


def _by_dijkstra(graph: Graph, trips: Trips, budget: Budget) -> Ints:
    from scipy.sparse.csgraph import dijkstra

    sources, row = np.unique(trips.source, return_inverse=True)
    found, matrix, at_once = trips.limit.copy(), as_matrix(graph), 1 + _AT_ONCE // graph.n_nodes
    for first in range(0, len(sources), at_once):
        block = sources[first : first + at_once]
        rows = np.flatnonzero((first <= row) & (row < first + at_once))
        budget.spend(len(block) * (len(graph.tail) // 4 + 10 * graph.n_nodes))
        table = dijkstra(matrix, indices=block, limit=2.0 * trips.limit[rows].max())
        reached = table[row[rows] - first, trips.target[rows]].clip(max=FAR).astype(np.int64)
        found[rows] = np.minimum(found[rows], reached)
    return found


def _least_by_key(keys: Ints, values: Ints) -> Ints:
    """An item with the least value for each key, in order of key."""
    order = np.argsort(keys, kind="stable")
    is_first, values = run_starts(keys[order]), values[order]
    run = np.cumsum(is_first) - 1
    least = np.flatnonzero(values == np.minimum.reduceat(values, np.flatnonzero(is_first))[run])
    return order[least[run_starts(run[least])]]


def cheapest_arcs(graph: Graph) -> Ints:
    """One from each node to each other at most, in order of tail and head."""
    arcs = _least_by_key(pair_keys(graph.tail, graph.head), graph.cost)
    return arcs[graph.tail[arcs] != graph.head[arcs]]


def as_matrix(graph: Graph, surcharge: Floats | float = 0.0) -> Any:
    """For SciPy, which adds up arcs that have the same ends."""
    from scipy.sparse import csr_array

    ends = graph.tail.astype(np.int32), graph.head.astype(np.int32)
    return csr_array((graph.cost + surcharge, ends), (graph.n_nodes, graph.n_nodes))


def strong_parts(graph: Graph) -> tuple[int, Ints]:
    """How many strongly connected components there are, and each node's."""
    from scipy.sparse.csgraph import connected_components

    n_parts, part = connected_components(as_matrix(graph), connection="strong")
    return n_parts, part.astype(np.int64)
