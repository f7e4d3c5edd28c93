"""Puts the unplaced into the spare seats, after everyone else."""

import numpy as np

from evenmatch.core.arrays import Ints, inverse, spans
from evenmatch.core.costs import NO_RANK, ranks_by_person
from evenmatch.core.job import Job
from evenmatch.core.lists import UNPLACED, UNRETURNED
from evenmatch.runtime import progress
from evenmatch.runtime.lazy import on_first_call

with on_first_call():
    from evenmatch.solvers.flows import min_cost_flow
    from evenmatch.solvers.network import Pools
    from evenmatch.solvers.silent_first import with_silent_first


def with_leftovers(job: Job, partners: Ints) -> Ints:
    """First the minimums are met, then most are placed, then wishes count, then the sizes."""
    is_waiting = partners == UNPLACED
    is_waiting[job.residual.rules.pinned.person] = False
    if not job.residual.rules.leftovers or not is_waiting.any():
        return partners
    progress.report("Placing the leftovers")
    waiting, shortfalls = np.flatnonzero(is_waiting), job.residual.shortfalls(partners)
    spare = _spare_seats(job, partners, shortfalls)
    # Each seat is an arc, so a place of any size offers a few, and more if it runs out.
    share = len(waiting) // max(int(np.count_nonzero(spare)), 1)
    offered = np.minimum(spare, shortfalls + share + 2)
    lot = job.lots.order(len(spare)) if job.residual.rules.fills_fullest else spare
    while True:
        places = _seated(job, partners, waiting, offered, shortfalls, lot)
        ran_out = (job.residual.sizes(places) == offered) & (offered < spare)
        if not ran_out.any():
            break
        offered = np.minimum(spare, offered * (1 + 3 * ran_out))
    partners = partners.copy()
    partners[waiting] = with_silent_first(job, waiting, places, shortfalls)
    return partners


def meets_minimums(job: Job, partners: Ints) -> bool:
    """Whether it does, or will once any leftovers are placed."""
    residual = job.residual
    if not residual.minimums.any() or not residual.shortfalls(partners).any():
        return True
    return not residual.shortfalls(with_leftovers(job, partners)).any()


def _spare_seats(job: Job, partners: Ints, shortfalls: Ints) -> Ints:
    (left, _, seats), residual = job.profile, job.residual
    sizes, own_rank = residual.sizes(partners), ranks_by_person(job.profile, partners)[0]
    own_rank[own_rank == NO_RANK] = len(seats)
    wishes = (left.all_ranks() < np.repeat(own_rank, left.lengths)) & (left.back != UNRETURNED)
    # Someone who is kept elsewhere by a minimum, or by a procedure's slip, asked for it first.
    is_wanted = np.bincount(left.targets[wishes], minlength=len(seats)) > 0
    is_closed = residual.may_close & (sizes == 0) & (residual.minimums > 1)
    return np.minimum(seats - sizes, np.where(is_wanted, shortfalls, seats)) * ~is_closed


def _seated(
    job: Job, partners: Ints, waiting: Ints, offered: Ints, shortfalls: Ints, lot: Ints
) -> Ints:
    """The place of each person who is waiting. `lot` orders places that are equally full."""
    residual, left, lots, m = job.residual, job.profile.left, job.lots, len(offered)
    pools = Pools.for_places(residual, np.flatnonzero(offered))
    waiting_order = lots.order(len(waiting))
    waiting = waiting[waiting_order]
    # A place that they listed, which did not list them.
    wishes = spans(left.offsets[waiting], left.lengths[waiting])
    wisher = np.repeat(np.arange(len(waiting)), left.lengths[waiting])
    is_open = offered[left.targets[wishes]] > 0
    wishes, wisher = wishes[is_open], wisher[is_open]

    sizes = residual.sizes(partners)
    seat_place = np.repeat(np.arange(m), offered)
    nth = spans(np.zeros(m, np.int64), offered)
    sizes_with_pins = sizes + np.bincount(residual.rules.pinned.place, minlength=m)
    size = sizes_with_pins[seat_place] + nth
    if residual.rules.fills_fullest:
        size = inverse(np.lexsort((lot, -sizes_with_pins - shortfalls)))[seat_place]
    # Seats cost the order of their sizes, so each gain outweighs all those of the next kind.
    size = np.unique(size, return_inverse=True)[1]
    wish = int(size.max(initial=0)) + 1
    placing = wish * (min(len(wishes), m) + 2)
    seat_costs = size - 2 * placing * (nth < shortfalls[seat_place])

    place_nodes = len(waiting) + lots.order(m)
    pool_nodes = len(waiting) + m + np.arange(pools.size)
    supervisors = pool_nodes[-1] + 1 + np.arange(len(residual.supervisor_seats))
    sink = supervisors[-1] + 1
    meetings, seats = lots.order(len(pools.pool)), lots.order(len(seat_place))
    pool, place, seat_place = pools.pool[meetings], pools.place[meetings], seat_place[seats]
    arcs = (
        (wisher, place_nodes[left.targets[wishes]], 1, -wish),
        (pool_nodes[pool], place_nodes[place], len(waiting), 0),
        (np.arange(len(waiting)), pool_nodes[pools.of_person[waiting]], 1, 0),
        (pool_nodes, sink, len(waiting), placing),
        (
            place_nodes[seat_place],
            supervisors[residual.supervisor_of[seat_place]],
            1,
            seat_costs[seats],
        ),
        (supervisors, sink, residual.supervisor_seats - residual.loads(sizes), 0),
    )
    supplies = (np.arange(sink + 1) < len(waiting)).astype(np.int64)
    supplies[sink] = -len(waiting)
    granted, sent = np.split(min_cost_flow(arcs, supplies, len(wishes) + len(pool)), [len(wishes)])

    places = np.full(len(waiting), UNPLACED)
    places[wisher[granted > 0]] = left.targets[wishes[granted > 0]]
    # Within a pool the people are alike, and already in the order of a lot.
    rest = np.flatnonzero(places == UNPLACED)
    rest = rest[np.argsort(pools.of_person[waiting[rest]], kind="stable")]
    firsts = np.searchsorted(pools.of_person[waiting[rest]], np.arange(pools.size))
    by_pool = np.argsort(pool, kind="stable")
    leaving = np.bincount(pool, sent, pools.size).astype(np.int64)
    places[rest[spans(firsts, leaving)]] = np.repeat(place[by_pool], sent[by_pool])
    return places[np.argsort(waiting_order)]
