"""Goes through the lattice to a chosen matching, showing the way if a trace is wanted."""

from collections.abc import Iterable

import numpy as np

from evenmatch.core.arrays import Flags, Ints
from evenmatch.core.job import Job
from evenmatch.core.lists import UNPLACED
from evenmatch.core.trace import MOVES
from evenmatch.lattice.rotations import Rotations


def reach(job: Job, rotations: Rotations, chosen: Flags) -> Ints:
    """The matching of a closed set. Its trace is the left's best, and a round for each rotation."""
    if job.trace.is_on:
        job.trace.add_changes(np.full_like(rotations.start, UNPLACED), rotations.start, 0)
        old, new = (
            len(job.people) + rotations.places_at(p) for p in (rotations.old, rotations.new)
        )
        for round_, rotation in enumerate(np.flatnonzero(chosen), 1):
            for move in range(rotations.offsets[rotation], rotations.offsets[rotation + 1]):
                job.trace.add(round_, MOVES, rotations.movers[move], new[move], old[move])
    return rotations.apply(chosen)


def trace_visits(job: Job, rotations: Rotations, start: Ints, visits: Iterable[Flags]) -> None:
    """A round for each closed set that a search visits after the matching `start`."""
    if job.trace.is_on:
        for chosen in visits:
            job.trace.add_changes(start, partners := rotations.apply(chosen))
            start = partners
