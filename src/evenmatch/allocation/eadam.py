"""Kesten's efficiency-adjusted deferred acceptance (2010).

His rounds each run deferred acceptance again. Faenza and Zhang (2022) show that one walk along the
places' lists gives the same matching, and that is what runs here.
"""

from typing import Annotated, Any, NamedTuple

import numpy as np

from evenmatch.core.arrays import Flags, Ints
from evenmatch.core.costs import positions_of
from evenmatch.core.job import Job, Outcome
from evenmatch.core.lists import UNPLACED, Lists
from evenmatch.core.options import NAMES, Flag
from evenmatch.core.turn_takers import TurnTakers
from evenmatch.lattice.extremes import left_end
from evenmatch.runtime import progress
from evenmatch.runtime.kernels import helper, kernel

_Consent = Annotated[
    Any, Flag("Who waives a priority that is of no use to them; by default all.", NAMES)
]


class _Walk(NamedTuple):
    #: By person: their place, and where it stands in their list.
    partners: Ints
    positions: Ints
    #: By place: the first entry that may still want it, and its depth on the path or -1.
    cursors: Ints
    depth: Ints
    path: Ints


def eadam(job: Job, *, consent: _Consent = None) -> Outcome:
    progress.report("Trading up from the people's best stable matching")
    (left, right, seats), consents = job.profile, np.full(len(job.people), consent is None)
    if consent is not None:
        consents[TurnTakers(job, None).named(consent, "consent")] = True
    stable, proposals = left_end(job.profile)
    cursors = np.where(seats > 0, right.offsets[:-1], right.offsets[1:])
    walk = _Walk(stable.copy(), positions_of(left, stable), cursors, *np.full((2, len(seats)), -1))
    cycles = _trade(right, consents, walk)
    job.trace.add_changes(np.full_like(stable, UNPLACED), stable)
    job.trace.add_changes(stable, walk.partners)
    improved = int(np.count_nonzero(walk.partners != stable))
    return Outcome(walk.partners, {"proposals": proposals, "cycles": cycles, "improved": improved})


@helper
def _first_who_wants(right: Lists, walk: _Walk, place: int) -> int:
    """The best person who would rather be at this place, or -1."""
    while walk.cursors[place] < right.offsets[place + 1]:
        entry = walk.cursors[place]
        if 0 <= right.back[entry] < walk.positions[right.targets[entry]]:
            return right.targets[entry]
        walk.cursors[place] += 1
    return -1


@kernel
def _trade(right: Lists, consents: Flags, walk: _Walk) -> int:
    """A place points at where the best person who wants it is. Along each cycle, they all move."""
    cycles, partners, path = 0, walk.partners, walk.path
    for origin in range(len(path)):
        top = -1
        while top >= 0 or _first_who_wants(right, walk, origin) >= 0:
            if top < 0:
                top, path[0], walk.depth[origin] = 0, origin, 0
            place = path[top]
            person = _first_who_wants(right, walk, place)
            if person < 0:
                top, walk.depth[place] = top - 1, -1
                continue
            theirs = partners[person]
            if theirs == UNPLACED or _first_who_wants(right, walk, theirs) < 0:
                # They can never move, as nobody wants their seat. Only consent lets others pass.
                end = right.offsets[place + 1]
                walk.cursors[place] = walk.cursors[place] + 1 if consents[person] else end
            elif walk.depth[theirs] < 0:
                top += 1
                path[top], walk.depth[theirs] = theirs, top
            else:
                first = walk.depth[theirs]
                for member in path[first : top + 1]:
                    entry = walk.cursors[member]
                    mover, walk.depth[member] = right.targets[entry], -1
                    partners[mover], walk.positions[mover] = member, right.back[entry]
                cycles, top = cycles + 1, first - 1
    return cycles
