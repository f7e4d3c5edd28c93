"""Wins back what breaking ties by lot threw away.

Each step works out which pairs can be used without harming anyone served or unsettling the
matching, and then finds the best way to use them. Steps repeat until one changes nothing.
"""

from typing import NamedTuple

import numpy as np

from evenmatch.core import progress
from evenmatch.core.arrays import Flags, Ints, rows_of
from evenmatch.core.costs import ranks_received
from evenmatch.core.job import Job
from evenmatch.core.lists import UNPLACED, UNRETURNED, Profile
from evenmatch.core.method import Served
from evenmatch.stable.reseating import ANYONE, Options, Terms, reseat


class _Pairs(NamedTuple):
    """The acceptable pairs, with each side's rank of the other."""

    person: Ints
    place: Ints
    left_rank: Ints
    right_rank: Ints

    def options(self, allowed: Flags, served: Served) -> Options:
        left, right = (ranks[allowed].astype(np.int64) for ranks in self[2:])
        weight = left * (served != "right") + right * (served != "left")
        return Options(self.person[allowed], self.place[allowed].astype(np.int64), right, weight)


def improve(job: Job, partners: Ints, served: Served, is_stable: bool) -> tuple[Ints, int]:
    """A matching in which nobody served is worse off, and the number of steps taken.

    If `is_stable`, it stays so; otherwise the places' lists say only whom they would take.
    A place is no worse off when its best member is no worse, nor its second best, and so on.
    """
    pairs = _acceptable_pairs(job.profile)
    if not is_stable:
        pairs = pairs._replace(right_rank=np.zeros_like(pairs.right_rank))
    steps = 0
    while not job.deadline.stops_work():
        progress.report(f"Improving on the lottery among ties, step {steps + 1}")
        better = reseat(partners, *_safe_moves(job.profile, pairs, partners, served), job.lots)
        if better is None:
            break
        job.trace.add_changes(partners, better)
        partners, steps = better, steps + 1
    return partners, steps


def _acceptable_pairs(profile: Profile) -> _Pairs:
    left, right, seats = profile
    usable = (left.back != UNRETURNED) & (seats > 0)[left.targets]
    place = left.targets[usable]
    given_back = right.ranks(place, left.back[usable]).astype(np.int32)
    ranks = left.all_ranks()[usable].astype(np.int32)
    return _Pairs(rows_of(left.offsets)[usable], place, ranks, given_back)


def _safe_moves(
    profile: Profile, pairs: _Pairs, partners: Ints, served: Served
) -> tuple[Options, Terms]:
    placed = partners != UNPLACED
    own_rank, rank_at_place = np.full((2, len(partners)), ANYONE, np.int32)
    own_rank[placed], rank_at_place[placed] = ranks_received(profile, partners)
    free_seats = profile.seats - np.bincount(partners[placed], minlength=len(profile.seats))
    worst_member = np.where(free_seats > 0, ANYONE, 0).astype(np.int32)
    np.maximum.at(worst_member, partners[placed], rank_at_place[placed])

    # A side that is served keeps its standard. One that is not must stay content enough to
    # refuse everyone who would rather be with it.
    person_bar, place_bar = own_rank, worst_member
    terms = Terms(placed, placed, rank_at_place, free_seats)
    if served == "left":
        envy = pairs.left_rank < own_rank[pairs.person]
        place_bar = _least(pairs.place[envy], pairs.right_rank[envy], len(free_seats))
        envied = np.append(place_bar < ANYONE, False)[partners]
        terms = terms._replace(seat_must_fill=envied, seat_bar=np.full_like(own_rank, ANYONE))
    elif served == "right":
        envy = pairs.right_rank < worst_member[pairs.place]
        person_bar = _least(pairs.person[envy], pairs.left_rank[envy], len(partners))
        terms = terms._replace(must_place=person_bar < ANYONE)
    allowed = pairs.left_rank <= person_bar[pairs.person]
    allowed &= pairs.right_rank <= place_bar[pairs.place]
    return pairs.options(allowed, served), terms


def _least(groups: Ints, values: Ints, n_groups: int) -> Ints:
    least = np.full(n_groups, ANYONE, np.int32)
    np.minimum.at(least, groups, values)
    return least
