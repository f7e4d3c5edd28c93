"""A market as a programme: the pairs that could be made, and each rule's limits on them."""

from typing import NamedTuple, Self

import numpy as np

from evenmatch.core.arrays import Flags, Ints, rows_of
from evenmatch.core.costs import NO_RANK, ranks_of_pairs
from evenmatch.core.errors import InputError
from evenmatch.core.limits import Limits
from evenmatch.core.lists import UNRETURNED
from evenmatch.core.model import Model
from evenmatch.core.rule_table import RULES
from evenmatch.core.rules import Pairs
from evenmatch.core.words import they_have
from evenmatch.solvers.programme import Programme

_MOST_UNLISTED = 20_000_000


class Candidates(NamedTuple):
    """The acceptable pairs, the pins, and any leftovers that could make up a least."""

    programme: Programme
    #: By pair: the person's rank and the place's, or NO_RANK outside the lists.
    ranks: tuple[Ints, Ints]

    @classmethod
    def of(cls, model: Model, with_forbidden: bool = False) -> Self:
        rules = model.rules
        pairs, ranks = _acceptable(model)
        pins = rules.pinned.among(ranks_of_pairs(model.profile, *rules.pinned)[0] == NO_RANK)
        if len((unlisted := pins.plus(_fillers(model))).person):
            ends = np.searchsorted(pairs.person, unlisted.person, side="right")
            pairs = Pairs(*(np.insert(a, ends, b) for a, b in zip(pairs, unlisted, strict=True)))
            ranks = np.insert(ranks[0], ends, NO_RANK), np.insert(ranks[1], ends, NO_RANK)
        if len(rules.forbidden.person) and not with_forbidden:
            allowed = ~rules.forbidden.include(*pairs)
            pairs, ranks = pairs.among(allowed), (ranks[0][allowed], ranks[1][allowed])
        is_pinned = rules.pinned.include(*pairs)
        is_filler = (ranks[0] == NO_RANK) & ~is_pinned
        return cls(Programme(*pairs, is_pinned, is_filler, limits_on(model, pairs)), ranks)

    @property
    def pairs(self) -> Pairs:
        return Pairs(self.programme.person, self.programme.place)


def limits_on(model: Model, pairs: Pairs) -> tuple[Limits, ...]:
    """The loads, the seats, and then the limits of every other rule in force."""
    parts, rules, seats = model.parts, model.rules, model.profile.seats

    def have(places: Ints) -> str:
        total = sum(parts.capacities[place] for place in places)
        return they_have(parts.places.named(places), "have", total, "seat")

    loads, *others = (
        limits
        for name in dict.fromkeys(("loads", *rules.in_force))
        for limits in RULES[name].limits(parts, rules, pairs)
    )
    return loads, Limits(pairs.place, np.zeros_like(seats), seats, most_words=have), *others


def unlisted_pairs(model: Model, persons: Flags, places: Flags) -> Pairs:
    """Those of these people and places that are neither acceptable nor pinned."""
    rows, columns, left = np.flatnonzero(persons), np.flatnonzero(places), model.profile.left
    if len(rows) * len(columns) > _MOST_UNLISTED:
        raise InputError(
            f"leftovers: {len(rows):,} people could each go to {len(columns):,} places, which is "
            f"over the limit of {_MOST_UNLISTED:,} pairs. Leave it out, or split the market."
        )
    is_unlisted = np.ones((len(rows), len(columns)), np.bool_)
    row_of, column_of = np.cumsum(persons) - 1, np.cumsum(places) - 1
    listed = Pairs(rows_of(left.offsets), left.targets).among(left.back != UNRETURNED)
    for known in (listed, model.rules.pinned):
        person, place = known.among(persons[known.person] & places[known.place])
        is_unlisted[row_of[person], column_of[place]] = False
    row, column = np.nonzero(is_unlisted)
    return Pairs(rows[row], columns[column])


def _acceptable(model: Model) -> tuple[Pairs, tuple[Ints, Ints]]:
    left, right, _ = model.profile
    pairs, ranks = Pairs(rows_of(left.offsets), left.targets), left.all_ranks()
    if model.parts.right is None:
        return pairs, (ranks, np.zeros_like(ranks))
    is_returned = left.back != UNRETURNED
    pairs = pairs.among(is_returned)
    return pairs, (ranks[is_returned], right.ranks(pairs.place, left.back[is_returned]))


def _fillers(model: Model) -> Pairs:
    rules, n = model.rules, len(model.parts.people)
    is_needy, has_minimum = rules.loads_for(n).least > 0, rules.least_sizes(n) > 0
    if not (rules.leftovers and (is_needy.any() or has_minimum.any())):
        return Pairs.of([])
    anywhere = unlisted_pairs(model, is_needy, np.ones_like(has_minimum))
    return anywhere.plus(unlisted_pairs(model, ~is_needy, has_minimum))
