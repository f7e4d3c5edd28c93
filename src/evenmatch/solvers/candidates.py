"""A market as a programme: the pairs that could be made, and each rule's limits on them."""

from typing import NamedTuple, Self

import numpy as np

from evenmatch.core.arrays import Flags, Ints, pair_keys, rows_of, spans
from evenmatch.core.costs import NO_RANK, ranks_of_pairs
from evenmatch.core.errors import InputError
from evenmatch.core.limits import ALL, Bonds, Limits
from evenmatch.core.lists import UNRETURNED
from evenmatch.core.model import Model
from evenmatch.core.rule_table import RULES
from evenmatch.core.rules import Pairs
from evenmatch.core.words import they_have
from evenmatch.solvers.programme import Programme

_MOST_UNLISTED = 20_000_000


class Candidates(NamedTuple):
    """The acceptable pairs, the pins, and any leftovers that a rule could need."""

    programme: Programme
    #: By pair: the person's rank and the place's, or NO_RANK outside the lists.
    ranks: tuple[Ints, Ints]

    @classmethod
    def of(cls, model: Model, with_excluded: bool = False) -> Self:
        rules = model.rules
        pairs, ranks = _acceptable(model)
        unlisted = rules.pinned.among(ranks_of_pairs(model.profile, *rules.pinned)[0] == NO_RANK)
        if rules.leftovers:
            unlisted = unlisted.plus(_fillers(model, pairs))
        if len(unlisted.person):
            ends = np.searchsorted(pairs.person, unlisted.person, side="right")
            pairs = Pairs(*(np.insert(a, ends, b) for a, b in zip(pairs, unlisted, strict=True)))
            ranks = np.insert(ranks[0], ends, NO_RANK), np.insert(ranks[1], ends, NO_RANK)
        if rules.excluding and not with_excluded:
            allowed = ~rules.excludes(*pairs)
            pairs, ranks = pairs.among(allowed), (ranks[0][allowed], ranks[1][allowed])
        return cls.on(model, pairs, ranks, ranks[0] == NO_RANK)

    @classmethod
    def on(cls, model: Model, pairs: Pairs, ranks: tuple[Ints, Ints], is_unlisted: Flags) -> Self:
        is_pinned = model.rules.pinned.include(*pairs)
        return cls(programme_on(model, pairs, is_pinned, is_unlisted & ~is_pinned), ranks)

    @property
    def pairs(self) -> Pairs:
        return Pairs(self.programme.person, self.programme.place)


def programme_on(model: Model, pairs: Pairs, is_fixed: Flags, is_filler: Flags) -> Programme:
    limits, size = limits_on(model, pairs), model.rules.sizes
    return Programme(*pairs, is_fixed, is_filler, limits, size=size, bonds=_bonds(model))


def limits_on(model: Model, pairs: Pairs) -> tuple[Limits, ...]:
    """The loads, the seats, and then the limits of every other rule in force."""
    parts, rules, seats = model.parts, model.rules, model.profile.seats

    def have(places: Ints) -> str:
        total = sum(parts.capacities[place] for place in places)
        return they_have(parts.places.named(places), "have", total, "seat")

    loads, *others = (
        limits._replace(rule=name)
        for name in dict.fromkeys(("loads", *rules.in_force))
        for limits in RULES[name].limits(parts, rules, pairs)
    )
    capacities = Limits(
        pairs.place,
        np.zeros_like(seats),
        seats,
        most_words=have,
        weight=rules.sizes_of(pairs.person),
        most_eased=lambda place: f"one more seat at {parts.places.names[place]!r}",
        rule="capacities",
    )
    return loads, capacities, *others


def _bonds(model: Model) -> Bonds | None:
    stating = {name: bonds for name in model.rules.in_force if (bonds := RULES[name].bonds)}
    assert len(stating) <= 1, "a programme holds the bonds of one rule"
    found = (bonds(model.parts, model.rules)._replace(rule=name) for name, bonds in stating.items())
    return next(found, None)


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


def _fillers(model: Model, acceptable: Pairs) -> Pairs:
    parts, rules, bonds = model.parts, model.rules, _bonds(model)
    needs = [need for name in rules.in_force for need in RULES[name].needs(parts, rules)]
    if bonds is not None:
        sharing = np.isin(
            np.arange(len(parts.people)), bonds.person[bonds.least[bonds.group] != ALL]
        )
        needs.append((sharing, np.ones(len(parts.places), np.bool_)))
    found = [unlisted_pairs(model, *need) for need in needs if need[0].any() and need[1].any()]
    if bonds is not None:
        along = _companions(bonds, [acceptable, rules.pinned, *found], len(parts.people))
        is_unlisted = ranks_of_pairs(model.profile, *along)[0] == NO_RANK
        found.append(along.among(is_unlisted & ~rules.pinned.include(*along)))
    if len(found) < 2:
        return found[0] if found else Pairs.of([])
    keys = np.unique(np.concatenate([pair_keys(*pairs) for pairs in found]))
    return Pairs(keys >> 32, keys & 0xFFFFFFFF)


def _companions(bonds: Bonds, known: list[Pairs], n_people: int) -> Pairs:
    """Each bonded person, at every place to which anyone who is bound to them could go."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    firsts = bonds.person[np.searchsorted(bonds.group, bonds.group)]
    links = coo_array((np.ones(len(firsts), np.bool_), (firsts, bonds.person)), (n_people,) * 2)
    circle, bonded = connected_components(links, directed=False)[1], np.unique(bonds.person)
    theirs = (pairs.among(np.isin(pairs.person, bonded)) for pairs in known)
    keys = np.unique(np.concatenate([pair_keys(circle[p.person], p.place) for p in theirs]))
    starts, ends = (np.searchsorted(keys >> 32, circle[bonded], side) for side in ("left", "right"))
    return Pairs(np.repeat(bonded, ends - starts), keys[spans(starts, ends - starts)] & 0xFFFFFFFF)
