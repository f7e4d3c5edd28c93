"""The limits and bonds that some trials would break."""

from typing import NamedTuple

import numpy as np

from evenmatch.core.arrays import Flags, Ints, offsets_from
from evenmatch.core.limits import ALL
from evenmatch.solvers.margins.measuring import Matrix, entries_of, matrix_of
from evenmatch.solvers.margins.terms import Baseline, Easings
from evenmatch.solvers.margins.validity import Meetings
from evenmatch.solvers.programme import BONDS


class Breaches(NamedTuple):
    row: Ints
    #: Among the groups of all the limits, one after another, and then the bonds.
    group: Ints
    #: Over the most, or as a negative number under the least.
    excess: Ints

    def plus(self, others: "Breaches", first_row: int = 0) -> "Breaches":
        others = others._replace(row=others.row + first_row)
        return Breaches(*map(np.concatenate, zip(self, others, strict=True)))


class Ledger:
    """Every `least` counts as firm."""

    def __init__(self, baseline: Baseline) -> None:
        self._baseline, every = baseline, baseline.programme.limits
        pairs = np.arange(len(baseline.is_made))
        self.starts = offsets_from(np.array([len(limits.most) for limits in every]))
        members = [
            (
                pairs if limits.pair is None else limits.pair,
                start + limits.group,
                np.ones(len(limits.group), np.int64) if limits.weight is None else limits.weight,
            )
            for start, limits in zip(self.starts, every, strict=False)
        ]
        pair, group, weight = map(np.concatenate, zip(*members, strict=True))
        #: By pair and group.
        self.weights = matrix_of(pair, group, weight, (len(pairs), self.starts[-1]))
        self.total = baseline.is_made.astype(np.int64) @ self.weights
        #: By group, how far its total may go down and up.
        self.spare = self.total - np.concatenate([limits.least for limits in every])
        self.room = np.concatenate([limits.most for limits in every]) - self.total
        self._bonds = bonds = baseline.programme.bonds
        if bonds is not None:
            self._meetings = meetings = Meetings.of(baseline.programme, bonds, baseline.is_made)
            shape = len(pairs), len(meetings.bond)
            self._attends = matrix_of(meetings.pair, meetings.meeting, 1, shape)

    def of_limits(self, changes: Matrix) -> Breaches:
        """`changes` is by row and group."""
        row, group, change = entries_of(changes)
        broken = np.flatnonzero((change > self.room[group]) | (-change > self.spare[group]))
        row, group, change = row[broken], group[broken], change[broken]
        return Breaches(row, group, change - change.clip(-self.spare[group], self.room[group]))

    def of_bonds(self, trials: Matrix) -> Breaches:
        if (bonds := self._bonds) is None:
            return Breaches(*np.zeros((3, 0), np.int64))
        row, meeting, change = entries_of(trials @ self._attends)
        bond, n_people, before = (by_meeting[meeting] for by_meeting in self._meetings[2:])
        after, is_all = before + change, bonds.least[bond] == ALL
        gained = (after == n_people) * 1 - (before == n_people)
        gained[is_all] = -1 * (after % n_people > 0)[is_all]
        spare = (self._meetings.n_shared(bonds) - bonds.least) * (bonds.least != ALL)
        row, bond, gained = entries_of(matrix_of(row, bond, gained, (trials.shape[0], len(spare))))
        broken = np.flatnonzero(-gained > spare[bond])
        return Breaches(row[broken], self.starts[-1] + bond[broken], np.ones_like(broken))

    def allows(self, trials: Matrix, easings: Easings | None, number: Ints) -> Flags:
        """Each trial is under the easing with its `number`, if there are any."""
        breaches = self.of_limits(trials @ self.weights).plus(self.of_bonds(trials))
        is_allowed, (row, pair, change) = np.ones(trials.shape[0], np.bool_), entries_of(trials)
        is_allowed[row[change != 1 - 2 * self._baseline.is_made[pair]]] = False
        cures = self.cures(breaches, easings) if easings else -1
        is_allowed[breaches.row[cures != number[breaches.row]]] = False
        return is_allowed

    def cures(self, breaches: Breaches, easings: Easings) -> Ints:
        """By breach, the easing that permits it, or -1."""
        group = breaches.group - self.starts[easings.limits]
        is_cured = (group >= 0) & (group < len(easings.of_group))
        if easings.limits != BONDS:
            is_cured &= (breaches.excess < 0) == easings.is_least
            is_cured &= abs(breaches.excess) <= easings.by
        return np.append(easings.of_group, -1)[np.where(is_cured, group, -1)]
