"""The stable matching of one pool that pairs most, and then has the least total rank."""

import math

import numpy as np

from evenmatch.core.arrays import Ints
from evenmatch.core.errors import NoSolution, OutOfTimeError
from evenmatch.core.job import Job, Outcome
from evenmatch.core.lists import UNPLACED
from evenmatch.core.ties import has_ties
from evenmatch.core.words import listing
from evenmatch.runtime import progress
from evenmatch.stable.both_sides.roommates import roommates
from evenmatch.stable.pool.cutting import cut_down
from evenmatch.stable.pool.graph import Graph, count_pairs
from evenmatch.stable.pool.model import MOST_PAIRS, PoolModel
from evenmatch.stable.pool.partitions import drawings


def with_least_total(job: Job) -> Outcome:
    progress.report("Cutting the lists down")
    if not has_ties(job):
        roommates(job.untraced())  # it names the ring, if there is one
    graph = cut_down(job.profile.left)
    sizes = np.bincount(graph.part_of)[graph.part_of]
    partners = np.full(graph.size, UNPLACED)
    partners[sizes == 2] = graph.lists.targets[graph.lists.offsets[:-1][sizes == 2]]
    bound = graph.total_rank(partners)
    searches = [_Search(part, job) for part in graph.parts(sizes > 2)]

    progress.report("Searching for the least total rank")
    for search in sorted(searches, key=lambda search: search.partners is not None):
        search.pair_most()
    for search in searches:
        search.lower_total()
        search.graph.write(search.found(), partners)
        bound += search.bound
    has_most = all(search.has_most for search in searches)
    if not has_most:  # then the parts' bounds, each for its own number of pairs, do not add up
        bound = _least_for(graph, count_pairs(partners))
    stats = {"pairs_left": graph.n_pairs, "searched": any(s.has_searched for s in searches)}
    # In one pool everyone is on both sides, so the costs count each rank twice.
    return Outcome(partners, stats, 2 * bound, has_most and bound == graph.total_rank(partners))


def _least_for(graph: Graph, n_pairs: int) -> int:
    """No matching with so many pairs has a lower total."""
    starts = graph.lists.offsets[:-1][graph.lists.lengths > 0]
    cheapest = np.sort(np.minimum.reduceat(graph.totals, starts))
    return (int(cheapest[: 2 * n_pairs].sum()) + 1) // 2


class _Search:
    """In one part of the pool. It starts from the best that Irving's algorithm gives by lot."""

    def __init__(self, graph: Graph, job: Job) -> None:
        self.graph, self._job = graph, job
        self.partners: Ints | None = None
        self.has_most, self.has_searched, self.bound = not graph.has_ties, False, 0
        for partitioner in drawings(graph, job.lots, lambda: self.partners is not None):
            partition = partitioner.partition()
            self._consider(None if partition.rings else partition.following)
            if graph.has_ties and job.deadline.stops_work():
                break

    def pair_most(self) -> None:
        if self.partners is not None:
            self.has_most = self.has_most or count_pairs(self.partners) == self.graph.most_pairs
            if self.has_most or not self._may_search():
                return
        model = self._model()
        partners, bound = model.minimise(-model.n_pairs, self.partners)
        if bound == math.inf:
            names = listing(self._job.people.named(self.graph.people))
            raise NoSolution(
                f"No matching is stable, however the ties are broken: among {names}, some two "
                "would always rather be together. Use most-stable for the fewest such pairs."
            )
        self._consider(partners)
        self.has_most = count_pairs(self.found()) == -bound

    def lower_total(self) -> None:
        n_pairs = count_pairs(start := self.found())
        self.bound = _least_for(self.graph, n_pairs)
        if self.bound < self.graph.total_rank(start) and self._may_search():
            model = self._model()
            model.require(model.n_pairs == n_pairs)
            partners, bound = model.minimise(model.total_rank, start)
            self._consider(partners)
            self.bound = int(max(self.bound, bound))

    def found(self) -> Ints:
        if self.partners is None:
            raise OutOfTimeError(
                "The search ended before it found a stable matching, or showed that there is "
                "none. Try a higher time limit, or most-stable, which always has an answer."
            )
        return self.partners

    def _may_search(self) -> bool:
        return self.graph.n_pairs <= MOST_PAIRS and not self._job.deadline.stops_work()

    def _model(self) -> PoolModel:
        self.has_searched = True
        return PoolModel(self.graph, self._job)

    def _consider(self, partners: Ints | None) -> None:
        known = [each for each in (self.partners, partners) if each is not None]
        self.partners = min(known, key=self._shortfall, default=None)

    def _shortfall(self, partners: Ints) -> tuple[int, int]:
        return -count_pairs(partners), self.graph.total_rank(partners)
