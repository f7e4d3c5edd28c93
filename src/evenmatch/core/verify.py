"""Checks any matching against the lists as submitted.

It shares no logic with a solver: it uses no kernel, and not the positions given back.
"""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from evenmatch.core.arrays import Flags, Ints, inverse, row_at
from evenmatch.core.errors import Faults, InputError
from evenmatch.core.lists import UNPLACED, Lists
from evenmatch.core.market import Market
from evenmatch.core.result import Result
from evenmatch.core.roster import Name, Roster, as_name

# The rank of having no partner, or one who is not listed.
_NOBODY = np.iinfo(np.int32).max


@dataclass(frozen=True, eq=False, repr=False)
class Verdict:
    """What `verify` found."""

    #: The acceptable (person, place) pairs who would both strictly rather be together.
    blocking_pairs: tuple[tuple[Name, Name], ...]
    #: A sentence for each unacceptable pair and each place over its capacity.
    violations: tuple[str, ...]
    _audit: "_Audit"

    @property
    def stable(self) -> bool:
        """Whether the matching is valid and nothing blocks it."""
        return not self.blocking_pairs and not self.violations

    @cached_property
    def pareto_efficient(self) -> bool | None:
        """Whether it is valid, and no person could do better without another doing worse.

        None in one pool, where it is not checked.
        """
        if self._audit.is_pool:
            return None
        return not self.violations and not self._audit.has_improving_trade()

    def __repr__(self) -> str:
        return (
            f"<Verdict: stable={self.stable}, {len(self.blocking_pairs)} blocking pairs, "
            f"{len(self.violations)} violations>"
        )


def verify(market: Market, pairs: Result | Mapping[Any, Any]) -> Verdict:
    """Check a `Result`, or a mapping from person to place, against `market`.

    >>> market = Market.from_dicts({"Ana": ["X", "Y"]}, {"X": ["Ana"], "Y": ["Ana"]})
    >>> verify(market, {"Ana": "Y"}).blocking_pairs
    (('Ana', 'X'),)
    """
    if not isinstance(market, Market):
        raise InputError(f"market is a {type(market).__name__}. Give a Market, then the pairs.")
    audit = _Audit(market, places_by_person(*market._parts[:2], pairs))
    return Verdict(audit.blocking_pairs(), audit.violations(), audit)


def places_by_person(people: Roster, places: Roster, pairs: Any, label: str = "pairs") -> Ints:
    """A result or a mapping as an array. In one pool, each couple need be given only once."""
    if isinstance(pairs, Result):
        if pairs.market._parts.people is people:
            return pairs._places
        pairs = pairs.pairs
    if isinstance(pairs, list | tuple):  # as in a saved result
        with suppress(TypeError, ValueError):
            pairs = dict(pairs) if len(dict(pairs)) == len(pairs) else pairs
    if not isinstance(pairs, Mapping):
        raise InputError(
            f"{label} is a {type(pairs).__name__}. Give a Result, or a dict from person to place."
        )
    partners = np.full(len(people), UNPLACED)
    faults = Faults()
    for person, place in pairs.items():
        if person not in people.numbers:
            faults.add(
                f"{label}: {person!r} is not a person in this market. Correct or remove the pair."
                + faults.hint(person, people.names)
            )
        elif as_name(place) in places.numbers:
            partners[people.numbers[person]] = places.numbers[place]
        elif place is not None:
            faults.add(
                f"{label}[{person!r}]: {place!r} is not a place in this market. "
                f"Correct it, or use None for unplaced.{faults.hint(place, places.names)}"
            )
    faults.raise_any()
    if people is places:
        givers = np.flatnonzero(partners != UNPLACED)
        givers = givers[partners[partners[givers]] == UNPLACED]
        partners[partners[givers]] = givers
    return partners


class _Audit:
    def __init__(self, market: Market, partners: Ints) -> None:
        self.people, self.places, self.left, self.right, self.capacities = market._parts
        self.is_pool = market._parts.is_pool
        self.partners = partners
        self.placed = np.flatnonzero(partners != UNPLACED)
        self.seats = market._profile.seats
        self.members = np.bincount(partners[self.placed], minlength=len(self.places))

        # By person: their rank of their place, and its rank of them.
        self.rank_of_place = np.full(len(partners), _NOBODY, np.int32)
        persons, _, ranks = _entries(self.left, self.left.targets == _each(self.left, partners))
        self.rank_of_place[persons] = ranks
        self.rank_at_place = np.full(len(partners), 0 if self.right is None else _NOBODY, np.int32)
        if self.right is not None:
            owners = _each(self.right, np.arange(len(self.places)))
            is_member = partners.astype(np.int32)[self.right.targets] == owners
            _, persons, ranks = _entries(self.right, is_member)
            self.rank_at_place[persons] = ranks

    def violations(self) -> tuple[str, ...]:
        found = []
        for ranks, wording in (
            (self.rank_of_place, "{0!r} is placed at {1!r}, but did not list it."),
            (self.rank_at_place, "{0!r} is placed at {1!r}, which did not list them."),
        ):
            for person in self.placed[ranks[self.placed] == _NOBODY].tolist():
                place = self.places.names[self.partners[person]]
                found.append(wording.format(self.people.names[person], place))
        found += [
            f"{self.places.names[place]!r} is over its capacity of {self.capacities[place]}, "
            f"with {self.members[place]}."
            for place in np.flatnonzero(self.members > self.seats).tolist()
        ]
        if self.is_pool:
            names, partners = self.people.names, self.partners.tolist()
            found += [
                f"{names[person]!r} is with {names[partners[person]]!r}, who is with someone else."
                for person in self.placed.tolist()
                if partners[partners[person]] != person
            ]
        return tuple(found)

    def blocking_pairs(self) -> tuple[tuple[Name, Name], ...]:
        # A place would take anyone whom it ranks before this.
        bar = np.zeros(len(self.places), np.int32)
        np.maximum.at(bar, self.partners[self.placed], self.rank_at_place[self.placed])
        bar[self.members < self.seats] = _NOBODY
        bar[self.seats == 0] = 0
        persons, places, _ = self._mutual(self.rank_of_place, bar)
        if self.is_pool:
            persons, places = persons[persons < places], places[persons < places]
        order = np.argsort(inverse(self.people.rows)[persons], kind="stable")
        names = self.people.named(persons[order]), self.places.named(places[order])
        return tuple(zip(*names, strict=True))

    def has_improving_trade(self) -> bool:
        no_worse = np.minimum(self.rank_of_place, _NOBODY - 1) + 1
        persons, places, ranks = self._mutual(no_worse, np.where(self.seats > 0, _NOBODY, 0))
        origins = np.where(self.partners == UNPLACED, len(self.places), self.partners)[persons]
        helps = ranks < self.rank_of_place[persons]
        return has_improving_ring(origins, places, helps, self.members < self.seats)

    def _mutual(self, person_bar: Ints, place_bar: Ints) -> tuple[Ints, Ints, Ints]:
        """The pairs, with the person's rank, in which each ranks the other before their bar."""
        persons, places, ranks = _entries_before(self.left, person_bar)
        if self.right is None:
            willing = place_bar[places] > 0
        else:
            takers, taken, _ = _entries_before(self.right, place_bar)
            wishes = persons * len(self.places) + places
            welcomes = taken.astype(np.int64) * len(self.places) + takers
            both = np.sort(np.concatenate([wishes, welcomes]))
            willing = np.isin(wishes, both[1:][both[1:] == both[:-1]])
        return persons[willing], places[willing], ranks[willing]


def has_improving_ring(origins: Ints, destinations: Ints, helps: Flags, has_room: Flags) -> bool:
    """Whether some of these harmless moves between places make a ring in which one `helps`.

    The unplaced start at a hub, numbered after the places, which closes any chain of moves that
    ends at a free seat.
    """
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    hub, roomy = len(has_room), np.flatnonzero(has_room)
    tails = np.concatenate([origins, roomy, np.full(hub, hub)])
    heads = np.concatenate([destinations, np.full(len(roomy), hub), np.arange(hub)])
    graph = coo_array((np.ones(len(tails), np.bool_), (tails, heads)), (hub + 1, hub + 1))
    _, ring = connected_components(graph, connection="strong")
    return bool(((ring[origins] == ring[destinations]) & helps).any())


def _each(lists: Lists, by_owner: Ints) -> Ints:
    return np.repeat(by_owner.astype(np.int32), lists.lengths)


def _entries_before(lists: Lists, bar: Ints) -> tuple[Ints, Ints, Ints]:
    return _entries(lists, lists.all_ranks() < _each(lists, bar))


def _entries(lists: Lists, wanted: Flags) -> tuple[Ints, Ints, Ints]:
    """The owners, targets and ranks of the wanted entries."""
    entries = np.flatnonzero(wanted)
    owners = row_at(lists.offsets, entries)
    return owners, lists.targets[entries], lists.ranks(owners, entries - lists.offsets[owners])
