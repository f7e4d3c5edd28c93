"""Puts the files of a market together, with every fault in any of them in one error."""

from typing import Any, NamedTuple

from evenmatch.core.checks import true_or_false
from evenmatch.core.intake.applying import apply_rules
from evenmatch.core.intake.given_rules import GivenRules
from evenmatch.core.intake.parts import Parts
from evenmatch.core.lists import Lists
from evenmatch.core.market import Market
from evenmatch.core.scores import BothScores
from evenmatch.reading.building.capacities import CountCells, read_counts, read_places
from evenmatch.reading.building.opening import Framer
from evenmatch.reading.building.rules.reader import RuleReader, with_text_names
from evenmatch.reading.directory import Directory
from evenmatch.reading.report import Report
from evenmatch.reading.scheme.keys import Scheme
from evenmatch.reading.tables.loader import Loader


class Sides(NamedTuple):
    people: Directory
    places: Directory
    left: Lists
    right: Lists | None
    scores: BothScores = (None, None)


class Assembler:
    """What every kind of file shares: capacities, rules, notes and faults."""

    def __init__(self, scheme: Scheme, loader: Loader, report: Report) -> None:
        self.scheme, self.loader, self.report, self.faults = scheme, loader, report, report.faults
        rules = {rule: value for rule, value in scheme.rules.items() if value is not False}
        self.is_pool = true_or_false(rules.pop("one_pool", False), "one_pool")
        rules.pop("capacities", None)
        #: As `Market` takes them.
        self.capacities: Any = scheme.rules.get("capacities")
        self.framer = Framer(loader, report)
        self.reader = RuleReader(rules, loader, self.framer, report)
        #: For each side, its files and how they were read.
        self.descriptions: list[str] = []
        #: The capacities that a table gives, with what stands beside them.
        self.cells: CountCells | None = None

    @property
    def has_capacities(self) -> bool:
        return self.capacities is not None or bool(self.cells and self.cells.capacities)

    def load_places(self) -> None:
        if places := self.scheme.places:
            with self.faults.collecting():
                self.cells = read_places(self.framer.one_frame(places), places, self.report)

    def use_text_names(self) -> None:
        """In the rules that were given as values, to agree with the tables."""
        rules = self.reader.rules
        rules.update({rule: with_text_names(rule, value) for rule, value in rules.items()})
        self.capacities = with_text_names("capacities", self.capacities)

    def seats(self, places: Directory | None) -> Any:
        """The capacities, as `Market` takes them."""
        if self.capacities is None and self.cells and self.cells.capacities:
            return read_counts(self.cells, "capacity", places, self.report)
        return self.capacities

    def market(self, sides: Sides) -> Market:
        people, places, left, right, scores = sides
        seats = self.seats(places)
        self.reader.minimums(places, self.cells)
        self.reader.pairs(people, places)
        if self.cells and self.cells.supervisors and "supervisors" not in self.reader.rules:
            self.report.notes.append(
                f"{self.cells.table.source}: ignored the supervisors. To cap them, give "
                "--supervisors."
            )
        self.faults.raise_any()
        parts = Parts(people.name_index, places.name_index, left, right, scores=scores)
        rules = GivenRules.of(self.reader.rules)
        return Market(*apply_rules(parts, rules, seats, self.faults))
