"""The least or the most flow on some arcs, and then on others, by the primal-dual method.

Each count starts from the flow of the last, and mostly changes it in a few places. The search goes
out from the excesses or in to the deficits, whichever is shorter, so its work stays near them.
"""

import itertools

import numpy as np

from evenmatch.core.arrays import Flags, Ints
from evenmatch.runtime import progress
from evenmatch.solvers.flowing.counting.links import Links
from evenmatch.solvers.flowing.counting.routing import Walk, route, take_best
from evenmatch.solvers.flowing.counting.searching import (
    Count,
    Nodes,
    Searched,
    change_prices,
    forget,
    search,
)
from evenmatch.solvers.flowing.counting.settling import settle_few, settle_many

# Work on more than one arc in so many is as dear as a pass over them all.
_FEW_TO_SEARCH, _FEW_TO_SETTLE = 16, 64
_LEAST_BUDGET = 2_048
# How often a node whose shortest ways are used up may turn to longer ones: after a short search,
# and after a whole one. With none, a hub lets few paths through. With many, the nodes that are cut
# off waste the time.
_DETOURS = 1, 3


class Network:
    def __init__(self, links: Links, excess: Ints, standing: Ints) -> None:
        """The first count also evens out `excess`, taking the nodes in the order of `standing`."""
        self._links, self._nodes = links, Nodes.of(excess)
        self._walk = Walk(*np.zeros((3, len(excess)), np.int32))
        self._standing: Ints | None = standing.astype(np.int32)
        self._n_open, self._is_inward = len(links.is_settled), 1

    @property
    def flow(self) -> Ints:
        return self._links.room[1::2]

    @property
    def is_settled(self) -> Flags:
        return self._links.is_settled

    def minimise(self, count: Count) -> None:
        """Afterwards the arcs that are not settled allow just the flows that cost as little."""
        links, nodes, n_priced = self._links, self._nodes, 0
        length = take_best(links, nodes, count)
        forget(nodes, length)
        uneven = nodes.line[:length] if self._standing is None else self._standing
        self._standing, phases = None, itertools.count()
        while len(uneven := uneven[nodes.excess[uneven] != 0]):
            progress.report()
            searched, is_whole = self._search(count, uneven)
            n_priced = change_prices(nodes, searched.length, self._is_inward, n_priced)
            detours = min(_DETOURS[is_whole], next(phases))  # the first paths are easy to find
            route(links, nodes, count, self._walk, searched.length, self._is_inward, detours)
            forget(nodes, searched.length)
            self._is_inward ^= is_whole  # paths that crowd to one end are apart at the other
        few = self._n_open // _FEW_TO_SETTLE + 1
        settled = settle_few(links, nodes, count, n_priced, few)
        self._n_open -= settled + (settle_many(links, nodes, count) if settled == few else 0)
        priced = nodes.priced[:n_priced]
        nodes.price[priced], nodes.is_priced[priced] = 0, False

    def _search(self, count: Count, uneven: Ints) -> tuple[Searched, bool]:
        """Each way in turn, on a growing budget, until one finds a fair share of its goals."""
        n_nodes = len(self._nodes.excess)
        budget = 4 * len(uneven) + min(n_nodes, _LEAST_BUDGET)
        # Emptying arcs disturbs less than filling them, so a short search is likelier to do.
        while budget * _FEW_TO_SEARCH < self._n_open * (4 if count.cost > 0 else 1):
            for _ in range(2):
                searched = self._search_within(count, uneven, budget)
                if 4 * searched.found >= searched.missed:
                    return searched, False
                forget(self._nodes, searched.length)
                self._is_inward ^= 1
            budget *= 4
        # This is enough to find a goal or to change a price, and no long wait for Ctrl-C.
        return self._search_within(count, uneven, 8 * (self._n_open + n_nodes)), True

    def _search_within(self, count: Count, uneven: Ints, budget: int) -> Searched:
        return Searched(*search(self._links, self._nodes, count, uneven, self._is_inward, budget))
