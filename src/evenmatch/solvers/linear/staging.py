"""Goes through the stages, and again with more effort, until all are proved or time is up."""

from collections.abc import Callable
from typing import NamedTuple

from evenmatch.core.arrays import Floats, Ints
from evenmatch.runtime import progress
from evenmatch.solvers.linear import searching
from evenmatch.solvers.linear.finding import improved, rounded, sharpened
from evenmatch.solvers.linear.formulating import Formulation, Stage
from evenmatch.solvers.linear.guiding import Guide
from evenmatch.solvers.linear.mip import NEVER, Found
from evenmatch.solvers.linear.model import SWITCH, Model
from evenmatch.solvers.linear.record import Record
from evenmatch.solvers.linear.relaxing import Relaxation
from evenmatch.solvers.linear.searching import Search
from evenmatch.solvers.linear.worst_off import Levels
from evenmatch.solvers.programme import Infeasible

#: Only a model that is too large for CP-SAT gets so far, and only with no time limit.
_MOST_EFFORT = 1e6
#: The model with only the points that cost at most so much.
_Capping = Callable[[int], Model]


class _Foothold(NamedTuple):
    """A stage that comes after proved ones alone, so that no pass need start before it."""

    caps: tuple[int, ...]
    model: Model
    relaxation: Relaxation | None = None


def settle_stages(formulation: Formulation, record: Record, search: Search) -> None:
    if record.is_made is None and formulation.model.core() is None:
        raise Infeasible
    foothold = _Foothold((), formulation.model)
    if formulation.model.n_free > searching.FEW:
        foothold = _Pass(formulation, record, search, foothold).run(is_hopeful=True)
    while not record.is_proved and search.effort < _MOST_EFFORT:
        if search.deadline.stops_work():
            return
        foothold = _Pass(formulation, record, search, foothold).run(is_hopeful=False)
        search.effort *= 3


class _Pass:
    """Each stage is capped at the best that is found for it, proved or not.

    A hopeful pass caps most stages at their relaxation's bound instead. That is nearly always
    within reach, so that one search for whole numbers does for the rounds and a whole aim.
    """

    def __init__(
        self, formulation: Formulation, record: Record, search: Search, start: _Foothold
    ) -> None:
        self._formulation, self._record, self._search = formulation, record, search
        self._foothold, self._caps = start, list(start.caps)
        self._model, self._relaxation = start.model, start.relaxation
        #: The last relaxation's point, while the caps are only hopes.
        self._hoped: Floats | None = None

    def run(self, *, is_hopeful: bool) -> _Foothold:
        record, stages = self._record, self._formulation.stages
        for stage in stages[len(self._caps) :]:
            if record.is_proved or self._search.deadline.stops_work():
                break
            progress.report(stage.activity)
            self._model = self._formulation.extended(self._model, stage)
            costs = self._formulation.costs(self._model, stage)
            may_hope = is_hopeful and stage is not stages[-1] and not stage.ends_an_aim
            found, capping = self._settle(stage, costs, is_hopeful, may_hope)
            if found.floor == NEVER and not self._caps:
                raise Infeasible
            record.prove(self._caps, found.floor)
            if len(self._caps) == self._formulation.n_rounds and self._relaxation is not None:
                record.first_prices = [*self._caps], self._relaxation.prices
            if self._caps == record.values[: record.n_proved][: len(self._caps)]:
                self._foothold = _Foothold(tuple(self._caps), self._model, self._relaxation)
            if found.floor == NEVER or (found.point is None and not may_hope):
                break
            self._caps.append(found.floor if found.point is None else int(costs @ found.point))
            if stage is not stages[-1] and not self._search.deadline.stops_work():
                self._model, self._relaxation = capping(self._caps[-1]), None
                if self._model.n_free > searching.FEW:
                    self._model = self._model.tightened()
        return self._foothold

    def _settle(
        self, stage: Stage, costs: Ints, is_hopeful: bool, may_hope: bool
    ) -> tuple[Found, _Capping]:
        model, search, lowest = self._model, self._search, self._model.lowest(costs)
        known = Found(self._record.best_in(model), max(lowest, self._record.floor(self._caps)))

        def plainly(cap: int) -> Model:
            return model.capped(costs, cap)

        if model.n_free <= searching.FEW:
            return known if known.is_best(costs) else search.solve(model, costs, known), plainly
        if stage.points is not None:
            levels, self._hoped = Levels(self._formulation, stage, model, search), None
            missed = self._caps[0] if self._formulation.n_rounds else 0
            found = levels.best(known, self._formulation.most_placed - missed, may_hope)
            return found, lambda cap: levels.at_least(-cap)
        if known.point is not None and costs @ known.point == lowest:
            return known, plainly
        hoped = self._hoped if may_hope else None
        if hoped is not None and len(hoped) == len(costs) and costs @ hoped < lowest + 0.01:
            return Found(None, known.floor), plainly
        relaxation = self._relaxation or search.relax(model, costs)
        if relaxation is not None:
            search.draft_from(relaxation.point)
            if self._wants_cuts(relaxation.prices.floor > lowest, is_hopeful):
                known = Found(self._record.best_in(model), known.floor)
                relaxation = search.cut(costs, relaxation, known)
        if relaxation is None:
            return Found(None, NEVER), plainly
        self._relaxation, model = relaxation, relaxation.prices.model
        prices = relaxation.prices
        known = Found(self._record.best_in(model), max(known.floor, prices.floor))
        is_slow = search.is_beyond_proof(model) and known.floor > lowest
        if may_hope and not known.is_best(costs) and not is_slow:
            self._hoped = relaxation.point
            return Found(None, known.floor), prices.capped
        # The lots of a dive decide which places close, and no later search undoes much of that.
        for _ in range(int(search.effort) if (model.owner == SWITCH).any() else 1):
            if known.is_best(costs) or known.floor == NEVER or search.deadline.stops_work():
                break
            known = rounded(search, model, costs, relaxation, known)
        if known.point is None and self._hoped is not None:
            return known, plainly
        self._hoped = None
        prices, known = sharpened(search, costs, prices, known)
        point, duals, _ = relaxation
        guide = None if point is None else Guide(model, costs, point, duals)
        return improved(search, costs, prices, guide, known), prices.capped

    def _wants_cuts(self, is_raised: bool, is_hopeful: bool) -> bool:
        """The bounds of single people are nearly always within reach, and so is the plainest."""
        search = self._search
        if is_hopeful:
            return is_raised and search.has_heavy and self._model.n_free <= searching.MOST_TO_PROVE
        return is_raised or search.effort > 1
