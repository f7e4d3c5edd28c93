"""A random assignment: each pair's probability."""

from typing import NamedTuple

import numpy as np

from evenmatch.core.arrays import Array, Flags, Floats, Ints, pair_keys
from evenmatch.core.lists import UNPLACED


class Odds(NamedTuple):
    """The pairs that can occur, by number, each once."""

    person: Ints
    place: Ints
    chance: Floats

    @classmethod
    def summed(cls, person: Ints, place: Ints, chance: Floats) -> "Odds":
        keys, pair = np.unique(pair_keys(person, place), return_inverse=True)
        total = np.bincount(pair, chance, len(keys)).astype(np.float64)
        return cls(keys >> 32, keys & 0xFFFFFFFF, total).only(total > 0)

    @classmethod
    def counted(cls, partners: Ints) -> "Odds":
        """How many rows of `partners` hold each pair."""
        row, person = np.nonzero(partners != UNPLACED)
        return cls.summed(person, partners[row, person], np.ones(len(person)))

    def plus(self, other: "Odds") -> "Odds":
        joined: list[Array] = [np.concatenate(parts) for parts in zip(self, other, strict=True)]
        return Odds.summed(*joined)

    def only(self, kept: Flags) -> "Odds":
        return Odds(self.person[kept], self.place[kept], self.chance[kept])

    def times(self, weight: float) -> "Odds":
        return self._replace(chance=self.chance * weight)


NO_ODDS = Odds(np.empty(0, np.int64), np.empty(0, np.int64), np.empty(0))
