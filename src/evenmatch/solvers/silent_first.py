"""A minimum takes those who never answered before those who asked for other places."""

from collections import defaultdict

import numpy as np

from evenmatch.core.arrays import Ints
from evenmatch.core.job import Job
from evenmatch.core.lists import UNPLACED
from evenmatch.solvers.network import Pools


def with_silent_first(job: Job, waiting: Ints, places: Ints, shortfalls: Ints) -> Ints:
    """The places of these leftovers, after swaps that change no group's size."""
    left = job.model.parts.left
    is_silent = left.lengths[waiting] == 0
    if not (shortfalls.any() and is_silent.any()):
        return places
    is_willing = is_silent | (left.ranks_of(waiting, places.clip(0)) >= 0)
    # By place, and last for none: how many it needs of those who are not willing.
    lacking = np.append(shortfalls, -len(waiting))
    np.subtract.at(lacking, places[is_willing], 1)
    pools = Pools.for_places(job.residual, np.unique(places[places != UNPLACED]))
    allowed = set(zip(pools.pool.tolist(), pools.place.tolist(), strict=True))
    pool_of, order = pools.of_person[waiting].tolist(), job.lots.order(len(waiting))
    # The last are taken first, and they are those with a seat to offer in return.
    order = order[np.argsort(places[order] != UNPLACED, kind="stable")]
    spare = defaultdict(list)
    for silent in order[is_silent[order]].tolist():
        spare[pool_of[silent]].append(silent)

    def substitute(taken: int) -> int | None:
        for pool, members in spare.items():
            while members and lacking[places[members[-1]]] >= 0:
                members.pop()
            for index in reversed(range(len(members) * ((pool, places[taken]) in allowed))):
                theirs = places[members[index]]
                if lacking[theirs] < 0 and (
                    theirs == UNPLACED or (pool_of[taken], theirs) in allowed
                ):
                    return members.pop(index)
        return None

    for taken in order[~is_willing[order]].tolist():
        if lacking[places[taken]] > 0 and (silent := substitute(taken)) is not None:
            lacking[places[taken]] -= 1
            lacking[places[silent]] += 1
            places[[taken, silent]] = places[[silent, taken]]
    return places
