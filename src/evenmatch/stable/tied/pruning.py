"""Rules out pairs that no stable matching has, however the ties are broken.

The two rules are Irving and Manlove's "hospitals offer" and "residents apply", for ties on both
sides. Each round applies both to all the pairs at once, so nothing needs compiling.
"""

from typing import NamedTuple, Self

import numpy as np

from evenmatch.core.acceptable import AcceptablePairs
from evenmatch.core.arrays import Flags, Ints, pair_keys, run_starts
from evenmatch.core.job import Job
from evenmatch.stable.tied.reseating import ANYONE, least_by_group


class Pruned(NamedTuple):
    """Pairs that have the same stable matchings as the whole market."""

    pairs: AcceptablePairs
    #: By person and by place: whether every stable matching places them, or fills it.
    must_place: Flags
    must_fill: Flags

    @classmethod
    def of(cls, job: Job, most_rounds: int) -> Self:
        pairs, seats = AcceptablePairs.of(job.profile), job.profile.seats
        worst_place = np.full(len(job.people), ANYONE, np.int32)
        worst_member = np.full(len(seats), ANYONE, np.int32)
        # A supervisor's cap can refuse someone whom a place would take.
        rounds = 0 if job.residual.has_supervisors else most_rounds
        ranking = np.argsort(pair_keys(pairs.place, pairs.right_rank))
        for _ in range(rounds):
            worst_place = np.minimum(worst_place, _offers(pairs, ranking, seats, len(worst_place)))
            worst_member = np.minimum(worst_member, applications(pairs, ranking, seats))
            kept = pairs.left_rank <= worst_place[pairs.person]
            kept &= pairs.right_rank <= worst_member[pairs.place]
            if kept.all():
                break
            pairs, ranking = among(pairs, kept), (np.cumsum(kept) - 1)[ranking[kept[ranking]]]
        return cls(pairs, worst_place < ANYONE, worst_member < ANYONE)


def among(pairs: AcceptablePairs, kept: Flags | Ints) -> AcceptablePairs:
    return AcceptablePairs(*(column[kept] for column in pairs))


def _offers(pairs: AcceptablePairs, ranking: Ints, seats: Ints, n: int) -> Ints:
    """By person, their best place that has too few others as good to fill it."""
    counts = np.bincount(pairs.place, minlength=len(seats))
    is_crowded, first_too_many = counts > seats, np.cumsum(counts) - counts + seats
    contested = np.full(len(seats), ANYONE, np.int32)
    contested[is_crowded] = pairs.right_rank[ranking[first_too_many[is_crowded]]]
    is_sure = pairs.right_rank < contested[pairs.place]
    return least_by_group(pairs.person[is_sure], pairs.left_rank[is_sure], n)


def applications(pairs: AcceptablePairs, ranking: Ints, seats: Ints) -> Ints:
    """By place, the rank at which those who want it above all else would fill it."""
    is_first = run_starts(pairs.person)
    ends_tier = np.roll(is_first | run_starts(pairs.left_rank), -1)
    applying = ranking[(is_first & ends_tier)[ranking]]
    counts = np.bincount(pairs.place[applying], minlength=len(seats))
    is_filled, last = (counts >= seats) & (seats > 0), np.cumsum(counts) - counts + seats - 1
    worst = np.full(len(seats), ANYONE, np.int32)
    worst[is_filled] = pairs.right_rank[applying[last[is_filled]]]
    return worst
