"""The middle of the lattice, in three senses."""

import numpy as np

from evenmatch.core.arrays import rows_of
from evenmatch.core.job import Job, Outcome
from evenmatch.core.lists import UNPLACED
from evenmatch.core.odds import Odds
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


def uniform_odds(job: Job) -> Odds:
    rotations = find_rotations(job.profile)
    census = Census(rotations.poset, job.deadline)
    # A pair holds from the rotation that makes it until the one that ends it.
    held = dict.fromkeys(enumerate(rotations.start.tolist()), census.total)
    holding = census.holding_each()
    moves = (
        rows_of(rotations.offsets),
        rotations.movers,
        *map(rotations.places_at, (rotations.old, rotations.new)),
    )
    for rotation, person, old, new in np.transpose(moves).tolist():
        held[person, old] -= holding[rotation]
        held[person, new] = holding[rotation]
    persons, places = np.array(list(held), np.int64).reshape(-1, 2).T
    chances = np.array([count / census.total for count in held.values()])
    return Odds(persons, places, chances).only(places != UNPLACED)


def center(job: Job) -> Outcome:
    rotations = find_rotations(job.profile)
    chosen, radius = find_center(rotations.poset, job.lots, job.deadline)
    stats = {"rotations": rotations.poset.size, "radius": radius}
    return Outcome(reach(job, rotations, chosen), stats)


def _stats(census: Census) -> dict[str, int]:
    return {"rotations": census.size, "stable_matchings": census.total}
