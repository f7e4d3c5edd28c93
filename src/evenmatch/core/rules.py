"""A market's rules beyond its lists and capacities, checked and by number."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np

from evenmatch.core.arrays import Flags, Ints, frozen, pair_keys
from evenmatch.core.labels import Labels
from evenmatch.core.lists import Lists
from evenmatch.core.names import NameIndex
from evenmatch.core.reserves import Reserves
from evenmatch.core.rule_table import RULES
from evenmatch.core.timetable import Timetable

#: The points that are the scores as given.
SCORES = "scores"
#: The leftovers that go to the fullest places.
FILL = "fill"
#: The rules of format version 1. The arrays of the one-place methods hold these.
FIRST_RULES = ("supervisors", "minimums", "pinned", "forbidden", "leftovers")


class Pairs(NamedTuple):
    """Some pairs, in order of person and then of place."""

    person: Ints
    place: Ints

    @classmethod
    def of(cls, pairs: "list[tuple[int, int]]") -> Self:
        ordered = np.array(sorted(set(pairs)), np.int64).reshape(-1, 2)
        return cls(*(frozen(column.copy()) for column in ordered.T))

    @classmethod
    def in_order(cls, persons: Ints, places: Ints) -> Self:
        keys = pair_keys(persons, places)
        keys.sort()
        return cls(frozen(keys >> 32), frozen(keys & 0xFFFFFFFF))

    def plus(self, others: "Pairs") -> "Pairs":
        return Pairs.in_order(*(np.append(*both) for both in zip(self, others, strict=True)))

    def among(self, which: Flags | Ints) -> "Pairs":
        return Pairs(self.person[which], self.place[which])

    def include(self, persons: Ints, places: Ints) -> Flags:
        """Which of these pairs are among them."""
        if len(self.person) == 0:
            return np.zeros(len(persons), np.bool_)
        ours, asked = pair_keys(*self), pair_keys(persons, places)
        return ours[np.searchsorted(ours, asked) % len(ours)] == asked


class Loads(NamedTuple):
    """By person."""

    least: Ints
    most: Ints

    @classmethod
    def unless_usual(cls, least: Ints, most: Ints) -> Self | None:
        return cls(least, most) if least.any() or (most != 1).any() else None


class Supervisors(NamedTuple):
    name_index: NameIndex
    #: None where there is no cap.
    capacities: tuple[int | None, ...]
    #: By place. Those without a supervisor share one more, numbered last, who has no cap.
    of_place: Ints

    def seats(self, n_people: int) -> Ints:
        """Each cap, and the last supervisor's, cut down to one more than there are people."""
        caps = (*self.capacities, None)
        return np.array([n_people + 1 if c is None else min(c, n_people + 1) for c in caps])


class Withdrawn(NamedTuple):
    people: Flags
    places: Flags


@dataclass(frozen=True, eq=False)
class Rules:
    #: By place.
    minimums: tuple[int, ...]
    supervisors: Supervisors
    pinned: Pairs
    forbidden: Pairs
    #: Whether a place may stay empty instead of meeting its minimum; or those that may.
    may_close: bool | tuple[int, ...] = False
    leftovers: bool = False
    fills_fullest: bool = False
    #: Whether `even` worked out the capacities and the minimums.
    is_evened: bool = False
    #: By place, before `even` changed them. None if it did not.
    given_capacities: tuple[float, ...] | None = None
    #: By place, before `even` or `withdrawn` changed them. None if none were given.
    given_minimums: tuple[int, ...] | None = None
    #: What the places' lists were made from: the supervisors' lists, or the one order of merit.
    shared_lists: Lists | None = None
    #: By place, whose of those lists it goes by.
    ranker_of: Ints | None = None
    is_by_merit: bool = False
    #: None if everyone takes one place at most.
    loads: Loads | None = None
    timetable: Timetable | None = None
    #: What each choice is worth, or SCORES.
    points: tuple[float, ...] | str | None = None
    #: By person, how many they count as. None if everyone is one.
    sizes: Ints | None = None
    kinds: Labels | None = None
    reserves: Reserves | None = None
    withdrawn: Withdrawn | None = None
    #: By person, how many places they listed themselves, if the rest were then tied last.
    n_listed: Ints | None = None
    #: By name, the value of any rule that only its own module reads.
    own: Mapping[str, Any] = field(default_factory=dict)

    @classmethod
    def none(cls, n_places: int) -> Self:
        nobody = Supervisors(NameIndex.numbered(0), (), frozen(np.zeros(n_places, np.int64)))
        return cls((0,) * n_places, nobody, Pairs.of([]), Pairs.of([]))

    @cached_property
    def in_force(self) -> dict[str, str]:
        """By name, in words."""
        worded = ((name, rule.in_words(self)) for name, rule in RULES.items() if rule.in_words)
        return {name: words for name, words in worded if words}

    @cached_property
    def needs_pairs(self) -> bool:
        """Whether a rule is beyond the arrays of the one-place methods."""
        return bool({*self.beyond_lists} - {*FIRST_RULES})

    @cached_property
    def beyond_lists(self) -> list[str]:
        """The rules that leave no plain market of lists and capacities."""
        return [name for name in self.in_force if not RULES[name].is_on_lists]

    @cached_property
    def excluding(self) -> list[str]:
        """The rules that keep some people from some places."""
        return [name for name in self.in_force if RULES[name].excludes]

    def excludes(self, persons: Ints, places: Ints) -> Flags:
        is_excluded = np.zeros(len(persons), np.bool_)
        for excludes in filter(None, (RULES[name].excludes for name in self.in_force)):
            is_excluded |= excludes(self, persons, places)
        return is_excluded

    @cached_property
    def closable(self) -> Flags:
        """By place."""
        places = np.arange(len(self.minimums))
        is_all = isinstance(self.may_close, bool)
        return frozen(
            np.full(len(places), self.may_close) if is_all else np.isin(places, self.may_close)
        )

    def has_withdrawn(self, person: int) -> bool:
        return self.withdrawn is not None and bool(self.withdrawn.people[person])

    def sizes_of(self, persons: Ints) -> Ints | None:
        return None if self.sizes is None else self.sizes[persons]

    def heads(self, persons: Ints) -> Ints:
        """How many people each of these counts as."""
        return np.ones(len(persons), np.int64) if self.sizes is None else self.sizes[persons]

    def heads_in(self, groups: Ints, persons: Ints, n_groups: int) -> Ints:
        """How many people each group has, if each of these is in one."""
        return np.bincount(groups, self.sizes_of(persons), n_groups).astype(np.int64, copy=False)

    def headcount(self, n_people: int) -> int:
        return n_people if self.sizes is None else int(self.sizes.sum())

    @cached_property
    def takes_several(self) -> bool:
        """Whether anyone may take more than one place."""
        return self.loads is not None and bool((self.loads.most > 1).any())

    def loads_for(self, n_people: int) -> Loads:
        return self.loads or Loads(np.zeros(n_people, np.int64), np.ones(n_people, np.int64))

    def least_sizes(self, n_people: int) -> Ints:
        """The minimums, cut down to one more than there are people."""
        too_many = self.headcount(n_people) + 1
        return np.array([min(least, too_many) for least in self.minimums], np.int64)
