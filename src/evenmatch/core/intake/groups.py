"""A rule's groups of people, by name and by number."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple, Self

import numpy as np

from evenmatch.core.arrays import Ints, frozen, offsets_from
from evenmatch.core.errors import Faults, InputError
from evenmatch.core.intake.applying import Draft
from evenmatch.core.intake.parts import Parts, checked_names, is_listing
from evenmatch.core.labels import Labels
from evenmatch.core.names import Name, NameIndex
from evenmatch.core.words import listing

_EXAMPLE = '[["Ana", "Bo"], ["Cy", "Di"]]'


def each_group(given: Any, rule: str) -> Iterable[tuple[str, Any]]:
    """Each item, after where it stands."""
    if not is_listing(given):
        raise InputError(f"{rule} is {given!r:.60}. Give a list of groups, as {_EXAMPLE}.")
    return ((f"{rule}, group {number}", item) for number, item in enumerate(given, 1))


def checked_group(people: Any, where: str, faults: Faults) -> list[Name]:
    if not is_listing(people):
        faults.add(f"{where}: {people!r:.60} is not a list of people. Write {_EXAMPLE}.")
        return []
    people = sorted(people, key=str) if isinstance(people, set | frozenset) else list(people)
    if len(people) < 2:
        faults.add(f"{where}: {people!r:.60} is not a group. Name two or more people, or none.")
    return checked_names(people, where, faults)


def members_of(names: Sequence[Name], rule: str, draft: Draft) -> tuple[int, ...]:
    """In order of number, without any who have withdrawn."""
    found = (draft.person(name, f"{rule}, {listing(names, 4)}") for name in names)
    return tuple(sorted(p for p in found if p is not None and not draft.rules.has_withdrawn(p)))


class Groups(NamedTuple):
    #: By group.
    members: tuple[tuple[int, ...], ...]
    #: By person, their groups.
    of_people: Labels

    @classmethod
    def of(cls, members: Sequence[tuple[int, ...]], n_people: int) -> Self:
        group, person = _flat(members)
        offsets = frozen(offsets_from(np.bincount(person, minlength=n_people)))
        by_person = frozen(group[np.argsort(person, kind="stable")])
        return cls(tuple(members), Labels(NameIndex.numbered(len(members)), offsets, by_person))

    @property
    def flat(self) -> tuple[Ints, Ints]:
        """By member, the group and the person."""
        return _flat(self.members)

    def named(self, group: int, parts: Parts) -> str:
        return listing([parts.people.names[person] for person in self.members[group]], 6)


def _flat(members: Sequence[tuple[int, ...]]) -> tuple[Ints, Ints]:
    person = np.array([person for group in members for person in group], np.int64)
    return np.repeat(np.arange(len(members)), np.array(list(map(len, members)), np.int64)), person
