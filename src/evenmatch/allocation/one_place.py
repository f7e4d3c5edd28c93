"""The optima for one place each, with ranks for their only measure."""

from collections.abc import Callable

import numpy as np

from evenmatch.core.arrays import Flags, Ints
from evenmatch.core.job import Assigned, Job
from evenmatch.core.lists import UNPLACED
from evenmatch.core.residual import with_pins
from evenmatch.core.rules import Pairs
from evenmatch.runtime import progress
from evenmatch.solvers.flowing import by_flow
from evenmatch.solvers.linear import by_linear
from evenmatch.solvers.optimiser import optimise
from evenmatch.solvers.programme import Aim, Generous, Goal, Greedy, Infeasible, Solution, Total
from evenmatch.solvers.remainder import Remainder
from evenmatch.solvers.shortage import meeting_minimums

#: The aim, from each pair's rank.
_AimOf = Callable[[Ints], Aim]
# Past this many pairs, a search for the places to close would take minutes and gigabytes.
_MOST_PAIRS_TO_SEARCH = 300_000


def utilitarian(job: Job) -> Assigned:
    has_fillers = job.residual.rules.leftovers
    partners, found = _best(job, lambda ranks: Total(ranks.clip(0) if has_fillers else ranks))
    assert found.bound is not None
    bound = found.bound + job.residual.pinned_costs.left if found.is_proved else None
    return Assigned(_pairs(job, partners), bound=bound, optimal=found.is_proved)


def greedy(job: Job) -> Assigned:
    partners, found = _best(job, Greedy)
    return Assigned(_pairs(job, partners), optimal=found.is_proved)


def generous(job: Job) -> Assigned:
    partners, found = _best(job, Generous)
    return Assigned(_pairs(job, partners), optimal=found.is_proved)


def most_welfare(job: Job) -> Ints:
    """A matching with the greatest Borda welfare, which need not place the most.

    A place that may close has no minimum here, so it can then be out of reach.
    """

    def loss(ranks: Ints) -> Total:
        return Total(np.where(ranks < 0, 0, ranks.astype(np.int64) - len(job.places)))

    return _flow(job, loss, job.profile.seats, in_rounds=False)[0]


def _best(job: Job, aim_of: _AimOf) -> tuple[Ints, Solution]:
    """Choosing the places to close is NP-hard, so it first sees whether any need to."""
    residual, seats = job.residual, job.profile.seats
    is_optional = residual.may_close & (residual.minimums > 1)
    is_closed = is_optional & (residual.minimums > seats)
    partners, found = _flow(job, aim_of, seats * ~is_closed)
    if not is_optional.any() or len(short := _short_places(job, is_optional, partners)) == 0:
        return partners, found
    while len(short):  # a start for the search: close the emptiest
        short = short[job.lots.order(len(short))]
        emptiest = short[np.argsort(residual.sizes(partners)[short], kind="stable")]
        is_closed[emptiest[: len(short) // 2 + 1]] = True
        partners, found = _flow(job, aim_of, seats * ~is_closed)
        short = _short_places(job, is_optional, partners)
    if len(job.profile.left.targets) > _MOST_PAIRS_TO_SEARCH or job.deadline.stops_work():
        return partners, found._replace(is_proved=False)
    return _search(job, aim_of, is_optional, partners)


def _short_places(job: Job, is_optional: Flags, partners: Ints) -> Ints:
    return np.flatnonzero(is_optional & (job.residual.shortfalls(partners) > 0))


def _flow(job: Job, aim_of: _AimOf, seats: Ints, in_rounds: bool = True) -> tuple[Ints, Solution]:
    """Without the minimums of the places that may close."""
    minimums = job.residual.minimums * ~job.residual.may_close
    remainder = Remainder.of(job.residual, minimums, seats)
    goal = Goal((aim_of(remainder.ranks),))
    try:
        found = by_flow(remainder.programme, goal, job.lots, job.deadline, in_rounds=in_rounds)
    except Infeasible:
        meeting_minimums(job, minimums)  # it says what conflicts
        raise
    assert found is not None
    return remainder.partners(found.is_made), found


def _search(job: Job, aim_of: _AimOf, is_optional: Flags, start: Ints) -> tuple[Ints, Solution]:
    progress.report("Choosing which places to close")
    residual, places = job.residual, np.arange(len(is_optional))
    minimums = residual.minimums * (is_optional | ~residual.may_close)
    remainder = Remainder.of(residual, minimums, job.profile.seats, has_copies=False)
    seats, goal = remainder.programme.seats, Goal((aim_of(remainder.ranks),))
    is_open = ~is_optional | (residual.sizes(start) > 0)
    # Solved again as this programme, the start has the fillers that it needs.
    held = seats._replace(least=seats.least * is_open, most=seats.most * is_open)
    first = optimise(remainder.with_seats(held), goal, job.lots, job.deadline).is_made
    free = remainder.with_seats(seats._replace(unless_empty=np.where(is_optional, places, -1)))
    found = by_linear(free, goal._replace(start=first), job.lots, job.deadline)
    return remainder.partners(found.is_made), found


def _pairs(job: Job, partners: Ints) -> Pairs:
    partners = with_pins(partners, job.residual.rules)
    placed = np.flatnonzero(partners != UNPLACED)
    return Pairs(placed, partners[placed])
