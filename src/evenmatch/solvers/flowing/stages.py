"""The steps from which aims are made. Each leaves only the choices that are best for it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np

from evenmatch.core.arrays import Flags, Ints
from evenmatch.core.lots import Lots
from evenmatch.runtime import progress
from evenmatch.solvers.flowing.choices import Choices, Steps
from evenmatch.solvers.flowing.counting import Counting
from evenmatch.solvers.flowing.descent import Descended, Descent
from evenmatch.solvers.flowing.nesting import Trees
from evenmatch.solvers.flows import COST_RANGE
from evenmatch.solvers.programme import Infeasible, Programme

# How far the counts may move between them, in a first try at evening out. Each unit is an arc.
_FIRST_REACH = 2**17


class Stages:
    def __init__(self, programme: Programme, trees: Trees, lots: Lots, in_rounds: bool) -> None:
        self.choices = Choices(programme, trees, lots)
        self._descent = Descent(self.choices, programme.n_places, lots)
        self._lots, self._owes_rounds = lots, in_rounds
        self._meet_every_least()

    def settle_rounds(self) -> None:
        if not self._lacks_rounds():
            return
        progress.report("Placing as many as possible")
        trees, trunks = self.choices.trees, self.choices.trunks
        most = int(trunks.upper[trees.rounds].max())
        # Only with nothing above the people is one convex cost sure to give the same.
        if most > 1 and (trees.parent[trees.rounds] == trees.root).all():
            self.even_out(trees.rounds, -most)
        else:
            for level in range(1, most + 1):
                self._settle(self._no_costs(), trunks.steps(trunks.filling(trees.rounds, level)))
                if trunks.flow[trees.rounds].max() < level:
                    break
        self._owes_rounds = False

    def minimise(
        self, costs: Ints, *, narrows: bool, is_enough: Callable[[], bool] = lambda: False
    ) -> Descended:
        """The least total after the rounds. `costs` are by pair of the programme."""
        choices, trunks = self.choices, self.choices.trunks
        # One flow is quicker than two, where a weight for the only round can be had.
        if gain := self._lacks_rounds() and self._gain_of_a_place(costs):
            steps = trunks.steps(trunks.filling(choices.trees.rounds, 1, gain))
            self._owes_rounds = not narrows
        else:
            self.settle_rounds()
            steps = trunks.steps()
        costs = np.require(choices.in_doubt(costs), np.result_type(costs, np.int32), ["C", "W"])
        # It starts cold, because the first choice of all took tied pairs in their order.
        found = self._descent.minimise(
            costs, steps, needs_prices=narrows, is_warm=False, is_enough=is_enough
        )
        if narrows and found.is_cheapest:
            choices.keep_cheapest(costs, steps, found.prices)
        return found

    def fewest(self, is_counted: Flags, *, only_if_none: bool = False) -> bool:
        """Make the fewest of these pairs in doubt, and say whether that is none."""
        choices, costs = self.choices, is_counted.astype(np.int32)
        steps = choices.trunks.steps()

        def is_none() -> bool:
            return not (is_counted & choices.pairs.is_made).any()

        if not is_none():
            found = self._descent.minimise(costs, steps, is_enough=is_none)
            if not is_none():
                if not only_if_none:
                    choices.keep_cheapest(costs, steps, found.prices)
                return False
        choices.keep(~is_counted)
        return True

    @contextmanager
    def counting(self, ranks: Ints, *, is_warm: bool = False) -> Iterator[Counting]:
        """For a series of stages, after the rounds. `ranks` are by pair of the programme."""
        ranks, owes_rounds = self.choices.in_doubt(ranks), self._lacks_rounds()
        counting = Counting(
            self.choices, ranks, self._lots, owes_rounds=owes_rounds, is_warm=is_warm
        )
        yield counting
        counting.finish()
        self._owes_rounds = False

    def even_out(self, nodes: Ints, first_cost: int = 0) -> None:
        """The least sum of the squares of these nodes' counts."""
        trunks, costs = self.choices.trunks, self._no_costs()
        reach = 2 + _FIRST_REACH // max(len(nodes), 1)
        lower, upper = trunks.lower[nodes], trunks.upper[nodes]
        while True:
            flow = trunks.flow[nodes]
            lowest, highest = np.maximum(lower, flow - reach), np.minimum(upper, flow + reach)
            steps = trunks.steps(trunks.rising(nodes, lowest, highest, first_cost))
            prices, flow = self._descent.minimise(costs, steps).prices, trunks.flow[nodes]
            if not ((lower < flow) & (flow == lowest) | (flow < upper) & (flow == highest)).any():
                return self.choices.keep_cheapest(costs, steps, prices)
            reach *= 4

    def _meet_every_least(self) -> None:
        trunks, least = self.choices.trunks, self.choices.trees.least
        needy = np.flatnonzero(least)
        if (trunks.flow[needy] < least[needy]).any():
            progress.report("Meeting the minimums")
            steps = trunks.steps(trunks.filling(needy, least[needy]))
            self._descent.minimise(self._no_costs(), steps, needs_prices=False)
            if (trunks.flow[needy] < least[needy]).any():
                raise Infeasible
        trunks.lower[needy] = np.maximum(trunks.lower[needy], least[needy])

    def _lacks_rounds(self) -> bool:
        """They need no flow if everyone has all that they may take."""
        trunks, rounds = self.choices.trunks, self.choices.trees.rounds
        if self._owes_rounds and (trunks.flow[rounds] == trunks.upper[rounds]).all():
            trunks.lower[rounds], self._owes_rounds = trunks.upper[rounds], False
        return self._owes_rounds

    def _gain_of_a_place(self, costs: Ints) -> int:
        """More than any chain of moves that makes room can cost; 0 if no such weight will do."""
        trees = self.choices.trees
        if trees.takes_several:
            return 0
        below = int(trees.is_of_places.sum())
        longest_chain = min(below, trees.root - below) + 1
        gain = (int(costs.max(initial=0)) - int(costs.min(initial=0))) * longest_chain + 1
        return gain if gain * trees.root < COST_RANGE else 0

    def _settle(self, costs: Ints, steps: Steps) -> None:
        self.choices.keep_cheapest(costs, steps, self._descent.minimise(costs, steps).prices)

    def _no_costs(self) -> Ints:
        return np.zeros(len(self.choices.pairs.tail), np.int32)
