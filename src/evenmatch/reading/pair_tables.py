"""Reads pairs: a saved result, or a table with the two names first."""

from collections import defaultdict
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from evenmatch.core.errors import Faults, InputError
from evenmatch.core.market import Market, model_of
from evenmatch.core.names import Name
from evenmatch.core.words import listing
from evenmatch.reading.directory import UNKNOWN, Directory
from evenmatch.reading.formats.saved_json import saved_result
from evenmatch.reading.place_columns import place_columns, places_in
from evenmatch.reading.tables.loader import Loader
from evenmatch.reading.tables.table import BLANK, Cells, Table

Source = str | PathLike[str] | Table
#: Each placed person's places.
Assignments = dict[Name, tuple[Name, ...]]


def read_matching(
    path: Path, market: Market, notes: list[str], saved: dict[str, Any] | None = None
) -> Assignments:
    """By the names of a market that was read from files.

    `saved` holds the file's fields, if it is a saved result that has been read already.
    """
    model, faults = model_of(market), Faults()
    people, places = (
        Directory.exactly(name_index, f"the {side} side")
        for name_index, side in zip(model.parts[:2], ("left", "right"), strict=True)
    )
    reader = PairReader(people, places, faults, Loader(notes), notes, model.rules.takes_several)
    found = reader.saved_pairs(path, saved, are_pins=False) if saved else reader.matching(path)
    faults.raise_any()
    return found


@dataclass(frozen=True)
class PairReader:
    people: Directory
    places: Directory
    faults: Faults
    loader: Loader
    notes: list[str]
    #: Whether a matching may give someone several places: on several rows, or along one.
    takes_several: bool = False

    def matching(self, source: Source, are_pins: bool = False) -> Assignments:
        """Pins from an earlier result may name people who have since left."""
        if not isinstance(source, Table) and Path(source).suffix.lower() == ".json":
            return self.saved_pairs(Path(source), saved_result(Path(source), self.loader), are_pins)
        table, left, right = self._columns(source, "by person", "pin", "match")
        path, columns = table.source, right.column[:1].tolist()
        if not {"left", "right"} <= {*map(str.casefold, table.headings.values())} and columns:
            if self.takes_several:
                columns = place_columns(table, int(left.column[0]), self.places) or columns
            self._note_unread(table, columns)
        if are_pins and "left_choice" in table.headings.values():
            has_left = (self.people.find(table, left) == UNKNOWN) & (left.code != BLANK)
            self._note_departed(
                path, [table.text(left, i) for i in np.flatnonzero(has_left).tolist()]
            )
            left = left.take(~has_left)
        if self.takes_several:
            self._blame_strangers(table, left)
        else:
            self.people.find_once(table, left, self.faults)
        absent = len(self.people.name_index) - len(np.unique(self.people.find(table, left)))
        if not are_pins and absent > 0:
            self.notes.append(
                f"{path} has no row for {absent:,} of the people, who count as unplaced."
            )
        return _by_person(self._named(table, left, columns, self.takes_several))

    def pairs(self, source: Source) -> list[tuple[Name, Name]]:
        """A person may have several rows, and several places on a row."""
        table, left, right = self._columns(source, "forbid")
        self._blame_strangers(table, left)
        columns = right.column[:1].tolist()
        columns += [
            column
            for column in range(int(right.column.max(initial=0)) + 1, len(table.filled))
            if column not in left.column[:1]
            if (self.places.find(table, table.column(column)) != UNKNOWN).any()
        ]
        return self._named(table, left, columns, may_split=True)

    def _columns(self, source: Source, *sheet_words: str) -> tuple[Table, Cells, Cells]:
        table = (
            source if isinstance(source, Table) else self.loader.table(Path(source), *sheet_words)
        )
        while len(table.rows) and len(table.headings) == 1 and self._is_heading(table):
            self.notes.append(table.title_note())
            table = table.without_header()
        if not self._is_heading(table):
            table = table.under_empty_header()
        elif len(table.rows) == 0 and not {"left", "person"} & {
            *map(str.casefold, table.headings.values())
        }:
            raise InputError(
                f"{table.source} names no known pair. Give a person and a place on each row."
            )
        ours = {heading.casefold(): column for column, heading in table.headings.items()}
        first, second, *_ = (*table.columns, *range(len(table.filled), len(table.filled) + 2))
        left, right = (
            table.column(ours.get(*side)) for side in (("left", first), ("right", second))
        )
        if not self._has_people(table, left):
            found = (
                cells
                for cells in map(table.column, table.columns)
                if self._has_people(table, cells)
            )
            if people := next(found, None):
                return table, people, left
        return table, left, right

    def _has_people(self, table: Table, cells: Cells) -> bool:
        return bool((self.people.find(table, cells) != UNKNOWN).any())

    def _is_heading(self, table: Table) -> bool:
        """Whether the first row names neither a person nor a place."""
        if list(table.headings.values())[:3] == ["left", "right", "left_choice"]:
            return True
        texts = list(table.headings.values())[:2]
        return all(
            side.number_of(t) == UNKNOWN for side in (self.people, self.places) for t in texts
        )

    def _blame_strangers(self, table: Table, left: Cells) -> None:
        unknown = self.people.find(table, left) == UNKNOWN
        self.people.blame_unknown(table, left, unknown, self.faults)

    def _named(
        self, table: Table, left: Cells, columns: list[int], may_split: bool
    ) -> list[tuple[Name, Name]]:
        pairs: list[tuple[Name, Name]] = []
        everyone = self.people.find(table, left)
        for column in columns:
            named, right = table, table.at(left.row, column)
            if may_split:
                named, right = places_in(table, right, self.places)
            persons = everyone[np.searchsorted(left.row, right.row)]
            places = self.places.find(named, right)
            unknown = (places == UNKNOWN) & (right.code != BLANK)
            self.places.blame_unknown(named, right, unknown, self.faults)
            sound = (persons != UNKNOWN) & (places != UNKNOWN)
            pairs += zip(
                self.people.name_index.named(persons[sound]),
                self.places.name_index.named(places[sound]),
                strict=True,
            )
        return pairs

    def _note_unread(self, table: Table, columns: list[int]) -> None:
        if len(table.columns) > 1 + len(columns):
            tops = table.headings
            which = [repr(tops[c]) if c in tops else f"column {c + 1}" for c in columns]
            self.notes.append(
                f"{table.source}: took {listing(which, 10, str)} for the places, and ignored the "
                "rest."
            )

    def _note_departed(self, path: Path | str, names: list[str]) -> None:
        if names := list(dict.fromkeys(names)):
            self.notes.append(
                f"{path}: no longer in {self.people.source}, so not pinned: {listing(names)}."
            )

    def saved_pairs(self, path: Path, saved: dict[str, Any], are_pins: bool) -> Assignments:
        found: Assignments = {}
        departed = []
        for index, (person, place) in enumerate(saved["pairs"], 1):
            if are_pins and self.people.number_of(person) == UNKNOWN:
                departed.append(person)
                continue
            for name, side in ((person, self.people), (place, self.places)):
                if side.number_of(name) == UNKNOWN:
                    self.faults.add(f"{path}, pair {index}: {side.not_found(name, self.faults)}")
            known = self.people.spelling(person)
            if known in found and not self.takes_several:
                self.faults.add(
                    f"{path}, pair {index}: {person!r} is repeated. Give each name once."
                )
            found[known] = (*found.get(known, ()), self.places.spelling(place))
        self._note_departed(path, departed)
        return found


def _by_person(pairs: list[tuple[Name, Name]]) -> Assignments:
    found = defaultdict(list)
    for person, place in pairs:
        found[person].append(place)
    return {person: tuple(places) for person, places in found.items()}
