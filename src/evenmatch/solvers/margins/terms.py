"""What is asked about a best choice, and what is answered."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from evenmatch.core.arrays import Flags, Ints, run_starts
from evenmatch.solvers.programme import Aim, Generous, Programme

#: As a margin's `aim`.
ROUNDS = -1


class Baseline(NamedTuple):
    """A choice that is best of all those which make no extra pair."""

    #: It has no `copies`.
    programme: Programme
    aims: tuple[Aim, ...]
    #: By pair.
    is_made: Flags
    #: By pair: it can be made only when it is the very pair that is asked about.
    is_extra: Flags
    #: As in `Solution`. It says nothing of an extra pair.
    least_losses: Ints | None = None


class Known(IntEnum):
    NOTHING = 0
    #: No choice is within the limits.
    BARRED = 1
    #: The best choice differs from the baseline by just the margin.
    EXACT = 2
    #: Any choice is worse than the baseline by the margin or more, or in an earlier measure.
    NO_BETTER = 3
    #: Some choice differs by the margin, which is no loss. The best may do better still.
    NO_WORSE = 4


class Margins(NamedTuple):
    """For each question, the first measure in which its answer differs from the baseline."""

    known: Ints
    #: An index into the aims, or ROUNDS.
    aim: Ints
    #: The round, from 0; or the rank, for `Greedy` and `Generous`; or else 0.
    step: Ints
    #: Above 0 is worse: fewer people in that round or at that rank of `Greedy`, more at that rank
    #: of `Generous`, fewer points for `WorstOff`, a higher sum. It is 0 if no measure differs.
    amount: Ints

    @classmethod
    def blank(cls, count: int, known: Known = Known.NOTHING) -> "Margins":
        """No measure differs."""
        return cls(np.full(count, int(known)), *np.zeros((3, count), np.int64))

    @property
    def is_settled(self) -> Flags:
        return (self.known == Known.EXACT) | (self.known == Known.BARRED)

    def among(self, rows: Ints | Flags) -> "Margins":
        return Margins(*(column[rows] for column in self))

    def meets(self, floors: "Margins") -> Flags:
        """Which rows know of a choice, and have the floor's margin."""
        is_same = (self.amount == 0) | ((self.aim == floors.aim) & (self.step == floors.step))
        is_found = (self.known == Known.EXACT) | (self.known == Known.NO_WORSE)
        return is_found & is_same & (self.amount == floors.amount)

    def best_of_each(self, owner: Ints, aims: tuple[Aim, ...]) -> Ints:
        """For each owner of rows, in order, the row that gains most or else loses least."""
        is_reversed = np.array([isinstance(aim, Generous) for aim in aims] + [False])
        step, sign = np.where(is_reversed[self.aim], -self.step, self.step), np.sign(self.amount)
        order = np.lexsort((self.amount, -sign * step, -sign * self.aim, sign, owner))
        return order[run_starts(owner[order])]

    def put(self, rows: Ints | Flags, others: "Margins") -> None:
        for column, values in zip(self, others, strict=True):
            column[rows] = values


class Easings(NamedTuple):
    """Ways to loosen one of the programme's limits, or its bonds, each on its own."""

    #: An index into the limits, or BONDS.
    limits: int
    #: By group, the easing that loosens it, from 0; or -1.
    of_group: Ints
    #: Whether it lowers the `least`, or raises the `most`. A bond is dropped.
    is_least: bool
    #: 1, or PLENTY to drop that bound.
    by: int

    @property
    def n_easings(self) -> int:
        return int(self.of_group.max(initial=-1)) + 1
