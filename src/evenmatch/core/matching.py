"""A matching as the rest of the package sees it: a set of pairs, by number."""

from collections.abc import Callable
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from evenmatch.core.arrays import Flags, Ints, frozen, offsets_from
from evenmatch.core.costs import NO_RANK, Costs, costs_from, costs_of, ranks_of_pairs
from evenmatch.core.lists import UNPLACED
from evenmatch.core.model import Model
from evenmatch.core.points import Worth, points_of
from evenmatch.core.rule_table import RULES
from evenmatch.core.rules import Pairs, Rules


class LeastLosses(NamedTuple):
    """From a proof: with any of these pairs, the total is worse by so many units or more."""

    person: Ints
    place: Ints
    units: Ints
    unit: Fraction


class Matching:
    """It is made from either `partners` or `pairs`, and works out the other when asked."""

    def __init__(self, model: Model) -> None:
        self.model, self.n_people = model, len(model.parts.people)
        self.least_losses: LeastLosses | None = None

    @classmethod
    def of_partners(cls, model: Model, partners: Ints) -> Self:
        matching = cls(model)
        vars(matching).update(partners=frozen(partners), is_placed=partners != UNPLACED)
        return matching

    @classmethod
    def of_pairs(cls, model: Model, pairs: Pairs) -> Self:
        matching = cls(model)
        vars(matching).update(pairs=pairs)
        return matching

    @cached_property
    def partners(self) -> Ints:
        """Each person's place. Only for where nobody has several."""
        assert not self.has_several
        partners = np.full(self.n_people, UNPLACED)
        partners[self.pairs.person] = self.pairs.place
        return frozen(partners)

    @cached_property
    def pairs(self) -> Pairs:
        persons = np.flatnonzero(self.is_placed)
        return Pairs(persons, self.partners[persons].astype(np.int64))

    @cached_property
    def has_several(self) -> bool:
        return "partners" not in vars(self) and len(self.pairs.person) > self.n_placed

    @cached_property
    def is_placed(self) -> Flags:
        return self.counts > 0

    @cached_property
    def n_placed(self) -> int:
        return int(np.count_nonzero(self.is_placed))

    @cached_property
    def counts(self) -> Ints:
        """By person, how many places they have."""
        return np.bincount(self.pairs.person, minlength=self.n_people)

    @cached_property
    def offsets(self) -> Ints:
        """Where each person's pairs start."""
        return offsets_from(self.counts)

    @cached_property
    def sizes(self) -> Ints:
        """By place, how many people it has."""
        m = len(self.model.parts.places)
        return self.model.rules.heads_in(self.pairs.place, self.pairs.person, m)

    @cached_property
    def is_present(self) -> Flags:
        """By person, whether they have not withdrawn."""
        withdrawn = self.model.rules.withdrawn
        return np.ones(self.n_people, np.bool_) if withdrawn is None else ~withdrawn.people

    @cached_property
    def n_present(self) -> int:
        return int(np.count_nonzero(self.is_present))

    @cached_property
    def ranks(self) -> Ints:
        """A row for each side, by pair, with NO_RANK for a pair outside the lists."""
        ranks = ranks_of_pairs(self.model.profile, *self.pairs)
        for by_rule in self._ranks_by_rules:
            ranks[0] = by_rule(self.model.rules, self.pairs, ranks[0])
        return ranks

    @cached_property
    def _ranks_by_rules(self) -> list[Callable[[Rules, Pairs, Ints], Ints]]:
        return list(filter(None, (RULES[name].ranks for name in self.model.rules.in_force)))

    def ranks_received(self, side: int) -> Ints:
        return self.ranks[side][self.ranks[side] != NO_RANK]

    @cached_property
    def best_first(self) -> Ints:
        """The pairs' indices by person, and then by rank, with those outside the lists last."""
        if not self.has_several:
            return np.arange(self.n_placed)
        ranks = np.where(self.ranks[0] == NO_RANK, len(self.sizes), self.ranks[0])
        return np.lexsort((ranks, self.pairs.person))

    @cached_property
    def is_pinned(self) -> Flags:
        """By pair."""
        return self.model.rules.pinned.include(*self.pairs)

    @cached_property
    def is_leftover(self) -> Flags:
        """By pair: whether it is a spare seat, given after everyone else."""
        if not self.model.rules.leftovers:
            return np.zeros(len(self.pairs.person), np.bool_)
        return (self.ranks[0] == NO_RANK) & ~self.is_pinned

    @cached_property
    def has_leftover(self) -> Flags:
        """By person."""
        marked = np.zeros(self.n_people, np.bool_)
        if self.model.rules.leftovers:
            marked[self.pairs.person[self.is_leftover]] = True
        return marked

    def points(self, side: int) -> Worth:
        """By pair, to one side."""
        return points_of(self.model.parts, self.model.rules, side, self.pairs, self.ranks[side])

    @cached_property
    def point_counts(self) -> dict[str, float]:
        """The people's points, and those of the worst off who has a place, leftovers apart."""
        points, persons = self.points(0), self.pairs.person
        totals = points.by_person(persons, self.n_people)[persons[~self.is_leftover]]
        least = points.number(int(totals.min())) if len(totals) else 0
        return {"points": self.total_points(0), "least_points": least}

    def total_points(self, side: int) -> float:
        return self.points(side).times(self.model.rules.sizes_of(self.pairs.person)).total()

    @cached_property
    def costs(self) -> Costs:
        rules = self.model.rules
        if not self.has_several and rules.sizes is None and not self._ranks_by_rules:
            return costs_of(self.model.profile, self.partners)
        sizes = rules.sizes_of(self.pairs.person[self.ranks[0] != NO_RANK])
        return costs_from(self.ranks_received(0), self.ranks_received(1), sizes)
