"""What the optimiser is asked, and what it answers. It knows pairs and limits, and no rule."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from evenmatch.core.arrays import Flags, Ints
from evenmatch.core.limits import Bonds, Limits

#: In place of an index into a programme's limits: its bonds.
BONDS = -1


@dataclass(frozen=True)
class Programme:
    """Choose some of these pairs, within the limits.

    Before any aim come the rounds: as many people as possible get one pair, then as many as
    possible get a second, and so on.
    """

    #: The candidates, in order of person. Each person's best come first.
    person: Ints
    place: Ints
    #: It must be made. It counts like any other.
    is_fixed: Flags
    #: It counts in the limits, so that it can make up a `least`, but not in the rounds or aims.
    is_filler: Flags
    #: The first has a group for each person, and the second one for each place.
    limits: tuple[Limits, ...]
    #: By pair, how many times it may be made, or None for once each. Only a filler may have more,
    #: and only the flow engine takes them. A solution says just whether a pair is made at all.
    copies: Ints | None = None
    #: By person, how many they count as in the rounds, in `Greedy` and in `Generous`. None for one
    #: each. The weights of the seats are these, and a `Total`'s costs already include them.
    size: Ints | None = None
    #: Fillers count in them.
    bonds: Bonds | None = None

    @property
    def loads(self) -> Limits:
        return self.limits[0]

    @property
    def seats(self) -> Limits:
        return self.limits[1]

    @property
    def n_people(self) -> int:
        return len(self.loads.most)

    @property
    def n_places(self) -> int:
        return len(self.seats.most)

    def among(self, is_kept: Flags) -> "Programme":
        """These pairs alone. The groups keep their numbers."""
        person, place, number = self.person[is_kept], self.place[is_kept], np.cumsum(is_kept) - 1
        # The engines know these two by their identity.
        same = {id(self.person): person, id(self.place): place}

        def cut(limits: Limits) -> Limits:
            members = is_kept if limits.pair is None else is_kept[limits.pair]
            is_same = limits.pair is None and id(limits.group) in same
            return limits._replace(
                group=same[id(limits.group)] if is_same else limits.group[members],
                pair=None if limits.pair is None else number[limits.pair[members]],
                weight=None if limits.weight is None else limits.weight[members],
            )

        return replace(
            self,
            person=person,
            place=place,
            is_fixed=self.is_fixed[is_kept],
            is_filler=self.is_filler[is_kept],
            limits=tuple(map(cut, self.limits)),
            copies=None if self.copies is None else self.copies[is_kept],
        )


class Total(NamedTuple):
    """The least sum. Its bound is on that sum."""

    #: By pair, of either sign; 0 for a filler.
    costs: Ints


class WorstOff(NamedTuple):
    """The most points for whoever has fewest, of those with a pair. Its bound is from above."""

    #: By pair, of either sign; 0 for a filler.
    points: Ints


class Greedy(NamedTuple):
    """The most pairs of rank 0, then of rank 1, and so on. Its bound is on those above rank 0."""

    #: By pair. A filler has -1, for no rank, and so may a fixed pair.
    ranks: Ints


class Generous(NamedTuple):
    """The fewest pairs of the highest rank, and so on down. Its bound is on the highest made."""

    #: As for `Greedy`.
    ranks: Ints


class EvenSizes(NamedTuple):
    """The least sum of the squares of the places' sizes, fillers apart. Its bound is on it."""


Aim = Total | WorstOff | Greedy | Generous | EvenSizes


class Goal(NamedTuple):
    #: In order of importance, after the rounds. With none, the rounds alone are wanted.
    aims: tuple[Aim, ...] = ()
    #: By pair, or None. Among the best, nobody may be able to swap one pair for another of theirs
    #: with a lower number here, on their own and at no cost to an aim. The proof does not cover it.
    tie_break: Ints | None = None
    #: By pair, a valid choice, if one is known.
    start: Flags | None = None


class Solution(NamedTuple):
    #: By pair. It is always within the limits.
    is_made: Flags
    #: Whether the rounds and every aim are proved best, with no gap.
    is_proved: bool
    #: Proved for the first aim, over the choices with these rounds. None if there is no aim.
    bound: int | None
    #: By pair, or None. If the first aim is a proved `Total`, every choice with these rounds that
    #: makes the pair has a total that is at least so much higher. Only the linear engine gives it.
    least_losses: Ints | None = None


class Infeasible(Exception):
    """It is proved that no choice is within the limits."""
