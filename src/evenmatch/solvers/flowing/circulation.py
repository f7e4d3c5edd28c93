"""The cheapest circulation, with the prices that prove it.

An arc's net cost is its cost, plus the price at its head, less that at its tail. A flow is
cheapest if every arc with a net cost below 0 is full, and every one above 0 is empty.
"""

import sys
from typing import NamedTuple

import numpy as np

from evenmatch.core.arrays import Flags, Ints, offsets_from
from evenmatch.core.lots import Lots
from evenmatch.runtime.kernels import kernel
from evenmatch.solvers.flows import Graph, by_cost_scaling, by_raising_prices


class Arcs(NamedTuple):
    tail: Ints
    head: Ints
    capacity: Ints
    cost: Ints
    #: What it carries now. At each node, as much must come and go afterwards as it does in these.
    flow: Ints

    def net_costs(self, prices: Ints) -> Ints:
        return self.cost + prices[self.head] - prices[self.tail]

    def residual(self) -> tuple[Ints, Ints, Ints]:
        """The tails, heads and costs of the ways in which one more unit could go."""
        on, back = np.flatnonzero(self.flow < self.capacity), np.flatnonzero(self.flow > 0)
        return (
            np.concatenate([self.tail[on], self.head[back]]),
            np.concatenate([self.head[on], self.tail[back]]),
            np.concatenate([self.cost[on], -self.cost[back]]),
        )


class Way(NamedTuple):
    """How to solve."""

    #: By maximum flows, which suits few distinct costs; or else by cost scaling.
    in_phases: bool
    #: Whether arcs that cost nothing start with their flow. It is quicker, and keeps its bias.
    is_warm: bool
    needs_prices: bool


def make_cheapest(arcs: Arcs, prices: Ints, way: Way, standing: Ints, lots: Lots) -> None:
    """Change `arcs.flow`, and `prices`, which are a first guess.

    `standing` lists the nodes as shuffled, so that the solver's way among equals favours nobody.
    """
    is_used = np.zeros(len(prices), np.bool_)
    is_used[arcs.tail] = is_used[arcs.head] = True
    nodes, number = standing[is_used[standing]], np.zeros(len(prices), np.int32)
    number[nodes] = np.arange(len(nodes))
    tail, head = number[arcs.tail], number[arcs.head]
    order = shuffled_within(np.minimum(tail, head, dtype=np.int64), len(nodes), lots)
    mixed = Arcs(tail[order], head[order], arcs.capacity[order], arcs.cost[order], arcs.flow[order])
    arcs.flow[order], prices[nodes] = _cheapest(mixed, prices[nodes], way)


def shuffled_within(owner: Ints, n_owners: int, lots: Lots) -> Ints:
    """An order by owner, and then by lot. Arcs that lie together keep to the processor's cache."""
    index_bits = len(owner).bit_length()
    lot_bits = min(32, 63 - index_bits - n_owners.bit_length())
    keys = (owner << lot_bits | lots.words(len(owner)) >> 32 - lot_bits) << index_bits
    return np.sort(keys | np.arange(len(owner))) & (1 << index_bits) - 1


def _cheapest(arcs: Arcs, prices: Ints, way: Way) -> tuple[Ints, Ints]:
    graph = Graph(arcs.tail, arcs.head, arcs.capacity)

    def in_phases(*most: int) -> Ints | None:
        net_cost = arcs.net_costs(prices)
        start = arcs.capacity * (net_cost < 0)
        if way.is_warm:
            np.copyto(start, arcs.flow, where=net_cost == 0)
        excess = graph.arrivals(start - arcs.flow, len(prices))
        return by_raising_prices(graph, net_cost, start, excess, prices, *most)

    if way.in_phases and (flows := in_phases()) is not None:
        return flows, prices
    flows = by_cost_scaling(graph, arcs.cost, -graph.arrivals(arcs.flow, len(prices)))
    if flows is None:  # phases are slow on such costs, but never multiply them
        flows = in_phases(sys.maxsize)
        assert flows is not None
    elif way.needs_prices:
        prices = _least_prices(arcs._replace(flow=flows), len(prices))
    return flows, prices


def _least_prices(arcs: Arcs, n_nodes: int) -> Ints:
    tail, head, cost = arcs.residual()
    order, prices = np.argsort(tail), np.zeros(n_nodes, np.int64)
    offsets = offsets_from(np.bincount(tail, minlength=n_nodes))
    line, is_waiting = np.arange(n_nodes)[::-1].copy(), np.ones(n_nodes, np.bool_)
    _raise_prices(offsets, head[order], cost[order], prices, line, is_waiting)
    return prices


@kernel
def _raise_prices(
    offsets: Ints, head: Ints, cost: Ints, prices: Ints, line: Ints, is_waiting: Flags
) -> None:
    """Bellman-Ford, with a ring for its queue. It ends because the flow is cheapest."""
    front, end = 0, len(line)
    while front < end:
        node = line[front % len(line)]
        front, is_waiting[node], price = front + 1, False, prices[node]
        for arc in range(offsets[node], offsets[node + 1]):
            other = head[arc]
            if price - cost[arc] > prices[other]:
                prices[other] = price - cost[arc]
                if not is_waiting[other]:
                    line[end % len(line)], is_waiting[other] = other, True
                    end += 1
