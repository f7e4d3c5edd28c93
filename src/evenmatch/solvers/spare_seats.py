"""Fills what is left of people's loads with spare seats, under any rules, after everyone else."""

import numpy as np

from evenmatch.core.errors import NoSolution
from evenmatch.core.job import Assigned, Job
from evenmatch.core.rules import Pairs
from evenmatch.runtime import progress
from evenmatch.solvers.candidates import limits_on, unlisted_pairs
from evenmatch.solvers.optimiser import optimise
from evenmatch.solvers.programme import Aim, EvenSizes, Goal, Infeasible, Programme, Total


def with_spare_seats(job: Job, assigned: Assigned) -> Pairs:
    """The minimums and least loads are met, then come the rounds, wishes, and even sizes."""
    progress.report("Placing the leftovers")
    model, rules, held, fillers = job.model, job.model.rules, assigned.pairs, assigned.fillers
    n, m = len(job.people), len(job.places)
    least, most = rules.loads_for(n)
    counts, sizes = np.bincount(held.person, minlength=n), np.bincount(held.place, minlength=m)
    is_closed = (sizes == 0) & (rules.least_sizes(n) > 1) & rules.may_close
    is_closed[fillers.place[(counts < least)[fillers.person]]] = False
    spare = unlisted_pairs(model, counts < most, (sizes < model.profile.seats) & ~is_closed)
    pairs = held.plus(spare.among(~rules.forbidden.include(*spare)))
    is_held = held.include(*pairs)
    programme = Programme(*pairs, is_held, np.zeros_like(is_held), limits_on(model, pairs))

    aims: tuple[Aim, ...] = (EvenSizes(),)
    if model.parts.right is not None:  # a place that they listed, which did not list them
        aims = (Total(-1 * (model.parts.left.ranks_of(*pairs) >= 0)), *aims)
    start = is_held | fillers.include(*pairs)
    is_valid = len(fillers.person) or all(
        (limits.counts(start) >= limits.least).all() for limits in programme.limits
    )
    try:
        found = optimise(
            programme, Goal(aims, start=start if is_valid else None), job.lots, job.deadline
        )
    except Infeasible:
        raise NoSolution(
            "The stable matching leaves places short of their minimums, and the leftovers cannot "
            "make them up. Lower the minimums, or use blend."
        ) from None
    return pairs.among(found.is_made)
