"""Searches the stable matchings of lists with ties, for the most placed and then the least cost.

It is NP-hard. The work goes in rounds of growing length. Each has some local searches and one
attempt at a proof, side by side, and all start from the best matching of the round before.
"""

import math
from collections.abc import Callable
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from evenmatch.core.arrays import Ints
from evenmatch.core.costs import costs_from
from evenmatch.core.job import Job
from evenmatch.core.lots import Lots
from evenmatch.runtime import progress
from evenmatch.runtime.deadline import Deadline
from evenmatch.runtime.kernels import stay_compiled
from evenmatch.solvers.cpsat import attempt
from evenmatch.solvers.seating_model import MOST_PAIRS
from evenmatch.stable.tied.aims import Aim
from evenmatch.stable.tied.best import Best
from evenmatch.stable.tied.bounds import largest_matching, least_cost
from evenmatch.stable.tied.crew import run_round
from evenmatch.stable.tied.cutoffs.branching import Brancher
from evenmatch.stable.tied.cutoffs.layout import Layout
from evenmatch.stable.tied.cutoffs.walks import Walk, annealed, pressed
from evenmatch.stable.tied.pruning import Pruned
from evenmatch.stable.tied.stable_model import StableModel

_PRUNING_ROUNDS = 500
# CP-SAT usually settles so few pairs before anything could be compiled.
_FEW_PAIRS = 1000
# Annealing and branching take one place at a time. They suit places with several seats.
_MOST_PAIRS_BY_PLACE, _SEVERAL_SEATS = 60_000, 3
# Steps of work: about a second's, and the first round's, in all and for each pair.
_SECOND, _FIRST_WORK, _FIRST_WORK_PER_PAIR = 400_000_000, 25_000_000, 1000
# Where no proof is in reach, the search ends after so many rounds without a gain.
_PATIENCE = 4
# The share of the time that placing may take, before the objective has its turn.
_PLACING = 0.75


class _Found(NamedTuple):
    partners: Ints | None
    #: A limit on the number placed or on the cost, whichever was sought.
    bound: int | None = None


_Task = Callable[[Deadline], _Found]


def maximize(job: Job, best: Best) -> None:
    """Improve `best`, which meets the minimums, and its bounds. There are no supervisors."""
    pruned = Pruned.of(job, _PRUNING_ROUNDS)
    best.most = largest_matching(job, pruned.pairs)
    rounds, placing = _Rounds(job, pruned, best), Deadline(job.deadline.remaining * _PLACING)
    rounds.run(placing, is_placing=True)
    best.least = least_cost(job, pruned, best.objective, best.placed) if best.cost else 0
    rounds.run(job.deadline, is_placing=False)
    job.deadline.was_hit |= placing.was_hit


class _Rounds:
    def __init__(self, job: Job, pruned: Pruned, best: Best) -> None:
        self._job, self._pairs, self._pruned, self._best = job, pruned.pairs, pruned, best
        self._size, self._is_placing = len(pruned.pairs.person), True
        seats = job.profile.seats
        self._goes_by_place = self._size <= _MOST_PAIRS_BY_PLACE and min(
            seats.sum(), len(job.people)
        ) >= _SEVERAL_SEATS * np.count_nonzero(seats)

    def run(self, deadline: Deadline, is_placing: bool) -> None:
        best, self._is_placing = self._best, is_placing
        if self._size <= _FEW_PAIRS and self._goes_on(deadline):
            self._take(self._solver(_SECOND // 2)(deadline))
        work, number, idle = max(_FIRST_WORK, _FIRST_WORK_PER_PAIR * self._size), 0, 0
        can_prove = self._size <= MOST_PAIRS
        while (can_prove or idle < _PATIENCE) and self._goes_on(deadline):
            stay_compiled()
            # Later rounds have more walks as well as longer ones, for machines with many cores.
            count = 2 << max(number - 4, 0) // 2
            tasks = [self._walker(2 * work // count) for _ in range(count)]
            if can_prove and number >= 2 and (is_placing or best.placed == best.most):
                tasks[: count // 2] = [self._prover(work)]
            before = best.placed, 0 if is_placing else best.cost
            run_round(tasks, self._take, deadline)
            idle = idle + 1 if before == (best.placed, 0 if is_placing else best.cost) else 0
            work, number = 2 * work, number + 1

    @property
    def _is_done(self) -> bool:
        best = self._best
        return best.placed == best.most if self._is_placing else best.cost <= best.least

    def _goes_on(self, deadline: Deadline) -> bool:
        best = self._best
        if self._is_done or deadline.stops_work():
            return False
        aim = "Searching among the ties" if self._is_placing else "Searching for the best ranks"
        progress.report(f"{aim}: {best.placed:,} placed, of at most {best.most:,}")
        return True

    def _take(self, found: _Found) -> bool:
        best, placed = self._best, self._best.placed
        if found.partners is not None:
            best.offer(found.partners)
        if best.placed > placed:
            best.least = 0
        elif found.bound is not None and not self._is_placing:
            best.least = max(best.least, found.bound)
        if found.bound is not None and self._is_placing:
            best.most = max(min(best.most, found.bound), best.placed)
        return self._is_done

    @cached_property
    def _layout(self) -> Layout:
        return Layout.of(self._job, self._pruned)

    @cached_property
    def _brancher(self) -> Brancher:
        return Brancher(self._layout, self._best.most, self._own_lots())

    @cached_property
    def _model(self) -> StableModel:
        return StableModel(self._job, self._pairs, is_tight=True)

    def _own_lots(self) -> Lots:
        return Lots(self._job.lots.pick(2**63))

    def _walker(self, work: int) -> _Task:
        best, layout, aim = self._best, self._layout, None
        if not self._is_placing:
            ranks = layout.left_rank * layout.is_pair, layout.right_rank
            aim = Aim.of(best.objective, *ranks, self._job.residual.pinned_costs, best.cost)
        walk = annealed if self._goes_by_place else pressed
        steps = walk(layout, aim, layout.held(best.partners), work, self._own_lots())
        return partial(self._follow, steps, (-best.most, math.inf if aim is None else best.least))

    def _follow(self, walk: Walk, enough: tuple[int, float], deadline: Deadline) -> _Found:
        layout, least, partners = self._layout, (1, 0), None
        is_pair, pinned = layout.is_pair > 0, self._job.residual.pinned_costs
        for held in () if deadline.stops_work() else walk:
            if held is not None:
                made = held[is_pair[held]]
                costs = costs_from(layout.left_rank[made], layout.right_rank[made]) + pinned
                score = -len(made), getattr(costs, self._best.objective)
                if score < least:
                    least, partners = score, layout.partners(held)
            if least <= enough or deadline.stops_work():
                break
        return _Found(partners)

    def _prover(self, work: int) -> _Task:
        # Branching would have to know of leftovers to keep the minimums.
        if not (self._is_placing and self._goes_by_place) or self._job.residual.minimums.any():
            return self._solver(work)
        brancher, enough = self._brancher, (-self._best.most, math.inf)
        steps = brancher.search(self._best.placed, work)
        return lambda deadline: _Found(
            self._follow(steps, enough, deadline).partners, brancher.bound
        )

    def _solver(self, work: int) -> _Task:
        """It looks only for what beats the best, so that finding nothing is the proof."""
        from ortools.sat.python import cp_model

        best, model, is_placing = self._best, self._model, self._is_placing
        everyone, lots = model.total(range(self._size)), self._own_lots()
        aim, value = (
            (-everyone, -best.placed) if is_placing else (model.cost(best.objective), best.cost)
        )
        model.hint(best.partners)
        copy = model.model.clone()
        copy.add(everyone <= best.most if is_placing else everyone == best.placed)
        copy.add(aim <= value)
        copy.minimize(aim)

        def solve(deadline: Deadline) -> _Found:
            solver, status = attempt(
                copy, lots, deadline, True, max_deterministic_time=work / _SECOND
            )
            if status != cp_model.OPTIMAL:
                deadline.stops_work()
            if status == cp_model.UNKNOWN:
                return _Found(None)
            bound = math.ceil(solver.best_objective_bound - 1e-6)
            return _Found(model.partners(solver), -bound if is_placing else bound)

        return solve
