"""Breaks ties by lot."""

import numpy as np

from evenmatch.core.acceptable import AcceptablePairs
from evenmatch.core.arrays import Flags, Ints, pair_keys, rows_of, run_starts
from evenmatch.core.blocks import Block
from evenmatch.core.job import Job
from evenmatch.core.linking import link, without_right_lists
from evenmatch.core.lists import UNRETURNED, Lists, Profile, has_tie_among, order_ties
from evenmatch.core.rules import Pairs


def has_ties(job: Job) -> bool:
    """Whether anyone is indifferent between two partners that they could really have."""
    left, right, seats = job.profile
    if job.residual.has_supervisors and not job.is_one_sided and _supervisor_has_tie(job):
        return True
    has_seats = seats > 0
    return has_tie_among(
        left, lambda block: has_seats[left.targets[block.entries]] & _is_returned(left, block)
    ) or has_tie_among(right, lambda block: block.spread(has_seats) & _is_returned(right, block))


def break_ties(job: Job, start: Ints | Pairs | None = None) -> Profile:
    """Put every tie in order, with one lottery for each side. The ranks stay as they were.

    Pairs in the matching `start` win their ties, so that a lot alone never unsettles them.
    """
    left, right, seats = job.profile
    people = job.lots.order(left.n_owners)
    places = people if job.is_pool else job.lots.order(right.n_owners)
    ours = theirs = None
    if isinstance(start, Pairs):
        ours = start.include(rows_of(left.offsets), left.targets)
        theirs = start.include(right.targets, rows_of(right.offsets))
    elif start is not None:
        ours = left.targets == start[rows_of(left.offsets)]
        theirs = start[right.targets] == rows_of(right.offsets)
    if job.is_one_sided:
        return without_right_lists(order_ties(left, places, ours), seats)
    return link(order_ties(left, places, ours), order_ties(right, people, theirs), seats)


def _supervisor_has_tie(job: Job) -> bool:
    """The two people may have applied to different places."""
    pairs = AcceptablePairs.of(job.profile)
    tiers = pair_keys(job.residual.supervisor_of[pairs.place], pairs.right_rank)
    order = np.argsort(tiers)
    return bool((~run_starts(tiers[order]) & run_starts(pairs.person[order])).any())


def _is_returned(lists: Lists, block: Block) -> Flags:
    is_returned: Flags = lists.back[block.entries] != UNRETURNED
    return is_returned
