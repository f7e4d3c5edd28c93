"""Checks a matching with couples, by McDermid and Manlove's definition of blocking.

It shares no logic with the method: it reads the lists as submitted, and looks at each place's
free seats and two worst members.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np

from evenmatch.core.arrays import Flags, Ints, inverse, rows_of, run_starts
from evenmatch.core.joint_lists import NO_ENTRY, joint_lists_of
from evenmatch.core.lists import UNPLACED
from evenmatch.core.rule_table import Placed
from evenmatch.core.rules import Pairs

_UNRANKED = np.iinfo(np.int32).max
_NO_RIVAL = -1


def off_their_lists(placed: Placed) -> Iterator[str]:
    """A couple needs no entry if the pins account for all its places."""
    parts, rules, pairs, _ = placed
    joint = joint_lists_of(rules)
    places = joint.places_in(pairs)
    is_chosen = (places != UNPLACED) & ~_among(rules.pinned, joint.people, places)
    is_off = is_chosen.any(axis=0) & (joint.entries_in(pairs) == NO_ENTRY)
    for couple in np.flatnonzero(is_off).tolist():
        (one, other), held = _named(placed, couple, places[:, couple])
        yield f"{one!r} and {other!r} have {held!r}, which is not on their joint list."
    if rules.leftovers:  # elsewhere, these would pass for leftovers
        people, places = joint.people[is_chosen & ~is_off], places[is_chosen & ~is_off]
        is_unlisted = _ranks_there(placed, people, places) == _UNRANKED
        names = parts.people.named(people[is_unlisted]), parts.places.named(places[is_unlisted])
        for person, place in zip(*names, strict=True):
            yield f"{person!r} is placed at {place!r}, which did not list them."


def blocking_pairs(placed: Placed, is_leftover: Flags, exempt: Flags) -> list[tuple[Any, Any]]:
    """The single people's, and then the couples', each in the order submitted."""
    audit = CoupleAudit(placed, is_leftover, exempt)
    return [*audit.of_singles(), *audit.of_couples()]


class CoupleAudit:
    """Arrays by place have one more item, for UNPLACED."""

    def __init__(self, placed: Placed, is_leftover: Flags, exempt: Flags) -> None:
        self._placed, self.joint = placed, joint_lists_of(placed.rules)
        n, m = map(len, placed.parts[:2])
        # A leftover has no claim to their seat, and counts as still looking.
        self._pairs, exempt = placed.pairs.among(~is_leftover), exempt[~is_leftover]
        self._is_exempt = np.zeros(n, np.bool_)
        self._is_exempt[self._pairs.person[exempt]] = True
        seats = np.array([min(seats, n + 2) for seats in placed.parts.capacities], np.int64)
        free = seats - np.bincount(self._pairs.place, minlength=m)
        self.free = np.append(free.clip(0), 0)

        rivals = self._pairs.among(~exempt)
        ranks = _ranks_there(placed, *rivals)
        order = np.lexsort((-ranks, rivals.place))
        (persons, places), ranks = rivals.among(order), ranks[order]
        is_worst = run_starts(places)
        is_next = ~is_worst & np.roll(is_worst, 1)
        self._worst, self._who_is_worst, self._next_worst = np.full((3, m + 1), _NO_RIVAL)
        self._worst[places[is_worst]] = ranks[is_worst]
        self._who_is_worst[places[is_worst]] = persons[is_worst]
        self._next_worst[places[is_next]] = ranks[is_next]

        # Two rows, by joint entry.
        self._people = self.joint.people[:, self.joint.couple]
        self._now = self.joint.places_in(self._pairs)[:, self.joint.couple]
        self._ranks = _ranks_there(placed, self._people, self.joint.places)

    def of_singles(self) -> Iterator[tuple[Any, Any]]:
        parts, rules = self._placed[:2]
        persons, places = rows_of(parts.left.offsets), parts.left.targets
        ranks, is_held = parts.left.all_ranks(), self._pairs.include(persons, places)
        bar = np.full(len(parts.people), _UNRANKED)
        np.minimum.at(bar, persons[is_held], ranks[is_held])
        bar[self._is_exempt] = bar[self.joint.people] = 0
        persons, places = Pairs(persons, places).among(ranks < bar[persons])
        there = _ranks_there(self._placed, persons, places)
        blocks = (there < self._worst[places]) | ((there < _UNRANKED) & (self.free[places] > 0))
        persons, places = Pairs(persons, places).among(blocks & ~rules.excludes(persons, places))
        order = np.argsort(inverse(parts.people.rows)[persons], kind="stable")
        names = parts.people.named(persons[order]), parts.places.named(places[order])
        return zip(*names, strict=True)

    def of_couples(self) -> Iterator[tuple[Any, Any]]:
        joint, couple = self.joint, self.joint.couple
        held = joint.entries_in(self._pairs)
        is_wanted = joint.ranks < np.append(joint.ranks, _UNRANKED)[held[couple]]
        is_possible = ~(self.is_unacceptable() | self.breaks_pin()).any(axis=0)
        entries = np.flatnonzero(is_wanted & is_possible & self.would_be_taken())
        turns = inverse(self._placed.parts.people.rows)[self._people[:, entries]].min(axis=0)
        for entry in entries[np.argsort(turns, kind="stable")].tolist():
            yield _named(self._placed, int(couple[entry]), joint.places[:, entry])

    def breaks_pin(self) -> Flags:
        """Two rows, by joint entry."""
        return self._is_exempt[self._people] & (self.joint.places != self._now)

    def is_unacceptable(self) -> Flags:
        """Two rows, by joint entry. A pin overrides the place's list."""
        places = self.joint.places
        is_excluded = self._placed.rules.excludes(self._people.ravel(), places.ravel().clip(0))
        is_barred = (self._ranks == _UNRANKED) | is_excluded.reshape(places.shape)
        is_pinned_there = self._is_exempt[self._people] & (places == self._now)
        return is_barred & (places != UNPLACED) & ~is_pinned_there

    def has_a_seat(self) -> Flags:
        """Two rows, by joint entry: whether this partner stays, or would be taken on their own."""
        places = self.joint.places
        stays = places == self._now
        # A partner who stays is no rival. One who moves as well is.
        spares_worst = stays[::-1] & (self._who_is_worst[places] == self._people[::-1])
        bar = np.where(spares_worst, self._next_worst[places], self._worst[places])
        return stays | (places == UNPLACED) | (self.free[places] > 0) | (self._ranks < bar)

    def would_be_taken(self) -> Flags:
        """By joint entry: whether its places would take whoever moves."""
        places = self.joint.places
        arrive_together = (places[0] == places[1]) & (places != self._now).all(axis=0)
        better, worse = np.sort(self._ranks, axis=0)
        free, worst, next_worst = (
            by_place[places[0]] for by_place in (self.free, self._worst, self._next_worst)
        )
        takes_both = (
            (free > 1)
            | ((free == 1) & (better < worst))
            | ((better < next_worst) & (worse < worst))
        )
        return np.where(arrive_together, takes_both, self.has_a_seat().all(axis=0))


def _ranks_there(placed: Placed, persons: Ints, places: Ints) -> Ints:
    assert placed.parts.right is not None
    ranks = placed.parts.right.ranks_of(places.ravel(), persons.ravel()).astype(np.int64)
    return np.where(ranks < 0, _UNRANKED, ranks).reshape(places.shape)


def _among(pairs: Pairs, persons: Ints, places: Ints) -> Flags:
    return pairs.include(persons.ravel(), places.ravel()).reshape(places.shape)


def _named(placed: Placed, couple: int, places: Ints) -> tuple[tuple[Any, ...], tuple[Any, ...]]:
    """The two people and the two places, in the order stated."""
    joint, names = joint_lists_of(placed.rules), placed.parts.places.names
    step = -1 if joint.is_turned[couple] else 1
    held = tuple(None if place == UNPLACED else names[place] for place in places.tolist())
    return placed.parts.people.named(joint.people[:, couple])[::step], held[::step]
