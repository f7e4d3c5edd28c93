"""A market of one place each as a programme, on what remains after the pins.

Leftovers who are forbidden the same places are alike, so one stand-in makes up the minimums for
each pool of them. A filler for every person and place would be far too many.
"""

from dataclasses import replace
from typing import NamedTuple, Self

import numpy as np

from evenmatch.core.arrays import Flags, Ints
from evenmatch.core.limits import PLENTY, Limits
from evenmatch.core.lists import UNPLACED
from evenmatch.core.residual import Residual
from evenmatch.solvers.network import Pools
from evenmatch.solvers.programme import Programme


class Remainder(NamedTuple):
    programme: Programme
    #: By pair, or -1 for a filler.
    ranks: Ints
    n_people: int

    @classmethod
    def of(cls, residual: Residual, minimums: Ints, seats: Ints) -> Self:
        left, n = residual.profile.left, residual.profile.left.n_owners
        person, place = np.repeat(np.arange(n, dtype=np.int32), left.lengths), left.targets
        ranks, loads, copies, others = left.all_ranks(), np.ones(n, np.int64), None, []
        is_filler = np.zeros(len(place), np.bool_)
        if residual.rules.leftovers and minimums.any():
            pools = Pools.for_places(residual, np.flatnonzero(minimums))
            copies = np.append(np.ones(len(place), np.int64), minimums[pools.place])
            members = np.bincount(pools.of_person, minlength=pools.size)
            others.append(_at_most(np.append(pools.of_person[person], pools.pool), members))
            person, place = np.append(person, n + pools.pool), np.append(place, pools.place)
            ranks, is_filler = np.append(ranks, np.full(len(pools.pool), -1)), person >= n
            loads = np.append(loads, np.full(pools.size, PLENTY))
        if residual.has_supervisors:
            others.append(_at_most(residual.supervisor_of[place], residual.supervisor_seats))
        limits = _at_most(person, loads), Limits(place, minimums, seats), *others
        is_fixed = np.zeros(len(place), np.bool_)
        return cls(Programme(person, place, is_fixed, is_filler, limits, copies), ranks, n)

    def with_closing(self, may_close: Flags) -> Programme:
        loads, seats, *others = self.programme.limits
        seats = seats._replace(unless_empty=np.where(may_close, np.arange(len(may_close)), -1))
        return replace(self.programme, limits=(loads, seats, *others))

    def partners(self, is_made: Flags) -> Ints:
        made = np.flatnonzero(is_made & ~self.programme.is_filler)
        partners = np.full(self.n_people, UNPLACED)
        partners[self.programme.person[made]] = self.programme.place[made]
        return partners


def _at_most(group: Ints, most: Ints) -> Limits:
    return Limits(group, np.zeros_like(most), most)
