"""A party seldom finds room in one handover, so each of them may move in a ring of their own."""

import numpy as np

from evenmatch.core.arrays import Flags, Floats, Ints, offsets_from, pair_keys, spans
from evenmatch.solvers.margins.bundles import Bundles
from evenmatch.solvers.margins.moves import Moves
from evenmatch.solvers.margins.paths import FAR, Graph


class Shares:
    """A share is one person's part in a party's move."""

    def __init__(self, moves: Moves, bundles: Bundles) -> None:
        self._moves, matrix = moves, bundles.matrix
        bundle = np.maximum(moves.enters, moves.leaves)
        is_possible = ~np.isin(np.arange(len(bundle)), moves.breaches.row)
        self._wholes = wholes = np.flatnonzero((bundle >= matrix.shape[1]) & is_possible)
        self._lengths = lengths = np.diff(matrix.indptr)[bundle[wholes]].astype(np.int64)

        def pairs_of(bundles: Ints) -> Ints:
            pairs = np.full(lengths.sum(), -1)
            pairs[np.repeat(bundles >= 0, lengths)] = matrix[bundles].sorted_indices().indices
            return pairs

        order = np.argsort(keys := pair_keys(moves.enters, moves.leaves))
        wanted = pair_keys(pairs_of(moves.enters[wholes]), pairs_of(moves.leaves[wholes]))
        #: Those of one move are together.
        self.arcs = order[np.searchsorted(keys, wanted, sorter=order)]
        self._first, self._whole_of = offsets_from(lengths), np.full(len(moves.is_open), -1)
        self._whole_of[self.arcs] = np.repeat(np.arange(len(wholes)), lengths)

    def opened(self, ring_costs: Floats) -> tuple[Graph, Flags]:
        """The graph and its open arcs, given what a ring through each share costs without shares.

        A share then also bears the cost of the rings that the rest of its party will need.
        """
        graph, is_open = self._moves.graph, self._moves.is_open.copy()
        has_ring = np.isfinite(ring_costs)
        ring_costs, starts = np.where(has_ring, ring_costs, 0), self._first[:-1]
        of_others = np.repeat(np.add.reduceat(ring_costs, starts), self._lengths) - ring_costs
        n_stuck = np.repeat(np.add.reduceat(~has_ring * 1, starts), self._lengths) - ~has_ring
        cost = graph.cost.copy()
        cost[self.arcs] += of_others.clip(-FAR >> 8, FAR >> 8).astype(np.int64)
        is_open[self.arcs] = np.repeat(is_open[self._wholes], self._lengths) & (n_stuck == 0)
        return graph._replace(cost=cost), is_open

    def missing(self, row: Ints, arcs: Ints) -> tuple[Ints, Ints]:
        """The rows and the shares that would complete the moves that these arcs begin."""
        is_share = (whole := self._whole_of[arcs]) >= 0
        row, arcs, whole = row[is_share], arcs[is_share], whole[is_share]
        lengths = self._lengths[whole]
        needed = pair_keys(np.repeat(row, lengths), self.arcs[spans(self._first[whole], lengths)])
        keys = np.setdiff1d(needed, pair_keys(row, arcs))
        return keys >> 32, keys & 2**32 - 1
