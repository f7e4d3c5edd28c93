"""Puts the files of a market together, with every fault in any of them in one error."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import Any

from evenmatch.core import progress
from evenmatch.core.errors import Faults, InputError
from evenmatch.core.intake.given_rules import GivenRules, is_listing
from evenmatch.core.intake.named_rules import apply_rules
from evenmatch.core.intake.parts import Parts, by_name, checked_capacities
from evenmatch.core.lists import Lists
from evenmatch.core.market import Market
from evenmatch.core.words import listing
from evenmatch.files import preflib
from evenmatch.files.capacities import CountCells, count_cells, read_counts
from evenmatch.files.directory import UNKNOWN, Directory
from evenmatch.files.layouts import read_sheet
from evenmatch.files.layouts.sheet import Context, Sheet
from evenmatch.files.matchings import PairReader
from evenmatch.files.options import ReadOptions
from evenmatch.files.rules.merit import MeritColumn
from evenmatch.files.rules.roster import read_roster
from evenmatch.files.rules.supervisors import read_supervisors
from evenmatch.files.sheet_lists import likely_misspellings, sheet_lists, targets_named
from evenmatch.files.table import Table, load_table


@dataclass(frozen=True)
class Reading:
    market: Market
    #: Where each side's lists came from and how they were read, in a few words.
    descriptions: tuple[str, ...]
    #: What was skipped, ignored or assumed.
    notes: tuple[str, ...]


@dataclass
class Assembler:
    options: ReadOptions
    #: As given. Each that is a file or a heading is replaced by what it holds, once read.
    rules: dict[str, Any]
    faults: Faults = field(default_factory=Faults)
    notes: list[str] = field(default_factory=list)
    descriptions: list[str] = field(default_factory=list)

    def read(self, left: Path, right: Path | None, capacities: Any) -> Reading:
        self.rules = {rule: _with_text_names(rule, value) for rule, value in self.rules.items()}
        is_preflib = left.suffix.lower() in preflib.SUFFIXES
        if is_preflib and (right is not None or self.options.one_pool):
            raise InputError(f"{left} is a PrefLib file, which is one-sided. Give it alone.")
        if self.options.one_pool:
            market = self._pool(
                left, has_others=bool(right or self.rules) or capacities is not None
            )
        elif is_preflib:
            market = self._preflib(left, capacities)
        else:
            market = self._sheets(left, right, capacities)
        return Reading(market, tuple(self.descriptions), tuple(self.notes))

    def _pool(self, path: Path, has_others: bool) -> Market:
        if has_others:
            self.faults.add(
                "One pool has one file, no capacities and no rules. Leave the rest out."
            )
        if sheet := self._sheet(self._table(path), 0):
            people = Directory.of(sheet.table, sheet.owners)
            lists = sheet_lists(sheet, people, people, self.faults, self.notes)
        self.faults.raise_any()
        return Market(Parts.pool(people.roster, lists))

    def _preflib(self, path: Path, capacities: Any) -> Market:
        if isinstance(self.rules.get("merit"), str):
            raise InputError(f"{path} is a PrefLib file, which has no column of merit.")
        cells, places = self._capacity_cells(capacities, None), None
        with self.faults.collecting():
            roster, places, lists = preflib.read_preflib(path, self.notes)
        if places is None:
            self._seats(capacities, cells, None)
            self.faults.raise_any()
        assert places is not None
        self.descriptions.append(f"{path} (PrefLib)")
        people = Directory.exactly(roster, str(path))
        self._read_roster(people)
        self._read_supervisors(places)
        return self._market(people, places, lists, None, capacities, cells)

    def _sheets(self, left: Path, right: Path | None, capacities: Any) -> Market:
        table, merit = self._table(left), None
        if table and isinstance(heading := self.rules.get("merit"), str):
            merit = MeritColumn.headed(table, heading)
            table = table.without_column(merit.column)
        ours = self._sheet(table, 0)
        theirs = self._sheet(self._table(right), 1, ours) if right else None
        cells = self._capacity_cells(capacities, theirs)

        progress.report("Matching up the names")
        people = self._read_roster(Directory.of(ours.table, ours.owners)) if ours else None
        rankers = Directory.of(theirs.table, theirs.owners) if theirs else None
        places = rankers
        if ours and (right is None or "supervisors" in self.rules):
            places = self._places_without_lists(ours, cells, is_one_sided=right is None)
        if theirs and "supervisors" in self.rules:
            rankers = self._supervisors_with_lists(theirs)
        lists = [
            sheet_lists(sheet, owners, targets, self.faults, self.notes)
            for sheet, owners, targets in ((ours, people, places), (theirs, rankers, people))
            if sheet and owners
        ]
        if not (ours and people and places) or (right and len(lists) < 2):
            self._seats(capacities, cells, places)
            self.faults.raise_any()
        assert ours and people and places  # noqa: PT018
        if merit:
            with self.faults.collecting():
                scores, how = merit.scores(ours, people, self.options.numbers[1], self.faults)
                self.rules["merit"] = scores
                self.descriptions.append(how)
        return self._market(
            people, places, lists[0], lists[1] if right else None, capacities, cells
        )

    def _market(
        self,
        people: Directory,
        places: Directory,
        left: Lists,
        right: Lists | None,
        capacities: Any,
        cells: CountCells | None,
    ) -> Market:
        seats, rules = self._seats(capacities, cells, places), self.rules
        self._read_minimums(places, cells)
        reader = PairReader(people, places, self.faults, self.notes)
        with self.faults.collecting():
            if _is_file(rules.get("pinned")):
                rules["pinned"] = reader.matching(Path(rules["pinned"]), are_pins=True)
        with self.faults.collecting():
            if _is_file(rules.get("forbidden")):
                rules["forbidden"] = reader.pairs(Path(rules["forbidden"]))
        self.faults.raise_any()
        parts = Parts(people.roster, places.roster, left, right, seats)
        has_capacities = capacities is not None or cells is not None
        return Market(*apply_rules(parts, GivenRules.of(rules), has_capacities, self.faults))

    def _table(self, path: str | PathLike[str]) -> Table | None:
        with self.faults.collecting():
            return load_table(Path(path), self.notes)
        return None

    def _sheet(self, table: Table | None, side: int, left: Sheet | None = None) -> Sheet | None:
        options = self.options
        context = Context(self.faults, self.notes, options.layout[side], options.numbers[side])
        if side:
            context = replace(context, lists_in=options.right_in, is_right=True, left=left)
        with self.faults.collecting():
            if table:
                sheet = read_sheet(table, context)
                self.descriptions.append(f"{table.path} ({sheet.description})")
                return sheet
        return None

    def _capacity_cells(self, capacities: Any, right: Sheet | None) -> CountCells | None:
        if right and right.capacities:
            if capacities is None and "supervisors" not in self.rules:
                return CountCells(right.table, right.owners, right.capacities)
            self.notes.append(
                f"{right.table.path}: ignored its capacities, because others were given."
            )
        with self.faults.collecting():
            if _is_file(capacities) and (table := self._table(capacities)):
                return count_cells(table, "capacity", self.notes)
        return None

    def _seats(
        self, capacities: Any, cells: CountCells | None, places: Directory | None
    ) -> tuple[int, ...]:
        given = None if _is_file(capacities) else _with_text_names("capacities", capacities)
        if cells:
            given = read_counts(cells, places, self.faults, self.notes)
        return checked_capacities(given, places.roster, self.faults) if places else ()

    def _read_minimums(self, places: Directory, capacities: CountCells | None) -> None:
        given, cells = self.rules.get("minimums"), None
        if given is None and capacities and (cells := capacities.minimums_beside()):
            self.notes.append(f"{cells.table.path}: read the minimums beside the capacities.")
        with self.faults.collecting():
            if given is not None and _is_file(given) and (table := self._table(given)):
                cells = count_cells(table, "minimum", self.notes)
        if cells:
            self.rules["minimums"] = read_counts(cells, places, self.faults, self.notes)

    def _read_roster(self, answered: Directory) -> Directory:
        """Everyone."""
        if _is_file(roster := self.rules.get("roster")):
            table = self._table(self.rules["roster"])
            roster = read_roster(table, answered, self.faults, self.notes) if table else []
        if not is_listing(roster):
            return answered
        self.rules["roster"] = names = list(roster or ())
        everyone = answered.plus(names)
        names[:] = map(everyone.spelling, names)
        return everyone

    def _read_supervisors(self, known: Directory) -> str:
        """Says where they came from."""
        if not _is_file(path := self.rules.get("supervisors")):
            return "supervisors"
        if table := self._table(self.rules["supervisors"]):
            with self.faults.collecting():
                is_preflib = Path(str(path)).suffix.lower() == ".dat"
                found = read_supervisors(table, known, is_preflib, self.faults, self.notes)
                self.rules["supervisors"] = found
        if _is_file(self.rules["supervisors"]):  # the other faults would all follow from this
            self.faults.raise_any()
        return str(path)

    def _places_without_lists(
        self, left: Sheet, cells: CountCells | None, is_one_sided: bool
    ) -> Directory:
        places = Directory.of(cells.table, cells.names) if cells else targets_named(left)
        if is_one_sided and not cells:
            self.notes += likely_misspellings(left, places)
        if "supervisors" not in self.rules:
            return places
        source = self._read_supervisors(places)
        supervised = [str(place) for place in self._given("supervisors").supervised_places]
        if not is_one_sided:
            return Directory(supervised, source)
        if free := sorted({*places.roster.names} - {*map(places.spelling, supervised)}):
            self.notes.append(f"{source} gives no supervisor, and so no cap, to {listing(free)}.")
        return places if cells else places.plus(supervised)

    def _supervisors_with_lists(self, sheet: Sheet) -> Directory:
        given = self._given("supervisors", "unlisted")
        supervisors = Directory.exactly(given.supervisor_roster, "the supervisors")
        numbers = supervisors.find(sheet.table, sheet.owners)
        rankers = supervisors.roster.named(numbers[numbers != UNKNOWN])
        given.check_rankers(rankers, str(sheet.table.path), self.faults)
        return supervisors

    def _given(self, *rules: str) -> GivenRules:
        return GivenRules.of({rule: self.rules.get(rule) for rule in rules})


def _is_file(value: Any) -> bool:
    return isinstance(value, str | PathLike)


def _with_text_names(rule: str, value: Any) -> Any:
    """Every name in a file is a string, so a caller's 7 must become "7"."""

    def text(item: Any) -> Any:
        if isinstance(item, Mapping):
            return {key: text(part) if key == "places" else part for key, part in item.items()}
        return list(map(text, item)) if is_listing(item) else item if item is None else str(item)

    if _is_file(value) or isinstance(value, bool):
        return value
    if (labelled := by_name(getattr(value, "pairs", value))) is not None:
        holds_names = rule in ("pinned", "supervisors")
        return {str(name): text(item) if holds_names else item for name, item in labelled.items()}
    return text(value) if rule in ("forbidden", "roster", "merit") else value
