"""Who goes where, within the capacities and the rules, as a CP-SAT model."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from evenmatch.core.acceptable import AcceptablePairs
from evenmatch.core.arrays import Flags, Ints, offsets_from
from evenmatch.core.lists import UNPLACED
from evenmatch.core.residual import Residual
from evenmatch.solvers.network import Pools

#: Past this many pairs, building a model takes minutes and gigabytes.
MOST_PAIRS = 300_000


class SeatingModel:
    def __init__(self, residual: Residual, pairs: AcceptablePairs) -> None:
        from ortools.sat.python import cp_model

        self.model, self.pairs, self._residual = cp_model.CpModel(), pairs, residual
        self._expressions = cp_model.LinearExpr
        #: By pair.
        self.paired = [self.model.new_bool_var("") for _ in range(len(pairs.person))]
        seats, self._n = residual.profile.seats, residual.profile.left.n_owners
        for own in grouped(pairs.person, self._n):
            self.model.add_at_most_one(self.paired[pair] for pair in own)
        #: By place, without leftovers.
        self.sizes = [self.total(members) for members in grouped(pairs.place, len(seats))]
        filled = [size + extra for size, extra in zip(self.sizes, self._leftovers(), strict=True)]
        for place, size in enumerate(filled):
            is_open = self.model.new_bool_var("") if residual.may_close[place] else 1
            self.model.add(size <= int(seats[place]) * is_open)
            self.model.add(size >= int(residual.minimums[place]) * is_open)
        supervised = grouped(residual.supervisor_of, len(residual.supervisor_seats))
        for cap, places in zip(residual.supervisor_seats[:-1].tolist(), supervised, strict=False):
            self.model.add(self._expressions.sum([filled[place] for place in places]) <= cap)

    def total(self, pairs: Iterable[int]) -> Any:
        """How many of these pairs are made."""
        return self._expressions.sum([self.paired[pair] for pair in pairs])

    def weighted(self, weights: Ints | Flags) -> Any:
        return self._expressions.weighted_sum(self.paired, weights.astype(np.int64).tolist())

    def hint(self, partners: Ints) -> None:
        self.model.clear_hints()
        for variable, is_made in zip(self.paired, self.made(partners).tolist(), strict=True):
            self.model.add_hint(variable, is_made)

    def made(self, partners: Ints) -> Flags:
        return partners[self.pairs.person] == self.pairs.place

    def partners(self, solver: Any) -> Ints:
        made = np.array([solver.boolean_value(variable) for variable in self.paired], np.bool_)
        partners = np.full(self._n, UNPLACED)
        partners[self.pairs.person[made]] = self.pairs.place[made]
        return partners

    def _leftovers(self) -> list[Any]:
        """By place, how many leftovers go towards its minimum."""
        minimums = self._residual.minimums * self._residual.rules.leftovers
        pools = Pools.for_places(self._residual, np.flatnonzero(minimums))
        sent = [self.model.new_int_var(0, int(minimums[place]), "") for place in pools.place]
        pairs = grouped(pools.of_person[self.pairs.person], pools.size)
        people = np.bincount(pools.of_person, minlength=pools.size).tolist()
        for pool, ways in enumerate(grouped(pools.pool, pools.size)):
            if ways:
                gone = sum(sent[way] for way in ways) + self.total(pairs[pool])
                self.model.add(gone <= people[pool])
        return [sum(sent[way] for way in ways) for ways in grouped(pools.place, len(minimums))]


def grouped(groups: Ints, count: int) -> list[list[int]]:
    """The indices of each group's items."""
    edges = offsets_from(np.bincount(groups, minlength=count)).tolist()
    order = np.argsort(groups, kind="stable").tolist()
    return [order[edges[group] : edges[group + 1]] for group in range(count)]
