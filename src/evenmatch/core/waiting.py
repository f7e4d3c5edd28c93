"""After a result: who waits for each place, and how far down its list each place went."""

from functools import cached_property

import numpy as np

from evenmatch.core.admissions import Admissions
from evenmatch.core.arrays import Ints, inverse, offsets_from, pair_keys
from evenmatch.core.choosing_again import ANYONE
from evenmatch.core.costs import NO_RANK, ranks_of_pairs
from evenmatch.core.lots import Lots
from evenmatch.core.matching import Matching
from evenmatch.core.names import Name
from evenmatch.core.rule_table import Placed
from evenmatch.core.rules import Pairs
from evenmatch.core.scanning import entries_before


class WaitingLists:
    """Place `i` has the entries `offsets[i] ... offsets[i + 1] - 1`, in order."""

    def __init__(self, matching: Matching, seed: int) -> None:
        model, held, n = matching.model, matching.pairs, matching.n_people
        own = np.where(matching.ranks[0] == NO_RANK, ANYONE - 1, matching.ranks[0])
        bar = (matching.counts < model.rules.loads_for(n).most) * (ANYONE - 1)
        np.maximum.at(bar, held.person, own * ~matching.is_pinned)
        persons, places, own_ranks = entries_before(model.parts.left, bar)
        wishes = Pairs(persons, places.astype(np.int64))
        theirs = ranks_of_pairs(model.profile, *wishes)[1]
        is_open = (theirs != NO_RANK) & ~held.include(*wishes) & ~model.rules.excludes(*wishes)
        (persons, places), own_ranks = wishes.among(is_open), own_ranks[is_open]
        # It is the lot that broke the places' ties.
        lot = inverse(Lots(seed).order(n))[persons]
        ranks = own_ranks if model.parts.right is None else theirs[is_open]
        order = np.lexsort((lot, pair_keys(places, ranks)))
        self.offsets = offsets_from(np.bincount(places, minlength=len(model.parts.places)))
        self.person, self.own_rank = persons[order], own_ranks[order]

    def of(self, place: int) -> Ints:
        return self.person[self.offsets[place] : self.offsets[place + 1]]


class Cutoffs:
    """A place's rank of the last whom it took by its list: -1 if nobody, or ANYONE with room."""

    def __init__(self, matching: Matching) -> None:
        self._matching, self._rules = matching, matching.model.rules
        self._ranks = np.where(matching.is_pinned, -1, matching.ranks[1])

    def of(self, place: int) -> dict[Name | None, int]:
        """For everyone, under None, and then for each kind that has a reserve there."""
        if self._rules.withdrawn is not None and self._rules.withdrawn.places[place]:
            return {None: -1}
        if (reserves := self._rules.reserves) is None:
            return {None: int(self._plain[place])}
        bars = next(self._admissions.bars(place))
        kinds = (reserves.kind_names[k] for k in reserves.of(place))
        return {None: bars.open} | {
            kind: max(bar, bars.open) for kind, bar in zip(kinds, bars.reserved, strict=True)
        }

    @cached_property
    def _plain(self) -> Ints:
        matching, supervisors = self._matching, self._rules.supervisors
        places, seats = matching.pairs.place[~matching.is_leftover], matching.model.profile.seats
        sizes = self._rules.heads_in(
            places, matching.pairs.person[~matching.is_leftover], len(seats)
        )
        caps = supervisors.seats(ANYONE)
        worst, their_worst = np.full(len(seats), -1), np.full(len(caps), -1)
        np.maximum.at(worst, places, self._ranks[~matching.is_leftover])
        np.maximum.at(their_worst, supervisors.of_place, worst)
        their_worst[np.bincount(supervisors.of_place, sizes, len(caps)) < caps] = ANYONE
        return np.where(sizes >= seats, worst, their_worst[supervisors.of_place])

    @cached_property
    def _admissions(self) -> Admissions:
        matching = self._matching
        placed = Placed(matching.model.parts, self._rules, matching.pairs, matching.sizes)
        return Admissions(placed, self._ranks, ~matching.is_leftover)
