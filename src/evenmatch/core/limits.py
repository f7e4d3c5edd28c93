"""What a rule asks of a matching, as plain data for the optimiser."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from evenmatch.core.arrays import Flags, Ints

#: As a group's `most`, it is no limit.
PLENTY = 2**31 - 1
#: Some groups' bounds as a clause for an organiser, such as "'X' has 3 seats".
Words = Callable[[Ints], str]


class Limits(NamedTuple):
    """Groups of the candidate pairs, each with the least and the most of them that may be made."""

    #: By member, its group. A group may have no members.
    group: Ints
    #: By group.
    least: Ints
    most: Ints
    least_words: Words = str
    most_words: Words = str
    #: By member, the index of its pair. None if the members are all the pairs, in their order.
    pair: Ints | None = None
    #: By group, a place that frees it of its `least` by staying empty, or -1.
    unless_empty: Ints | None = None

    def counts(self, is_made: Flags) -> Ints:
        """By group, how many of its pairs are made."""
        counted = is_made if self.pair is None else is_made[self.pair]
        return np.bincount(self.group[counted], minlength=len(self.most))
