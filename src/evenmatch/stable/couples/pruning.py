"""Removes the entries that a matching with few blocking pairs can neither hold nor be blocked by.

The matchings within that allowance stay the same, and so does what blocks each.
"""

import numpy as np

from evenmatch.core.arrays import Flags, offsets_from, pair_keys, run_starts
from evenmatch.runtime.deadline import Deadline
from evenmatch.stable.couples.entries import Entries

# The entries looked at, over all rounds. Stopping early only leaves more of them.
_MOST_WORK = 40_000_000


def pruned(entries: Entries, allowed: int, deadline: Deadline) -> Entries:
    work = 0
    while work < _MOST_WORK and not deadline.stops_work():
        is_sure_bid, is_sure = sure(entries)
        is_idle = _below_sure_entries(entries, is_sure, allowed)
        is_idle |= _outbid(entries, is_sure_bid, allowed)
        if not is_idle.any():
            break
        work += len(entries) + len(entries.is_couple)
        entries = entries.among(~is_idle)
    return entries


def sure(entries: Entries) -> tuple[Flags, Flags]:
    """By bid and by entry, whether it would be taken whoever else was there."""
    return entries.taken_among(np.ones(len(entries.place), np.bool_))


def _below_sure_entries(entries: Entries, is_sure: Flags, allowed: int) -> Flags:
    """Each sure entry above the one that is held would block."""
    starts = run_starts(pair_keys(entries.applicant, entries.rank))
    tier_start, so_far = np.flatnonzero(starts)[np.cumsum(starts) - 1], offsets_from(is_sure)
    return so_far[tier_start] - so_far[entries.offsets[entries.applicant]] > allowed


def _outbid(entries: Entries, is_sure_bid: Flags, allowed: int) -> Flags:
    """A place is full of people at least as good as those who insist on it, or they would block.

    A bid insists if its entry is an applicant's only first choice, and hangs on that bid alone.
    """
    ends_tier = np.roll(run_starts(pair_keys(entries.applicant, entries.rank)), -1)
    firsts = entries.bids[:, run_starts(entries.applicant) & ends_tier & ~entries.is_doubled]
    insists = entries.marked(firsts[is_sure_bid[firsts[::-1]]])
    ahead = entries.count_before(insists, entries.tier_edges[0])
    is_outbid = np.append(ahead >= entries.seats[entries.place] + allowed, False)
    return is_outbid[entries.bids[0]] | is_outbid[entries.bids[1]]
