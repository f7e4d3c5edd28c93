"""The exact optima for one place each. Each first places as many people as possible."""

from dataclasses import replace

import numpy as np

from evenmatch.allocation.assignment import Assignment
from evenmatch.allocation.closing import Aims, Optimum, best_with_closing
from evenmatch.core.arrays import Ints
from evenmatch.core.job import Assigned, Job
from evenmatch.core.matching import Matching
from evenmatch.core.residual import with_pins
from evenmatch.runtime import progress


def utilitarian(job: Job) -> Assigned:
    outcome = _outcome(job, _least_total, lambda ranks: [ranks])
    return replace(
        outcome,
        bound=Matching.of_pairs(job.model, outcome.pairs).costs.left if outcome.optimal else None,
    )


def greedy(job: Job) -> Assigned:
    return _outcome(job, _greedy, lambda ranks: [-1 * (ranks == r) for r in np.unique(ranks)[:-1]])


def generous(job: Job) -> Assigned:
    return _outcome(
        job, _generous, lambda ranks: [1 * (ranks == r) for r in np.unique(ranks)[:0:-1]]
    )


def most_welfare(job: Job) -> Ints:
    """A matching with the greatest Borda welfare, which need not place the most.

    A place that may close has no minimum here, so it can then be out of reach.
    """
    assignment = Assignment(job, job.residual.minimums * ~job.residual.may_close, job.profile.seats)
    assignment.minimise(np.append(np.arange(assignment.unplaced), len(job.places)))
    return assignment.partners


def _least_total(job: Job, assignment: Assignment) -> None:
    progress.report("Finding the least total rank")
    # No place costs more than any chain of moves that makes room.
    unplaced, longest_chain = assignment.unplaced, min(len(job.people), len(job.places) + 1)
    assignment.minimise(np.append(np.arange(unplaced), unplaced * longest_chain + 1))


def _greedy(job: Job, assignment: Assignment) -> None:
    _place_most(assignment)
    rank = -1
    while len(later := (ranks := assignment.ranks_in_doubt())[ranks > rank]):
        if job.deadline.stops_work():
            break
        rank = int(later[0])
        progress.report(f"Giving as many as possible their choice {rank + 1:,}")
        assignment.keep_optimal(-_only(assignment, rank))


def _generous(job: Job, assignment: Assignment) -> None:
    _place_most(assignment)
    # The least total has few bad ranks, so there are few to work through.
    _least_total(job, assignment)
    settled = assignment.unplaced
    while worst := int(assignment.ranks_taken[assignment.ranks_taken < settled].max(initial=0)):
        if job.deadline.stops_work():
            break
        progress.report(f"Giving as few as possible their choice {worst + 1:,}")
        assignment.forbid_ranks(worst + 1, settled)
        assignment.keep_optimal(_only(assignment, worst))
        settled = worst


def _place_most(assignment: Assignment) -> None:
    progress.report("Placing as many as possible")
    assignment.keep_optimal(_only(assignment, assignment.unplaced))


def _only(assignment: Assignment, rank: int) -> Ints:
    return (np.arange(assignment.unplaced + 1) == rank).astype(np.int64)


def _outcome(job: Job, optimum: Optimum, aims: Aims) -> Assigned:
    assignment, is_proved = best_with_closing(job, optimum, aims)
    optimal = is_proved and not job.deadline.was_hit
    made = Matching.of_partners(job.model, with_pins(assignment.partners, job.model.rules))
    return Assigned(made.pairs, optimal=optimal)
