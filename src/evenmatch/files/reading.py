"""Files to a market, with every fault in any of them in one error."""

import logging
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias

from evenmatch.core import progress
from evenmatch.core.checks import one_of
from evenmatch.core.errors import Faults, InputError
from evenmatch.core.intake.parts import Capacities, Parts, by_name, checked_capacities
from evenmatch.core.market import Market
from evenmatch.files import preflib
from evenmatch.files.capacities import CapacityCells, load_capacities, read_capacities
from evenmatch.files.directory import Directory
from evenmatch.files.layouts import LAYOUTS, read_sheet
from evenmatch.files.layouts.sheet import Context, Sheet
from evenmatch.files.sheet_lists import likely_misspellings, sheet_lists, targets_named
from evenmatch.files.table import load_table

FilePath: TypeAlias = str | PathLike[str]


@dataclass(frozen=True)
class Reading:
    market: Market
    #: How each side's file was read, in a few words.
    descriptions: tuple[str, ...]
    #: What was skipped, ignored or assumed.
    notes: tuple[str, ...]


def read(
    left: FilePath,
    right: FilePath | None = None,
    capacities: FilePath | Capacities = None,
    *,
    layout: str | None = None,
    numbers: str | None = None,
    right_in: str | None = None,
    one_pool: bool = False,
) -> Market:
    """Read a market from CSV files of choice columns, ranks or scores, or from a PrefLib file.

    `capacities` is a file, or anything that `Market` takes. The options settle what a file
    leaves open: `layout` is "choices" or "matrix", `numbers` is "ranks" or "scores", and
    `right_in` is "rows" or "columns". `numbers="ranks,scores"` gives each file its own, as
    can `layout`. With `one_pool`, the people in `left` rank each other. What was skipped or
    assumed is logged as a warning, to the logger "evenmatch".
    """
    reading = read_files(left, right, capacities, layout, numbers, right_in, one_pool)
    for note in reading.notes:
        logging.getLogger("evenmatch").warning("%s", note)
    return reading.market


def read_files(
    left: FilePath,
    right: FilePath | None,
    capacities: FilePath | Capacities,
    layout: str | None,
    numbers: str | None,
    right_in: str | None,
    one_pool: bool,
) -> Reading:
    layouts = _for_each_file(layout, "layout", tuple(LAYOUTS))
    kinds = _for_each_file(numbers, "numbers", ("ranks", "scores"))
    lists_in = None if right_in is None else one_of(right_in, "right_in", ("rows", "columns"))
    faults = Faults()
    notes: list[str] = []
    if isinstance(left, str | PathLike) and Path(left).suffix.lower() in preflib.SUFFIXES:
        if right is not None or one_pool:
            raise InputError(f"{left} is a PrefLib file, which is one-sided. Give it alone.")
        return _read_preflib(Path(left), capacities, faults, notes)
    left_sheet = _load(left, Context(faults, notes, layouts[0], kinds[0]))
    if one_pool:
        if right is not None or capacities is not None:
            faults.add("One pool has one file and no capacities. Leave the others out.")
        return _read_pool(left_sheet, faults, notes)
    right_sheet = None
    if right is not None:
        context = Context(faults, notes, layouts[1], kinds[1], lists_in, True, left_sheet)
        right_sheet = _load(right, context)
    capacity_cells = _capacity_cells(capacities, right_sheet, faults, notes)

    progress.report("Matching up the names")
    people, places = (
        Directory.of(sheet.table, sheet.owners) if sheet else None
        for sheet in (left_sheet, right_sheet)
    )
    if right is None and capacity_cells:
        places = Directory.of(capacity_cells.table, capacity_cells.names)
    elif right is None and left_sheet:
        places = targets_named(left_sheet)
        notes += likely_misspellings(left_sheet, places)
    lists = [
        sheet_lists(sheet, owners, targets, faults, notes)
        for sheet, owners, targets in ((left_sheet, people, places), (right_sheet, places, people))
        if sheet and owners
    ]
    checked = _seats(capacities, capacity_cells, places, faults, notes)
    faults.raise_any()

    assert people is not None
    assert places is not None
    right_lists = None if right is None else lists[1]
    parts = Parts(people.roster, places.roster, lists[0], right_lists, checked)
    descriptions = tuple(sheet.description for sheet in (left_sheet, right_sheet) if sheet)
    return Reading(Market(parts), descriptions, tuple(notes))


def _read_preflib(
    path: Path, capacities: FilePath | Capacities, faults: Faults, notes: list[str]
) -> Reading:
    cells, places = _capacity_cells(capacities, None, faults, notes), None
    with faults.collecting():
        people, places, lists = preflib.read_preflib(path, notes)
    checked = _seats(capacities, cells, places, faults, notes)
    faults.raise_any()
    assert places is not None
    market = Market(Parts(people, places.roster, lists, None, checked))
    return Reading(market, ("PrefLib",), tuple(notes))


def _seats(
    capacities: FilePath | Capacities,
    cells: CapacityCells | None,
    places: Directory | None,
    faults: Faults,
    notes: list[str],
) -> tuple[int, ...]:
    given: Any = None if isinstance(capacities, str | PathLike) else capacities
    if cells:
        given = read_capacities(cells, places, faults, notes)
    elif labelled := by_name(given):
        given = {str(place): capacity for place, capacity in labelled.items()}
    return checked_capacities(given, places.roster, faults) if places else ()


def _read_pool(sheet: Sheet | None, faults: Faults, notes: list[str]) -> Reading:
    if sheet is None:
        faults.raise_any()
    assert sheet is not None
    people = Directory.of(sheet.table, sheet.owners)
    lists = sheet_lists(sheet, people, people, faults, notes)
    faults.raise_any()
    return Reading(Market(Parts.pool(people.roster, lists)), (sheet.description,), tuple(notes))


def as_path(path: Any) -> Path:
    if not isinstance(path, str | PathLike):
        raise InputError(f"A {type(path).__name__} is not a file name. Give a string or a Path.")
    return Path(path)


def _for_each_file(option: Any, label: str, allowed: tuple[str, ...]) -> list[str | None]:
    if option is None:
        return [None, None]
    values = option.split(",", 1) if isinstance(option, str) else [option]
    return [one_of(values[side], label, allowed) for side in (0, -1)]


def _load(path: FilePath, context: Context) -> Sheet | None:
    with context.faults.collecting():
        return read_sheet(load_table(as_path(path), context.notes), context)
    return None


def _capacity_cells(
    capacities: FilePath | Capacities, right: Sheet | None, faults: Faults, notes: list[str]
) -> CapacityCells | None:
    if right and right.capacities:
        if capacities is None:
            return CapacityCells(right.table, right.owners, right.capacities)
        notes.append(f"{right.table.path}: ignored its capacities, because others were given.")
    if isinstance(capacities, str | PathLike):
        with faults.collecting():
            return load_capacities(Path(capacities), notes)
    return None
