"""The optima. Each serves people in rounds, and then states its own aims to the optimiser."""

from collections.abc import Callable
from fractions import Fraction
from typing import Annotated

import numpy as np

from evenmatch.allocation import one_place
from evenmatch.core.arrays import Ints
from evenmatch.core.checks import real_number
from evenmatch.core.errors import InputError
from evenmatch.core.job import Assigned, Job
from evenmatch.core.options import Flag
from evenmatch.core.points import Worth, points_of
from evenmatch.core.rules import Pairs
from evenmatch.solvers.candidates import Candidates
from evenmatch.solvers.conflicts import conflict
from evenmatch.solvers.optimiser import optimise
from evenmatch.solvers.programme import Generous, Goal, Greedy, Infeasible, Total, WorstOff

_Weight = Annotated[float, Flag("The left's share in the objective, from 0 to 1.")]
# Past this, a float cannot hold every sum.
_EXACT = 2**53


def utilitarian(job: Job) -> Assigned:
    if _has_first_rules_only(job):
        return one_place.utilitarian(job)
    candidates = Candidates.of(job.model)
    if job.model.rules.points is None:
        return _best(job, candidates, Goal((Total(np.maximum(candidates.ranks[0], 0)),)), int)
    points = _points(job, candidates, 0)
    goal = Goal((Total(-points.units),), _tie_break(candidates, points))
    return _best(job, candidates, goal, lambda bound: points.number(-bound))


def greedy(job: Job) -> Assigned:
    if _has_first_rules_only(job):
        return one_place.greedy(job)
    candidates = Candidates.of(job.model)
    return _best(job, candidates, Goal((Greedy(candidates.ranks[0]),)), int)


def generous(job: Job) -> Assigned:
    if _has_first_rules_only(job):
        return one_place.generous(job)
    candidates = Candidates.of(job.model)
    return _best(job, candidates, Goal((Generous(candidates.ranks[0]),)), int)


def max_min(job: Job) -> Assigned:
    candidates = Candidates.of(job.model)
    points = _points(job, candidates, 0)
    goal = Goal((WorstOff(points.units), Total(-points.units)), _tie_break(candidates, points))
    return _best(job, candidates, goal, points.number)


def blend(job: Job, *, weight: _Weight = 0.5) -> Assigned:
    share = Fraction(real_number(weight, "weight", 0, 1)).limit_denominator(10**6)
    candidates, has_points = Candidates.of(job.model), job.model.rules.points is not None
    sides = [
        _points(job, candidates, side) if has_points else Worth(np.maximum(ranks, 0))
        for side, ranks in enumerate(candidates.ranks)
    ]
    rates = share * sides[0].unit, (1 - share) * sides[1].unit
    unit = _common_unit(*rates)
    weighted = [(int(rate / unit), side.units) for rate, side in zip(rates, sides, strict=True)]
    _check_exact(job, sum(times * int(np.abs(units).max(initial=1)) for times, units in weighted))
    both = Worth(sum(times * units.astype(np.int64) for times, units in weighted), unit)  # type: ignore[arg-type]
    sign = -1 if has_points else 1
    goal = Goal((Total(sign * both.units),))
    return _best(job, candidates, goal, lambda bound: both.number(sign * bound))


def _has_first_rules_only(job: Job) -> bool:
    return not job.model.rules.needs_pairs and job.model.rules.points is None


def _best(job: Job, candidates: Candidates, goal: Goal, worded: Callable[[int], float]) -> Assigned:
    programme = candidates.programme
    try:
        is_made, is_proved, bound = optimise(programme, goal, job.lots, job.deadline)
    except Infeasible:
        raise conflict(job) from None
    pairs, fillers = (
        Pairs.in_order(*candidates.pairs.among(is_made & which))
        for which in (~programme.is_filler, programme.is_filler)
    )
    return Assigned(pairs, {}, None if bound is None else worded(bound), is_proved, fillers)


def _points(job: Job, candidates: Candidates, side: int) -> Worth:
    parts, rules = job.model.parts, job.model.rules
    points = points_of(parts, rules, side, candidates.pairs, candidates.ranks[side])
    _check_exact(job, max(int(points.units.max(initial=0)), -int(points.units.min(initial=0))))
    return points


def _tie_break(candidates: Candidates, points: Worth) -> Ints | None:
    """The ranks, if two of someone's differ and are worth the same."""
    person, ranks, units = candidates.programme.person, candidates.ranks[0], points.units
    is_level = (units[1:] == units[:-1]) & (ranks[1:] > ranks[:-1]) & (person[1:] == person[:-1])
    return np.maximum(ranks, 0) if is_level.any() else None


def _common_unit(one: Fraction, other: Fraction) -> Fraction:
    while other:
        one, other = other, one % other
    return one


def _check_exact(job: Job, largest: int) -> None:
    loads = job.model.rules.loads_for(len(job.people)).most
    n_pairs = min(int(np.minimum(loads, len(job.places)).sum()), int(job.model.profile.seats.sum()))
    if largest * max(n_pairs, 1) >= _EXACT:
        raise InputError(
            "The points have too many digits to be added up exactly in a market of this size. "
            "Round the scores, or any weight, to fewer."
        )
