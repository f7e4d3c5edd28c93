"""Seats that a place fills first, each with its best people of one kind."""

from typing import NamedTuple

from evenmatch.core.arrays import Ints
from evenmatch.core.names import Name


class Reserves(NamedTuple):
    #: Place `i` has the reserves `offsets[i] ... offsets[i + 1] - 1`, in the order of filling.
    offsets: Ints
    #: By reserve.
    kind: Ints
    seats: Ints
    kind_names: list[Name]

    def of(self, place: int) -> range:
        return range(self.offsets[place], self.offsets[place + 1])
