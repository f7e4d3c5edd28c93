"""Fills what is left of people's loads with spare seats, under any rules, after everyone else."""

from contextlib import suppress

import numpy as np

from evenmatch.core.arrays import Flags, inverse
from evenmatch.core.errors import NoSolution
from evenmatch.core.job import Assigned, Job
from evenmatch.core.rules import Pairs
from evenmatch.runtime import progress
from evenmatch.solvers.candidates import limits_on, programme_on, unlisted_pairs
from evenmatch.solvers.optimiser import optimise
from evenmatch.solvers.programme import Aim, EvenSizes, Goal, Infeasible, Programme, Total


def with_spare_seats(job: Job, assigned: Assigned) -> Pairs:
    """The rules are met, then come the rounds, wishes, and the sizes of the groups."""
    progress.report("Placing the leftovers")
    held, m = assigned.pairs, len(job.places)
    is_closed = np.zeros(m + 1, np.bool_)
    for limits in limits_on(job.model, held):
        if limits.unless_empty is not None:
            is_closed[limits.unless_empty] = True
    is_closed = is_closed[:m] & (np.bincount(held.place, minlength=m) == 0)
    with suppress(Infeasible):
        return _filled(job, assigned, is_closed)
    with suppress(Infeasible):  # the optimum counted on leftovers to open some
        return _filled(job, assigned, is_closed & ~np.isin(np.arange(m), assigned.fillers.place))
    raise NoSolution(
        "The stable matching leaves places short of their minimums, and the leftovers cannot "
        "make them up. Lower the minimums, or use blend."
    )


def _filled(job: Job, assigned: Assigned, is_closed: Flags) -> Pairs:
    model, rules, held, n = job.model, job.model.rules, assigned.pairs, len(job.people)
    has_load = np.bincount(held.person, minlength=n) < rules.loads_for(n).most
    has_room = rules.heads_in(held.place, held.person, len(job.places)) < model.profile.seats
    spare = unlisted_pairs(model, has_load, has_room & ~is_closed)
    pairs = held.plus(spare.among(~rules.excludes(*spare)))
    is_held = held.include(*pairs)
    programme = programme_on(model, pairs, is_held, np.zeros_like(is_held))
    start = is_held | assigned.fillers.include(*pairs)
    goal = Goal(_aims(job, programme), start=start)
    return pairs.among(optimise(programme, goal, job.lots, job.deadline).is_made)


def _aims(job: Job, programme: Programme) -> tuple[Aim, ...]:
    rules, left, person, place = (
        job.model.rules,
        job.model.parts.left,
        programme.person,
        programme.place,
    )
    heads, aims = rules.heads(person) * ~programme.is_fixed, list[Aim]()
    if not job.is_one_sided:  # a place that they listed, which did not list them
        aims.append(Total(-heads * (left.ranks_of(person, place) >= 0)))
    sizes, least = programme.seats.counts(programme.is_fixed), rules.least_sizes(len(job.people))
    if rules.fills_fullest:
        fullest_first = np.lexsort((job.lots.order(len(sizes)), -np.maximum(sizes, least)))
        aims.append(Total(heads * inverse(fullest_first)[place]))
    else:
        aims.append(EvenSizes())
    has_answered = left.lengths[person] > 0
    if (sizes < least).any() and not has_answered.all():
        aims.append(Total(heads * (has_answered & (sizes < least)[place])))
    return tuple(aims)
