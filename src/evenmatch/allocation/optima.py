"""The optima. Each serves people in rounds, and then states its own aims to the optimiser."""

from typing import Annotated

import numpy as np

from evenmatch.allocation import one_place
from evenmatch.allocation.objectives import objective_of
from evenmatch.core.job import Assigned, Job
from evenmatch.core.matching import LeastLosses
from evenmatch.core.options import Flag
from evenmatch.core.rules import Pairs
from evenmatch.solvers.candidates import Candidates
from evenmatch.solvers.conflicts import conflict
from evenmatch.solvers.optimiser import optimise
from evenmatch.solvers.programme import Infeasible

_Weight = Annotated[float, Flag("The left's share in the objective, from 0 to 1.")]


def utilitarian(job: Job) -> Assigned:
    return one_place.utilitarian(job) if _has_first_rules_only(job) else _best(job, "total")


def greedy(job: Job) -> Assigned:
    return one_place.greedy(job) if _has_first_rules_only(job) else _best(job, "greedy")


def generous(job: Job) -> Assigned:
    return one_place.generous(job) if _has_first_rules_only(job) else _best(job, "generous")


def max_min(job: Job) -> Assigned:
    return _best(job, "max-min")


def blend(job: Job, *, weight: _Weight = 0.5) -> Assigned:
    return _best(job, "blend", weight=weight)


def _has_first_rules_only(job: Job) -> bool:
    return not job.model.rules.needs_pairs and job.model.rules.points is None


def _best(job: Job, name: str, **options: float) -> Assigned:
    candidates = Candidates.of(job.model)
    programme, objective = (
        candidates.programme,
        objective_of(name, job.model, candidates, **options),
    )
    try:
        found = optimise(programme, objective.goal, job.lots, job.deadline)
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
