"""The pairs, arranged for searching among cut-offs."""

from typing import NamedTuple, Self

import numpy as np

from evenmatch.core.acceptable import AcceptablePairs
from evenmatch.core.arrays import Ints, offsets_from, pair_keys
from evenmatch.core.job import Job
from evenmatch.core.lists import UNPLACED
from evenmatch.stable.tied.pruning import Pruned, among
from evenmatch.stable.tied.reseating import ANYONE


class Options(NamedTuple):
    """Each person's pairs, best first, and then the option of going nowhere.

    Nowhere is one more place, after the others.
    """

    person: Ints
    place: Ints
    #: By person.
    offsets: Ints
    #: By place.
    seats: Ints


class Layout(NamedTuple):
    """A *level* is a tier of one place's list, or the one after those, at which it is open.

    Levels are numbered through all the places.
    """

    options: Options
    #: By option: each side's rank of the other, and the level of that at the place.
    left_rank: Ints
    right_rank: Ints
    level: Ints
    #: The options in order of level, and by level, where its options start in that order.
    ranking: Ints
    level_starts: Ints
    #: By place: the levels that its cut-off can take, and the one at which it is open.
    lowest: Ints
    highest: Ints
    open: Ints
    #: By place, what no leftovers can make up.
    minimums: Ints

    @classmethod
    def of(cls, job: Job, pruned: Pruned) -> Self:
        n, m, pairs = len(job.people), len(job.places), pruned.pairs
        nowhere = np.arange(n), np.full(n, m), np.full(n, ANYONE), np.zeros(n, np.int64)
        columns = (np.concatenate(both) for both in zip(pairs, nowhere, strict=True))
        pairs = AcceptablePairs(*columns)
        # Shuffled, so that the searches' way among equals favours no name.
        pairs = among(pairs, job.lots.order(len(pairs.person)))
        pairs = among(pairs, np.argsort(pair_keys(pairs.person, pairs.left_rank), kind="stable"))
        person, place, left_rank, right_rank = pairs
        keys = np.append(pair_keys(place, right_rank), pair_keys(np.arange(m), ANYONE))
        level, opening = np.split(np.unique(keys, return_inverse=True)[1], [len(person)])
        ranking, seats = np.argsort(level, kind="stable"), job.profile.seats.astype(np.int64)
        offsets = offsets_from(np.bincount(person, minlength=n))
        lowest = filling_levels(level[ranking], np.bincount(place, minlength=m)[:m], seats, opening)
        minimums = job.residual.minimums * (not job.residual.rules.leftovers)
        return cls(
            Options(person, place, offsets, seats),
            *(left_rank, right_rank, level, ranking, offsets_from(np.bincount(level))),
            *(lowest, opening - pruned.must_fill, opening, minimums.astype(np.int64)),
        )

    @property
    def is_pair(self) -> Ints:
        """By option, 1 unless it is to go nowhere."""
        return (self.options.place < len(self.open)).astype(np.int64)

    def partners(self, held: Ints) -> Ints:
        places = self.options.place[held]
        return np.where(places < len(self.open), places, UNPLACED)

    def held(self, partners: Ints) -> Ints:
        """By person, their option in this stable matching."""
        places = np.where(partners == UNPLACED, len(self.open), partners)
        return np.flatnonzero(places[self.options.person] == self.options.place)

    def cut_offs(self, held: Ints) -> Ints:
        """By place, the level of its worst member, if it is full."""
        held = np.sort(held[self.is_pair[held] > 0])
        sizes = np.bincount(self.options.place[held], minlength=len(self.open))
        levels = np.sort(self.level[held])
        return filling_levels(levels, sizes, self.options.seats, self.open)


def filling_levels(levels: Ints, counts: Ints, seats: Ints, otherwise: Ints) -> Ints:
    """By place, the first of its sorted levels that would fill it."""
    can_fill, filling = (counts >= seats) & (seats > 0), otherwise.copy()
    filling[can_fill] = levels[(np.cumsum(counts) - counts + seats - 1)[can_fill]]
    return filling
