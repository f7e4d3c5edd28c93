"""The pairs as the engine decides them: one bundle for each party and place.

A party is the people who must have exactly the same places, or one person alone.
"""

from typing import Any

import numpy as np

from evenmatch.core.arrays import Array, Flags, Ints, inverse, offsets_from, pair_keys, spans
from evenmatch.core.limits import ALL, Bonds, Limits
from evenmatch.solvers.programme import Programme


class Bundles:
    """They come in order of party. Without bonds they are the pairs themselves."""

    def __init__(self, programme: Programme) -> None:
        person, place = programme.person, programme.place
        #: By person, the first of their party, whose number stands for it.
        self.leader = _leaders(programme)
        self.of_pair = first = np.arange(len(person))
        heads = np.bincount(self.leader, minlength=programme.n_people)
        if heads.max(initial=1) > 1:
            keys = pair_keys(self.leader[person], place)
            _, first, merged = np.unique(keys, return_index=True, return_inverse=True)
            order = np.argsort(first)
            order = order[np.argsort(self.leader[person[first[order]]], kind="stable")]
            first, self.of_pair = first[order], inverse(order)[merged]
        #: By bundle. `first` is one of its pairs.
        self.first, self.party, self.place = first, self.leader[person[first]], place[first]
        self.n_pairs = np.bincount(self.of_pair, minlength=len(first))
        #: Someone in the party has no pair there.
        self.is_barred = self.n_pairs < heads[self.party]
        self.is_fixed = self.any(programme.is_fixed)
        self.is_filler = ~self.any(~programme.is_filler)

    def __len__(self) -> int:
        return len(self.first)

    def any(self, by_pair: Flags) -> Flags:
        flags = np.zeros(len(self), bool)
        flags[self.of_pair[by_pair]] = True
        return flags

    def total(self, by_pair: Array) -> Array:
        if len(self) == len(by_pair):
            return by_pair[self.first]
        totals = np.zeros(len(self), np.result_type(by_pair, np.int64))
        np.add.at(totals, self.of_pair, by_pair)
        return totals

    def lowest(self, by_pair: Ints) -> Ints:
        lowest = by_pair[self.first]
        np.minimum.at(lowest, self.of_pair, by_pair)
        return lowest

    def pairs_in(self, point: Array) -> Flags:
        """By pair, whether it is made. The point's first items are the bundles."""
        return point[self.of_pair] > 0


def meetings(programme: Programme) -> tuple[Limits, Ints, Ints]:
    """A group for each place that all of a bond with a least could share; it is full if they do.

    Then by such group its bond, and by bond its least.
    """
    nothing = np.zeros(0, np.int64)
    if programme.bonds is None or (programme.bonds.least == ALL).all():
        return Limits(nothing, nothing, nothing, pair=nothing), nothing, nothing
    bonds = programme.bonds.among(programme.bonds.least != ALL)
    starts = offsets_from(np.bincount(programme.person, minlength=programme.n_people))
    lengths = np.diff(starts)[bonds.person]
    pair, bond = spans(starts[bonds.person], lengths), np.repeat(bonds.group, lengths)
    keys = pair_keys(bond, programme.place[pair])
    _, first, group, present = np.unique(keys, True, True, True)
    is_whole = present == np.bincount(bonds.group)[bond[first]]
    is_kept, quorum = is_whole[group], present[is_whole]
    limits = Limits((np.cumsum(is_whole) - 1)[group[is_kept]], 0 * quorum, quorum)
    return limits._replace(pair=pair[is_kept]), bond[first][is_whole], bonds.least


def _leaders(programme: Programme) -> Ints:
    leader = np.arange(programme.n_people)
    if programme.bonds is None:
        return leader
    bonds = programme.bonds.among(_are_inseparable(programme.bonds, programme.loads.most))
    while True:
        lowest = np.full(len(bonds.least), programme.n_people)
        np.minimum.at(lowest, bonds.group, leader[bonds.person])
        if np.array_equal(leader[bonds.person], lowest[bonds.group]):
            return leader
        np.minimum.at(leader, leader[bonds.person], lowest[bonds.group])
        while not np.array_equal(leader, leader[leader]):
            leader = leader[leader]


def _are_inseparable(bonds: Bonds, most_places: Ints) -> Any:
    """By bond. Those who must share as many places as they may take have no others."""
    has_spare = most_places[bonds.person] > bonds.least[bonds.group]
    n_with_spare = np.bincount(bonds.group[has_spare], minlength=len(bonds.least))
    return (bonds.least == ALL) | (n_with_spare == 0)
