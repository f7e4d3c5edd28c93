"""The stable matching that is best for one side."""

from evenmatch.core import progress
from evenmatch.core.costs import costs_of
from evenmatch.core.job import Job, Outcome
from evenmatch.lattice.extremes import left_end, right_end


def left_optimal(job: Job) -> Outcome:
    progress.report("Finding the left side's best stable matching")
    partners, proposals = left_end(job.profile)
    cost = costs_of(job.profile, partners).left
    return Outcome(partners, {"proposals": proposals}, bound=cost, optimal=True)


def right_optimal(job: Job) -> Outcome:
    progress.report("Finding the right side's best stable matching")
    partners, proposals = right_end(job.profile)
    cost = costs_of(job.profile, partners).right
    return Outcome(partners, {"proposals": proposals}, bound=cost, optimal=True)
