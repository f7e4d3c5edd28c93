"""Moves flow: first on to or off the counted arcs, and then so that the nodes are even again."""

from typing import NamedTuple

from evenmatch.core.arrays import Ints
from evenmatch.runtime.kernels import helper, kernel
from evenmatch.solvers.flowing.counting.links import Links, end_of, send, ways
from evenmatch.solvers.flowing.counting.searching import FAR, Count, Nodes, net_cost


class Walk(NamedTuple):
    #: By node: the next slot to try, and how many detours it has left.
    cursor: Ints
    detours: Ints
    #: The halves from the goal to where the walk is.
    path: Ints


@kernel
def take_best(links: Links, nodes: Nodes, count: Count) -> int:
    """Empty the arcs that cost, or fill those that gain. It returns how many ends it lined up."""
    length = 0
    for arc in range(count.first, count.end):
        half = 2 * arc + (count.cost > 0)
        amount = links.room[half]
        if amount and not links.is_settled[arc]:
            for side in range(2):
                node = end_of(links, half ^ side)
                nodes.excess[node] += -amount if side else amount
                if nodes.hops[node] == FAR:
                    nodes.hops[node], nodes.line[length], length = 0, node, length + 1
            send(links, half, amount)
    return length


@kernel
def route(
    links: Links, nodes: Nodes, count: Count, walk: Walk, length: int, is_inward: int, detours: int
) -> None:
    """From each goal that a search found, walk back down its hops by arcs with no net cost."""
    hops, excess, sign = nodes.hops, nodes.excess, 1 - 2 * is_inward
    for node in nodes.line[:length]:
        walk.cursor[node], walk.detours[node] = 0, detours
    for goal in nodes.line[:length]:
        node, depth = goal, 0
        while sign * excess[goal] < 0 and hops[goal] != FAR:
            if sign * excess[node] > 0:
                amount = min(abs(excess[node]), abs(excess[goal]))
                for half in walk.path[:depth]:
                    amount = min(amount, links.room[half ^ 1 ^ is_inward])
                for half in walk.path[:depth]:
                    send(links, half ^ 1 ^ is_inward, amount)
                excess[node] -= sign * amount
                excess[goal] += sign * amount
                node, depth = goal, 0
                continue
            slot = _way_down(links, nodes, count, walk, node, 1 - is_inward)
            if slot >= 0:
                walk.path[depth], depth, node = links.half[slot], depth + 1, links.other[slot]
            elif depth:
                depth -= 1
                node = end_of(links, walk.path[depth] ^ 1)


@helper
def _way_down(
    links: Links, nodes: Nodes, count: Count, walk: Walk, node: int, is_inward: int
) -> int:
    """A slot that leads to fewer hops. If there is none it is -1, and the node's hops rise."""
    hops, lowest = nodes.hops, FAR - 1
    first, end = ways(links, node, is_inward)
    for slot in range(max(first, walk.cursor[node]), end):
        other = links.other[slot]
        if hops[other] < hops[node] and not net_cost(nodes, count, links.half[slot], node, other):
            walk.cursor[node] = slot
            return slot
    if walk.detours[node]:
        walk.detours[node] -= 1
        for slot in range(first, end):
            other = links.other[slot]
            if hops[other] < lowest and not net_cost(nodes, count, links.half[slot], node, other):
                lowest, walk.cursor[node] = hops[other], slot
    hops[node] = lowest + 1
    return -1
