"""Searches the stable matchings of lists with ties, for the most placed and then the least cost.

It is NP-hard. The work goes in rounds of growing length. Each has some local searches and one
attempt at a proof, side by side, and all start from the best matching of the round before.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from evenmatch.core.arrays import Ints
from evenmatch.core.costs import costs_from
from evenmatch.core.job import Job
from evenmatch.core.lots import Lots
from evenmatch.core.method import Served
from evenmatch.core.ties import break_ties
from evenmatch.runtime import progress
from evenmatch.runtime.deadline import Deadline
from evenmatch.runtime.kernels import stay_compiled
from evenmatch.solvers.cpsat import attempt
from evenmatch.solvers.seating_model import MOST_PAIRS
from evenmatch.stable.best_for_a_side import left_optimal
from evenmatch.stable.tied.aims import Aim
from evenmatch.stable.tied.best import Best
from evenmatch.stable.tied.bounds import largest_matching, least_cost
from evenmatch.stable.tied.crew import run_round
from evenmatch.stable.tied.cutoffs.branching import Brancher
from evenmatch.stable.tied.cutoffs.layout import Layout
from evenmatch.stable.tied.cutoffs.relaxation import work_per_step
from evenmatch.stable.tied.cutoffs.walks import Walk, annealed, pressed
from evenmatch.stable.tied.improve import improve
from evenmatch.stable.tied.pruning import Pruned
from evenmatch.stable.tied.stable_model import StableModel

_PRUNING_ROUNDS = 500
# CP-SAT usually settles so few pairs before anything could be compiled.
_FEW_PAIRS = 1000
# Annealing and branching take one place at a time. They suit few places, or large ones.
_MOST_PAIRS_BY_PLACE, _FEW_PLACES, _SEVERAL_SEATS = 60_000, 300, 4
# Steps of work: about a second's, and the first round's, in all and for each pair.
_SECOND, _FIRST_WORK, _FIRST_WORK_PER_PAIR = 400_000_000, 25_000_000, 1000
# Branching needs short steps, and so many to get anywhere. CP-SAT needs a model.
_LONGEST_STEP, _STEPS_TO_START, _MODELLING_PER_PAIR = 5_000_000, 1000, 20_000
# Where no proof is in reach, the search ends after so many rounds without a gain.
_PATIENCE = 4
# The share of the time that placing may take, before the objective has its turn.
_PLACING = 0.75
_SERVED: dict[str, Served] = {"left": "left", "right": "right"}


class _Found(NamedTuple):
    partners: Ints | None
    #: A limit on the number placed or on the cost, whichever was sought.
    bound: int | None = None
    #: In place of `partners`, a matching that few pairs block.
    nearly_stable: Ints | None = None


_Task = Callable[[Deadline], _Found]


def maximize(job: Job, best: Best) -> None:
    """Improve `best`, which meets the minimums, and its bounds. There are no supervisors."""
    pruned = Pruned.of(job, _PRUNING_ROUNDS)
    best.most = largest_matching(job, pruned.pairs)
    rounds, placing = _Rounds(job, pruned, best), Deadline(job.deadline.remaining * _PLACING)
    first = best.partners
    rounds.run(placing, is_placing=True)
    if best.partners is not first:  # the search for the most placed is blind to ranks
        _offer_improved(job, best, best.partners)
    best.least = least_cost(job, pruned, best.objective, best.placed) if best.cost else 0
    rounds.run(job.deadline, is_placing=False)
    job.deadline.was_hit |= placing.was_hit or rounds.lacked_time


def _offer_improved(job: Job, best: Best, partners: Ints) -> None:
    best.offer(improve(job, partners, _SERVED.get(best.objective, "both"), is_stable=True)[0])


class _Rounds:
    def __init__(self, job: Job, pruned: Pruned, best: Best) -> None:
        self._job, self._pairs, self._pruned, self._best = job, pruned.pairs, pruned, best
        self._size, self._is_placing = len(pruned.pairs.person), True
        self._brancher: Brancher | None = None
        self.lacked_time = False
        most_places = max(_FEW_PLACES, best.most // _SEVERAL_SEATS)
        self._goes_by_place = self._size <= _MOST_PAIRS_BY_PLACE and len(job.places) <= most_places

    def run(self, deadline: Deadline, is_placing: bool) -> None:
        best, self._is_placing, self._brancher = self._best, is_placing, None
        if self._size <= _FEW_PAIRS and self._goes_on(deadline):
            self._take(self._solver(_SECOND // 2)(deadline))
        work, number, idle = max(_FIRST_WORK, _FIRST_WORK_PER_PAIR * self._size), 0, 0
        first_most, attempts = best.most, 0
        while (self._size <= MOST_PAIRS or idle < _PATIENCE) and self._goes_on(deadline):
            stay_compiled()
            # Later rounds have more walks as well as longer ones, for machines with many cores.
            count, tasks, walking = 2 << max(number - 4, 0) // 2, [], 2 * work
            # While attempts leave the bound where it was, a better matching is the likelier end.
            proving = work // 4 if attempts and is_placing and best.most == first_most else work
            if number > 0 and (prover := self._prover(work, proving, deadline)):
                tasks, walking, attempts = [prover], walking - proving, attempts + 1
                count //= 1 + (proving == work)
            tasks += [self._walker(walking // count) for _ in range(count)]
            before = best.partners
            run_round(tasks, self._take, deadline)
            work, number, idle = 2 * work, number + 1, idle + 1 if best.partners is before else 0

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
        if found.nearly_stable is not None and not self._job.deadline.stops_work():
            drawn = replace(self._job, profile=break_ties(self._job, found.nearly_stable))
            _offer_improved(self._job, best, left_optimal(drawn).partners)
        if best.placed > placed:
            best.least = 0
        elif found.bound is not None and not self._is_placing:
            best.least = min(max(best.least, found.bound), best.cost)
        if found.bound is not None and self._is_placing:
            best.most = max(min(best.most, found.bound), best.placed)
        return self._is_done

    @cached_property
    def _layout(self) -> Layout:
        return Layout.of(self._job, self._pruned)

    @cached_property
    def _model(self) -> StableModel:
        return StableModel(self._job, self._pairs, is_tight=True)

    def _own_lots(self) -> Lots:
        return Lots(self._job.lots.pick(2**63))

    def _aim(self) -> Aim | None:
        best, layout = self._best, self._layout
        if self._is_placing:
            return None
        ranks = layout.left_rank * layout.is_pair, layout.right_rank
        return Aim.of(best.objective, *ranks, self._job.residual.pinned_costs, best.cost)

    def _enough(self) -> tuple[int, float]:
        return -self._best.most, math.inf if self._is_placing else self._best.least

    def _walker(self, work: int) -> _Task:
        layout, walk = self._layout, annealed if self._goes_by_place else pressed
        held, enough = layout.held(self._best.partners), self._enough()
        steps = walk(layout, self._aim(), held, work, self._own_lots())

        def follow(deadline: Deadline) -> _Found:
            found = self._follow(steps, enough, deadline)
            if found.partners is None and walk is pressed:
                return _Found(None, nearly_stable=layout.partners(held))
            return found

        return follow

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

    def _prover(self, round_work: int, work: int, deadline: Deadline) -> _Task | None:
        """None until the rounds are long enough to be worth its start."""
        if self._size > MOST_PAIRS or not (
            self._is_placing or self._best.placed == self._best.most
        ):
            return None
        if step := self._step_of_branching():
            return self._branching(work) if round_work >= _STEPS_TO_START * step else None
        modelling = _MODELLING_PER_PAIR * self._size
        if round_work < modelling:
            return None
        if deadline.remaining < 2 * modelling / _SECOND:  # nothing can interrupt it
            self.lacked_time = True
            return None
        return self._solver(work)

    def _branching(self, work: int) -> _Task:
        best, sign = self._best, 1 if self._is_placing else -1
        value, bound = (best.placed, best.most) if self._is_placing else (-best.cost, -best.least)
        own_job = replace(self._job, lots=self._own_lots())
        brancher = self._brancher or Brancher(
            own_job, self._layout, self._aim(), best.placed, bound
        )
        self._brancher, enough = brancher, self._enough()

        def branch(deadline: Deadline) -> _Found:
            found = self._follow(brancher.search(value, work, deadline), enough, deadline)
            return _Found(found.partners, sign * brancher.bound)

        return branch

    def _step_of_branching(self) -> int | None:
        """The work of one step, if branching suits."""
        # Branching keeps no minimums, and a blend of sums says little of a gap or of a regret.
        if not self._goes_by_place or self._job.residual.minimums.any():
            return None
        if not self._is_placing and self._best.objective in ("sex_equality", "regret"):
            return None
        unplaced = 0 if self._is_placing else len(self._job.people) - self._best.placed
        options = self._layout.options
        step = work_per_step(np.append(options.seats, unplaced), options.place)
        return step if step <= _LONGEST_STEP else None

    def _solver(self, work: int) -> _Task:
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
