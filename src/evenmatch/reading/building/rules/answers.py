"""A column that says something of each person, beside their lists or in a rule's own file."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from evenmatch.core.arrays import Ints, pair_keys
from evenmatch.core.errors import InputError
from evenmatch.reading.building.answers import refuse_errors
from evenmatch.reading.building.beside import columns_beside, columns_of
from evenmatch.reading.building.blocks import ReadBlock
from evenmatch.reading.building.rules.source import Known
from evenmatch.reading.directory import UNKNOWN
from evenmatch.reading.scheme.values import Column
from evenmatch.reading.tables.table import BLANK, Cells, Table


class Answers(NamedTuple):
    table: Table
    column: int
    cells: Cells
    #: By cell, whose it is, or UNKNOWN.
    persons: Ints

    @property
    def heading(self) -> str:
        return self.table.headings.get(self.column, "")

    @property
    def title(self) -> str:
        shown = repr(self.heading) if self.heading else f"column {self.column + 1}"
        return f"{self.table.source}, {shown}"

    def each(self) -> Iterator[tuple[int, int, str]]:
        """The index, the person and the text of each. A long table's repeats count once."""
        codes, persons = self.cells.code, self.persons
        firsts = np.sort(np.unique(pair_keys(persons + 1, codes), return_index=True)[1])
        firsts = firsts[(codes[firsts] != BLANK) & (persons[firsts] != UNKNOWN)]
        texts = (with_lines(self.table, code) for code in codes[firsts].tolist())
        return zip(firsts.tolist(), persons[firsts].tolist(), texts, strict=True)

    def where(self, index: int) -> str:
        return self.table.where(self.cells, index)


def with_lines(table: Table, code: int) -> str:
    lines = table.texts.lines.get(code)
    return "\n".join(lines) if lines else table.texts[code]


def answers_in(block: ReadBlock, column: int, known: Known) -> Answers:
    """From the rows that count."""
    table = block.lists.table
    cells = table.at(block.names.row, column)
    return Answers(table, column, cells, known.people.find(table, block.names))


def answers_beside(named: Sequence[Column], rule: str, known: Known) -> list[Answers]:
    """Of several blocks, some may lack a column."""
    if any(block.lists.block.lists_in == "columns" for block in known.blocks):
        raise InputError(
            f"{known.people.source} has the people across the top, so no column holds the rule "
            f"{rule!r}. Give that in a file of its own."
        )
    found = []
    for each in named:
        having = [block for block in known.blocks if columns_beside(block.frame, [each])]
        for block in having or known.blocks:
            refuse_errors(block.lists.table, columns := columns_of(block.frame, each))
            found += [answers_in(block, column, known) for column in columns]
    return found
