"""Searches all the stable matchings: to meet the minimums, and for the best. It is NP-hard."""

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from evenmatch.core.acceptable import AcceptablePairs
from evenmatch.core.arrays import Ints
from evenmatch.core.job import Job
from evenmatch.core.lists import UNPLACED
from evenmatch.core.ties import break_ties
from evenmatch.runtime import progress
from evenmatch.runtime.deadline import Deadline
from evenmatch.solvers.cpsat import run_cp_sat
from evenmatch.solvers.flows import COST_RANGE
from evenmatch.solvers.network import Network
from evenmatch.solvers.seating_model import MOST_PAIRS
from evenmatch.stable.supervised import best_with_supervisors
from evenmatch.stable.tied.best import Best
from evenmatch.stable.tied.improve import improve
from evenmatch.stable.tied.maximize import maximize
from evenmatch.stable.tied.shaking import Shaker
from evenmatch.stable.tied.stable_model import StableModel

# CP-SAT settles a market this small at once.
_FEW_PAIRS = 300
# The local search stops after this many moves for each pair without a gain.
_PATIENCE = 100
_RESTARTS = 30
# Shares of the time left. What remains at the end is for checking and writing the result.
_SEARCHING, _SHAKING = 0.85, 0.7


class Search:
    def __init__(self, job: Job, partners: Ints, objective: str) -> None:
        self._job = replace(job.untraced(), deadline=Deadline(job.deadline.remaining * _SEARCHING))
        self.best, self._pairs = Best(job, partners, objective), AcceptablePairs.of(job.profile)
        left, right = (ranks.astype(np.int64) for ranks in self._pairs[2:])
        self._weights = {"left": left, "right": right}.get(objective, left + right)
        self._was_cut_short = False
        if job.residual.has_supervisors or not self.best.meets_minimums:
            self._bound_without_stability()

    @property
    def ran_out_of_time(self) -> bool:
        return self._was_cut_short or self._job.deadline.was_hit

    def meet_minimums(self) -> bool:
        """Whether that is settled: by a matching that meets them, or a proof that none does."""
        best = self.best
        if not best.meets_minimums and len(self._pairs.person) > _FEW_PAIRS:
            if self._job.residual.has_supervisors:
                self._restart(for_minimums_only=True)
            else:
                self._shake()
        if not best.meets_minimums and (model := self._stable_model()):
            model.hint(best.partners)
            if solver := run_cp_sat(model.model, self._job.lots, self._job.deadline, False):
                best.offer(model.partners(solver))
            return best.meets_minimums or not self._job.deadline.was_hit
        return best.meets_minimums

    def maximize(self) -> None:
        if self._job.residual.has_supervisors:
            self._maximize_with_supervisors()
        else:
            maximize(self._job, self.best)

    def _maximize_with_supervisors(self) -> None:
        best = self.best
        if not self._is_at_bounds() and len(self._pairs.person) > _FEW_PAIRS:
            self._restart(for_minimums_only=False)
        if self._is_at_bounds():
            best.least = best.cost
        if best.is_proved or not (model := self._stable_model()):
            return
        everyone = model.total(range(len(model.paired)))
        if best.placed < best.most:
            model.model.add(everyone >= best.placed)
            if solver := self._solved(model, -everyone):
                best.most = min(best.most, round(-solver.best_objective_bound))
        if best.placed == best.most and not self._job.deadline.stops_work():
            progress.report("Searching for the best ranks")
            model.model.add(everyone == best.placed)
            self._solved(model, model.cost(best.objective))
            best.least = 0 if self._job.deadline.was_hit else best.cost

    def _is_at_bounds(self) -> bool:
        best = self.best
        made = best.partners[self._pairs.person] == self._pairs.place
        is_linear = best.objective in ("left", "right", "egalitarian")
        is_least = is_linear and self._weights[made].sum() == self._least_weight
        return best.placed == best.most and bool(is_least or best.cost == 0)

    def _bound_without_stability(self) -> None:
        """The most that any matching places, and the least weight of one that does."""
        job, seats, n = self._job, self._job.profile.seats, len(self.best.partners)
        network = Network.of(job.residual, np.zeros_like(seats), seats)
        fits = network.cost_of_no_place(self._weights) * (n + network.n_nodes) < COST_RANGE
        weights, anyone = self._weights * fits, np.ones(n, np.bool_)
        made = network.cheapest_pairs(
            self._pairs.person, self._pairs.place, weights, anyone, job.lots
        )
        self.best.most, self._least_weight = int(made.sum()), int(weights[made].sum())

    def _shake(self) -> None:
        shaker = Shaker(self._job, self._pairs, self._weights, self.best.partners)
        deadline, size = Deadline(self._job.deadline.remaining * _SHAKING), len(self._pairs.person)
        moves, idle, least = min(5_000_000 // size + 1, 1000), 0, shaker.score.tolist()
        while idle < _PATIENCE * size and least[0] and not deadline.stops_work():
            shaker.run(moves)
            score = shaker.score.tolist()
            idle, least = (0 if score[:2] < least[:2] else idle + moves), score
            progress.report(f"Searching among the ties: the minimums lack {least[0]:,}")
        self._was_cut_short |= deadline.was_hit
        self.best.offer(shaker.best)

    def _restart(self, for_minimums_only: bool) -> None:
        """Break the ties towards the best matching, with a few people shaken loose."""
        deadline, best = Deadline(self._job.deadline.remaining * _SHAKING), self.best
        job, n, idle = replace(self._job, deadline=deadline), len(best.partners), 0
        while idle < _RESTARTS and not deadline.stops_work():
            before, kept = best.partners, best.partners.copy()
            kept[job.lots.order(n)[: 1 + job.lots.pick(n // 10 + 1)]] = UNPLACED
            drawn = replace(job, profile=break_ties(job, kept))
            priority = job.lots.order(n) + n * (kept == UNPLACED)
            partners, _ = best_with_supervisors(drawn, "left", priority)
            best.offer(improve(job, partners, "left", is_stable=True)[0])
            idle = idle + 1 if best.partners is before else 0
            if best.meets_minimums and (for_minimums_only or self._is_at_bounds()):
                break
        self._was_cut_short |= deadline.was_hit

    def _stable_model(self) -> StableModel | None:
        if len(self._pairs.person) > MOST_PAIRS or self._job.deadline.stops_work():
            return None
        progress.report(f"Searching by CP-SAT, from {self.best.placed:,} placed")
        return self._model

    @cached_property
    def _model(self) -> StableModel:
        return StableModel(self._job, self._pairs)

    def _solved(self, model: StableModel, aim: object) -> Any:
        model.hint(self.best.partners)
        model.model.minimize(aim)
        if solver := run_cp_sat(model.model, self._job.lots, self._job.deadline):
            self.best.offer(model.partners(solver))
        return solver
