"""The optima. Each serves people in rounds, and then states its own aims to the optimiser."""

from typing import Annotated, Any

import numpy as np

from evenmatch.allocation import one_place
from evenmatch.allocation.objectives import objective_of
from evenmatch.core.given_pairs import matching_from
from evenmatch.core.job import Assigned, Job
from evenmatch.core.matching import LeastLosses
from evenmatch.core.options import Flag, Start
from evenmatch.core.rules import Pairs
from evenmatch.solvers.candidates import Candidates
from evenmatch.solvers.conflicts import conflict
from evenmatch.solvers.optimiser import optimise
from evenmatch.solvers.programme import Goal, Infeasible, Total

_Weight = Annotated[float, Flag("The left's share in the objective, from 0 to 1.")]


def utilitarian(job: Job, *, start: Start = None) -> Assigned:
    return one_place.utilitarian(job) if _is_plain(job, start) else _best(job, "total", start)


def greedy(job: Job, *, start: Start = None) -> Assigned:
    return one_place.greedy(job) if _is_plain(job, start) else _best(job, "greedy", start)


def generous(job: Job, *, start: Start = None) -> Assigned:
    return one_place.generous(job) if _is_plain(job, start) else _best(job, "generous", start)


def max_min(job: Job, *, start: Start = None) -> Assigned:
    return _best(job, "max-min", start)


def blend(job: Job, *, weight: _Weight = 0.5, start: Start = None) -> Assigned:
    return _best(job, "blend", start, weight=weight)


def _is_plain(job: Job, start: Any) -> bool:
    return start is None and not job.model.rules.needs_pairs and job.model.rules.points is None


def _keeping(goal: Goal, candidates: Candidates, earlier: Pairs) -> Goal:
    """Of the best results, one with the fewest pairs that are new."""
    is_counted = ~candidates.programme.is_filler
    ranks = () if goal.tie_break is None else (Total(goal.tie_break * is_counted),)
    is_new = ~earlier.include(*candidates.pairs) & is_counted
    return Goal((*goal.aims, *ranks, Total(is_new.astype(np.int64))))


def _best(job: Job, name: str, start: Any, **options: float) -> Assigned:
    candidates = Candidates.of(job.model)
    objective = objective_of(name, job.model, candidates, **options)
    programme, goal = candidates.programme, objective.goal
    if start is not None:
        goal = _keeping(goal, candidates, matching_from(job.model, start, "start").pairs)
    try:
        found = optimise(programme, goal, job.lots, job.deadline)
    except Infeasible:
        raise conflict(job) from None
    pairs, fillers = (
        Pairs.in_order(*candidates.pairs.among(found.is_made & which))
        for which in (~programme.is_filler, programme.is_filler)
    )
    losses = None
    if found.least_losses is not None:
        known = np.flatnonzero((found.least_losses > 0) & ~programme.is_filler)
        losses = LeastLosses(
            *candidates.pairs.among(known), found.least_losses[known], objective.unit
        )
    bound = None if found.bound is None else objective.bound(found.bound)
    return Assigned(pairs, {}, bound, found.is_proved, fillers, losses)
