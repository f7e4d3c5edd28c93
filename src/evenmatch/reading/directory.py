"""Matches the names in one file with those in another, however they are spelt."""

from collections.abc import Iterable
from functools import cached_property
from itertools import count, repeat

import numpy as np

from evenmatch.core.arrays import Flags, Ints, frozen, inverse
from evenmatch.core.errors import Faults
from evenmatch.core.names import Name, NameIndex
from evenmatch.reading.report import MOST_ALIKE, first_of_each
from evenmatch.reading.tables.cells import may_have_points, name_key, name_keys, tidy, without_point
from evenmatch.reading.tables.table import BLANK, Cells, Table
from evenmatch.reading.tables.tallies import first_places, looked_up
from evenmatch.reading.tables.texts import Texts

UNKNOWN = -1
TOTALS = ("total", "total:", "totals", "grand total", "sum", "average")


class Directory:
    """One side's names. `source` says where they come from, for errors."""

    def __init__(self, spellings: Iterable[str], source: str) -> None:
        by_key: dict[str, str] = {}
        for spelling in spellings:
            by_key.setdefault(name_key(spelling), spelling)
        by_key.pop("", None)
        self.name_index, self.source = _name_index(list(by_key.values())), source
        self._by_spelling: dict[str, int] = {}
        self._found: tuple[Texts, Ints] | None = None

    @classmethod
    def of(cls, table: Table, names: Cells) -> "Directory":
        texts, directory = table.texts, cls((), table.source)
        codes = names.code[first_places(names.code, texts.keys)]
        codes = codes[codes != BLANK]
        order = texts.order(codes)
        if may_have_points(ordered := texts.at(codes[order])):
            directory.name_index = _name_index(texts.at(codes))
        else:
            directory.name_index = NameIndex(tuple(ordered), frozen(inverse(order)))
        numbers = np.full(len(texts), UNKNOWN, np.int32)
        numbers[texts.keys[codes]] = directory.name_index.rows
        directory._found = texts, numbers[texts.keys]
        return directory

    @cached_property
    def _by_key(self) -> dict[str, int]:
        return dict(zip(name_keys(list(map(str, self.name_index.names))), count()))

    @classmethod
    def exactly(cls, name_index: NameIndex, source: str) -> "Directory":
        directory, texts = cls((), source), [tidy(str(name)) for name in name_index.names]
        directory.name_index = name_index
        directory._by_key = {name_key(text): number for number, text in enumerate(texts)}
        if len(directory._by_key) < len(texts):  # from JSON, names can differ only in case
            directory._by_spelling = {text: number for number, text in enumerate(texts)}
        return directory

    def plus(self, spellings: Iterable[str]) -> "Directory":
        new = Directory((s for s in spellings if self.number_of(s) == UNKNOWN), self.source)
        return self.exactly(
            NameIndex.of([*self.name_index.submitted, *new.name_index.submitted]), self.source
        )

    def not_in(self, others: "Directory") -> list[str]:
        names = map(str, self.name_index.submitted)
        return [name for name in names if others.number_of(name) == UNKNOWN]

    def spelling(self, text: str) -> Name:
        """The name as it is known here, or else as given."""
        number = self.number_of(text)
        return text if number == UNKNOWN else self.name_index.names[number]

    def number_of(self, text: str) -> int:
        text = tidy(text)
        return self._by_spelling.get(text, self._by_key.get(name_key(text), UNKNOWN))

    def find(self, table: Table, cells: Cells) -> Ints:
        """The number of the name in each cell, or UNKNOWN."""
        texts = table.texts
        if self._found is None or self._found[0] is not texts:
            codes, found = texts.candidates(self._by_key), np.full(len(texts), UNKNOWN, np.int32)
            numbers = map(self._by_key.get, texts.keys_at(codes), repeat(UNKNOWN))
            if self._by_spelling:
                numbers = map(self._by_spelling.get, texts.at(codes), numbers)
            found[codes] = np.fromiter(numbers, np.int32, len(codes))
            self._found = texts, found
        return looked_up(self._found[1], cells.code)

    def not_found(self, text: str, faults: Faults) -> str:
        hint = faults.hint(text, self.name_index.names)
        return f"{text!r} is not in {self.source}. Correct it, or add it there.{hint}"

    def blame_unknown(self, table: Table, cells: Cells, unknown: Flags, faults: Faults) -> None:
        """One fault for each name, however many cells have it."""
        cells = cells.take(unknown)

        def wording(index: int, more: str) -> str:
            problem = "the name is missing. Fill it in, or delete the row."
            if cells.code[index] != BLANK:
                problem = self.not_found(table.text(cells, index), faults)
            return f"{table.where(cells, index)}: {problem}{more}"

        found = first_of_each(table, cells)
        faults.extend((wording(*item) for item in found), len(found), most=MOST_ALIKE)

    def find_once(self, table: Table, cells: Cells, faults: Faults) -> Ints:
        """As `find`, where each cell must hold a different known name."""
        numbers = self.find(table, cells)
        self.blame_unknown(table, cells, numbers == UNKNOWN, faults)
        refuse_totals(table, cells, faults)
        blame_repeats(table, cells, numbers, "Give each name once.", faults)
        return numbers


def _name_index(names: list[str]) -> NameIndex:
    """A spreadsheet's 1.0 is the name 1, unless it stands among names such as 1.1."""
    if may_have_points(names):
        bare = list(map(without_point, names))
        names = names if "." in "".join(bare) else bare
    return NameIndex.of(names)


def refuse_totals(table: Table, names: Cells, faults: Faults) -> None:
    if len(names.row) > 1 and table.text(names, -1).casefold() in TOTALS:
        faults.add(
            f"{table.where(names, -1)}: {table.text(names, -1)!r} looks like a sum, not a name. "
            "Delete the totals, or do not put this name last."
        )


def blame_repeats(table: Table, cells: Cells, keys: Ints, remedy: str, faults: Faults) -> None:
    """A fault for each cell whose key an earlier cell has. Negative keys are exempt."""
    ordered = np.sort(keys)
    if not ((ordered[1:] == ordered[:-1]) & (ordered[1:] >= 0)).any():
        return
    _, firsts, groups = np.unique(keys, return_index=True, return_inverse=True)
    first = firsts[groups]
    repeats = np.flatnonzero((first != np.arange(len(keys))) & (keys >= 0)).tolist()
    faults.extend(
        (
            f"{table.where(cells, index)}: {table.text(cells, index)!r} is repeated from "
            f"{table.position(cells, first[index])}. {remedy}"
            for index in repeats
        ),
        len(repeats),
        most=MOST_ALIKE,
    )
