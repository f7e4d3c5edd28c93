"""Sorts rows into people. Namesakes get different names, and one person's rows the same.

A mark is an id, a student number or an email. A person is a list of rows.
"""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from evenmatch.core.arrays import Ints, pair_keys, run_starts
from evenmatch.core.words import listing
from evenmatch.reading.building.spellings import could_be_one
from evenmatch.reading.headings import plain
from evenmatch.reading.tables.cells import name_key
from evenmatch.reading.tables.table import BLANK, Table
from evenmatch.reading.tables.tallies import occurring

Person = list[int]
#: An email that more names than this have is an office's, and says nothing about who they are.
_MOST_SHARING = 12


class People:
    """`names` and each of `marks` have a code for each row. A certain mark outweighs the names."""

    def __init__(self, table: Table, names: Ints, marks: list[Ints], is_certain: bool) -> None:
        self._table, self._names, self._marks, self._is_certain = table, names, marks, is_certain
        self._name_keys = table.texts.keys[names]
        self._mark_keys = [table.texts.keys[codes] for codes in marks]
        n_names = occurring(self._name_keys, len(table.texts))[1:].sum()
        self.has_repeats = bool(n_names < np.count_nonzero(self._name_keys))
        self.notes: list[str] = []

    def new_names(self) -> dict[int, str]:
        """By row, where it is not as written."""
        by_name: defaultdict[str, list[Person]] = defaultdict(list)
        for person in self._people(self._doubtful_rows()):
            by_name[name_key(self._spelling(person))].append(person)
        renamed: dict[int, str] = {}
        for namesakes in by_name.values():
            names = self._told_apart(namesakes)
            for name, person in zip(names, namesakes, strict=True):
                self._note_spellings(person)
                renamed |= {r: name for r in person if name_key(self._name(r)) != name_key(name)}
            if len(namesakes) > 1:
                self._note(f"kept {listing(names)} as different people.")
        return renamed

    def _doubtful_rows(self) -> list[int]:
        """Only those whose name or mark occurs in two combinations need a look, one by one."""
        is_doubtful = np.zeros(len(self._table.texts), np.bool_)
        is_doubtful[BLANK] = True
        for keys in self._mark_keys:
            is_new = run_starts(self._name_keys) | run_starts(keys)
            combinations = np.sort(pair_keys(self._name_keys[is_new], keys[is_new]))
            combinations = combinations[run_starts(combinations)]
            name, mark = combinations >> 32, combinations & 0xFFFFFFFF
            is_doubtful[name[np.bincount(name)[name] > 1]] = True
            is_doubtful[name[(np.bincount(mark)[mark] > 1) & (mark != BLANK)]] = True
        return np.flatnonzero(is_doubtful[self._name_keys]).tolist()

    def _people(self, rows: list[int]) -> list[Person]:
        """The first mark that a row has decides. One without joins the only one whom it fits."""
        people: list[Person] = []
        for level, keys in enumerate(self._mark_keys):
            holders = _by_key(people, keys)
            for key, group in _grouped([row for row in rows if keys[row] != BLANK], keys).items():
                for person in self._under_one_mark(group, level):
                    _add(person, self._fitting(person, holders[key][:_MOST_SHARING]), people)
            rows = [row for row in rows if keys[row] == BLANK]
        bearers = _by_key(people, self._name_keys)
        for key, group in _grouped(rows, self._name_keys).items():
            _add(group, bearers[key], people)
        return sorted(map(sorted, people))

    def _under_one_mark(self, rows: list[int], level: int) -> list[Person]:
        """Parents answer for several children. A short spelling joins the one name that it fits."""
        if self._is_certain:
            return [rows]
        people = spellings = list(_grouped(rows, self._name_keys).values())
        if len(spellings) <= _MOST_SHARING:
            people = []
            for person in sorted(spellings, key=lambda own: -len(plain(self._name(own[0])))):
                _add(person, self._fitting(person, people), people)
            people.sort()
        if len(people) > 1:
            names, mark = listing(list(map(self._spelling, people))), self._mark(rows, [level])
            self._note(f"{names} share {mark!r}, and were kept as different people.")
        return people

    def _fitting(self, person: Person, others: list[Person]) -> list[Person]:
        name = self._spelling(person)
        return [other for other in others if could_be_one(self._spelling(other), name)]

    def _told_apart(self, namesakes: list[Person]) -> list[str]:
        """By their emails if those differ, since an organiser knows them best; else by numbers."""
        name = self._spelling(namesakes[0])
        if len(namesakes) == 1:
            return [name]
        levels = range(len(self._marks))
        for tried in (*([level] for level in reversed(levels)), levels):
            marks = [self._mark(person, tried) for person in namesakes]
            if len({*map(name_key, marks)}) == len(marks):
                break
        return [f"{name} ({mark})" if mark else name for mark in marks]

    def _spelling(self, person: Person) -> str:
        """The fullest, or else the latest; with no name, their mark."""
        fullest = max(person, key=lambda row: (len(plain(self._name(row))), row))
        first = min(row for row in person if self._name_keys[row] == self._name_keys[fullest])
        return self._name(first) or self._mark(person)

    def _name(self, row: int) -> str:
        return self._table.texts[self._names[row]]

    def _mark(self, person: Person, levels: Sequence[int] = ()) -> str:
        """The first that they have, of these or of all."""
        marks = [self._marks[level] for level in levels] or self._marks
        texts = (self._table.texts[codes[row]] for codes in marks for row in person)
        return next(filter(None, texts), "")

    def _note_spellings(self, person: Person) -> None:
        written = [*dict.fromkeys(filter(None, map(self._name, person)))]
        if len({*map(name_key, written)}) > 1:
            self._note(f"read {listing(written)} as one person, with {self._mark(person)!r}.")

    def _note(self, text: str) -> None:
        self.notes.append(f"{self._table.source}: {text}")


def _add(person: Person, fitting: list[Person], people: list[Person]) -> None:
    """To the only one who fits, or else as someone new."""
    if len(fitting) == 1:
        fitting[0] += person
    else:
        people.append(person)


def _grouped(rows: list[int], keys: Ints) -> dict[int, list[int]]:
    groups = defaultdict(list)
    for row, key in zip(rows, keys[rows].tolist(), strict=True):
        groups[key].append(row)
    return groups


def _by_key(people: list[Person], keys: Ints) -> defaultdict[int, list[Person]]:
    found = defaultdict(list)
    for person in people:
        for key in {*keys[person].tolist()} - {BLANK}:
            found[key].append(person)
    return found
