"""Each aim as a series of stages."""

from typing import NamedTuple

import numpy as np

from evenmatch.core.arrays import Ints
from evenmatch.runtime import progress
from evenmatch.runtime.deadline import Deadline
from evenmatch.solvers.flowing.pricing import net_costs
from evenmatch.solvers.flowing.stages import Stages
from evenmatch.solvers.programme import Aim, Generous, Greedy, Programme, Total, WorstOff

# With more pairs than this for each person, or for each place, a first stage is quicker on a few
# of them, and what it rules out need never enter a network.
_CROWDED = 32


class Reached(NamedTuple):
    is_proved: bool
    #: As the aim defines it, given the aims before it.
    bound: int


class Pursuit(NamedTuple):
    programme: Programme
    stages: Stages
    deadline: Deadline

    def of(self, aim: Aim, *, is_first: bool, is_last: bool) -> Reached:
        if isinstance(aim, Total):
            must_finish = is_first and not self.stages.choices.trees.takes_several
            return self._total(aim.costs, must_finish, is_last)
        if isinstance(aim, Greedy):
            return self._greedy(aim.ranks)
        if isinstance(aim, Generous):
            return self._generous(aim.ranks)
        self.stages.settle_rounds()
        return self._worst_off(aim.points) if isinstance(aim, WorstOff) else self._even_sizes()

    def _total(self, costs: Ints, must_finish: bool, is_last: bool) -> Reached:
        progress.report("Finding the best total")
        if not must_finish:
            self.stages.settle_rounds()
        found = self.stages.minimise(
            costs,
            narrows=not is_last,
            is_enough=lambda: not must_finish and self.deadline.stops_work(),
        )
        choices = self.stages.choices
        total = int(costs[choices.is_made].sum(dtype=np.int64))
        if found.is_cheapest:
            return Reached(True, total)
        costs, is_made = choices.in_doubt(costs).astype(np.int64), choices.pairs.is_made
        by_prices = net_costs(choices.pairs, costs, found.prices)[~is_made].clip(max=0).tolist()
        by_cheapest = self._cheapest_each(costs) - int(costs[is_made].sum())
        return Reached(False, total + max(sum(by_prices), by_cheapest))

    def _cheapest_each(self, costs: Ints) -> int:
        """A bound on the pairs in doubt: as many as are made, each at its person's lowest cost."""
        choices = self.stages.choices
        offsets, is_real = choices.pairs.offsets, ~choices.in_doubt(self.programme.is_filler)
        persons = np.flatnonzero(np.diff(offsets))
        most = choices.trunks.upper[choices.trees.rounds[persons]]
        lowest = np.repeat(np.minimum.reduceat(costs, offsets[persons]), most)
        return int(np.sort(lowest)[: (choices.pairs.is_made & is_real).sum()].sum())

    def _greedy(self, ranks: Ints) -> Reached:
        choices, words, is_proved = (
            self.stages.choices,
            "Giving as many as possible their choice",
            True,
        )
        if is_crowded := len(choices.pairs.tail) > _CROWDED * self.programme.n_people:
            progress.report(f"{words} 1")
            self.stages.minimise(-(ranks == 0).astype(np.int32), narrows=True)
        with self.stages.counting(ranks, is_warm=is_crowded) as counting:
            # The rounds fix how many pairs there are, so the last count follows.
            for rank in filter(counting.is_open, counting.ranks[:-1]):
                if rank and self.deadline.stops_work():
                    is_proved = False
                    break
                if rank or not is_crowded:
                    progress.report(f"{words} {rank + 1:,}")
                    counting.most(rank)
        return Reached(is_proved, int((ranks[choices.is_made] > 0).sum()))

    def _generous(self, ranks: Ints) -> Reached:
        programme, choices = self.programme, self.stages.choices
        words = "Giving as few as possible their choice"
        fewer = min(programme.n_people, programme.n_places)
        if is_crowded := len(choices.pairs.tail) > _CROWDED * fewer:
            self._cut_short(ranks)
        bound = int(ranks[programme.is_fixed].max(initial=0))
        with self.stages.counting(ranks, is_warm=is_crowded) as counting:
            last, bad = max(counting.ranks, default=0), [r for r in counting.ranks if r > 1]
            for rank in filter(counting.is_made, reversed(bad)):
                counting.fewest(rank + 1, last)  # none of them is made
                if self.deadline.stops_work():
                    return Reached(False, bound)
                progress.report(f"{words} {rank + 1:,}")
                counting.fewest(rank, rank)
                bound, last = max(bound, rank * counting.is_made(rank)), rank - 1
            if last > 1:
                counting.fewest(2, last)
        # The last stage moves the most people, by the longest chains, which suits a flow anew.
        is_second = choices.in_doubt(ranks) == 1
        if (is_second & choices.pairs.is_made).any() and self.deadline.stops_work():
            return Reached(False, bound)
        progress.report(f"{words} 2")
        self.stages.fewest(is_second)
        return Reached(True, int(ranks[choices.is_made].max(initial=0)))

    def _cut_short(self, ranks: Ints) -> None:
        """The least total needs few of the pairs, and no rank worse than its worst can matter."""
        choices = self.stages.choices
        progress.report("Finding the least total rank")
        self.stages.minimise(
            np.maximum(ranks, 0),
            narrows=False,
            is_enough=lambda: choices.trees.takes_several and self.deadline.stops_work(),
        )
        in_doubt = choices.in_doubt(ranks)
        choices.keep(in_doubt <= in_doubt[choices.pairs.is_made].max(initial=0))

    def _worst_off(self, points: Ints) -> Reached:
        """By bisection, with one pair each at most."""
        choices, is_real = self.stages.choices, ~self.programme.is_filler
        if not (choices.is_made & is_real).any():
            return Reached(True, 0)
        progress.report("Raising the worst off")
        reached = int(points[choices.is_made & is_real].min())
        at_most = int(points[is_real].max())
        while True:
            is_sure = choices.is_made & is_real
            is_sure[choices.in_doubt(np.arange(len(points)))] = False
            at_most = int(points[is_sure].min(initial=at_most))
            values, counts = choices.in_doubt(points), choices.in_doubt(is_real)
            levels = values[counts & (reached < values) & (values < at_most)]
            if reached < at_most and self.deadline.stops_work():
                return Reached(False, at_most)
            level = at_most
            if len(levels):
                level = int(np.partition(levels, len(levels) // 2)[len(levels) // 2])
            elif reached >= at_most:
                level = reached
            if self.stages.fewest(counts & (values < level), only_if_none=True):
                if level == reached:
                    return Reached(True, reached)
                reached = int(points[choices.is_made & is_real].min())
            else:
                at_most = int(levels.max(initial=reached, where=levels < level))

    def _even_sizes(self) -> Reached:
        choices = self.stages.choices
        flow, sizes = choices.trunks.flow, choices.trees.sizes
        progress.report("Evening out the sizes")
        self.stages.even_out(sizes)
        return Reached(True, int((flow[sizes] ** 2).sum()))
