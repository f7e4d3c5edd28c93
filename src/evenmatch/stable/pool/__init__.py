"""The optima of one pool."""

from evenmatch.core.job import Assigned, Job


def egalitarian(job: Job) -> Assigned:
    raise NotImplementedError


def most_stable(job: Job) -> Assigned:
    raise NotImplementedError
