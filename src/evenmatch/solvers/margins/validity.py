"""Whether a baseline keeps its own rules. An edited file may not."""

from typing import NamedTuple, Self

import numpy as np

from evenmatch.core.arrays import Flags, Ints, pair_keys, spans
from evenmatch.core.limits import ALL, Bonds
from evenmatch.solvers.margins.terms import Baseline
from evenmatch.solvers.programme import Programme


class Meetings(NamedTuple):
    """A meeting is a bond at a place that some of its people could take."""

    #: By member, of which each pair has one for each bond of its person.
    pair: Ints
    meeting: Ints
    #: By meeting: its bond, the people in that, and how many of them are there.
    bond: Ints
    n_people: Ints
    n_there: Ints

    @classmethod
    def of(cls, programme: Programme, bonds: Bonds, is_made: Flags) -> Self:
        first = np.searchsorted(programme.person, bonds.person)
        lengths = np.searchsorted(programme.person, bonds.person, side="right") - first
        pair = spans(first, lengths)
        keys = pair_keys(np.repeat(bonds.group, lengths), programme.place[pair])
        keys, meeting = np.unique(keys, return_inverse=True)
        n_there = np.bincount(meeting[is_made[pair]], minlength=len(keys))
        return cls(pair, meeting, keys >> 32, np.bincount(bonds.group)[keys >> 32], n_there)

    def n_shared(self, bonds: Bonds) -> Ints:
        """By bond, the places that all its people have."""
        return np.bincount(self.bond[self.n_there == self.n_people], minlength=len(bonds.least))


def is_valid(baseline: Baseline) -> bool:
    programme, is_made = baseline.programme, baseline.is_made
    if (programme.is_fixed & ~is_made).any() or (baseline.is_extra & is_made).any():
        return False
    for limits in programme.limits:
        counts, least = limits.counts(is_made), limits.least
        if limits.unless_empty is not None:
            is_open = np.append(programme.seats.counts(is_made) > 0, True)
            least = least * is_open[limits.unless_empty]
        if ((counts < least) | (counts > limits.most)).any():
            return False
    if (bonds := programme.bonds) is None:
        return True
    meetings = Meetings.of(programme, bonds, is_made)
    is_split = (meetings.n_there % meetings.n_people > 0) & (bonds.least[meetings.bond] == ALL)
    return not is_split.any() and bool((meetings.n_shared(bonds) >= bonds.least).all())
