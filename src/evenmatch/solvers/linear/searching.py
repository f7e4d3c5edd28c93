"""Looks for a cheap point in whole numbers, near a fractional one or near the best so far."""

from dataclasses import dataclass

import numpy as np

from evenmatch.core.arrays import Floats, Ints
from evenmatch.core.lots import Lots
from evenmatch.runtime.deadline import Deadline
from evenmatch.solvers.linear import diving, rounding
from evenmatch.solvers.linear.drafting import draft
from evenmatch.solvers.linear.guiding import Guide
from evenmatch.solvers.linear.lp import EXACT, FINE, ROUGH
from evenmatch.solvers.linear.mip import NEVER, Found, solve_mip
from evenmatch.solvers.linear.model import Model
from evenmatch.solvers.linear.prices import Prices
from evenmatch.solvers.linear.record import Record
from evenmatch.solvers.linear.relaxing import Relaxation, relax
from evenmatch.solvers.linear.walking import walk

#: Counts of free variables: CP-SAT needs no help; the least share that it is given; the most.
FEW, SHARE, MOST = 400, 1000, 200_000
#: The usual tolerance can tell apart all sums below this.
COARSE = 100_000
#: With friends or teams, one place each and more free variables, there are too many gaps to close.
MOST_TO_PROVE = 60_000
#: For a walk at the least effort, and for one that only mends a draft.
SWEEPS, _MENDING_SWEEPS = 1000, 120


@dataclass
class Search:
    #: It is offered each choice that is found.
    record: Record
    #: By bundle, lower where it is more likely to be made.
    dislike: Floats
    lots: Lots
    deadline: Deadline
    has_one_place_each: bool
    #: For each call to CP-SAT.
    effort: float = 1.0

    @property
    def largest_share(self) -> float:
        return min(MOST, 5 * SHARE * self.effort)

    @property
    def has_heavy(self) -> bool:
        return bool(self.record.groups.is_heavy.any())

    def is_beyond_proof(self, model: Model) -> bool:
        return model.n_free > MOST_TO_PROVE and self.has_heavy and self.has_one_place_each

    def relax(self, model: Model, costs: Ints, tolerance: float = FINE) -> Relaxation | None:
        tolerance = ROUGH if self.is_beyond_proof(model) else tolerance
        hint, is_made = np.full(len(costs), -np.inf), self.record.is_made
        hint[: len(self.dislike)] = np.where(is_made is not None and is_made, -np.inf, self.dislike)
        return relax(model, costs, tolerance, hint, self.lots, self.deadline)

    def cut(self, costs: Ints, relaxation: Relaxation, known: Found) -> Relaxation | None:
        """The relaxation again, with cuts. None if they prove that there is no point."""
        model = relaxation.prices.model
        if relaxation.point is None:
            return relaxation
        guide = Guide(model, costs, relaxation.point, relaxation.duals)
        enough = NEVER if known.point is None else int(costs @ known.point)
        tolerance = ROUGH if self.is_beyond_proof(model) else FINE
        tighter = diving.strengthened(guide, enough, tolerance, self.lots, self.deadline)
        again = relaxation if tighter is model else self.relax(tighter, costs)
        return relaxation if again is not None and again.point is None else again

    def mend(self, model: Model, point: Ints) -> None:
        """Offers the record a point near this one, which breaks some rows."""
        costs = (point == 0) * (model.owner >= 0) * 1
        guide = Guide(model, costs, point, np.zeros(len(model.least)))
        found = walk(guide, None, _MENDING_SWEEPS, self.lots, self.deadline)
        self._better(costs, Found(None, 0), found)

    def draft_from(self, point: Floats | None) -> None:
        """So that a time limit finds something of the relaxation in the record."""
        if point is not None and len(self.dislike):
            shares, spread = point[: len(self.dislike)], np.ptp(self.dislike) + 1
            dislike = self.dislike / spread - (shares > 0.01) - (shares > 0.5)
            self.record.offer(draft(self.record.groups, dislike, self.lots))

    def solve(self, model: Model, costs: Ints, known: Found) -> Found:
        """The model as a whole. It must have every point that is cheaper than the known one."""
        found = solve_mip(model, costs, known, self.effort, self.lots, self.deadline)
        point = self._better(costs, known, found.point).point
        floor = min(found.floor, NEVER if point is None else int(costs @ point))
        return Found(point, max(known.floor, floor))

    def walk(self, guide: Guide, known: Found) -> Found:
        sweeps = round(SWEEPS * self.effort)
        point = walk(guide, known.floor, sweeps, self.lots, self.deadline)
        return self._better(guide.costs, known, point)

    def round(self, model: Model, costs: Ints, relaxation: Relaxation, known: Found) -> Found:
        """Keeps most of the people who are whole in the relaxation, and decides the others."""
        if relaxation.point is None or known.is_best(costs) or self.deadline.stops_work():
            return known
        lots, deadline = self.lots, self.deadline
        is_hasty = model.n_free > 8 * self.largest_share
        settled, middle, duals = rounding.with_switches_set(
            model, costs, (relaxation.point, relaxation.duals), is_hasty, lots, deadline
        )
        if self.is_beyond_proof(model):
            return self._dive(Guide(settled, costs, middle, duals), known)
        face = rounding.optima(settled, costs, middle, duals)
        point = rounding.pumped(face, rounding.corner(face, middle, lots, deadline), lots, deadline)
        is_split, whole = rounding.is_split(point), np.rint(point).astype(np.int64)
        if model.holds(whole) and (known := self._better(costs, known, whole)).is_best(costs):
            return known
        guide = Guide(settled, costs, point, duals)

        def part_of(wider: Model, share: int) -> Model:
            return wider.fixing(~wider.around(is_split, share, lots), point)

        found = self._try(part_of(face, SHARE), costs, known.floor)
        for steps in 0.3, 1.2:
            if found is None:
                found = self._try(part_of(guide.near(steps), 3 * SHARE), costs, known.floor)
        if found is None and model.n_free <= 8 * SHARE:
            known = self.solve(model, costs, known)
            return (
                known
                if known.point is not None or known.floor == NEVER
                else self.walk(guide, known)
            )
        if found is None:
            found = self.walk(guide, Found(None, known.floor)).point
        if found is None:
            found = self._try(part_of(model, 8 * SHARE), costs, known.floor)
        return self._better(costs, known, found)

    def _dive(self, guide: Guide, known: Found) -> Found:
        """A dive takes longer and may fail, so the first point comes from a walk alone."""
        if known.point is None or self.effort == 1:
            known = self.walk(guide, known)
        is_heavy = np.zeros(len(guide.costs), bool)
        is_heavy[: len(self.dislike)] = self.record.groups.is_heavy
        if known.is_best(guide.costs):
            return known
        return self.walk(diving.dived(guide, is_heavy, self.lots, self.deadline), known)

    def _try(self, part: Model, costs: Ints, floor: int) -> Ints | None:
        if part.n_free > MOST or self.deadline.stops_work():
            return None
        return self.solve(part, costs, Found(None, floor)).point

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
        return exact.prices, self._better(costs, known, rounded.point)

    def improve(self, costs: Ints, prices: Prices, guide: Guide | None, known: Found) -> Found:
        """Decides some people again, and more of them when that fails, until it has everyone."""
        share, steps, nobody = 2 * SHARE, 0.3, np.zeros(len(costs), bool)
        while not known.is_best(costs) and not self.deadline.stops_work():
            if (best := known.point) is None:
                return (
                    self.solve(prices.model, costs, known) if prices.model.n_free <= MOST else known
                )
            cheaper = prices.narrowed(int(costs @ best) - 1).tightened()
            is_last = share > self.largest_share
            if cheaper.n_free <= share * (2 if is_last else 1):
                return self.solve(cheaper, costs, known)
            if is_last:
                break
            model = prices.narrowed(int(costs @ best)) if guide is None else guide.near(steps, best)
            part = model.fixing(~model.around(nobody, share, self.lots), best)
            known = Found(self.solve(part, costs, known).point, known.floor)
            if known.point is best or part.n_free == model.n_free:
                share, steps = 2 * share, steps * (2 if part.n_free == model.n_free else 1)
        return known

    def _better(self, costs: Ints, known: Found, point: Ints | None) -> Found:
        """The record is offered the point too."""
        if point is None:
            return known
        self.record.offer(point[: len(self.dislike)] > 0, wins_ties=True)
        is_better = known.point is None or costs @ point < costs @ known.point
        return Found(point, known.floor) if is_better else known
