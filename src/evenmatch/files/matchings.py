"""Reads a matching to verify: a saved result, or a table with the two names first."""

import json
from pathlib import Path

import numpy as np

from evenmatch.core.errors import Faults, InputError
from evenmatch.core.market import Market
from evenmatch.core.roster import Name
from evenmatch.files.directory import UNKNOWN, Directory
from evenmatch.files.table import BLANK, Table, load_table
from evenmatch.files.text import read_text
from evenmatch.files.writing import FORMAT_VERSION


def read_matching(path: Path, market: Market, notes: list[str]) -> dict[Name, Name]:
    """The pairs, by the names of a market that was read from files."""
    people = Directory(map(str, market.left_names), "the left side")
    places = Directory(map(str, market.right_names), "the right side")
    faults = Faults()
    if path.suffix.lower() == ".json":
        numbers = _saved_pairs(path, people, places, faults, notes)
    else:
        numbers = _table_pairs(path, people, places, faults, notes)
    faults.raise_any()
    return {people.roster.names[person]: places.roster.names[place] for person, place in numbers}


def _table_pairs(
    path: Path, people: Directory, places: Directory, faults: Faults, notes: list[str]
) -> list[tuple[int, int]]:
    table = load_table(path, notes)
    while len(table.rows) and len(table.headings) == 1 and _is_heading(table, people, places):
        notes.append(table.title_note())
        table = table.without_header()
    if not _is_heading(table, people, places):
        table = table.under_empty_header()
    first = int(table.body.column.min(initial=table.header.column[-1]))
    ours = {heading.casefold(): column for column, heading in table.headings.items()}
    left, right = table.column(ours.get("left", first)), table.column(ours.get("right", first + 1))
    persons, partners = people.find_once(table, left, faults), places.find(table, right)
    places.blame_unknown(table, right, (partners == UNKNOWN) & (right.code != BLANK), faults)
    if absent := len(people.roster) - len(persons):
        notes.append(f"{path} has no row for {absent:,} of the people, who count as unplaced.")
    placed = np.flatnonzero(partners != UNKNOWN)
    return list(zip(persons[placed].tolist(), partners[placed].tolist(), strict=True))


def _is_heading(table: Table, people: Directory, places: Directory) -> bool:
    """Whether the first row names neither a person nor a place."""
    cells = zip((people, places), table.headings.values(), strict=False)
    return all(side.number_of(text) == UNKNOWN for side, text in cells)


def _saved_pairs(
    path: Path, people: Directory, places: Directory, faults: Faults, notes: list[str]
) -> list[tuple[int, int]]:
    text = read_text(path, notes)
    try:
        saved = json.loads(text)
        is_newer = saved["format_version"] > FORMAT_VERSION
        pairs = [] if is_newer else [(str(left), str(right)) for left, right in saved["pairs"]]
    except (ValueError, TypeError, KeyError, RecursionError):
        raise InputError(
            f"{path} is not a saved result. Give a file written by --out, or a CSV table."
        ) from None
    if is_newer:
        raise InputError(f"{path} was saved by a later version. Upgrade evenmatch to read it.")
    numbers: dict[int, int] = {}
    for index, names in enumerate(pairs, 1):
        person, place = people.number_of(names[0]), places.number_of(names[1])
        for name, number, side in zip(names, (person, place), (people, places), strict=True):
            if number == UNKNOWN:
                faults.add(f"{path}, pair {index}: {side.not_found(name, faults)}")
        if person != UNKNOWN and person in numbers:
            faults.add(f"{path}, pair {index}: {names[0]!r} is repeated. Give each name once.")
        numbers[person] = place
    return list(numbers.items())
