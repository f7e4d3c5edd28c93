"""The solvers, with what every call to them shares: the record, the lots, the time, the effort."""

from dataclasses import dataclass

import numpy as np

from evenmatch.core.arrays import Floats, Ints
from evenmatch.core.lots import Lots
from evenmatch.runtime.deadline import Deadline
from evenmatch.solvers.linear import diving
from evenmatch.solvers.linear.drafting import draft
from evenmatch.solvers.linear.guiding import Guide
from evenmatch.solvers.linear.lp import FINE, ROUGH
from evenmatch.solvers.linear.mip import NEVER, Found, solve_mip
from evenmatch.solvers.linear.model import Model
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
        self.better(costs, Found(None, 0), found)

    def draft_from(self, point: Floats | None) -> None:
        """So that a time limit finds something of the relaxation in the record."""
        if point is not None and len(self.dislike):
            shares, spread = point[: len(self.dislike)], np.ptp(self.dislike) + 1
            dislike = self.dislike / spread - (shares > 0.01) - (shares > 0.5)
            self.record.offer(draft(self.record.groups, dislike, self.lots))

    def solve(self, model: Model, costs: Ints, known: Found) -> Found:
        """The model as a whole. It must have every point that is cheaper than the known one."""
        found = solve_mip(model, costs, known, self.effort, self.lots, self.deadline)
        point = self.better(costs, known, found.point).point
        floor = min(found.floor, NEVER if point is None else int(costs @ point))
        return Found(point, max(known.floor, floor))

    def walk(self, guide: Guide, known: Found) -> Found:
        sweeps = round(SWEEPS * self.effort)
        point = walk(guide, known.floor, sweeps, self.lots, self.deadline)
        return self.better(guide.costs, known, point)

    def better(self, costs: Ints, known: Found, point: Ints | None) -> Found:
        """The record is offered the point too."""
        if point is None:
            return known
        self.record.offer(point[: len(self.dislike)] > 0, wins_ties=True)
        isbetter = known.point is None or costs @ point < costs @ known.point
        return Found(point, known.floor) if isbetter else known
