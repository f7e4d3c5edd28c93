"""A market as applicants, single or joint, whose entries each ask for two seats at most.

A *bid* is one person's request for a seat at one place. A place *takes* a bid if fewer others
than it has seats are there whom it ranks as high or higher. An entry blocks if its applicant
prefers it and all its bids would be taken; where both are for one place, the better must leave a
seat to spare. That one test covers all of McDermid and Manlove's cases.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from evenmatch.core.acceptable import AcceptablePairs
from evenmatch.core.arrays import (
    Flags,
    Ints,
    found_in,
    inverse,
    offsets_from,
    pair_keys,
    run_starts,
)
from evenmatch.core.job import Job
from evenmatch.core.joint_lists import joint_lists_of
from evenmatch.core.lists import UNPLACED
from evenmatch.core.lots import Lots
from evenmatch.core.rules import Pairs

#: As a bid, or as an applicant's entry. It indexes an item appended for it.
NONE = -1
_UNPLACED_RANK = 2**31


@dataclass(frozen=True, eq=False)
class Entries:
    """A matching, `held`, is each applicant's entry or NONE."""

    #: By applicant. The single people come first.
    is_couple: Flags
    #: By entry, in order of applicant and then of rank.
    applicant: Ints
    rank: Ints
    #: Two rows, by entry, with the lower number first.
    bids: Ints
    #: By entry, its number in the market that this one was made from.
    origin: Ints
    #: By bid, in order of place and then of the place's rank.
    person: Ints
    place: Ints
    rank_there: Ints
    #: By place.
    seats: Ints

    @classmethod
    def of(cls, job: Job) -> Self:
        """Without what the pins have settled, and the entries that can never be had."""
        rules, seats = job.model.rules, job.profile.seats
        pairs, joint = AcceptablePairs.of(job.profile), joint_lists_of(rules)
        order = np.lexsort((pairs.person, pairs.right_rank, pairs.place))
        bid_of, is_single = inverse(order), joint.couple_of(len(job.people)) < 0
        own = np.flatnonzero(is_single[pairs.person])

        theirs = np.flatnonzero(~is_single[pairs.person])
        keys = pair_keys(pairs.person[theirs], pairs.place[theirs])
        by_key, people = np.argsort(keys), joint.people[:, joint.couple]
        found = found_in(keys[by_key], pair_keys(people, joint.places).ravel()).reshape(2, -1)
        pins = joint.places_in(rules.pinned)[:, joint.couple]
        is_doubled = (found >= 0).all(axis=0) & (joint.places[0] == joint.places[1])
        fits = ~is_doubled | (np.append(seats, 0)[joint.places[0]] > 1)
        # Someone who is not pinned has UNPLACED for a pin, and needs no bid for that.
        is_usable = ((found >= 0) | (joint.places == pins)).all(axis=0) & fits
        is_usable &= (pins == UNPLACED).any(axis=0)
        joint_bids = np.append(bid_of[theirs[by_key]], NONE)[found[:, is_usable]]

        singles = np.cumsum(is_single)[pairs.person[own]] - 1
        n_singles = int(is_single.sum())
        entries = cls(
            np.arange(n_singles + joint.n_couples) >= n_singles,
            np.append(singles, n_singles + joint.couple[is_usable]),
            np.append(pairs.left_rank[own], joint.ranks[is_usable]).astype(np.int64),
            np.hstack([np.stack([np.full(len(own), NONE), bid_of[own]]), np.sort(joint_bids, 0)]),
            np.arange(len(own) + int(is_usable.sum())),
            pairs.person[order],
            pairs.place[order].astype(np.int64),
            pairs.right_rank[order].astype(np.int64),
            seats,
        )
        return entries.among(np.ones(len(entries), np.bool_))  # for the bids that none makes

    def __len__(self) -> int:
        return len(self.applicant)

    def among(self, is_kept: Flags) -> Self:
        """With these entries and their bids alone. Applicants and places keep their numbers."""
        bids = self.bids[:, is_kept]
        is_made = self.marked(bids)
        return replace(
            self,
            applicant=self.applicant[is_kept],
            rank=self.rank[is_kept],
            bids=np.append(np.cumsum(is_made) - 1, NONE)[bids],
            origin=self.origin[is_kept],
            person=self.person[is_made],
            place=self.place[is_made],
            rank_there=self.rank_there[is_made],
        )

    def with_ties_in_order(self, lots: Lots) -> Self:
        """By a new lot. The ranks stay as they were."""
        if not self.has_ties:
            return self
        people = lots.order(int(self.person.max(initial=0)) + 1)
        bids = np.argsort(pair_keys(self._tiers, people[self.person]))
        entries = np.lexsort((lots.order(len(self)), pair_keys(self.applicant, self.rank)))
        renumbered = np.sort(np.append(inverse(bids), NONE)[self.bids[:, entries]], axis=0)
        return replace(self, bids=renumbered, origin=self.origin[entries], person=self.person[bids])

    @cached_property
    def has_ties(self) -> bool:
        is_strict = run_starts(pair_keys(self.applicant, self.rank)).all()
        return not (is_strict and run_starts(self._tiers).all())

    @cached_property
    def offsets(self) -> Ints:
        """Where each applicant's entries start."""
        return offsets_from(np.bincount(self.applicant, minlength=len(self.is_couple)))

    @cached_property
    def place_offsets(self) -> Ints:
        """Where each place's bids start."""
        return offsets_from(np.bincount(self.place, minlength=len(self.seats)))

    @cached_property
    def places(self) -> Ints:
        """Two rows, by entry."""
        return np.append(self.place, UNPLACED)[self.bids]

    @cached_property
    def is_doubled(self) -> Flags:
        """By entry: whether it asks for two seats at one place."""
        return (self.bids[0] != NONE) & (self.places[0] == self.places[1])

    @cached_property
    def heads(self) -> Ints:
        """By entry, how many it places."""
        return (self.bids != NONE).sum(axis=0)

    @cached_property
    def _tiers(self) -> Ints:
        return np.cumsum(run_starts(pair_keys(self.place, self.rank_there))) - 1

    @cached_property
    def tier_edges(self) -> tuple[Ints, Ints]:
        """By bid, where the bids that are tied with it start and end."""
        offsets = offsets_from(np.bincount(self._tiers))
        return offsets[self._tiers], offsets[self._tiers + 1]

    def marked(self, bids: Ints) -> Flags:
        """By bid, whether it is among these."""
        is_marked = np.zeros(len(self.place) + 1, np.bool_)
        is_marked[bids] = True
        return is_marked[:-1]

    def seated(self, held: Ints) -> Flags:
        """By bid."""
        return self.marked(self.bids[:, held[held != NONE]])

    def count_before(self, is_counted: Flags, ends: Ints) -> Ints:
        """By bid, how many of these bids its place has before its end."""
        so_far = offsets_from(is_counted)
        return so_far[ends] - so_far[self.place_offsets[self.place]]

    def taken_among(self, is_there: Flags) -> tuple[Flags, Flags]:
        """By bid and by entry, whether it would be taken with these bids seated."""
        ends = self.tier_edges[1]
        room = self.seats[self.place] - self.count_before(is_there, ends) + is_there
        is_taken = np.append(room > 0, True)
        takes_all = is_taken[self.bids[0]] & is_taken[self.bids[1]]
        doubled = np.flatnonzero(self.is_doubled)
        better, worse = self.bids[:, doubled]
        takes_all[doubled] &= room[better] + (is_there[worse] & (worse < ends[better])) > 1
        return is_taken, takes_all

    def preferred_to(self, held: Ints) -> Flags:
        """By entry."""
        return self.rank < np.append(self.rank, _UNPLACED_RANK)[held][self.applicant]

    def blocking(self, held: Ints) -> Ints:
        return np.flatnonzero(self.preferred_to(held) & self.taken_among(self.seated(held))[1])

    def faults(self, held: Ints) -> tuple[int, int]:
        """What is to be least: the blocking entries, and then minus the number placed."""
        return len(self.blocking(held)), -int(self.heads[held[held != NONE]].sum())

    def in_origin(self, held: Ints) -> Ints:
        return np.append(self.origin, NONE)[held]

    def pairs(self, held: Ints) -> Pairs:
        is_seated = self.seated(held)
        return Pairs.in_order(self.person[is_seated], self.place[is_seated])
