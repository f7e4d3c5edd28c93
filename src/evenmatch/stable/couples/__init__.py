"""Matching with couples: the fewest blocking pairs, and then the most placed."""

from evenmatch.core.job import Assigned, Job


def couples(job: Job) -> Assigned:
    raise NotImplementedError
