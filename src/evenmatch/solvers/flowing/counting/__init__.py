"""Makes the most, or the fewest, pairs of one rank after another, on one network that shrinks."""

import numpy as np

from evenmatch.core.arrays import Flags, Ints, offsets_from
from evenmatch.core.lots import Lots
from evenmatch.runtime import progress
from evenmatch.solvers.flowing.choices import Choices
from evenmatch.solvers.flowing.circulation import shuffled_within
from evenmatch.solvers.flowing.counting.links import links_of
from evenmatch.solvers.flowing.counting.network import Network
from evenmatch.solvers.flowing.counting.searching import Count
from evenmatch.solvers.flows import Graph


class Counting:
    """The choices stay as they are until `finish`. The rounds are settled at once."""

    def __init__(
        self, choices: Choices, ranks: Ints, lots: Lots, *, owes_rounds: bool, is_warm: bool
    ) -> None:
        """`ranks` are for the pairs in doubt. If it `is_warm` it keeps the choice, and its bias."""
        pairs, trunks, n_nodes = choices.pairs, choices.trunks, choices.trees.root + 1
        people = choices.trees.rounds if owes_rounds else choices.trees.rounds[:0]
        # Each unit of a load is an arc, and its cost says which round it is in.
        units = trunks.rising(people, trunks.lower[people], trunks.upper[people], 1)
        self._choices, self._steps = choices, (steps := trunks.steps(units))

        # Arcs go by rank, so that the best are tried first; then those with none; then by round.
        n_ranks = int(ranks.max(initial=0)) + 1
        groups = np.concatenate([ranks, n_ranks + steps.cost], dtype=np.int64)
        groups[: len(ranks)][ranks < 0] = n_ranks
        sizes = np.bincount(groups, minlength=n_ranks + 1)
        self._firsts: list[int] = offsets_from(sizes).tolist()
        self._order = shuffled_within(groups, len(sizes), lots)
        #: Those that some pair has, best first.
        self.ranks: list[int] = np.flatnonzero(sizes[:n_ranks]).tolist()

        tail = self._by_arc(pairs.tail, trunks.tail[steps.trunk])
        head = self._by_arc(pairs.head, trunks.head[steps.trunk])
        capacity = self._by_arc(np.ones_like(pairs.is_made), steps.end - steps.start)
        flow = self._by_arc(pairs.is_made, steps.carried(trunks.flow))
        excess = np.zeros(n_nodes, np.int64)
        if not is_warm:
            excess -= Graph(tail, head, capacity).arrivals(flow, n_nodes)
            flow[:] = 0
        links = links_of(tail, head, capacity, flow, n_nodes)
        self._network = Network(links, excess, lots.order(n_nodes))
        progress.report("Placing as many as possible")
        for group in range(n_ranks + 1, len(sizes)):
            self.most(group)
        self._network.minimise(Count(0, 0, 1))  # with no rounds, it is still uneven

    def is_made(self, rank: int) -> bool:
        """Whether any pair of this rank is."""
        return bool(self._network.flow[self._firsts[rank] : self._firsts[rank + 1]].any())

    def is_open(self, rank: int) -> bool:
        """False only if no pair of this rank is still in doubt."""
        return not self._network.is_settled[self._firsts[rank] : self._firsts[rank + 1]].all()

    def most(self, rank: int) -> None:
        self._network.minimise(Count(self._firsts[rank], self._firsts[rank + 1], -1))

    def fewest(self, best: int, worst: int) -> None:
        """Of all the ranks from one to the other."""
        self._network.minimise(Count(self._firsts[best], self._firsts[worst + 1], 1))

    def finish(self) -> None:
        choices, steps, n_pairs = self._choices, self._steps, len(self._choices.pairs.tail)
        flow, is_free = np.zeros(len(self._order), np.int64), np.zeros(len(self._order), np.bool_)
        used = np.flatnonzero(self._network.flow)
        flow[self._order[used]] = self._network.flow[used]
        is_free[self._order[~self._network.is_settled]] = True
        choices.pairs.is_made[:] = flow[:n_pairs]
        change = flow[n_pairs:] - steps.carried(choices.trunks.flow)
        np.add.at(choices.trunks.flow, steps.trunk, change)
        choices.keep_free(is_free[:n_pairs], steps, is_free[n_pairs:])

    def _by_arc(self, of_pairs: Ints | Flags, of_steps: Ints) -> Ints:
        # No flow comes near this, though the copies of many fillers may add up to more.
        of_steps = np.minimum(of_steps, np.iinfo(np.int32).max)
        return np.concatenate([of_pairs, of_steps], dtype=np.int32)[self._order]
