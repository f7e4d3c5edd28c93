"""The steps by which a flow can change, as a graph."""

import numpy as np

from evenmatch.core.arrays import Ints
from evenmatch.solvers.flowing.nesting import Trees
from evenmatch.solvers.flowing.start import flows_of
from evenmatch.solvers.margins.terms import Baseline


class Residual:
    """The steps are numbered: make each pair; put one more in each node of the trees; put one
    fewer in each; give up each pair of `loose`.

    If it `is_compact`, a node on the people's side with one way in is left out, and its steps start
    where that way does. One place each then gives a graph on the places. No path can start there.
    """

    def __init__(self, baseline: Baseline, trees: Trees, is_compact: bool) -> None:
        self.baseline, self.trees, self.is_compact = baseline, trees, is_compact
        self.n_pairs, root = len(baseline.is_made), trees.root
        self.flow = flow = flows_of(trees, baseline.is_made)
        self.loose = np.flatnonzero(baseline.is_made & ~baseline.programme.is_fixed)
        nodes = np.arange(root)
        below = np.where(trees.is_of_places, nodes, trees.parent)
        above = np.where(trees.is_of_places, trees.parent, nodes)
        tail = np.concatenate([below, above, trees.head[self.loose]])
        head = np.concatenate([above, below, trees.tail[self.loose]])
        ways = np.flatnonzero(
            np.concatenate([flow < trees.most, flow > trees.least, self.loose >= 0])
        )

        is_kept = np.append(trees.is_of_places, True) | (not is_compact)
        is_only_way = (np.bincount(head[ways], minlength=root + 1) == 1) & ~is_kept
        is_hidden = is_only_way[head[ways]] & is_kept[tail[ways]]
        hidden, ways = ways[is_hidden], ways[~is_hidden]
        #: By node of the trees: the step that leads to it, less `n_pairs`; or -1 if it is kept.
        self.way_in = np.full(root + 1, -1)
        self.way_in[head[hidden]] = hidden
        #: By node of the trees, its node in the graph, or that from which it is reached.
        self.node = np.cumsum(self.way_in < 0) - 1
        self.node[head[hidden]] = self.node[tail[hidden]]
        self.root = int(self.node[root])
        #: By step, its ends in the trees.
        self.tail = np.concatenate([trees.tail, tail], dtype=np.int32)
        self.head = np.concatenate([trees.head, head], dtype=np.int32)
        #: The steps that can be taken, in order.
        self.steps: Ints = np.concatenate(
            [np.flatnonzero(~(baseline.is_made | baseline.is_extra)), self.n_pairs + ways]
        )
