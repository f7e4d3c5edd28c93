"""Reads pairs: a saved result, or a table with the two names first."""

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
from evenmatch.reading.tables.loader import Loader
from evenmatch.reading.tables.table import BLANK, Cells, Table

Source = str | PathLike[str] | Table


def read_matching(
    path: Path, market: Market, notes: list[str], saved: dict[str, Any] | None = None
) -> dict[Name, Name]:
    """The pairs, by the names of a market that was read from files.

    `saved` holds the file's fields, if it is a saved result that has been read already.
    """
    people, places = (
        Directory.exactly(name_index, f"the {side} side")
        for name_index, side in zip(model_of(market).parts[:2], ("left", "right"), strict=True)
    )
    faults = Faults()
    reader = PairReader(people, places, faults, Loader(notes), notes)
    pairs = reader.saved_pairs(path, saved, are_pins=False) if saved else reader.matching(path)
    faults.raise_any()
    return pairs


@dataclass(frozen=True)
class PairReader:
    people: Directory
    places: Directory
    faults: Faults
    loader: Loader
    notes: list[str]

    def matching(self, source: Source, are_pins: bool = False) -> dict[Name, Name]:
        """Pins from an earlier result may name people who have since left."""
        if not isinstance(source, Table) and Path(source).suffix.lower() == ".json":
            return self.saved_pairs(Path(source), saved_result(Path(source), self.loader), are_pins)
        table, left, right = self._columns(source, "by person", "pin", "match")
        path = table.source
        is_ours = {"left", "right"} <= {*map(str.casefold, table.headings.values())}
        if len(table.columns) > 2 and len(right.column) and not is_ours:
            column = int(right.column[0])
            which = (
                repr(table.headings[column]) if column in table.headings else f"column {column + 1}"
            )
            self.notes.append(f"{path}: took {which} for the places, and ignored the rest.")
        if are_pins and "left_choice" in table.headings.values():
            has_left = (self.people.find(table, left) == UNKNOWN) & (left.code != BLANK)
            self._note_departed(
                path, [table.text(left, i) for i in np.flatnonzero(has_left).tolist()]
            )
            left, right = left.take(~has_left), right.take(~has_left)
        persons = self.people.find_once(table, left, self.faults)
        if not are_pins and (absent := len(self.people.name_index) - len(persons)) > 0:
            self.notes.append(
                f"{path} has no row for {absent:,} of the people, who count as unplaced."
            )
        return dict(self._named(table, left, right))

    def pairs(self, source: Source) -> list[tuple[Name, Name]]:
        """A person may have several rows, and several places on a row."""
        table, left, right = self._columns(source, "forbid")
        self.people.blame_unknown(
            table, left, self.people.find(table, left) == UNKNOWN, self.faults
        )
        pairs = self._named(table, left, right)
        for column in range(int(right.column.max(initial=0)) + 1, len(table.filled)):
            more = table.column(column)
            if (self.places.find(table, more) != UNKNOWN).any():
                pairs += self._named(table, left, more)
        return pairs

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
        is_person = [self.people.find(table, cells) != UNKNOWN for cells in (left, right)]
        return (
            (table, right, left)
            if is_person[1].any() and not is_person[0].any()
            else (table, left, right)
        )

    def _is_heading(self, table: Table) -> bool:
        """Whether the first row names neither a person nor a place."""
        if list(table.headings.values())[:3] == ["left", "right", "left_choice"]:
            return True
        texts = list(table.headings.values())[:2]
        return all(
            side.number_of(t) == UNKNOWN for side in (self.people, self.places) for t in texts
        )

    def _named(self, table: Table, left: Cells, right: Cells) -> list[tuple[Name, Name]]:
        persons, places = self.people.find(table, left), self.places.find(table, right)
        unknown = (places == UNKNOWN) & (right.code != BLANK)
        self.places.blame_unknown(table, right, unknown, self.faults)
        sound = (persons != UNKNOWN) & (places != UNKNOWN)
        names = (
            self.people.name_index.named(persons[sound]),
            self.places.name_index.named(places[sound]),
        )
        return list(zip(*names, strict=True))

    def _note_departed(self, path: Path | str, names: list[str]) -> None:
        if names:
            self.notes.append(
                f"{path}: no longer in {self.people.source}, so not pinned: {listing(names)}."
            )

    def saved_pairs(self, path: Path, saved: dict[str, Any], are_pins: bool) -> dict[Name, Name]:
        pairs: dict[Name, Name] = {}
        departed = []
        for index, (person, place) in enumerate(saved["pairs"], 1):
            if are_pins and self.people.number_of(person) == UNKNOWN:
                departed.append(person)
                continue
            for name, side in ((person, self.people), (place, self.places)):
                if side.number_of(name) == UNKNOWN:
                    self.faults.add(f"{path}, pair {index}: {side.not_found(name, self.faults)}")
            if self.people.spelling(person) in pairs:
                self.faults.add(
                    f"{path}, pair {index}: {person!r} is repeated. Give each name once."
                )
            pairs[self.people.spelling(person)] = self.places.spelling(place)
        self._note_departed(path, departed)
        return pairs
