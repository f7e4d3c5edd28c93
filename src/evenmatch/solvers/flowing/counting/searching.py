"""Shortest paths out from all the nodes that have too much, or in to all that have too little."""

from typing import NamedTuple, Self

import numpy as np

from evenmatch.core.arrays import Flags, Ints
from evenmatch.runtime.kernels import helper, kernel
from evenmatch.solvers.flowing.counting.links import Links, ways

FAR = 2**31 - 1


class Count(NamedTuple):
    """The arcs from `first` up to `end` cost `cost` a unit, which is 1 or -1. Others cost 0."""

    first: int
    end: int
    cost: int


class Nodes(NamedTuple):
    #: What comes in, less what goes out.
    excess: Ints
    price: Ints
    #: The net cost and the number of arcs of a search's path. FAR if it has none.
    distance: Ints
    hops: Ints
    #: Lists: the nodes whose distance is final, nearest first; others that the search has seen;
    #: and those whose price has changed, which are marked too.
    line: Ints
    fringe: Ints
    priced: Ints
    is_priced: Flags

    @classmethod
    def of(cls, excess: Ints) -> Self:
        n = len(excess)
        # Side by side, since a search waits on memory, and reads all three of each node.
        distance, hops, price = np.tile(np.array([FAR, FAR, 0, 0], np.int32), (n, 1)).T[:3]
        line, fringe, priced = np.zeros((3, n), np.int32)
        is_priced = np.zeros(n, np.bool_)
        return cls(excess, price, distance, hops, line, fringe, priced, is_priced)


class Searched(NamedTuple):
    #: Of the line.
    length: int
    #: How many of the nodes that are uneven the other way it reached, and how many it did not.
    found: int
    missed: int
    work: int


@helper
def net_cost(nodes: Nodes, count: Count, half: int, start: int, end: int) -> int:
    net: int = nodes.price[end] - nodes.price[start]
    if count.first <= half >> 1 < count.end:
        net += -count.cost if half & 1 else count.cost
    return net


@kernel
def search(
    links: Links, nodes: Nodes, count: Count, uneven: Ints, is_inward: int, budget: int
) -> tuple[int, int, int, int]:
    """Dijkstra's, a distance at a time as there are few. It returns the fields of `Searched`."""
    distance, hops, line, fringe = nodes.distance, nodes.hops, nodes.line, nodes.fringe
    sign, length = 1 - 2 * is_inward, 0
    for node in uneven:
        if sign * nodes.excess[node] > 0:
            distance[node], hops[node], line[length], length = 0, 0, node, length + 1
    goals = len(uneven) - length
    missed, front, seen, level, work = goals, 0, 0, 0, len(uneven)
    while missed and work < budget:
        if front < length:
            node, front = line[front], front + 1
            first, end = ways(links, node, is_inward)
            work += 1 + end - first
            for slot in range(first, end):
                other = links.other[slot]
                if distance[other] <= level:
                    continue
                through = level + sign * net_cost(nodes, count, links.half[slot], node, other)
                if through == level:
                    line[length], length = other, length + 1
                    missed -= sign * nodes.excess[other] < 0
                elif distance[other] == FAR:
                    fringe[seen], seen = other, seen + 1
                if through < distance[other]:
                    distance[other], hops[other] = through, hops[node] + 1
            continue
        nearest, kept = FAR, 0
        for node in fringe[:seen]:
            if distance[node] > level:
                fringe[kept], kept, nearest = node, kept + 1, min(nearest, distance[node])
        if kept == 0:
            break
        level, seen, work = nearest, kept, work + kept
        for node in fringe[:seen]:
            if distance[node] == level:
                line[length], length = node, length + 1
                missed -= sign * nodes.excess[node] < 0
    for node in fringe[:seen]:
        if distance[node] > level:
            distance[node] = hops[node] = FAR
    return length, goals - missed, missed, work


@kernel
def change_prices(nodes: Nodes, length: int, is_inward: int, n_priced: int) -> int:
    """So that the search's paths cost nothing net. It returns the new `n_priced`."""
    furthest = nodes.distance[nodes.line[length - 1]]
    for node in nodes.line[:length]:
        if nodes.distance[node] == furthest:
            break
        nodes.price[node] += (1 - 2 * is_inward) * (furthest - nodes.distance[node])
        if not nodes.is_priced[node]:
            nodes.is_priced[node], nodes.priced[n_priced], n_priced = True, node, n_priced + 1
    return n_priced


@kernel
def forget(nodes: Nodes, length: int) -> None:
    for node in nodes.line[:length]:
        nodes.distance[node] = nodes.hops[node] = FAR
