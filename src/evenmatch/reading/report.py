"""What one reading has to say."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

import numpy as np

from evenmatch.core.errors import Faults
from evenmatch.core.words import count
from evenmatch.reading.tables.table import Cells, Table

#: Of notes or faults of one kind. The rest are counted.
MOST_ALIKE = 20


@dataclass
class _Unused:
    note: str
    table: Table
    columns: list[int]
    words: Callable[[list[int]], str]


@dataclass
class Report:
    faults: Faults = field(default_factory=Faults)
    notes: list[str] = field(default_factory=list)
    #: By rule, its files and columns, with what only their cells could settle.
    settled: dict[str, Any] = field(default_factory=dict)
    #: For each table, the columns that may hold them. The earlier tables go first.
    emails: list[Any] = field(default_factory=list)
    _unused: list[_Unused] = field(default_factory=list)
    _used: set[tuple[str, bool, int]] = field(default_factory=set)

    def note_unused(
        self, table: Table, columns: list[int], words: Callable[[list[int]], str]
    ) -> None:
        """It is put right if a rule goes on to read some of them."""
        if rest := self._not_used(table, columns):
            self.notes.append(note := f"{table.source}: ignored {words(rest)}.")
            self._unused.append(_Unused(note, table, rest, words))

    def mark_used(self, table: Table, columns: Iterable[int]) -> None:
        self._used.update((table.source, table.is_turned, column) for column in columns)
        for unused in self._unused:
            rest = self._not_used(unused.table, unused.columns)
            if rest != unused.columns and unused.note in self.notes:
                at, unused.columns = self.notes.index(unused.note), rest
                unused.note = f"{table.source}: ignored {unused.words(rest)}." if rest else ""
                self.notes[at : at + 1] = [unused.note] * bool(rest)

    def _not_used(self, table: Table, columns: list[int]) -> list[int]:
        return [c for c in columns if (table.source, table.is_turned, c) not in self._used]

    def note_each(self, notes: Iterable[str], number: int, rest: str) -> None:
        """`rest` has {} for how many are left over."""
        self.notes += islice(notes, MOST_ALIKE)
        if number > MOST_ALIKE:
            self.notes.append(rest.replace("{}", f"{number - MOST_ALIKE:,}"))


def first_of_each(table: Table, cells: Cells) -> list[tuple[int, str]]:
    """For each text among the cells: its first cell, and words for how many more have it."""
    _, firsts, uses = np.unique(table.texts.keys[cells.code], return_index=True, return_counts=True)
    return [
        (first, f" It is in {count(times - 1, 'more cell')} too." if times > 1 else "")
        for first, times in sorted(zip(firsts.tolist(), uses.tolist(), strict=True))
    ]
