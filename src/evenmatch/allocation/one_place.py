"""The optima for one place each, with ranks for their only measure."""

from dataclasses import replace

import numpy as np

from evenmatch.core.arrays import Flags, Ints
from evenmatch.core.job import Assigned, Job
from evenmatch.core.lists import UNPLACED
from evenmatch.core.residual import with_pins
from evenmatch.core.rules import Pairs
from evenmatch.runtime import progress
from evenmatch.solvers.flowing import by_flow
from evenmatch.solvers.optimiser import by_linear
from evenmatch.solvers.pooled_closing import search_with_pools
from evenmatch.solvers.programme import Generous, Goal, Greedy, Infeasible, Total
from evenmatch.solvers.remainder import Remainder
from evenmatch.solvers.seating_model import MOST_PAIRS
from evenmatch.solvers.shortage import meeting_minimums

_Aim = type[Total | Greedy | Generous]


def utilitarian(job: Job) -> Assigned:
    partners, is_proved = _best(job, Total)
    bound = job.costs(partners).left if is_proved else None
    return replace(_assigned(job, partners, is_proved), bound=bound)


def greedy(job: Job) -> Assigned:
    return _assigned(job, *_best(job, Greedy))


def generous(job: Job) -> Assigned:
    return _assigned(job, *_best(job, Generous))


def most_welfare(job: Job) -> Ints:
    """A matching with the greatest Borda welfare, which need not place the most.

    A place that may close has no minimum here, so it can then be out of reach.
    """
    minimums = job.residual.minimums * ~job.residual.may_close
    remainder = Remainder.of(job.residual, minimums, job.profile.seats)
    losses = (remainder.ranks.astype(np.int64) - len(job.places)) * (remainder.ranks >= 0)
    return _by_flow(job, remainder, Goal((Total(losses),)), in_rounds=False)[0]


def _best(job: Job, aim: _Aim) -> tuple[Ints, bool]:
    """Choosing the places to close is NP-hard, so it first sees whether any need to."""
    residual = job.residual
    is_optional = residual.may_close & (residual.minimums > 1)

    def solved(is_closed: Flags, is_held: Flags | bool = False) -> tuple[Ints, bool]:
        minimums = residual.minimums * (~residual.may_close | is_held)
        remainder = Remainder.of(residual, minimums, job.profile.seats * ~is_closed)
        return _by_flow(job, remainder, _goal(remainder, aim))

    def short_places() -> Ints:
        return np.flatnonzero(is_optional & (residual.shortfalls(partners) > 0))

    is_closed = is_optional & (residual.minimums > job.profile.seats)
    partners, is_proved = solved(is_closed)
    if not is_optional.any() or len(short_places()) == 0:
        return partners, is_proved
    while len(short := short_places()):  # a start for the search: close the emptiest
        short = short[job.lots.order(len(short))]
        emptiest = short[np.argsort(residual.sizes(partners)[short], kind="stable")]
        is_closed[emptiest[: len(short) // 2 + 1]] = True
        partners, _ = solved(is_closed)
    partners, is_proved = _search(job, aim, is_optional, partners)
    if aim is Total and not is_proved:  # this flow finishes though time is up, so it cannot lose
        is_open = is_optional & (residual.sizes(partners) > 0)
        partners, _ = solved(is_optional & ~is_open, is_open)
    return partners, is_proved


def _search(job: Job, aim: _Aim, is_optional: Flags, start: Ints) -> tuple[Ints, bool]:
    residual = job.residual
    if len(job.profile.left.targets) > MOST_PAIRS or job.deadline.stops_work():
        return start, False
    progress.report("Choosing which places to close")
    if residual.rules.leftovers:
        return search_with_pools(job, aim, start)
    minimums = residual.minimums * (is_optional | ~residual.may_close)
    remainder = Remainder.of(residual, minimums, job.profile.seats)
    programme = remainder.with_closing(is_optional)
    goal = _goal(remainder, aim)._replace(start=start[programme.person] == programme.place)
    found = by_linear(programme, goal, job.lots, job.deadline)
    return remainder.partners(found.is_made), found.is_proved


def _goal(remainder: Remainder, aim: _Aim) -> Goal:
    has_fillers = remainder.programme.copies is not None
    return Goal(
        (aim(remainder.ranks.clip(0) if aim is Total and has_fillers else remainder.ranks),)
    )


def _by_flow(
    job: Job, remainder: Remainder, goal: Goal, in_rounds: bool = True
) -> tuple[Ints, bool]:
    try:
        found = by_flow(remainder.programme, goal, job.lots, job.deadline, in_rounds=in_rounds)
    except Infeasible:
        meeting_minimums(job, remainder.programme.seats.least)  # it says what conflicts
        raise
    assert found is not None
    return remainder.partners(found.is_made), found.is_proved


def _assigned(job: Job, partners: Ints, is_proved: bool) -> Assigned:
    partners = with_pins(partners, job.residual.rules)
    placed = np.flatnonzero(partners != UNPLACED)
    return Assigned(Pairs(placed, partners[placed]), optimal=is_proved)
