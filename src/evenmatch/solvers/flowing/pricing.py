"""Passes over all the pairs that are in doubt, at given prices.

Each is written twice with one result, as a kernel is far slower than NumPy until it is compiled.
"""

from typing import Any, NamedTuple

import numpy as np

from evenmatch.core.arrays import Flags, Ints, spans
from evenmatch.core.lots import Lots
from evenmatch.runtime.kernels import LARGE, helper, is_compiled, kernel

#: A price that no chain of costs comes near.
FAR = 2**59
# Three numbers below LARGE and a lot fit in 63 bits.
_BITS, _LOT_BITS, _PAIR_BITS = 17, 12, 40


class Pairs(NamedTuple):
    """Person `i` has the pairs `offsets[i] ... offsets[i + 1] - 1`."""

    offsets: Ints
    tail: Ints
    head: Ints
    is_made: Flags


class _Heap(NamedTuple):
    """A person's cheapest pairs so far, with the dearest on top."""

    net_cost: Ints
    #: A lot, and then the pair in the low bits.
    ticket: Ints


class Picker(NamedTuple):
    """Marks in `in_flow` each person's cheapest unmarked pairs. Ties go by lot."""

    pairs: Pairs
    costs: Ints
    prices: Ints
    in_flow: Flags
    lots: Lots

    def add(self, widths: Ints, floor: int = -FAR, below: int = 0) -> int:
        """So many each, with net costs below `below`. Those under `floor` count as equal.

        Returns how many pairs were unmarked with a net cost below 0.
        """
        salt = self.lots.pick(2**30)
        if not _is_for_a_kernel(self.costs):
            return self._add_by_sorting(widths, floor, below, salt)
        heap = _Heap(*np.zeros((2, int(widths.max(initial=0)) + 1), np.int64))
        return _add_cheapest(*self[:4], widths, floor, below, salt, heap)

    def _add_by_sorting(self, widths: Ints, floor: int, below: int, salt: int) -> int:
        net = net_costs(self.pairs, self.costs, self.prices)
        if len(wanted := np.flatnonzero((net < below) & ~self.in_flow)) == 0:
            return 0
        net, offsets = np.maximum(net[wanted], floor), np.searchsorted(wanted, self.pairs.offsets)
        starts, lengths, level = offsets[:-1], np.diff(offsets), net - net.min()
        if level.max() >> _BITS:
            level = np.unique(level, return_inverse=True)[1]
        keys = (np.repeat(starts, lengths) << _BITS | level) << _LOT_BITS | _lot(wanted, salt)
        cheapest = np.sort(keys << _BITS | wanted)[spans(starts, np.minimum(widths, lengths))]
        self.in_flow[cheapest & (1 << _BITS) - 1] = True
        return int((net < 0).sum())


def net_costs(pairs: Pairs, costs: Ints, prices: Ints) -> Ints:
    return costs + prices.take(pairs.head) - prices.take(pairs.tail)


def are_free(pairs: Pairs, costs: Ints, prices: Ints) -> Flags:
    """Which have a net cost of 0."""
    if not _is_for_a_kernel(costs):
        return net_costs(pairs, costs, prices) == 0
    is_free = np.empty(len(costs), np.bool_)
    _mark_free(pairs, costs, prices, is_free)
    return is_free


def _is_for_a_kernel(costs: Ints) -> bool:
    return len(costs) >= LARGE or is_compiled()


@helper
def _lot(pair: Any, salt: int) -> Any:
    """For one pair, or an array of them."""
    mixed = ((pair + salt) & 0x7FFFFFFF) * 0x9E3779B1 & 0x7FFFFFFF
    return ((mixed ^ mixed >> 15) * 0x85EBCA6B & 0x7FFFFFFF) >> 31 - _LOT_BITS


@helper
def _is_dearer(heap: _Heap, slot: int, net_cost: int, ticket: int) -> bool:
    return heap.net_cost[slot] > net_cost or (
        heap.net_cost[slot] == net_cost and heap.ticket[slot] > ticket
    )


@helper
def _replace_top(heap: _Heap, size: int, net_cost: int, ticket: int) -> None:
    slot = 0
    while 2 * slot + 1 < size:
        child = 2 * slot + 1
        if child + 1 < size and _is_dearer(
            heap, child + 1, heap.net_cost[child], heap.ticket[child]
        ):
            child += 1
        if not _is_dearer(heap, child, net_cost, ticket):
            break
        heap.net_cost[slot], heap.ticket[slot] = heap.net_cost[child], heap.ticket[child]
        slot = child
    heap.net_cost[slot], heap.ticket[slot] = net_cost, ticket


@kernel
def _add_cheapest(
    pairs: Pairs,
    costs: Ints,
    prices: Ints,
    in_flow: Flags,
    widths: Ints,
    floor: int,
    below: int,
    salt: int,
    heap: _Heap,
) -> int:
    bargains = 0
    for person in range(len(widths)):
        first, end = pairs.offsets[person], pairs.offsets[person + 1]
        size, dearest = min(widths[person], end - first), below
        for slot in range(size):
            heap.net_cost[slot], heap.ticket[slot] = below, -1
        for pair in range(first, end):
            net_cost = costs[pair] + prices[pairs.head[pair]] - prices[pairs.tail[pair]]
            if (net_cost < 0 or net_cost <= dearest) and not in_flow[pair]:
                bargains += net_cost < 0
                net_cost = max(net_cost, floor)
                if net_cost <= dearest:
                    ticket = _lot(pair, salt) << _PAIR_BITS | pair
                    if _is_dearer(heap, 0, net_cost, ticket):
                        _replace_top(heap, size, net_cost, ticket)
                        dearest = heap.net_cost[0]
        for slot in range(size):
            if heap.ticket[slot] >= 0:
                in_flow[heap.ticket[slot] & (1 << _PAIR_BITS) - 1] = True
    return bargains


@kernel
def _mark_free(pairs: Pairs, costs: Ints, prices: Ints, is_free: Flags) -> None:
    for pair in range(len(costs)):
        is_free[pair] = costs[pair] + prices[pairs.head[pair]] == prices[pairs.tail[pair]]
