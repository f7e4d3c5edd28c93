"""Supervisors from a table with a row for each of them, or for each place; or PrefLib's .dat."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from evenmatch.core.errors import Faults
from evenmatch.core.intake.parts import is_listing
from evenmatch.reading.building.capacities import CountCells
from evenmatch.reading.building.rules.source import Known, RuleSource, all_as_text, keys_as_text
from evenmatch.reading.building.rules.supervisor_columns import (
    Speller,
    columns_of,
    names_in,
    speller,
)
from evenmatch.reading.directory import UNKNOWN, Directory
from evenmatch.reading.scheme.keys import File
from evenmatch.reading.tables.cells import is_unlimited, name_key, whole_count
from evenmatch.reading.tables.table import Cells, Table

#: One supervisor's "capacity" and "places", as `Market` takes them.
Entry = dict[str, Any]


def _from_file(source: File, known: Known) -> dict[str, Entry]:
    """It may add places to those that are named elsewhere.

    If the table of capacities has a column of supervisors, this one needs no places.
    """
    capacities, table = known.cells, known.table(source).without_titles(known.report.notes)
    beside = capacities.supervisors if capacities else None
    table, name, cap, places = columns_of(table, known.places, beside is None)
    supervisors = _Supervisors(table, table.column(name), known.faults)
    supervisors.take_caps(table.column(cap))
    if capacities and beside:
        supervisors.take_places_beside(capacities, beside)
    else:
        is_preflib = table.source.lower().endswith(".dat")
        spelling = (_preflib_speller if is_preflib else speller)(known.places)
        supervisors.take_places(table.within(places), spelling)
    return supervisors.found


class _Supervisors:
    def __init__(self, table: Table, names: Cells, faults: Faults) -> None:
        self._table, self._names, self._faults = table, names, faults
        self._directory = directory = Directory.of(table, names)
        numbers = directory.find(table, names)
        directory.blame_unknown(table, names, numbers == UNKNOWN, faults)
        self.found: dict[str, Entry] = {
            str(name): {"capacity": None, "places": []} for name in directory.name_index.submitted
        }
        self._by_row = [
            None if number == UNKNOWN else self.found[str(directory.name_index.names[number])]
            for number in numbers.tolist()
        ]

    def take_caps(self, caps: Cells) -> None:
        table = self._table
        for row, entry in enumerate(self._by_row):
            if entry is None or not (text := table.text(caps, row)) or is_unlimited(text):
                continue
            if (cap := whole_count(text)) is None:
                self._faults.add(
                    f"{table.where(caps, row)}: {text!r} is not a capacity. Use a whole number, 0 "
                    "or more, or a blank for no limit."
                )
            elif entry["capacity"] not in (None, cap):
                self._faults.add(
                    f"{table.where(caps, row)}: {table.text(self._names, row)!r} has the capacity "
                    f"{cap} here and {entry['capacity']} above. Give the supervisor's, over all "
                    "their places."
                )
            entry["capacity"] = cap

    def take_places(self, cells: Cells, spelling: Speller) -> None:
        table = self._table
        first_row_of: dict[str, int] = {}
        for index, row in enumerate(np.searchsorted(table.rows, cells.row).tolist()):
            for written in names_in(table.text(cells, index), spelling):
                place, entry = spelling(written) or written, self._by_row[row]
                if entry and name_key(place) not in first_row_of:
                    entry["places"].append(place)
                first = first_row_of.setdefault(name_key(place), row)
                if self._by_row[first] is not entry:
                    self._faults.add(
                        f"{table.where(cells, index)}: {place!r} also belongs to "
                        f"{table.text(self._names, first)!r}. Give it one supervisor."
                    )

    def take_places_beside(self, places: CountCells, cells: Cells) -> None:
        """From the supervisors that the table of capacities gives to each place."""
        table, spelling, faults = places.table, speller(self._directory), self._faults
        for row in np.flatnonzero(cells.code).tolist():
            entries = []
            for written in names_in(table.text(cells, row), spelling):
                if name := spelling(written):
                    entries.append(self.found[name])
                else:
                    problem = self._directory.not_found(written, faults)
                    faults.add(f"{table.where(cells, row)}: {problem}")
            # Co-supervisors do no harm while at most one of them has a cap.
            capped = [entry for entry in entries if entry["capacity"] is not None]
            if len(capped) > 1:
                faults.add(
                    f"{table.where(cells, row)}: a place can count towards only one supervisor's "
                    "cap. Keep one name."
                )
            if entries:
                (capped or entries)[0]["places"].append(table.text(places.names, row))


def _preflib_speller(known: Directory) -> Speller:
    """A .dat file counts the alternatives from 0."""
    by_number = {str(number): str(name) for number, name in enumerate(known.name_index.submitted)}
    by_name = speller(known)
    return lambda text: by_number.get(text) or by_name(text)


def _as_text(supervisors: Any) -> Any:
    def entry(given: Any) -> Any:
        has_places = isinstance(given, Mapping) and is_listing(given.get("places"))
        return {**given, "places": all_as_text(given["places"])} if has_places else given

    named = keys_as_text(supervisors)
    return (
        {name: entry(given) for name, given in named.items()} if isinstance(named, dict) else named
    )


SOURCE = RuleSource(
    "supervisors",
    _from_file,
    sheet_words=("supervisor",),
    shares_sheet=True,
    as_text=_as_text,
    sample="Supervisor,Capacity,Places\nDr Kim,3,Robots; Maps",
)
