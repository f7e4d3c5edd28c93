"""The exact one-sided optima. Each first places as many people as possible."""

import numpy as np

from evenmatch.allocation.assignment import Assignment
from evenmatch.core import progress
from evenmatch.core.arrays import Ints
from evenmatch.core.job import Job, Outcome
from evenmatch.core.lists import UNPLACED


def utilitarian(job: Job) -> Outcome:
    progress.report("Finding the least total rank")
    assignment = Assignment(job)
    assignment.minimise(_total_rank(job, assignment))
    ranks = assignment.ranks_taken
    return _outcome(job, assignment, bound=int(ranks[ranks < assignment.unplaced].sum()))


def greedy(job: Job) -> Outcome:
    assignment, rank = _placing_most(job), -1
    while len(later := (ranks := assignment.ranks_in_doubt())[ranks > rank]):
        if job.deadline.stops_work():
            break
        rank = int(later[0])
        progress.report(f"Giving as many as possible their choice {rank + 1:,}")
        assignment.keep_optimal(-_only(assignment, rank))
    return _outcome(job, assignment)


def generous(job: Job) -> Outcome:
    assignment = _placing_most(job)
    # The least total has few bad ranks, so there are few to work through.
    assignment.minimise(_total_rank(job, assignment))
    settled = assignment.unplaced
    while worst := int(assignment.ranks_taken[assignment.ranks_taken < settled].max(initial=0)):
        if job.deadline.stops_work():
            break
        progress.report(f"Giving as few as possible their choice {worst + 1:,}")
        assignment.forbid_ranks(worst + 1, settled)
        assignment.keep_optimal(_only(assignment, worst))
        settled = worst
    return _outcome(job, assignment)


def most_welfare(job: Job) -> Ints:
    """A matching with the greatest Borda welfare, which need not place the most."""
    assignment = Assignment(job)
    assignment.minimise(np.append(np.arange(assignment.unplaced), len(job.places)))
    return assignment.partners


def _placing_most(job: Job) -> Assignment:
    progress.report("Placing as many as possible")
    assignment = Assignment(job)
    assignment.keep_optimal(_only(assignment, assignment.unplaced))
    return assignment


def _only(assignment: Assignment, rank: int) -> Ints:
    return (np.arange(assignment.unplaced + 1) == rank).astype(np.int64)


def _total_rank(job: Job, assignment: Assignment) -> Ints:
    """Each rank costs itself, and no place costs more than any chain of moves that makes room."""
    longest_chain = min(len(job.people), len(job.places))
    return np.append(np.arange(assignment.unplaced), assignment.unplaced * longest_chain + 1)


def _outcome(job: Job, assignment: Assignment, bound: int | None = None) -> Outcome:
    partners = assignment.partners
    job.trace.add_changes(np.full_like(partners, UNPLACED), partners)
    return Outcome(partners, {"flows": assignment.flows}, bound, optimal=not job.deadline.was_hit)
