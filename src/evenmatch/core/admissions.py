"""Whom each place with reserves would still take, given a matching."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from evenmatch.core.arrays import Flags, Ints, offsets_from
from evenmatch.core.choosing_again import Bars, Members, bars_of
from evenmatch.core.rule_table import Placed


class Admissions:
    """Places with reserves. `ranks` are the places' own, by pair: -1 for a pin."""

    def __init__(self, placed: Placed, ranks: Ints, has_claim: Flags) -> None:
        assert placed.rules.reserves is not None
        self._placed, self.reserves = placed, placed.rules.reserves
        self._pairs, self._ranks = placed.pairs.among(has_claim), ranks[has_claim]

    def bars(self, place: int) -> Iterator[Bars]:
        order, offsets = self._by_place
        own = order[offsets[place] : offsets[place + 1]]
        members = Members(self._ranks[own], self.fits(self._pairs.person[own], place))
        reserved = self.reserves.seats[self.reserves.of(place)].tolist()
        return bars_of(members, reserved, int(min(self._placed.parts.capacities[place], 2**31)))

    def fits(self, persons: Ints, place: int) -> Flags:
        """By person, and by each of the place's reserves."""
        kinds, wanted = self._placed.rules.kinds, self.reserves.kind[self.reserves.of(place)]
        fits = np.zeros((len(persons), len(wanted)), np.bool_)
        if kinds is not None and len(wanted):
            row, kind = kinds.of_each(persons)
            held, reserve = np.nonzero(kind[:, np.newaxis] == wanted)
            fits[row[held], reserve] = True
        return fits

    @cached_property
    def _by_place(self) -> tuple[Ints, Ints]:
        sizes = np.bincount(self._pairs.place, minlength=len(self._placed.sizes))
        return np.lexsort((self._ranks, self._pairs.place)), offsets_from(sizes)
