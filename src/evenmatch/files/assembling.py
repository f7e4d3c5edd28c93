"""Puts the files of a market together, with every fault in any of them in one error."""

from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from evenmatch.core.errors import Faults, InputError
from evenmatch.core.intake.dicts import read_dicts
from evenmatch.core.intake.given_rules import GivenRules
from evenmatch.core.intake.named_rules import apply_rules
from evenmatch.core.intake.parts import Parts, checked_capacities
from evenmatch.core.lists import Lists
from evenmatch.core.market import Market, Origin
from evenmatch.files.capacities import CountCells, count_cells, read_counts
from evenmatch.files.directory import Directory
from evenmatch.files.formats import glasgow, preflib, saved_json
from evenmatch.files.loading import Loader
from evenmatch.files.options import ReadOptions
from evenmatch.files.rules.reader import RuleReader, is_source, with_text_names


class Sides(NamedTuple):
    people: Directory
    places: Directory
    left: Lists
    right: Lists | None


class Assembler:
    """What every kind of file shares: capacities, rules, notes and faults."""

    def __init__(self, options: ReadOptions, rules: dict[str, Any], capacities: Any) -> None:
        self.options, self.capacities = options, capacities
        self.faults = Faults()
        self.notes: list[str] = []
        self.descriptions: list[str] = []
        self.loader = Loader(self.notes, options.encoding)
        self.loader.takes_long_tables = not (options.columns or options.name_column) and {
            *options.layout
        } <= {None, "long"}
        self.reader = RuleReader(rules, self.loader, self.faults)
        self.cells: CountCells | None = None

    def use_text_names(self) -> None:
        rules = self.reader.rules
        rules.update({rule: with_text_names(rule, value) for rule, value in rules.items()})
        self.capacities = with_text_names("capacities", self.capacities)

    def load_capacities(self) -> None:
        with self.faults.collecting():
            if table := self.reader.table(self.capacities, "capacit", "project", "place"):
                self.cells = count_cells(table, "capacity", self.notes)

    def seats(self, places: Directory | None) -> tuple[int, ...]:
        given = None if is_source(self.capacities) else self.capacities
        if self.cells:
            given = read_counts(self.cells, places, self.faults, self.notes)
        return checked_capacities(given, places.name_index, self.faults) if places else ()

    def market(self, sides: Sides) -> Market:
        people, places, left, right = sides
        seats = self.seats(places)
        self.reader.minimums(places, self.cells)
        self.reader.pairs(people, places)
        self.faults.raise_any()
        parts = Parts(people.name_index, places.name_index, left, right, seats)
        has_capacities = self.capacities is not None or self.cells is not None
        rules = GivenRules.of(self.reader.rules)
        return Market(*apply_rules(parts, rules, has_capacities, self.faults))

    def origin(self) -> Origin:
        notes = tuple(dict.fromkeys(self.notes))
        return Origin(self.loader.paths, tuple(self.descriptions), notes)


def whole_market(assembler: Assembler, left: Path, right: Path | None) -> Market | None:
    """From a format that is not a table; None if the file is one."""
    try:
        text = assembler.loader.text(left)
    except InputError:  # it is reported with the faults of the other files
        return None
    if text is None:
        return None
    if saved_json.is_json(left, text):
        fields = saved_json.saved_market(left, text)
        if (
            right is not None
            and fields.get("right") is None
            and saved_json.is_json(right, other := assembler.loader.text(right) or "")
        ):
            fields["right"], right = saved_json.saved_market(right, other).get("left"), None
        return _from_dicts(assembler, fields, f"{left} (JSON)", left, right)
    if preflib.is_preflib(left, text):
        return _from_preflib(assembler, left, text, right)
    if assembler.options.layout[0] is None and (listed := glasgow.glasgow_market(left, text)):
        return _from_dicts(assembler, listed, f"{left} (Glasgow format)", left, right)
    return None


def _refuse_others(assembler: Assembler, left: Path, right: Path | None) -> None:
    if right is not None or assembler.options.one_pool:
        raise InputError(f"{left} holds a whole market. Give it alone.")
    if isinstance(assembler.reader.rules.get("merit"), str | PathLike):
        raise InputError(f"{left} is not a table, so it has no column of merit. Leave that out.")


def _from_preflib(assembler: Assembler, path: Path, text: str, right: Path | None) -> Market:
    _refuse_others(assembler, path, right)
    assembler.use_text_names()
    assembler.load_capacities()
    places = None
    with assembler.faults.collecting():
        name_index, places, lists = preflib.read_preflib(path, text, assembler.notes)
    if places is None:
        assembler.seats(None)
        assembler.faults.raise_any()
    assert places is not None
    assembler.descriptions.append(f"{path} (PrefLib)")
    people = Directory.exactly(name_index, str(path))
    assembler.reader.roster(people)
    assembler.reader.supervisors(places, assembler.cells)
    return assembler.market(Sides(people, places, lists, None))


def _from_dicts(
    assembler: Assembler, fields: dict[str, Any], description: str, path: Path, right: Path | None
) -> Market:
    rules, is_pool = assembler.reader.rules, "lists" in fields
    if is_pool and (rules or assembler.capacities is not None or right):
        raise InputError(f"{path} is one pool, which has no capacities and no rules.")
    if not is_pool:
        _refuse_others(assembler, path, right)
    lists = [fields.pop(side, None) for side in ("lists" if is_pool else "left", "right")]
    capacities, faults = fields.pop("capacities", None), Faults()
    assembler.descriptions += [description] * (1 + (lists[1] is not None))
    with faults.collecting():
        if is_pool:
            return Market.roommates(lists[0])
        parts = read_dicts(lists[0], lists[1], capacities, own := GivenRules.of(fields), faults)
        apply_rules(parts, own, True, faults)
    faults.raise_any(prefix=f"{path}: ")
    if "supervisors" in rules and (lists[1] is not None or own.supervisors):
        raise InputError(f"{path} has its own right side. Put the supervisors in that file.")
    people, places = (Directory.exactly(name_index, str(path)) for name_index in parts[:2])
    if all(isinstance(name, str) for name_index in parts[:2] for name in name_index.names):
        assembler.use_text_names()
    if assembler.capacities is None:
        assembler.capacities = capacities
    assembler.load_capacities()
    assembler.reader.roster(people)
    assembler.reader.supervisors(places, assembler.cells)
    rules.update(fields | rules)
    return assembler.market(Sides(people, places, parts.left, parts.right))
