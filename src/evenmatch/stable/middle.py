"""The middle of the lattice, in three senses."""

import numpy as np

from evenmatch.core.job import Job, Outcome
from evenmatch.lattice.center import find_center
from evenmatch.lattice.counting import Census
from evenmatch.lattice.rotations import find_rotations
from evenmatch.stable.paths import reach


def median(job: Job) -> Outcome:
    """A rotation is applied if most stable matchings apply it (Cheng, 2010)."""
    rotations = find_rotations(job.profile)
    census = Census(rotations.poset, job.deadline)
    # An even number of matchings has two medians.
    needed = census.total + job.lots.pick(2)
    chosen = np.array([2 * count >= needed for count in census.holding_each()], np.bool_)
    return Outcome(reach(job, rotations, chosen), _stats(census))


def uniform(job: Job) -> Outcome:
    rotations = find_rotations(job.profile)
    census = Census(rotations.poset, job.deadline)
    chosen = census.closed_set(job.lots.pick(census.total))
    return Outcome(reach(job, rotations, chosen), _stats(census))


def center(job: Job) -> Outcome:
    rotations = find_rotations(job.profile)
    chosen, radius = find_center(rotations.poset, job.lots, job.deadline)
    stats = {"rotations": rotations.poset.size, "radius": radius}
    return Outcome(reach(job, rotations, chosen), stats)


def _stats(census: Census) -> dict[str, int]:
    return {"rotations": census.size, "stable_matchings": census.total}
