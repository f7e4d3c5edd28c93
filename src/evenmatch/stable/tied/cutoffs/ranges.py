"""The levels that the cut-offs can still take, and the options that those leave."""

from typing import NamedTuple, Self

import numpy as np

from evenmatch.core.acceptable import AcceptablePairs
from evenmatch.core.arrays import Flags, Floats, Ints, rows_of
from evenmatch.stable.tied.cutoffs.layout import Layout, filling_levels
from evenmatch.stable.tied.pruning import among, applications
from evenmatch.stable.tied.reseating import least_by_group


class Ranges(NamedTuple):
    """A cut-off here is the level of the place's worst member, so that a matching has only one.

    Nowhere is the last place. If the number unplaced is given, it is full with so many.
    """

    #: Options, as numbered in the layout.
    kept: Ints
    #: By place.
    lowest: Ints
    highest: Ints
    open: Ints
    seats: Ints

    @classmethod
    def of(cls, layout: Layout, unplaced: int) -> Self:
        level = len(layout.level_starts) - 2
        cut_off = level + (unplaced == 0)
        return cls(
            np.flatnonzero(layout.is_pair | (unplaced > 0)),
            *(np.append(layout.lowest, cut_off), np.append(layout.highest, cut_off)),
            *(np.append(layout.open, level + 1), np.append(layout.options.seats, unplaced)),
        )

    @property
    def is_settled(self) -> bool:
        return bool((self.lowest == self.highest).all())

    @property
    def place_of_level(self) -> Ints:
        return rows_of(np.append(0, self.open + 1))

    def pairs(self, layout: Layout) -> AcceptablePairs:
        """With levels for the places' ranks."""
        person, place = layout.options[:2]
        return among(AcceptablePairs(person, place, layout.left_rank, layout.level), self.kept)

    def entitlements(self, pairs: AcceptablePairs) -> Ints:
        """By pair, the worst rank that its person can be left with."""
        is_sure = pairs.right_rank < self.lowest[pairs.place]
        n = int(pairs.person.max(initial=0)) + 1
        return least_by_group(pairs.person[is_sure], pairs.left_rank[is_sure], n)[pairs.person]

    def narrowed(self, layout: Layout) -> Self | None:
        """By the rules of pruning. None if nothing is left."""
        while True:
            pairs = self.pairs(layout)
            ranking = np.argsort(pairs.right_rank, kind="stable")
            counts = np.bincount(pairs.place, minlength=len(self.seats))
            filling = filling_levels(pairs.right_rank[ranking], counts, self.seats, self.open)
            self = self._replace(
                lowest=np.maximum(self.lowest, filling),
                highest=np.minimum(self.highest, applications(pairs, ranking, self.seats)),
            )
            if (self.lowest > self.highest).any():
                return None
            is_left = pairs.right_rank <= self.highest[pairs.place]
            is_left &= pairs.left_rank <= self.entitlements(pairs)
            if is_left.all():
                return self
            self = self._replace(kept=self.kept[is_left])

    def within(self, is_possible: Flags) -> Self | None:
        """From each place's first possible level to its last. None if one has none."""
        place, levels = self.place_of_level, np.arange(len(is_possible))
        is_inside = (self.lowest[place] <= levels) & (levels <= self.highest[place])
        possible = np.flatnonzero(is_possible & is_inside)
        counts = np.bincount(place[possible], minlength=len(self.seats))
        if not counts.all():
            return None
        ends = np.cumsum(counts)
        return self._replace(lowest=possible[ends - counts], highest=possible[ends - 1])

    def shortened(self, layout: Layout, is_possible: Flags) -> Self | None:
        """Without the tiers after each person's last possible option. None if one has none.

        Everyone must take an option. The impossible ones before that stay, since they can block.
        """
        pairs, worst = self.pairs(layout), np.full(len(layout.options.offsets) - 1, -1)
        np.maximum.at(worst, pairs.person[is_possible], pairs.left_rank[is_possible])
        kept = self.kept[pairs.left_rank <= worst[pairs.person]]
        return self._replace(kept=kept) if (worst >= 0).all() else None

    def halves(self, shares: Floats) -> tuple[list[Self], Ints]:
        """Split where the levels' shares are most divided, with the likelier half last.

        It also gives each place's median level.
        """
        place, levels, running = self.place_of_level, np.arange(len(shares)), np.cumsum(shares)
        below = running - np.append(0, running[self.open[:-1]])[place]
        below /= below[self.open][place]
        medians = self.open + 1 - np.bincount(place[below >= 0.5], minlength=len(self.seats))
        can_split = np.flatnonzero((self.lowest[place] <= levels) & (levels < self.highest[place]))
        if len(can_split) == 0:
            return [self], medians
        doubt = (np.minimum(below, 1 - below) + 1e-6) * self.seats[place]
        level = can_split[np.argmax(doubt[can_split])]
        strict = self._replace(highest=self.highest.copy())
        lax = self._replace(lowest=self.lowest.copy())
        strict.highest[place[level]], lax.lowest[place[level]] = level, level + 1
        return ([lax, strict] if below[level] >= 0.5 else [strict, lax]), medians
