"""What each optimum aims at, as a goal for the optimiser."""

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from evenmatch.core.arrays import Ints
from evenmatch.core.checks import real_number
from evenmatch.core.errors import InputError
from evenmatch.core.model import Model
from evenmatch.core.points import Worth, points_of
from evenmatch.solvers.candidates import Candidates
from evenmatch.solvers.programme import Aim, EvenSizes, Generous, Goal, Greedy, Total, WorstOff

# Past this, a float cannot hold every sum.
_EXACT = 2**53


class Objective(NamedTuple):
    goal: Goal
    #: What 1 in a total, or for the worst off, is in the user's terms.
    unit: Fraction = Fraction(1)
    is_in_points: bool = False

    def number(self, amount: int) -> float:
        return Worth(np.zeros(0, np.int64), self.unit).number(amount)

    def bound(self, on_first_aim: int) -> float:
        is_negated = self.is_in_points and isinstance(self.goal.aims[0], Total)
        return self.number(-on_first_aim if is_negated else on_first_aim)


def objective_of(name: str, model: Model, candidates: Candidates, **options: float) -> Objective:
    """`name` is a method's `objective`."""
    found = _OBJECTIVES[name](model, candidates, **options)
    last: tuple[Aim, ...] = (EvenSizes(),) * ("even" in model.rules.in_force)
    return found._replace(goal=found.goal._replace(aims=(*found.goal.aims, *last)))


def _total(model: Model, candidates: Candidates) -> Objective:
    if model.rules.points is None:
        ranks = np.maximum(candidates.ranks[0], 0)
        return Objective(Goal((_for_each_head(model, candidates, ranks),)))
    points = _points(model, candidates, 0)
    goal = Goal((_for_each_head(model, candidates, -points.units),), _tie_break(candidates, points))
    return Objective(goal, points.unit, True)


def _max_min(model: Model, candidates: Candidates) -> Objective:
    points = _points(model, candidates, 0)
    aims = WorstOff(points.units), _for_each_head(model, candidates, -points.units)
    return Objective(Goal(aims, _tie_break(candidates, points)), points.unit, True)


def _blend(model: Model, candidates: Candidates, weight: float = 0.5) -> Objective:
    share = Fraction(real_number(weight, "weight", 0, 1)).limit_denominator(10**6)
    has_points = model.rules.points is not None
    sides = [
        _points(model, candidates, side) if has_points else Worth(np.maximum(ranks, 0))
        for side, ranks in enumerate(candidates.ranks)
    ]
    rates = share * sides[0].unit, (1 - share) * sides[1].unit
    unit = _common_unit(*rates)
    weighted = [(int(rate / unit), side.units) for rate, side in zip(rates, sides, strict=True)]
    _check_exact(model, sum(times * int(np.abs(u).max(initial=1)) for times, u in weighted))
    ours, theirs = (times * units.astype(np.int64) for times, units in weighted)
    costs = -(ours + theirs) if has_points else ours + theirs
    return Objective(Goal((_for_each_head(model, candidates, costs),)), unit, has_points)


_OBJECTIVES: dict[str, Callable[..., Objective]] = {
    "total": _total,
    "greedy": lambda _, candidates: Objective(Goal((Greedy(candidates.ranks[0]),))),
    "generous": lambda _, candidates: Objective(Goal((Generous(candidates.ranks[0]),))),
    "max-min": _max_min,
    "blend": _blend,
}


def _for_each_head(model: Model, candidates: Candidates, costs: Ints) -> Total:
    sizes = model.rules.sizes_of(candidates.programme.person)
    return Total(costs if sizes is None else costs * sizes)


def _points(model: Model, candidates: Candidates, side: int) -> Worth:
    points = points_of(model.parts, model.rules, side, candidates.pairs, candidates.ranks[side])
    _check_exact(model, max(int(points.units.max(initial=0)), -int(points.units.min(initial=0))))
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


def _check_exact(model: Model, largest: int) -> None:
    n, m = map(len, model.parts[:2])
    loads = np.minimum(model.rules.loads_for(n).most, m) @ model.rules.heads(np.arange(n))
    if largest * max(min(int(loads), int(model.profile.seats.sum())), 1) >= _EXACT:
        raise InputError(
            "The points have too many digits to be added up exactly in a market of this size. "
            "Round the scores, or any weight, to fewer."
        )
