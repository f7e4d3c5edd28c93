"""The pairs that could be made, as columns."""

from typing import NamedTuple, Self

import numpy as np

from evenmatch.core.arrays import Ints, rows_of
from evenmatch.core.lists import UNRETURNED, Profile


class AcceptablePairs(NamedTuple):
    """In the order of the people's lists, with each side's rank of the other."""

    person: Ints
    place: Ints
    left_rank: Ints
    right_rank: Ints

    @classmethod
    def of(cls, profile: Profile) -> Self:
        left, right, seats = profile
        usable = (left.back != UNRETURNED) & (seats > 0)[left.targets]
        place = left.targets[usable]
        given_back = right.ranks(place, left.back[usable]).astype(np.int32)
        ranks = left.all_ranks()[usable].astype(np.int32)
        return cls(rows_of(left.offsets)[usable], place, ranks, given_back)
