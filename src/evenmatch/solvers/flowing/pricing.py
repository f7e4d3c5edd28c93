"""Passes over all the pairs that are in doubt, at given prices."""

from typing import NamedTuple

import numpy as np

from evenmatch.core.arrays import Flags, Ints
from evenmatch.core.lots import Lots
from evenmatch.runtime.kernels import LARGE, helper, kernel

#: A price that no chain of costs comes near.
FAR = 2**59


class Pairs(NamedTuple):
    """Person `i` has the pairs `offsets[i] ... offsets[i + 1] - 1`."""

    offsets: Ints
    tail: Ints
    head: Ints
    is_made: Flags


class _Heap(NamedTuple):
    """A person's cheapest pairs so far, with the dearest on top."""

    net_cost: Ints
    lot: Ints
    pair: Ints


def add_cheapest(
    pairs: Pairs,
    costs: Ints,
    prices: Ints,
    widths: Ints,
    in_flow: Flags,
    lots: Lots,
    between: tuple[int, int] = (-FAR, 0),
) -> int:
    """Mark each person's cheapest unmarked pairs, up to their width. Ties go by lot.

    Net costs below `between` count as its start, and those from its end on are left out. Returns
    a rough count of the unmarked pairs with a net cost below 0, which is 0 only if there are none.
    """
    heap = _Heap(*np.zeros((3, int(widths.max(initial=0)) + 1), np.int64))
    return _add_cheapest(pairs, costs, prices, widths, in_flow, *between, lots.pick(2**30), heap)


def net_costs(pairs: Pairs, costs: Ints, prices: Ints) -> Ints:
    return costs + prices.take(pairs.head) - prices.take(pairs.tail)


def are_free(pairs: Pairs, costs: Ints, prices: Ints) -> Flags:
    """Which have a net cost of 0."""
    if len(costs) < LARGE:
        return net_costs(pairs, costs, prices) == 0
    is_free = np.empty(len(costs), np.bool_)
    _mark_free(pairs, costs, prices, is_free)
    return is_free


@helper
def _lot(pair: int, salt: int) -> int:
    mixed = ((pair + salt) & 0x7FFFFFFF) * 0x9E3779B1 & 0x7FFFFFFF
    return (mixed ^ mixed >> 15) * 0x85EBCA6B & 0x7FFFFFFF


@helper
def _is_dearer(heap: _Heap, slot: int, net_cost: int, lot: int) -> bool:
    return heap.net_cost[slot] > net_cost or (
        heap.net_cost[slot] == net_cost and heap.lot[slot] > lot
    )


@helper
def _replace_top(heap: _Heap, size: int, net_cost: int, lot: int, pair: int) -> None:
    slot = 0
    while 2 * slot + 1 < size:
        child = 2 * slot + 1
        if child + 1 < size and _is_dearer(heap, child + 1, heap.net_cost[child], heap.lot[child]):
            child += 1
        if not _is_dearer(heap, child, net_cost, lot):
            break
        heap.net_cost[slot], heap.lot[slot] = heap.net_cost[child], heap.lot[child]
        heap.pair[slot], slot = heap.pair[child], child
    heap.net_cost[slot], heap.lot[slot], heap.pair[slot] = net_cost, lot, pair


@kernel
def _add_cheapest(
    pairs: Pairs,
    costs: Ints,
    prices: Ints,
    widths: Ints,
    in_flow: Flags,
    floor: int,
    below: int,
    salt: int,
    heap: _Heap,
) -> int:
    bargains = 0
    for person in range(len(widths)):
        first, end = pairs.offsets[person], pairs.offsets[person + 1]
        size = min(widths[person], end - first)
        for slot in range(size):
            heap.net_cost[slot], heap.lot[slot], heap.pair[slot] = below, -1, -1
        dearest = below
        for pair in range(first, end):
            net_cost = costs[pair] + prices[pairs.head[pair]] - prices[pairs.tail[pair]]
            if net_cost < floor:
                net_cost = floor
            if net_cost <= dearest and not in_flow[pair]:
                bargains += net_cost < 0
                lot = _lot(pair, salt)
                if _is_dearer(heap, 0, net_cost, lot):
                    _replace_top(heap, size, net_cost, lot, pair)
                    dearest = heap.net_cost[0]
        for slot in range(size):
            if heap.pair[slot] >= 0:
                in_flow[heap.pair[slot]] = True
    return bargains


@kernel
def _mark_free(pairs: Pairs, costs: Ints, prices: Ints, is_free: Flags) -> None:
    for pair in range(len(costs)):
        is_free[pair] = costs[pair] + prices[pairs.head[pair]] == prices[pairs.tail[pair]]
