"""Parts of a market that are small enough to solve exactly."""

from collections import deque
from collections.abc import Iterator

import numpy as np

from evenmatch.core.arrays import Flags, Ints
from evenmatch.core.lots import Lots
from evenmatch.stable.couples.entries import NONE, Entries

# Smaller parts go together, since each search has a fixed cost.
_ENTRIES_IN_A_BATCH = 300
#: At a place, so many on each side of its last seat are neighbours.
_NEAR_THE_CUT = 2


def separate_parts(entries: Entries, is_free: Flags) -> Iterator[Flags]:
    """Sets of these applicants that share no place with each other, the smallest first."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    n, is_open = len(is_free), is_free[entries.applicant]
    is_link = is_open & (entries.bids != NONE)
    ends = np.broadcast_to(entries.applicant, is_link.shape)[is_link], n + entries.places[is_link]
    links = coo_array((np.ones(len(ends[0]), np.bool_), ends), (n + len(entries.seats),) * 2)
    part = connected_components(links, directed=False)[1][:n]
    sizes, batch = np.bincount(part[entries.applicant[is_open]]), list[int]()
    for number in np.argsort(sizes, kind="stable")[np.sort(sizes) > 0].tolist():
        if batch and sizes[batch].sum() + sizes[number] > _ENTRIES_IN_A_BATCH:
            yield is_free & np.isin(part, batch)
            batch = []
        batch.append(number)
    if batch:
        yield is_free & np.isin(part, batch)


def neighbourhood(entries: Entries, held: Ints, centre: int, most: int, lots: Lots) -> Flags:
    """Applicants with about `most` entries in all, along the chains that a change could start."""
    is_seated, owner = entries.seated(held), np.zeros(len(entries.place) + 1, np.int64)
    owner[entries.bids] = entries.applicant
    is_as_good = entries.rank <= np.append(entries.rank, np.inf)[held][entries.applicant]
    is_wanted = entries.marked(entries.bids[:, is_as_good]) & ~is_seated
    is_near, queue, seen = np.zeros(len(held), np.bool_), deque([centre]), {NONE}
    while queue and most > 0:
        if is_near[applicant := queue.popleft()]:
            continue
        is_near[applicant] = True
        start, end = entries.offsets[applicant : applicant + 2].tolist()
        most -= end - start
        end = end if held[applicant] == NONE else min(end, held[applicant] + 3)
        places = entries.places[:, start:end].ravel()
        for place in places[lots.order(len(places))].tolist():
            if place not in seen:
                seen.add(place)
                bids = np.arange(*entries.place_offsets[place : place + 2])
                queue += owner[bids[is_seated[bids]][-_NEAR_THE_CUT:]].tolist()
                queue += owner[bids[is_wanted[bids]][:_NEAR_THE_CUT]].tolist()
    return is_near
