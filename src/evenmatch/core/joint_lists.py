"""The couples' joint lists, by number."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self, TypeAlias

import numpy as np

from evenmatch.core.arrays import Flags, Ints, frozen, offsets_from, rows_of
from evenmatch.core.lists import UNPLACED
from evenmatch.core.names import Name
from evenmatch.core.rules import Pairs, Rules

#: A place for each partner. None leaves that one unplaced.
Entry: TypeAlias = tuple[Name | None, Name | None]
#: By couple, its tiers of entries, best first.
StatedCouples: TypeAlias = Mapping[tuple[Name, Name], Sequence[Sequence[Entry]]]
NO_ENTRY = -1


class JointLists(NamedTuple):
    """In one order however they were stated: by the partner with the lower number, who is first."""

    #: Two rows, by couple.
    people: Ints
    #: By couple, whether it was stated with the other partner first.
    is_turned: Flags
    #: Where each couple's entries start.
    offsets: Ints
    #: Two rows, by entry. They may hold UNPLACED.
    places: Ints
    ranks: Ints

    @classmethod
    def of(cls, entries: Mapping[tuple[int, int], Sequence[tuple[int, int, int]]]) -> Self:
        """From each couple's entries, as the rank and the two places."""
        couples = sorted(entries, key=min)
        rows = [
            row
            for a, b in couples
            for row in sorted((r, x, y) if a < b else (r, y, x) for r, x, y in entries[a, b])
        ]
        people, columns = (
            np.array(items, np.int64).reshape(-1, width).T
            for items, width in ((couples, 2), (rows, 3))
        )
        offsets = offsets_from(np.array([len(entries[couple]) for couple in couples], np.int64))
        arrays = np.sort(people, axis=0), people[0] > people[1], offsets, columns[1:], columns[0]
        return cls(*map(frozen, arrays))

    @property
    def n_couples(self) -> int:
        return len(self.is_turned)

    @property
    def couple(self) -> Ints:
        """By entry."""
        return rows_of(self.offsets)

    def among(self, is_kept: Flags) -> "JointLists":
        entries, offsets = is_kept[self.couple], offsets_from(np.diff(self.offsets)[is_kept])
        kept = self.people[:, is_kept], self.is_turned[is_kept], offsets
        return JointLists(*kept, self.places[:, entries], self.ranks[entries])

    def couple_of(self, n_people: int) -> Ints:
        """By person, or -1."""
        couples = np.full(n_people, -1)
        couples[self.people] = np.arange(self.n_couples)
        return couples

    def places_in(self, pairs: Pairs) -> Ints:
        """Two rows, by couple: where each partner is."""
        found = np.searchsorted(pairs.person, self.people)
        is_placed = np.append(pairs.person, -1)[found] == self.people
        return np.where(is_placed, np.append(pairs.place, UNPLACED)[found], UNPLACED)

    def entries_in(self, pairs: Pairs) -> Ints:
        """By couple, the entry that these pairs make up, or NO_ENTRY."""
        couple, held = self.couple, np.full(self.n_couples, NO_ENTRY)
        entries = np.flatnonzero((self.places == self.places_in(pairs)[:, couple]).all(axis=0))
        held[couple[entries]] = entries
        return held


@dataclass(frozen=True, eq=False)
class Couples:
    stated: StatedCouples
    everyone: JointLists
    #: Without those of whom one has withdrawn. The other then goes on as a single person.
    intact: JointLists

    @cached_property
    def of_names(self) -> dict[Name, tuple[Name, Name]]:
        return {name: couple for couple in self.stated for name in couple}


def joint_lists_of(rules: Rules) -> JointLists:
    """Those of the couples who still apply together."""
    return rules.own["couples"].intact if "couples" in rules.own else JointLists.of({})


def joint_list_shown(rules: Rules, person: Name) -> tuple[Name, list[tuple[str, int]]] | None:
    """Their partner, and each entry with its rank and their own place first. None if single."""
    if "couples" not in rules.own or (couple := rules.own["couples"].of_names.get(person)) is None:
        return None
    step = 1 if couple[0] == person else -1
    return couple[::step][1], [
        (" + ".join("none" if place is None else str(place) for place in entry[::step]), rank)
        for rank, tier in enumerate(rules.own["couples"].stated[couple])
        for entry in tier
    ]
