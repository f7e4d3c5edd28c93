"""One step of improving on the lot, where supervisors have caps.

Nobody moves down their list, so no new wish arises. Each wish that remains is refused as it is
now: by a place that stays full of people who are as good, or by a supervisor who does.
"""

import numpy as np

from evenmatch.core.acceptable import AcceptablePairs
from evenmatch.core.arrays import Ints, pair_keys
from evenmatch.core.costs import NO_RANK, ranks_by_person
from evenmatch.core.job import Job
from evenmatch.core.lists import UNPLACED
from evenmatch.core.method import Served
from evenmatch.solvers.network import Network
from evenmatch.stable.tied.reseating import ANYONE, least_by_group


def supervised_step(
    job: Job, pairs: AcceptablePairs, partners: Ints, served: Served
) -> Ints | None:
    """A stable matching that places more people, or as many higher up; None if none is found."""
    residual, seats, n = job.residual, job.profile.seats, len(partners)
    sizes, supervisor = residual.sizes(partners), residual.supervisor_of[pairs.place]
    own_rank = ranks_by_person(job.profile, partners)[0]
    is_placed = own_rank != NO_RANK
    own_rank[~is_placed] = ANYONE
    envy, is_full = pairs.left_rank < own_rank[pairs.person], (sizes == seats)[pairs.place]
    place_bar, supervisor_bar = (
        least_by_group(groups[which], pairs.right_rank[which], len(count))
        for groups, which, count in (
            (pairs.place, envy & is_full, seats),
            (supervisor, envy & ~is_full, residual.supervisor_seats),
        )
    )
    allowed = pairs.left_rank <= own_rank[pairs.person]
    allowed &= pairs.right_rank <= np.minimum(place_bar[pairs.place], supervisor_bar[supervisor])
    # Once a person is with a supervisor, the supervisor's cap no longer refuses their wishes.
    keys = pair_keys(pairs.person, supervisor)
    groups = np.unique(keys, return_inverse=True)[1]
    unrefused = envy & ~is_full
    best_wish = least_by_group(groups[unrefused], pairs.left_rank[unrefused], len(groups))
    allowed &= pairs.left_rank <= best_wish[groups]
    if served == "right":  # supervisors keep their people
        stays = supervisor == residual.supervisor_of[partners[pairs.person]]
        allowed &= stays | ~is_placed[pairs.person]
    if np.count_nonzero(allowed) == np.count_nonzero(is_placed):
        return None

    network = Network.of(residual, np.zeros_like(seats), seats)
    network.lower[: len(seats)] = np.where(
        place_bar < ANYONE, seats, np.minimum(sizes, residual.minimums)
    )
    guarded = len(seats) + np.flatnonzero(supervisor_bar < ANYONE)
    network.lower[guarded] = network.upper[guarded]
    persons, places, ranks, _ = (column[allowed] for column in pairs)
    made = network.cheapest_pairs(persons, places, ranks, ~is_placed, job.lots)
    if (-made.sum(), ranks[made].sum()) >= (-is_placed.sum(), own_rank[is_placed].sum()):
        return None
    better = np.full(n, UNPLACED)
    better[persons[made]] = places[made]
    return better
