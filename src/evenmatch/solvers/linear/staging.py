"""Goes through the stages, and again with more effort, until all are proved or time is up."""

import numpy as np

from evenmatch.core.arrays import Floats, Ints
from evenmatch.core.lots import Lots
from evenmatch.runtime import progress
from evenmatch.runtime.deadline import Deadline
from evenmatch.solvers.linear import searching
from evenmatch.solvers.linear.drafting import draft
from evenmatch.solvers.linear.formulating import Formulation, Stage
from evenmatch.solvers.linear.mip import NEVER, Found
from evenmatch.solvers.linear.model import Model
from evenmatch.solvers.linear.record import Record
from evenmatch.solvers.linear.searching import Search
from evenmatch.solvers.linear.tally import Groups
from evenmatch.solvers.programme import Infeasible


class Staging:
    def __init__(
        self, formulation: Formulation, groups: Groups, record: Record, lots: Lots, limit: Deadline
    ) -> None:
        self._formulation, self._groups, self._record = formulation, groups, record
        self._search = Search(lots, limit, self._offer)

    def run(self) -> None:
        if self._formulation.model.core() is None:
            raise Infeasible
        if self._formulation.model.n_free > searching.FEW:
            self._pass(is_hopeful=True)
        while not self._record.is_proved and not self._search.deadline.stops_work():
            self._pass(is_hopeful=False)
            self._search.effort *= 3

    def _pass(self, *, is_hopeful: bool) -> None:
        """Each stage is capped at the best that is found for it, proved or not.

        A hopeful pass caps each stage but the last at its relaxation's bound instead. That is
        nearly always within reach, so that one search for whole numbers does for them all.
        """
        model, caps, stages = self._formulation.model, list[int](), self._formulation.stages
        for stage in stages:
            if self._record.is_proved or self._search.deadline.stops_work():
                return
            progress.report(stage.activity)
            settled = self._settle(model, stage, caps, is_hopeful and stage is not stages[-1])
            if settled is None:
                return
            model, cap = settled
            caps.append(cap)

    def _settle(
        self, model: Model, stage: Stage, caps: list[int], is_hopeful: bool
    ) -> tuple[Model, int] | None:
        record, search, costs = self._record, self._search, self._formulation.costs(stage)
        floor = max(model.lowest(costs), record.floor(caps))
        found, prices = Found(self._best_in(model), floor), None
        if found.point is not None and costs @ found.point == model.lowest(costs):
            pass
        elif model.n_free <= searching.FEW:
            found = found if _is_done(costs, found) else search.solve(model, costs, found)
        else:
            relaxed, prices = search.relax(model, costs)
            floor = NEVER if prices is None else max(floor, prices.floor)
            if relaxed.point is not None:
                self._draft_from(relaxed.point)
            found = Found(self._best_in(model), floor)
            if prices is not None and is_hopeful and relaxed.point is not None:
                record.prove(caps, floor)
                return prices.capped(floor), floor
            if prices is not None and not _is_done(costs, found):
                found = search.round(model, costs, relaxed, found)
                if found.point is not None or not caps or self._search.effort > 1:
                    found = search.improve(model, costs, prices, found)
        if found.floor == NEVER and not caps:
            raise Infeasible
        record.prove(caps, found.floor)
        if found.point is None:
            return None
        cap = int(costs @ found.point)
        if prices is None or cap == model.lowest(costs):
            return model.capped(costs, cap), cap
        return prices.capped(cap), cap

    def _best_in(self, model: Model) -> Ints | None:
        point = self._record.point
        return point if point is not None and model.holds(point) else None

    def _offer(self, point: Ints) -> None:
        self._record.offer(point[: self._formulation.n_pairs] > 0, wins_ties=True)

    def _draft_from(self, point: Floats) -> None:
        shares, lots = point[: self._formulation.n_pairs], self._search.lots
        dislike = lots.words(len(shares)) / 2**42 - np.round(shares, 2)
        self._record.offer(draft(self._groups, dislike, lots))


def _is_done(costs: Ints, found: Found) -> bool:
    return found.point is not None and bool(costs @ found.point <= found.floor)
