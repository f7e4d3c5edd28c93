"""The cheapest cycle through a step, which is how the best flow that takes it differs.

Each packing of measures is searched on just the arcs whose net cost was 0 in those before it.
"""

from contextlib import suppress
from functools import cached_property

import numpy as np

from evenmatch.core.arrays import Flags, Ints
from evenmatch.solvers.margins.distances import Trips, distances
from evenmatch.solvers.margins.packing import Packing, packings_of
from evenmatch.solvers.margins.paths import FAR, Budget, GaveUp, Graph, lower
from evenmatch.solvers.margins.residual import Residual
from evenmatch.solvers.margins.terms import Known, Margins

# Easings are asked about after every matching, so they get less.
_WORK, _WORK_FOR_EASINGS, _WORK_FOR_A_PAIR = 10**9, 5 * 10**7, 100
_FIRST_HORIZON = 3
# The first label of a node that the root may not reach. No path costs half as much.
_HIGH = 2**59


class _Rung:
    """Some steps, with prices that leave none of them a net cost below 0 in the first packing."""

    def __init__(self, packings: list[Packing], steps: Ints, root: int, budget: Budget) -> None:
        self.packings, self.steps, self.root = packings, steps, root
        graph = packings[0].graph(steps)
        if packings[0].is_bottleneck:
            lower(graph, labels := graph.labels_from(root), budget)
            self.graph, self.prices, self.from_root = graph, np.zeros_like(labels), labels
            return
        # With the distances from the root as prices, every search from there is already done.
        self.prices = graph.labels_from(root, _HIGH)
        is_likely = graph.cost <= 0
        if 4 * np.count_nonzero(is_likely) > len(steps):  # as with points, so it shows little
            is_likely = steps >= packings[0].residual.n_pairs
        self.graph = graph._replace(cost=lower(graph, self.prices, budget, is_likely=is_likely))
        is_far = self.prices > _HIGH // 2
        self.from_root = is_far * np.int64(FAR)
        if is_far.any():
            across = np.flatnonzero(self.graph.cost > _HIGH // 2)
            excess = self.graph.cost[across].min(initial=_HIGH)
            self.prices[is_far] -= excess
            self.graph.cost[across] -= excess

    def below(self, is_kept: Flags, budget: Budget) -> "_Rung":
        return _Rung(self.packings[1:], self.steps[is_kept], self.root, budget)


class Cycles:
    """It raises `GaveUp` if the baseline is not best. `WorstOff` is seen to fall, never to rise."""

    def __init__(self, residual: Residual, horizon: int = _FIRST_HORIZON) -> None:
        self.residual, self._horizon = residual, horizon
        packings, budget = packings_of(residual, horizon), self._budget(_WORK)
        self._ladder = [_Rung(packings, residual.steps, residual.root, budget)]
        for _ in packings[1:]:
            self._ladder.append(self._ladder[-1].below(self._ladder[-1].graph.cost == 0, budget))

    def margins(self, steps: Ints, *, is_optional: bool) -> Margins:
        """The steps make pairs, or none does. One that `is_optional` is taken only for a gain."""
        margins = Margins.blank(len(steps))
        budget = self._budget(_WORK_FOR_EASINGS if is_optional else _WORK)
        due = [(self._ladder, np.arange(len(steps)))]
        with suppress(GaveUp):
            while due:
                ladder, rows = due.pop()
                rung, is_last = ladder[0], len(ladder[0].packings) == 1
                asked = rung.packings[0].graph(steps[rows]).net(rung.prices)
                limit = (
                    (1 - is_last - asked.cost).clip(0) if is_optional else np.full(len(rows), FAR)
                )
                back = distances(
                    rung.graph,
                    Trips(asked.head, asked.tail, limit),
                    rung.from_root,
                    rung.root,
                    budget,
                )
                costs, has_none = asked.join(asked.cost, back), back == limit
                found = rung.packings[0].margins(costs * ~has_none)
                found.known[has_none] = Known.EXACT if is_optional else Known.BARRED
                is_tied = (costs == 0) & ~has_none & (not is_last)
                margins.put(rows[~is_tied], found.among(~is_tied))
                if len(level := np.flatnonzero(is_tied & (back == 0))):
                    rest = ladder[1:] or [rung.below(rung.graph.cost == 0, budget)]
                    due.append((rest, rows[level]))
                if len(uneven := np.flatnonzero(is_tied & (back > 0))):
                    is_level, below = _levelled(rung, asked.among(uneven), budget)
                    due += [([below], rows[uneven[is_level]])]
                    due += [(ladder, rows[uneven[~is_level]])] * (not is_level.all())
        if len(rows := np.flatnonzero(margins.step < 0)):
            margins.put(rows, Margins.blank(1))
            with suppress(GaveUp):
                margins.put(rows, self._further.margins(steps[rows], is_optional=is_optional))
        return margins

    @cached_property
    def _further(self) -> "Cycles":
        return Cycles(self.residual, 4 * self._horizon)

    def _budget(self, work: int) -> Budget:
        return Budget(work + _WORK_FOR_A_PAIR * self.residual.n_pairs)


def _levelled(rung: _Rung, asked: Graph, budget: Budget) -> tuple[Flags, _Rung]:
    """For arcs whose best cycles cost 0, prices under which those cycles cost 0 all along.

    Two of them may gain together, so the prices serve only some. The first is among them.
    """
    graph, labels = rung.graph.plus(asked), np.zeros(asked.n_nodes, np.int64)
    n_arcs = len(rung.steps)
    is_free = lower(graph, labels, budget, may_drop=np.arange(len(graph.tail)) > n_arcs) == 0
    return is_free[n_arcs:], rung.below(is_free[:n_arcs], budget)
