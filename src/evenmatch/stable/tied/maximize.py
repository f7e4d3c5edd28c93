"""Searches all the stable matchings of lists with ties, or with supervisors. It is NP-hard."""

from dataclasses import replace
from typing import Any

import numpy as np

from evenmatch.core.acceptable import AcceptablePairs
from evenmatch.core.arrays import Ints
from evenmatch.core.job import Job
from evenmatch.core.lists import UNPLACED, count_placed
from evenmatch.core.ties import break_ties
from evenmatch.runtime import progress
from evenmatch.runtime.deadline import Deadline
from evenmatch.solvers.cpsat import run_cp_sat
from evenmatch.solvers.flows import COST_RANGE
from evenmatch.solvers.leftovers import meets_minimums
from evenmatch.solvers.network import Network
from evenmatch.solvers.seating_model import MOST_PAIRS
from evenmatch.stable.supervised import best_with_supervisors
from evenmatch.stable.tied.improve import improve
from evenmatch.stable.tied.shaking import Shaker
from evenmatch.stable.tied.stable_model import StableModel

# CP-SAT settles a market this small at once.
_FEW_PAIRS = 300
# The local search stops after this many moves for each pair without a gain.
_PATIENCE_FOR_PLACING, _PATIENCE_FOR_RANKS = 100, 5
_RESTARTS = 30
# Shares of the time left. What remains at the end is for checking and writing the result.
_SEARCHING, _SHAKING, _POLISHING = 0.85, 0.7, 0.3


class Search:
    """Holds the best stable matching so far: by minimums, then people placed, then `objective`."""

    def __init__(self, job: Job, partners: Ints, objective: str) -> None:
        self.partners, self.meets_minimums = partners, meets_minimums(job, partners)
        self._job = replace(job.untraced(), deadline=Deadline(job.deadline.remaining * _SEARCHING))
        self._objective, self._pairs = objective, AcceptablePairs.of(job.profile)
        left, right = (ranks.astype(np.int64) for ranks in self._pairs[2:])
        self._weights = {"left": left, "right": right}.get(objective, left + right)
        self._model: StableModel | None = None
        self._was_cut_short = False
        #: No stable matching places more, pins apart.
        self.most, self._least_weight = self._ignoring_stability()
        self.is_proved = False

    @property
    def placed(self) -> int:
        return count_placed(self.partners)

    @property
    def ran_out_of_time(self) -> bool:
        return self._was_cut_short or self._job.deadline.was_hit

    def meet_minimums(self) -> bool:
        """Whether that is settled: by a matching that meets them, or a proof that none does."""
        if not self.meets_minimums:
            self._search_locally(for_minimums_only=True)
        if not self.meets_minimums and (model := self._stable_model()):
            model.hint(self.partners)
            if solver := run_cp_sat(model.model, self._job.lots, self._job.deadline, False):
                self._offer(model.partners(solver))
            return self.meets_minimums or not self._job.deadline.was_hit
        return self.meets_minimums

    def maximize(self) -> None:
        if not self._is_at_bounds():
            self._search_locally(for_minimums_only=False)
        self.is_proved = self._is_at_bounds()
        if self.is_proved or not (model := self._stable_model()):
            return
        everyone = model.total(range(len(model.paired)))
        if self.placed < self.most:
            model.model.add(everyone >= self.placed)
            if solver := self._solved(model, -everyone):
                self.most = min(self.most, round(-solver.best_objective_bound))
        if self.placed == self.most and not self._job.deadline.stops_work():
            progress.report("Searching for the best ranks")
            model.model.add(everyone == self.placed)
            self._solved(model, model.cost(self._objective))
            self.is_proved = not self._job.deadline.was_hit

    def _score(self, partners: Ints) -> tuple[int, int]:
        cost = getattr(self._job.costs(partners), self._objective)
        return -count_placed(partners), cost

    def _offer(self, partners: Ints) -> None:
        is_better = not self.meets_minimums or self._score(partners) < self._score(self.partners)
        if is_better and meets_minimums(self._job, partners):
            self.partners, self.meets_minimums = partners, True

    def _is_at_bounds(self) -> bool:
        made = self.partners[self._pairs.person] == self._pairs.place
        is_linear = self._objective in ("left", "right", "egalitarian")
        is_least = is_linear and self._weights[made].sum() == self._least_weight
        return self.placed == self.most and bool(is_least or self._score(self.partners)[1] == 0)

    def _ignoring_stability(self) -> tuple[int, int]:
        """The most that any matching places, and the least weight of one that does."""
        job, seats, n = self._job, self._job.profile.seats, len(self.partners)
        network = Network.of(job.residual, np.zeros_like(seats), seats)
        fits = network.cost_of_no_place(self._weights) * (n + network.n_nodes) < COST_RANGE
        weights, anyone = self._weights * fits, np.ones(n, np.bool_)
        made = network.cheapest_pairs(
            self._pairs.person, self._pairs.place, weights, anyone, job.lots
        )
        return int(made.sum()), int(weights[made].sum())

    def _search_locally(self, for_minimums_only: bool) -> None:
        if len(self._pairs.person) <= _FEW_PAIRS:
            return
        if self._job.residual.has_supervisors:
            self._restart(for_minimums_only)
            return
        shaker = Shaker(self._job, self._pairs, self._weights, self.partners)
        most_unplaced = len(self.partners) - (0 if for_minimums_only else self.most)
        self._shake(shaker, _PATIENCE_FOR_PLACING, _SHAKING, most_unplaced)
        if not for_minimums_only:
            shaker.turn_to_ranks()
            self._shake(shaker, _PATIENCE_FOR_RANKS, _POLISHING, -1)
        self._offer(shaker.best)

    def _shake(self, shaker: Shaker, patience: int, share: float, most_unplaced: int) -> None:
        deadline, size = Deadline(self._job.deadline.remaining * share), len(self._pairs.person)
        moves, idle, least = min(5_000_000 // size + 1, 1000), 0, shaker.score.tolist()
        while idle < patience * size and (least[0] or least[1] > most_unplaced):
            if deadline.stops_work():
                self._was_cut_short = True
                return
            shaker.run(moves)
            compared = 2 if most_unplaced >= 0 else 3
            score = shaker.score.tolist()
            idle, least = (0 if score[:compared] < least[:compared] else idle + moves), score
            placed = len(self.partners) - least[1]
            progress.report(
                f"Searching among the ties: {placed:,} placed, of at most {self.most:,}"
            )

    def _restart(self, for_minimums_only: bool) -> None:
        """Break the ties towards the best matching, with a few people shaken loose."""
        deadline = Deadline(self._job.deadline.remaining * _SHAKING)
        job, n, idle = replace(self._job, deadline=deadline), len(self.partners), 0
        while idle < _RESTARTS and not deadline.stops_work():
            before, kept = self.partners, self.partners.copy()
            kept[job.lots.order(n)[: 1 + job.lots.pick(n // 10 + 1)]] = UNPLACED
            drawn = replace(job, profile=break_ties(job, kept))
            priority = job.lots.order(n) + n * (kept == UNPLACED)
            partners, _ = best_with_supervisors(drawn, "left", priority)
            self._offer(improve(job, partners, "left", is_stable=True)[0])
            idle = idle + 1 if self.partners is before else 0
            if self.meets_minimums and (for_minimums_only or self._is_at_bounds()):
                break
        self._was_cut_short |= deadline.was_hit

    def _stable_model(self) -> StableModel | None:
        if len(self._pairs.person) > MOST_PAIRS or self._job.deadline.stops_work():
            return None
        progress.report(f"Searching by CP-SAT, from {self.placed:,} placed")
        self._model = self._model or StableModel(self._job, self._pairs)
        return self._model

    def _solved(self, model: StableModel, aim: object) -> Any:
        model.hint(self.partners)
        model.model.minimize(aim)
        if solver := run_cp_sat(model.model, self._job.lots, self._job.deadline):
            self._offer(model.partners(solver))
        return solver
