"""What a rule asks of a matching, as plain data for the optimiser."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from evenmatch.core.arrays import Flags, Ints

#: As a group's `most`, it is no limit.
PLENTY = 2**31 - 1
#: As a bond's `least`: its people have exactly the same places, which may be none.
ALL = -1
#: Some groups' bounds as a clause for an organiser, such as "'X' has 3 seats".
Words = Callable[[Ints], str]
#: One way to loosen a rule, such as "one more seat at 'X'".
Easing = Callable[[int], str]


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
    #: By member, how many it counts as, from 1. None if each counts as one.
    weight: Ints | None = None
    #: For "what would help": loosening one group's bound by one, or else dropping one item.
    least_eased: Easing | None = None
    most_eased: Easing | None = None
    #: By group, the item of the rule that it is part of, where an organiser states several as one.
    item: Ints | None = None
    #: Whose they are. It is filled in for them.
    rule: str = ""

    def counts(self, is_made: Flags) -> Ints:
        """By group, how many its pairs that are made count as."""
        counted = is_made if self.pair is None else is_made[self.pair]
        weights = None if self.weight is None else self.weight[counted]
        return np.bincount(self.group[counted], weights, len(self.most)).astype(np.int64)


class Bonds(NamedTuple):
    """Groups of two or more people who must share places. Someone may be in several."""

    #: By member, in order of group.
    group: Ints
    person: Ints
    #: By group, how many places they must all have in common, from 1; or ALL.
    least: Ints
    words: Words = str
    eased: Easing = str
    rule: str = ""

    def among(self, is_kept: Flags) -> "Bonds":
        """These groups alone, numbered anew."""
        members = is_kept[self.group]
        group = (np.cumsum(is_kept) - 1)[self.group[members]]
        return Bonds(group, self.person[members], self.least[is_kept])
