"""Looks for a cheap point in whole numbers, near a fractional one or near the best so far."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from evenmatch.core.arrays import Flags, Floats, Ints
from evenmatch.core.lots import Lots
from evenmatch.runtime.deadline import Deadline
from evenmatch.solvers.linear.lp import Relaxed, solve_lp
from evenmatch.solvers.linear.mip import Found, solve_mip
from evenmatch.solvers.linear.model import SHARED, Model
from evenmatch.solvers.linear.prices import Prices

#: Counts of free variables: CP-SAT needs no help; the least that it is given; the most.
FEW, FIRST_SHARE, MOST = 400, 1000, 200_000
_NEAR = 1e-3


@dataclass
class Search:
    lots: Lots
    deadline: Deadline
    #: It is shown each point that is found.
    offer: Callable[[Ints], None]
    #: For each call to CP-SAT.
    effort: float = 1.0

    def relax(self, model: Model, costs: Ints) -> tuple[Relaxed, Prices | None]:
        """Without prices, the model is proved to have no point."""
        relaxed = solve_lp(model, costs, 1e-6, self.deadline)
        if relaxed.point is None:
            if model.core() is None or Prices(model, 0 * costs, relaxed.duals).floor > 0:
                return relaxed, None
            return relaxed, Prices(model, costs, 0 * relaxed.duals)
        return relaxed, Prices(model, costs, relaxed.duals)

    def solve(self, model: Model, costs: Ints, known: Found) -> Found:
        """The model as a whole. The known point must be one of its own."""
        found = self._mip(model, costs, known)
        return Found(_better(costs, known.point, found.point), max(known.floor, found.floor))

    def round(self, model: Model, costs: Ints, relaxed: Relaxed, known: Found) -> Found:
        """Keeps the people who are whole in the relaxation, and decides the others."""
        if relaxed.point is None:
            return known
        face = _face(model, costs, relaxed.point, relaxed.duals)
        # The relaxation is in the middle of its optima. Random costs lead to a corner.
        point, pull = relaxed.point, self.lots.words(len(costs)) / 2**32
        for tolerance in (1e-4, 0):
            if tolerance and face.n_free < 10_000:
                continue
            corner = solve_lp(face, pull, tolerance, self.deadline).point
            point = point if corner is None else corner
            is_split = self._unsettled(model, point)
            face = face.fixing(~self._around(face, is_split, 2 * FIRST_SHARE), point)
        best, share = known.point, FIRST_SHARE
        for wider in (_face(model, costs, relaxed.point, relaxed.duals), model, model):
            part = wider.fixing(~self._around(wider, is_split, share), point)
            if part.n_free > MOST or self.deadline.stops_work():
                break
            found = self._mip(part, costs, Found(None, known.floor)).point
            best, share = _better(costs, best, found), 3 * share
            if found is not None:
                break
        return Found(best, known.floor)

    def improve(self, model: Model, costs: Ints, prices: Prices, known: Found) -> Found:
        """Decides some people again, and more of them when that fails, until it has everyone."""
        best, share = known.point, 2 * FIRST_SHARE
        while best is None or costs @ best > known.floor:
            if self.deadline.stops_work():
                break
            if best is not None:
                model = prices.narrowed(int(costs @ best))
            if model.n_free <= MOST and (best is None or model.n_free <= share):
                return self.solve(model, costs, Found(best, known.floor))
            if best is None or share > min(MOST, 20_000 * self.effort):
                break
            is_free = self._around(model, np.zeros(len(costs), bool), share)
            found = self._mip(model.fixing(~is_free, best), costs, Found(best, known.floor)).point
            if found is None or costs @ found >= costs @ best:
                share *= 2
            best = _better(costs, best, found)
        return Found(best, known.floor)

    def _mip(self, model: Model, costs: Ints, known: Found) -> Found:
        found = solve_mip(model, costs, known, self.effort, self.lots, self.deadline)
        if found.point is not None:
            self.offer(found.point)
        return found

    def _unsettled(self, model: Model, point: Floats) -> Flags:
        return abs(point - np.rint(point)) > 10 * _NEAR

    def _around(self, model: Model, is_seed: Flags, count: int) -> Flags:
        """The variables of the seeds' owners, and of others by lot who have so many free."""
        is_shared, n_owners = model.owner == SHARED, model.owner.max() + 1
        is_chosen = np.bincount(model.owner[is_seed & ~is_shared], minlength=n_owners) > 0
        free = np.bincount(model.owner[(model.low < model.high) & ~is_shared], minlength=n_owners)
        others = self.lots.order(n_owners)
        others = others[~is_chosen[others]]
        is_chosen[others[np.cumsum(free[others]) - free[others] < count]] = True
        return is_shared | is_chosen[model.owner]


def _face(model: Model, costs: Ints, point: Floats, duals: Floats) -> Model:
    """Roughly, the relaxation's optima."""
    face = model.fixing((point < model.low + _NEAR) | (point > model.high - _NEAR), point)
    sums, small = model.matrix @ point, 1e-5 * max(1, abs(costs).max())
    least = np.where((duals < -small) & (sums > model.most - 0.1), model.most, model.least)
    most = np.where((duals > small) & (sums < model.least + 0.1), model.least, model.most)
    return replace(face, least=least, most=most)


def _better(costs: Ints, first: Ints | None, second: Ints | None) -> Ints | None:
    if first is None or second is None:
        return second if first is None else first
    return second if costs @ second < costs @ first else first
