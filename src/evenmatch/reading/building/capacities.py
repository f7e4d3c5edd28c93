"""Capacities and minimums, from a table of places or from beside the lists."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from evenmatch.core.arrays import Ints
from evenmatch.core.errors import Faults
from evenmatch.core.names import Name
from evenmatch.core.timetable import Session
from evenmatch.reading.directory import UNKNOWN, Directory
from evenmatch.reading.report import Report
from evenmatch.reading.tables.cells import is_unlimited, whole_count
from evenmatch.reading.tables.table import Cells, Table


class CountCells(NamedTuple):
    """A cell of each kind for each place."""

    table: Table
    names: Cells
    capacities: Cells | None
    minimums: Cells | None = None
    supervisors: Cells | None = None
    #: What several rows for one place mean, if they are allowed.
    repeats: str | None = None
    #: If the table is a timetable.
    sessions: Sequence[Session] | None = None


def read_counts(
    cells: CountCells, word: str, places: Directory | None, report: Report
) -> dict[Name, float]:
    """Each place's "capacity" or "minimum". Without `places`, it only checks the numbers."""
    table, faults = cells.table, report.faults
    numbers = cells.capacities if word == "capacity" else cells.minimums
    assert numbers is not None
    places = places or Directory.of(table, cells.names)
    counts: dict[Name, float] = {}
    for index, place in enumerate(_places_by_row(cells, places, faults).tolist()):
        count = _count_in(table, numbers, index, word, faults)
        if count is None or place == UNKNOWN:
            continue
        name = places.name_index.names[place]
        if cells.repeats == "add":
            count += counts.get(name, 0)
        elif cells.repeats == "same" and counts.get(name, count) != count:
            faults.add(
                f"{table.where(numbers, index)}: {name!r} has the {word} {count} here and "
                f"{counts[name]} above. Make them the same."
            )
        counts[name] = count
    return counts


def _places_by_row(cells: CountCells, places: Directory, faults: Faults) -> Ints:
    if not cells.repeats:
        return places.find_once(cells.table, cells.names, faults)
    found = places.find(cells.table, cells.names)
    places.blame_unknown(cells.table, cells.names, found == UNKNOWN, faults)
    return found


def _count_in(table: Table, numbers: Cells, index: int, word: str, faults: Faults) -> float | None:
    text = table.text(numbers, index)
    if not text and word == "minimum":
        return 0
    if word == "capacity" and is_unlimited(text):
        return math.inf
    if (count := whole_count(text)) is None:
        faults.add(
            f"{table.where(numbers, index)}: {repr(text) if text else 'a blank'} is not a {word}. "
            "Use a whole number, 0 or more, in digits alone."
        )
    return count
