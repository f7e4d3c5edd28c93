"""Checks a matching of one place each against the lists and the rules as submitted.

It shares no logic with a solver: it uses no kernel, and not the positions given back.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator

import numpy as np

from evenmatch.core.arrays import Flags, Ints, inverse
from evenmatch.core.intake.named_pairs import named
from evenmatch.core.intake.parts import Parts
from evenmatch.core.lists import UNPLACED
from evenmatch.core.model import Model
from evenmatch.core.names import Name
from evenmatch.core.rule_table import RULES, Placed
from evenmatch.core.rules import Pairs, Rules
from evenmatch.core.scanning import entries_before, mutual_entries, note_own_ranks, note_ranks_given

# The rank of having no partner, or one who is not listed.
NOBODY = np.iinfo(np.int32).max
_UNLISTED = ("but did not list it", "which did not list them")


class BaseAudit(ABC):
    """What both audits say alike. The arrays go by person in one, and by pair in the other."""

    blocking_words = "would both rather be together"

    parts: Parts
    rules: Rules
    is_pinned: Flags
    rank_of_place: Ints
    rank_at_place: Ints

    @abstractmethod
    def violations(self) -> tuple[str, ...]: ...

    @abstractmethod
    def is_efficient(self) -> bool | None: ...

    @abstractmethod
    def _blocking(self, exempt: Flags) -> tuple[tuple[Name, Name], ...]: ...

    @abstractmethod
    def _pairs_among(self, which: Flags) -> Pairs: ...

    def blocking_pairs(self) -> tuple[tuple[Name, Name], ...]:
        return self._blocking(exempt=self.is_pinned)

    def overrides(self) -> tuple[str, ...]:
        if not self.is_pinned.any():
            return ()
        blocking = set(self.blocking_pairs())
        return (
            *self._unlisted("pinned to", self.is_pinned),
            *(
                f"{person!r} and {place!r} {self.blocking_words}, but for a pin."
                for person, place in self._blocking(exempt=np.zeros_like(self.is_pinned))
                if (person, place) not in blocking
            ),
        )

    def _unlisted(self, verb: str, among: Flags) -> Iterator[str]:
        # Lists that come from a shared ranking hold only the place's applicants.
        has_applied = (self.rank_of_place != NOBODY) | (self.rules.shared_lists is None)
        faulty = self.rank_of_place == NOBODY, (self.rank_at_place == NOBODY) & has_applied
        for which, wording in zip(faulty, _UNLISTED, strict=True):
            for person, place in named(self._pairs_among(among & which), self.parts):
                yield f"{person!r} is {verb} {place!r}, {wording}."


class Audit(BaseAudit):
    def __init__(self, model: Model, partners: Ints) -> None:
        self.people, self.places, self.left, self.right, self.capacities, _ = model.parts
        self.parts, self.is_pool, self.rules = (
            model.parts,
            model.parts.is_pool,
            model.rules,
        )
        self.partners, self.is_placed = partners, partners != UNPLACED
        self.seats, self.members = model.profile.seats, self._sizes(self.is_placed)
        self.supervisor_of = self.rules.supervisors.of_place
        self.caps = self.rules.supervisors.seats(len(partners))
        self.minimums = self.rules.least_sizes(len(partners))
        self.minimums[(self.minimums == 1) & self.rules.closable] = 0
        self.is_closed = (self.members == 0) & (self.minimums > 0) & self.rules.closable

        # By person: their rank of their place, and its rank of them.
        self.rank_of_place = np.full(len(partners), NOBODY, np.int32)
        note_own_ranks(self.left, partners, self.rank_of_place)
        self.rank_at_place = np.full(len(partners), 0 if self.right is None else NOBODY, np.int32)
        if self.right is not None:
            note_ranks_given(self.right, partners, self.rank_at_place)

        self.is_pinned = np.zeros(len(partners), np.bool_)
        self.is_pinned[self.rules.pinned.person] = True
        is_unlisted = np.maximum(self.rank_of_place, self.rank_at_place) == NOBODY
        self.is_leftover = self.is_placed & is_unlisted & ~self.is_pinned & self.rules.leftovers
        # A leftover has no claim to their seat, and counts as still looking.
        self.rank_of_place[self.is_leftover] = NOBODY
        self.holds_seat = self.is_placed & ~self.is_leftover

    def violations(self) -> tuple[str, ...]:
        found = [*self._unlisted("placed at", self.holds_seat & ~self.is_pinned)]
        found += over_capacity(self.parts, self.members, self.seats)
        if self.is_pool:
            names, partners = self.people.names, self.partners.tolist()
            found += [
                f"{names[person]!r} is with {names[partners[person]]!r}, who is with someone else."
                for person in np.flatnonzero(self.is_placed).tolist()
                if partners[partners[person]] != person
            ]
        return (*found, *self._broken_rules())

    def is_efficient(self) -> bool | None:
        rules = self.rules
        if self.is_pool or (any(rules.minimums) and (rules.may_close or rules.leftovers)):
            return None
        return not self.violations() and not self._has_improving_trade()

    def _has_improving_trade(self) -> bool:
        no_worse = (np.minimum(self.rank_of_place, NOBODY - 1) + 1) * ~self.is_pinned
        persons, places, ranks = self._mutual(no_worse, np.where(self.seats > 0, NOBODY, 0))
        hub, sizes = len(self.places), self._sizes(self.holds_seat)
        origins = np.where(self.holds_seat, self.partners, hub)[persons]
        # A place gains or loses a member through its supervisor, numbered after the hub.
        supervisors, above = hub + 1 + np.arange(len(self.caps)), hub + 1 + self.supervisor_of
        can_grow, can_shrink = sizes < self.seats, sizes > self.minimums
        links = (
            (np.flatnonzero(can_grow), above[can_grow]),
            (above[can_shrink], np.flatnonzero(can_shrink)),
            (supervisors[self._loads(sizes) < self.caps], hub),
            (hub, supervisors),
        )
        return has_improving_ring(origins, places, ranks < self.rank_of_place[persons], links)

    def _pairs_among(self, which: Flags) -> Pairs:
        persons = np.flatnonzero(which & self.is_placed)
        return Pairs(persons, self.partners[persons].astype(np.int64))

    def _broken_rules(self) -> Iterator[str]:
        if self.rules.in_force:
            placed = Placed(self.parts, self.rules, self._pairs_among(self.is_placed), self.members)
            for name in self.rules.in_force:
                yield from RULES[name].violations(placed)

    def _blocking(self, exempt: Flags) -> tuple[tuple[Name, Name], ...]:
        """Those `exempt` neither block nor can be displaced."""
        rivals, sizes = self.holds_seat & ~exempt, self._sizes(self.holds_seat)
        # A place would take anyone whom it ranks before its bar.
        bar = np.zeros(len(self.places), np.int32)
        np.maximum.at(bar, self.partners[rivals], self.rank_at_place[rivals])
        supervisor_bar = np.zeros(len(self.caps), np.int32)
        np.maximum.at(supervisor_bar, self.supervisor_of, bar)
        has_room, person_bar = (sizes < self.seats) & ~self.is_closed, self.rank_of_place * ~exempt
        if self.right is None:  # here the minimums hold people, and the seats that they need
            is_needed = np.append(self.members <= self.minimums, False)[self.partners]
            person_bar = person_bar * ~is_needed
            sizes = np.maximum(sizes, np.minimum(self.members, self.minimums))
        supervisor_bar[self._loads(sizes) < self.caps] = NOBODY
        bar[has_room] = supervisor_bar[self.supervisor_of[has_room]]
        persons, places, _ = self._mutual(person_bar, bar)

        if (is_capped := has_room & (bar < NOBODY)).any():
            # A move between one supervisor's places adds nothing to their load.
            movers, goals, _ = self._mutual(person_bar * rivals, is_capped * NOBODY)
            within = self.supervisor_of[self.partners[movers]] == self.supervisor_of[goals]
            both = np.stack([np.append(persons, movers[within]), np.append(places, goals[within])])
            persons, places = np.unique(both, axis=1)
        if self.is_pool:
            persons, places = persons[persons < places], places[persons < places]
        return self._as_submitted(persons, places)

    def _as_submitted(self, persons: Ints, places: Ints) -> tuple[tuple[Name, Name], ...]:
        """By name, in the order of the people's rows."""
        if len(persons) == 0:
            return ()
        order = np.argsort(inverse(self.people.rows)[persons], kind="stable")
        names = self.people.named(persons[order]), self.places.named(places[order])
        return tuple(zip(*names, strict=True))

    def _mutual(self, person_bar: Ints, place_bar: Ints) -> tuple[Ints, Ints, Ints]:
        """The pairs, with the person's rank, in which each ranks the other before their bar."""
        if self.right is None:
            persons, places, ranks = entries_before(self.left, person_bar, place_bar > 0)
        else:
            persons, places, ranks = mutual_entries(self.left, person_bar, self.right, place_bar)
        willing = ~self.rules.excludes(persons, places)
        return persons[willing], places[willing], ranks[willing]

    def _sizes(self, who: Flags) -> Ints:
        return np.bincount(self.partners[who], minlength=len(self.places))

    def _loads(self, sizes: Ints) -> Ints:
        return np.bincount(self.supervisor_of, sizes, len(self.caps)).astype(np.int64)


def over_capacity(parts: Parts, sizes: Ints, seats: Ints) -> Iterator[str]:
    for place in np.flatnonzero(sizes > seats).tolist():
        name, capacity = parts.places.names[place], parts.capacities[place]
        yield f"{name!r} is over its capacity of {capacity}, with {sizes[place]}."


def has_improving_ring(
    origins: Ints, destinations: Ints, helps: Flags, links: tuple[tuple[Ints | int, ...], ...]
) -> bool:
    """Whether some of these harmless moves between places make a ring in which one `helps`.

    The `links`, as tails and heads, close any chain of moves that ends at a free seat.
    """
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    arcs = [np.broadcast_arrays(*link) for link in ((origins, destinations), *links)]
    tails, heads = (np.concatenate(ends) for ends in zip(*arcs, strict=True))
    size = 1 + max(tails.max(initial=0), heads.max(initial=0))
    graph = coo_array((np.ones(len(tails), np.bool_), (tails, heads)), (size, size))
    _, ring = connected_components(graph, connection="strong")
    return bool(((ring[origins] == ring[destinations]) & helps).any())
