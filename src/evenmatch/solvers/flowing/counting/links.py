"""A residual network in which a search reads only the arcs that it could take.

Arc `a` has two halves: `2 * a` leads from its tail to its head, and `2 * a + 1` back. Each node
lists the halves that leave it in five zones, by which way a unit could go:

    settled | out | both | in | settled
"""

from typing import NamedTuple

import numpy as np

from evenmatch.core.arrays import Flags, Ints
from evenmatch.runtime.kernels import helper, kernel

_OUT, _BOTH, _IN = 1, 2, 3


class Links(NamedTuple):
    #: Four for each node, between its zones.
    borders: Ints
    #: By slot: the half that is there, and the node to which it leads.
    half: Ints
    other: Ints
    #: By half. The room of the way back is the arc's flow.
    slot: Ints
    room: Ints
    #: By arc, whether its flow may no longer change.
    is_settled: Flags


def links_of(tail: Ints, head: Ints, capacity: Ints, flow: Ints, n_nodes: int) -> Links:
    """Each zone starts in the order of the arcs. No capacity may be 0."""
    half, other, slot, room = np.empty((4, 2 * len(tail)), np.int32)
    room[::2], room[1::2] = capacity - flow, flow
    borders, is_settled = np.zeros(4 * n_nodes, np.int32), np.zeros(len(tail), np.bool_)
    links = Links(borders, half, other, slot, room, is_settled)
    _link(links, tail, head)
    return links


@helper
def _zone(links: Links, half: int) -> int:
    return _IN if links.room[half] == 0 else _OUT if links.room[half ^ 1] == 0 else _BOTH


@kernel
def _link(links: Links, tail: Ints, head: Ints) -> None:
    borders = links.borders
    for half in range(len(links.half)):
        node = head[half >> 1] if half & 1 else tail[half >> 1]
        borders[4 * node + _zone(links, half)] += 1
    filled = 0
    for border in range(len(borders)):  # each waits at its zone's start, and moves as it fills
        borders[border], filled = filled, filled + borders[border]
    for half in range(len(links.half)):
        node, other = tail[half >> 1], head[half >> 1]
        if half & 1:
            node, other = other, node
        border = 4 * node + _zone(links, half)
        slot = borders[border]
        links.half[slot], links.other[slot], links.slot[half] = half, other, slot
        borders[border] = slot + 1


@helper
def end_of(links: Links, half: int) -> int:
    return links.other[links.slot[half]]


@helper
def ways(links: Links, node: int, is_inward: int) -> tuple[int, int]:
    """The first slot, and the end, of those by which a unit could leave the node; or enter it."""
    return links.borders[4 * node + is_inward], links.borders[4 * node + 2 + is_inward]


@helper
def _move(links: Links, node: int, half: int, zone: int, new_zone: int) -> None:
    """At each border on the way, it changes places with the half that is next to it."""
    slot = links.slot[half]
    other = links.other[slot]
    while zone != new_zone:
        if zone < new_zone:
            edge = links.borders[4 * node + zone] - 1
            links.borders[4 * node + zone], zone = edge, zone + 1
        else:
            edge = links.borders[4 * node + zone - 1]
            links.borders[4 * node + zone - 1], zone = edge + 1, zone - 1
        if edge != slot:
            links.half[slot], links.other[slot] = links.half[edge], links.other[edge]
            links.slot[links.half[edge]], slot = slot, edge
    links.half[slot], links.other[slot], links.slot[half] = half, other, slot


@helper
def send(links: Links, half: int, amount: int) -> None:
    zone = _zone(links, half)
    links.room[half] -= amount
    links.room[half ^ 1] += amount
    new_zone, start, end = _zone(links, half), end_of(links, half ^ 1), end_of(links, half)
    _move(links, start, half, zone, new_zone)
    _move(links, end, half ^ 1, 4 - zone, 4 - new_zone)


@helper
def settle(links: Links, half: int) -> None:
    """The arc must be full or empty. No search sees it again."""
    zone, start, end = _zone(links, half), end_of(links, half ^ 1), end_of(links, half)
    _move(links, start, half, zone, 2 * zone - 2)
    _move(links, end, half ^ 1, 4 - zone, 6 - 2 * zone)
    links.is_settled[half >> 1] = True
