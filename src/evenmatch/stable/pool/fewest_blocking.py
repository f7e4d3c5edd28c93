"""The matching of one pool with the fewest blocking pairs, and then the most paired."""

import math

import numpy as np

from evenmatch.core.arrays import Ints
from evenmatch.core.job import Job, Outcome
from evenmatch.core.lists import UNPLACED
from evenmatch.core.ties import break_ties, has_ties
from evenmatch.runtime import progress
from evenmatch.stable.both_sides.agents import Agents
from evenmatch.stable.both_sides.roommates import stable_partition
from evenmatch.stable.pool.cutting import cut_down
from evenmatch.stable.pool.graph import Graph, count_pairs
from evenmatch.stable.pool.model import MOST_PAIRS, PoolModel
from evenmatch.stable.pool.partitions import Partitioner, drawings, is_in_ring, matching_near
from evenmatch.stable.pool.removing import descend, descend_without, every_removal

_MOST_LEFT_OUT = 30
# The partitions to try before CP-SAT, for each pair and each entry of an average list. On long
# lists they prove far more than it does.
_EFFORT = 1


def with_fewest_blocking(job: Job) -> Outcome:
    progress.report("Looking for odd rings")
    is_tied = has_ties(job)
    lists = (break_ties(job) if is_tied else job.profile).left
    partners = stable_partition(Agents(*lists, 0), job.lots.order(lists.n_owners))
    # Without ties all stable matchings pair the same people.
    in_doubt = is_in_ring(partners) | ((partners == UNPLACED) & is_tied)
    parts = Graph.whole(lists).parts(in_doubt) if in_doubt.any() else ()
    searches = [_Search(part, job) for part in parts if part.size > 1]

    progress.report("Searching for the fewest blocking pairs")
    for search in searches:
        search.prove()
        search.graph.write(search.partners, partners)
    stats = {"searched": bool(searches)}
    bound = sum(search.bound for search in searches)
    return Outcome(partners, stats, bound, all(search.is_proved for search in searches))


class _Search:
    """In one part of the pool."""

    def __init__(self, graph: Graph, job: Job) -> None:
        self.graph, self._job = graph, job
        self.partners: Ints = np.full(graph.size, UNPLACED)
        self._blocking, self._n_pairs = graph.n_pairs, 0
        #: No matching has fewer blocking pairs, and none with so few has more pairs.
        self.bound, self._most_pairs = 0, graph.most_pairs
        for drawn, partitioner in enumerate(drawings(graph, job.lots, lambda: not self._blocking)):
            first = partitioner.partition()
            self.bound = 0 if graph.has_ties else first.fewest_blocking
            self._consider(matching_near(graph, first))
            if drawn == 0 and self._blocking > self.bound:
                self._consider(matching_near(graph, descend(partitioner, job.deadline.stops_work)))
            if self._is_over():
                break

    @property
    def is_proved(self) -> bool:
        return (self._blocking, self._n_pairs) == (self.bound, self._most_pairs)

    def prove(self) -> None:
        if self._blocking > max(self.bound, 1) and not self._is_over():
            self._leave_one_out()
        if self.graph.has_ties and not self._is_over():
            self._search_the_stable()
        if not self._is_over():
            self._take_out_pairs()
        if not self._is_over() and self.graph.n_pairs <= MOST_PAIRS:
            self._search_all()

    def _is_over(self) -> bool:
        return self.is_proved or self._job.deadline.stops_work()

    def _leave_one_out(self) -> None:
        """Whoever is alone in an odd pool blocks with all who want them. Try the least wanted."""
        graph, partitioner = self.graph, Partitioner(self.graph, self._job.lots)
        would_move = graph.lists.tiers < graph.ranks_held(self.partners)[graph.owners]
        admirers = np.bincount(graph.lists.targets[would_move], minlength=graph.size)
        for person in np.argsort(admirers, kind="stable")[:_MOST_LEFT_OUT].tolist():
            partition = descend_without(partitioner, person, self._job.deadline.stops_work)
            self._consider(matching_near(graph, partition))
            if self._is_over():
                return

    def _search_the_stable(self) -> None:
        """Only this search can use the lists as cut down."""
        if (remaining := cut_down(self.graph.lists)).n_pairs > MOST_PAIRS:
            return
        model = PoolModel(remaining, self._job)
        model.require(model.n_pairs <= self._most_pairs)
        partners, bound = model.minimise(-model.n_pairs, None if self._blocking else self.partners)
        if partners is not None:
            self._consider(partners)
            self._most_pairs = min(self._most_pairs, -int(bound))
        elif bound == math.inf:
            self.bound = 1

    def _take_out_pairs(self) -> None:
        """Ever more of them. With ties this tries one drawing, and so proves nothing."""
        graph, partitioner = self.graph, Partitioner(self.graph, self._job.lots)
        most, most_runs = self.bound, _EFFORT * graph.n_pairs * 2 * graph.n_pairs // graph.size
        while most <= self._blocking and not self.is_proved:
            for partition in every_removal(partitioner, most):
                could_gain = count_pairs(partition.following) > self._n_pairs
                if not partition.rings and (most < self._blocking or could_gain or graph.has_ties):
                    self._consider(partition.following)
                if self._is_over() or partitioner.runs > most_runs:
                    return
            if graph.has_ties:
                return
            if most == self._blocking:
                self._most_pairs = self._n_pairs
            else:
                self.bound = most = most + 1

    def _search_all(self) -> None:
        model, weight = PoolModel(self.graph, self._job, may_block=True), self.graph.size
        model.require(model.n_blocking >= self.bound)
        model.require(model.n_blocking <= self._blocking)
        partners, bound = model.minimise(weight * model.n_blocking - model.n_pairs, self.partners)
        if partners is not None:
            self._consider(partners)
            self.bound = max(self.bound, math.ceil(bound / weight))
            self._most_pairs = min(self._most_pairs, weight * self.bound - int(bound))

    def _consider(self, partners: Ints) -> None:
        blocking = int(np.count_nonzero(self.graph.blocking(partners))) // 2
        if (blocking, -count_pairs(partners)) < (self._blocking, -self._n_pairs):
            self.partners, self._blocking, self._n_pairs = partners, blocking, count_pairs(partners)
