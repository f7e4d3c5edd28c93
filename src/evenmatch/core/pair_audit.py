"""Checks any set of pairs, under any rules. `audit.py` is quicker where each has one place.

It shares no logic with a solver: it reads the lists as submitted, and never a rule's `limits`.
"""

import numpy as np

from evenmatch.core.arrays import Flags, Ints, inverse, offsets_from, pair_keys, rows_of, spans
from evenmatch.core.audit import NOBODY, BaseAudit, over_capacity
from evenmatch.core.lists import Lists
from evenmatch.core.model import Model
from evenmatch.core.moves import barred_by
from evenmatch.core.names import Name
from evenmatch.core.rule_table import NOTHING, RULES, Moves, Placed
from evenmatch.core.rules import Pairs
from evenmatch.core.scanning import entries_before


class PairAudit(BaseAudit):
    def __init__(self, model: Model, pairs: Pairs) -> None:
        self.parts, self.rules, self.pairs = model.parts, model.rules, pairs
        self.people, self.places, self.left, self.right = self.parts[:4]
        self.seats = model.profile.seats
        self.sizes = self.rules.heads_in(pairs.place, pairs.person, len(self.places))
        self.counts = np.bincount(pairs.person, minlength=len(self.people))
        self.placed = Placed(self.parts, self.rules, pairs, self.sizes)
        # By pair: the person's rank of the place, and its rank of them.
        self.rank_of_place = _ranks(self.left, pairs.person, pairs.place)
        self.rank_at_place = self._ranks_there(*pairs)
        self.is_pinned = self.rules.pinned.include(*pairs)
        is_unlisted = np.maximum(self.rank_of_place, self.rank_at_place) == NOBODY
        self.is_leftover = is_unlisted & ~self.is_pinned & self.rules.leftovers

    def violations(self) -> tuple[str, ...]:
        found = [*self._unlisted("placed at", ~self.is_pinned & ~self.is_leftover)]
        found += over_capacity(self.parts, self.sizes, self.seats)
        for name in dict.fromkeys(("loads", *self.rules.in_force)):
            found += RULES[name].violations(self.placed)
        return tuple(found)

    def is_efficient(self) -> None:
        """With several places each, or groups of people, deciding it is hard."""

    def _ranks_there(self, persons: Ints, places: Ints) -> Ints:
        if self.right is None:
            return np.zeros(len(persons), np.int64)
        return _ranks(self.right, places, persons)

    def _pairs_among(self, which: Flags) -> Pairs:
        return self.pairs.among(which)

    def _blocking(self, exempt: Flags) -> tuple[tuple[Name, Name], ...]:
        """Pairs that are `exempt` can be neither given up nor displaced."""
        for blocking in filter(None, (RULES[name].blocking for name in self.rules.in_force)):
            return tuple(blocking(self.placed, self.is_leftover, exempt))
        own_rank = np.where(self.is_leftover, NOBODY, self.rank_of_place) * ~exempt
        has_spare_load = self.counts < self.rules.loads_for(len(self.people)).most
        bar = has_spare_load * NOBODY
        np.maximum.at(bar, self.pairs.person, own_rank)
        persons, places, ranks = entries_before(self.left, bar)
        is_welcome, replaces = self._welcome(persons, places, exempt)
        wishes = np.flatnonzero(is_welcome & ~self.pairs.include(persons, places))
        persons, places, ranks = persons[wishes], places[wishes], ranks[wishes]

        # Each wish is tried on top of what the person has, and in place of each worse pair.
        held = spans(offsets_from(self.counts)[persons], self.counts[persons])
        wish = np.repeat(np.arange(len(persons)), self.counts[persons])
        is_worse, extra = own_rank[held] > ranks[wish], np.flatnonzero(has_spare_load[persons])
        wish = np.append(wish[is_worse], extra)
        given_up = np.append(self.pairs.place[held[is_worse]], np.full(len(extra), NOTHING))
        moves = Moves(
            persons[wish], places[wish].astype(np.int64), given_up, replaces[wishes[wish]]
        )
        for name in sorted(self.rules.in_force, key=lambda name: not RULES[name].is_quick):
            moves = moves.among(~barred_by(RULES[name], self.placed, moves))
        keys = np.unique(pair_keys(inverse(self.people.rows)[moves.person], moves.place))
        names = self.people.named(self.people.rows[keys >> 32])
        return tuple(zip(names, self.places.named(keys & 0xFFFFFFFF), strict=True))

    def _welcome(self, persons: Ints, places: Ints, exempt: Flags) -> tuple[Flags, Flags]:
        """Whether the place would take the person, and whether someone would make way."""
        # A leftover has no claim to their seat, unless their least load needs it.
        is_needed = self.counts <= self.rules.loads_for(len(self.people)).least
        standing = np.where(
            self.is_leftover, ~is_needed[self.pairs.person] * NOBODY, self.rank_at_place
        )
        # An entry that counts as several neither makes way nor has way made for it.
        stays, heads = exempt | (self.rules.heads(self.pairs.person) > 1), self.rules.heads(persons)
        for holds in filter(None, (RULES[name].holds for name in self.rules.in_force)):
            stays |= holds(self.placed)
        bar = np.zeros(len(self.places), np.int64)
        np.maximum.at(bar, self.pairs.place, standing * ~stays)
        name_index, _, supervisor_of = self.rules.supervisors
        supervisor_bar = np.zeros(len(name_index) + 1, np.int64)
        if self.right is not None:
            np.maximum.at(supervisor_bar, supervisor_of, bar)
        has_room, rank = (
            (self.seats - self.sizes)[places] >= heads,
            self._ranks_there(persons, places),
        )
        bars = np.maximum(bar[places], supervisor_bar[supervisor_of[places]] * has_room) * (
            heads == 1
        )
        return (rank < bars) | (has_room & (rank < NOBODY)), rank < bars


def _ranks(lists: Lists, owners: Ints, targets: Ints) -> Ints:
    """These owners' ranks of these targets, or NOBODY."""
    every_owner = rows_of(lists.offsets)
    entries = np.flatnonzero(Pairs.in_order(owners, targets).include(every_owner, lists.targets))
    keys = pair_keys(every_owner[entries], lists.targets[entries])
    order = np.argsort(keys)
    keys = np.append(keys[order], np.iinfo(np.int64).max)
    ranks = np.append(lists.all_ranks()[entries[order]].astype(np.int64), NOBODY)
    found = np.searchsorted(keys, pair_keys(owners, targets))
    return np.where(keys[found] == pair_keys(owners, targets), ranks[found], NOBODY)
