"""The optima of one pool. With ties, a pair blocks only if both would gain."""

import numpy as np

from evenmatch.core.job import Assigned, Job, Outcome
from evenmatch.core.lists import UNPLACED
from evenmatch.core.rules import Pairs
from evenmatch.stable.pool.fewest_blocking import with_fewest_blocking
from evenmatch.stable.pool.least_total import with_least_total


def egalitarian(job: Job) -> Assigned:
    """The stable matching with the least total rank.

    With ties, stable matchings can differ in size, and someone who is alone adds no rank. So it
    pairs as many as it can first, and `bound` is for the matchings that pair as many.
    """
    return _both_ways(with_least_total(job))


def most_stable(job: Job) -> Assigned:
    """The fewest blocking pairs, which `bound` is on, and then the most paired."""
    return _both_ways(with_fewest_blocking(job))


def _both_ways(outcome: Outcome) -> Assigned:
    paired = np.flatnonzero(outcome.partners != UNPLACED)
    pairs = Pairs(paired, outcome.partners[paired].astype(np.int64))
    return Assigned(pairs, outcome.stats, outcome.bound, outcome.optimal)
