"""Capacities from a file of their own, or from a column beside the right side's lists."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from evenmatch.core.errors import Faults, InputError
from evenmatch.core.roster import Name
from evenmatch.files.cells import is_capacity_heading, whole_count
from evenmatch.files.directory import UNKNOWN, Directory
from evenmatch.files.table import Cells, Table, load_table

_MOST_NAMES_IN_NOTE = 10


class CapacityCells(NamedTuple):
    table: Table
    names: Cells
    numbers: Cells


def load_capacities(path: Path, notes: list[str]) -> CapacityCells:
    table = load_table(path, notes)
    while len(table.rows) and len(table.headings) == 1 and 0 in table.headings:
        notes.append(table.title_note())
        table = table.without_header()
    headed = [c for c, heading in table.headings.items() if is_capacity_heading(heading)]
    columns = sorted({*table.headings, *np.flatnonzero(table.filled).tolist()})
    if len(columns) > 2 and headed:
        columns = [next(column for column in columns if column != headed[-1]), headed[-1]]
    if len(columns) != 2:
        raise InputError(
            f"{path} has {len(columns)} column{'s' * (len(columns) > 1)}. Give two, the place and "
            "its capacity, or head the column of capacities 'Capacity'."
        )
    names, numbers = columns
    if headed == [names] and table.words[names] == 0:
        names, numbers = numbers, names
    first = table.header.code[table.header.column == numbers]
    if len(first) and not table.texts.is_word[first[0]]:
        table = table.under_empty_header()
    if len(table.rows) == 0:
        raise InputError(f"{path} has only a header. Add a row for each place.")
    return CapacityCells(table, table.column(names), table.column(numbers))


def read_capacities(
    cells: CapacityCells, places: Directory | None, faults: Faults, notes: list[str]
) -> dict[Name, int]:
    """Each place's capacity. Without `places`, it only checks the numbers."""
    table, names, numbers = cells
    places = places or Directory.of(table, names)
    found = places.find_once(table, names, faults)
    capacities = {}
    for index in range(len(found)):
        text = table.text(numbers, index)
        if (capacity := whole_count(text)) is None:
            shown = repr(text) if text else "a blank"
            faults.add(
                f"{table.where(numbers, index)}: {shown} is not a capacity. "
                "Use a whole number, 0 or more, in digits alone."
            )
        elif found[index] != UNKNOWN:
            capacities[places.roster.names[found[index]]] = capacity
    missing = [repr(name) for name in places.roster.submitted if name not in capacities]
    if missing:
        first, more = missing[:_MOST_NAMES_IN_NOTE], len(missing) - _MOST_NAMES_IN_NOTE
        notes.append(
            f"{table.path} has no capacity for {', '.join(first)}"
            f"{f' and {more:,} more' if more > 0 else ''}, so each has 1 seat."
        )
    return capacities
