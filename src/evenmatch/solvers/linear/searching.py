"""Looks for a cheap point in whole numbers, near a fractional one or near the best so far."""

from dataclasses import dataclass

import numpy as np

from evenmatch.core.arrays import Floats, Ints
from evenmatch.core.lots import Lots
from evenmatch.runtime.deadline import Deadline
from evenmatch.solvers.linear import rounding
from evenmatch.solvers.linear.drafting import draft
from evenmatch.solvers.linear.lp import EXACT, FINE
from evenmatch.solvers.linear.mip import Found, solve_mip
from evenmatch.solvers.linear.model import Model
from evenmatch.solvers.linear.prices import Prices
from evenmatch.solvers.linear.record import Record
from evenmatch.solvers.linear.relaxing import Relaxation, relax

#: Counts of free variables: CP-SAT needs no help; the least share that it is given; the most.
FEW, SHARE, MOST = 400, 1000, 200_000
#: The usual tolerance can tell apart all sums below this.
COARSE = 100_000


@dataclass
class Search:
    #: It is offered each choice that is found.
    record: Record
    #: By bundle, lower where it is more likely to be made.
    dislike: Floats
    lots: Lots
    deadline: Deadline
    #: For each call to CP-SAT.
    effort: float = 1.0

    @property
    def largest_share(self) -> float:
        return min(MOST, 5 * SHARE * self.effort)

    def relax(self, model: Model, costs: Ints, tolerance: float = FINE) -> Relaxation | None:
        hint, is_made = np.full(len(costs), -np.inf), self.record.is_made
        hint[: len(self.dislike)] = np.where(is_made is not None and is_made, -np.inf, self.dislike)
        return relax(model, costs, tolerance, hint, self.lots, self.deadline)

    def draft_from(self, point: Floats | None) -> None:
        """So that a time limit finds something of the relaxation in the record."""
        if point is not None and len(self.dislike):
            shares, spread = point[: len(self.dislike)], np.ptp(self.dislike) + 1
            dislike = self.dislike / spread - (shares > 0.01) - (shares > 0.5)
            self.record.offer(draft(self.record.groups, dislike, self.lots))

    def solve(self, model: Model, costs: Ints, known: Found) -> Found:
        """The model as a whole. The known point must be one of its own."""
        found = solve_mip(model, costs, known, self.effort, self.lots, self.deadline)
        if found.point is not None:
            self._offer(found.point)
        return Found(_better(costs, known.point, found.point), max(known.floor, found.floor))

    def round(self, model: Model, costs: Ints, relaxation: Relaxation, known: Found) -> Found:
        """Keeps most of the people who are whole in the relaxation, and decides the others."""
        if relaxation.point is None or known.is_best(costs) or self.deadline.stops_work():
            return known
        lots, deadline = self.lots, self.deadline
        is_hasty = model.n_free > 8 * self.largest_share
        settled, *relaxed = rounding.with_switches_set(
            model, costs, (relaxation.point, relaxation.duals), is_hasty, lots, deadline
        )
        face = rounding.optima(settled, costs, *relaxed)
        point = rounding.corner(face, relaxed[0], lots, deadline)
        is_split, whole = rounding.is_split(point), np.rint(point).astype(np.int64)
        if model.holds(whole):
            self._offer(whole)
            if (known := Found(_better(costs, known.point, whole), known.floor)).is_best(costs):
                return known
        for wider, share in (face, SHARE), (settled, 2 * SHARE), (model, 8 * SHARE):
            part = wider.fixing(~wider.around(is_split, share, lots), point)
            if part.n_free > MOST or deadline.stops_work():
                break
            if part.n_free == model.n_free and wider is not face:
                return self.solve(model, costs, known)
            if (found := self.solve(part, costs, Found(None, known.floor)).point) is not None:
                return Found(_better(costs, known.point, found), known.floor)
        return known

    def sharpen(self, costs: Ints, prices: Prices, known: Found) -> tuple[Prices, Found]:
        """Where the costs are so fine that the solver's tolerance shows, starts again exactly."""
        if known.point is None or known.is_best(costs) or abs(costs) @ abs(known.point) < COARSE:
            return prices, known
        exact = self.relax(prices.narrowed(int(costs @ known.point)), costs, EXACT)
        if exact is None or exact.prices.floor < prices.floor:
            return prices, known
        known = Found(known.point, max(known.floor, exact.prices.floor))
        rounded = self.round(
            exact.prices.narrowed(known.floor), costs, exact, Found(None, known.floor)
        )
        return exact.prices, Found(_better(costs, known.point, rounded.point), known.floor)

    def improve(self, costs: Ints, prices: Prices, known: Found) -> Found:
        """Decides some people again, and more of them when that fails, until it has everyone."""
        share, nobody = 2 * SHARE, np.zeros(len(costs), bool)
        while not known.is_best(costs) and not self.deadline.stops_work():
            best = known.point
            model = prices.model if best is None else prices.narrowed(int(costs @ best))
            if model.n_free <= (MOST if best is None else share):
                return self.solve(model, costs, known)
            if best is None or share > self.largest_share:
                break
            part = model.fixing(~model.around(nobody, share, self.lots), best)
            known = Found(self.solve(part, costs, known).point, known.floor)
            share *= 2 if known.point is best else 1
        return known

    def _offer(self, point: Ints) -> None:
        self.record.offer(point[: len(self.dislike)] > 0, wins_ties=True)


def _better(costs: Ints, first: Ints | None, second: Ints | None) -> Ints | None:
    if first is None or second is None:
        return second if first is None else first
    return second if costs @ second < costs @ first else first
