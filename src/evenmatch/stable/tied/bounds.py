"""A quick limit on the number that a stable matching can place."""

import numpy as np

from evenmatch.core.acceptable import AcceptablePairs
from evenmatch.core.job import Job
from evenmatch.solvers.flows import max_flow
from evenmatch.stable.tied.pruning import Pruned

# Pruning may stop after any round. Most of what it finds comes early.
_QUICK_ROUNDS = 60


def most_placeable(job: Job) -> int:
    """No stable matching places more, pins apart. It draws no lots."""
    return largest_matching(job, Pruned.of(job, _QUICK_ROUNDS).pairs)


def largest_matching(job: Job, pairs: AcceptablePairs) -> int:
    """The most of these pairs that fit the seats and the supervisors' caps, stable or not."""
    if len(pairs.person) == 0:
        return 0
    residual, seats, n = job.residual, job.profile.seats, len(job.people)
    first_supervisor = n + len(seats)
    source = first_supervisor + len(residual.supervisor_seats)
    arcs = (
        (source, np.arange(n), 1),
        (pairs.person, n + pairs.place.astype(np.int64), 1),
        (np.arange(n, first_supervisor), first_supervisor + residual.supervisor_of, seats),
        (np.arange(first_supervisor, source), source + 1, residual.supervisor_seats),
    )
    return int(max_flow(arcs, source, source + 1).optimal_flow())
