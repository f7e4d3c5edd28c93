"""Puts the files of a market together, with every fault in any of them in one error."""

from collections.abc import Collection, Sequence
from contextlib import nullcontext
from typing import Any, NamedTuple

from evenmatch.core.checks import true_or_false
from evenmatch.core.intake.applying import apply_rules
from evenmatch.core.intake.given_rules import GivenRules
from evenmatch.core.intake.parts import Parts, by_name, is_listing
from evenmatch.core.lists import Lists
from evenmatch.core.market import Market
from evenmatch.core.model import PlaceSources
from evenmatch.core.scores import BothScores
from evenmatch.core.words import listing
from evenmatch.reading.building.blocks import ReadBlock
from evenmatch.reading.building.capacities import CountCells, read_counts
from evenmatch.reading.building.framing import keys_of
from evenmatch.reading.building.opening import Framer
from evenmatch.reading.building.period_blocks import periods_of
from evenmatch.reading.building.place_sources import sources_of
from evenmatch.reading.building.rules import SOURCES
from evenmatch.reading.building.rules.reader import is_unread, read_rule, with_text_names
from evenmatch.reading.building.rules.source import Known
from evenmatch.reading.building.schedule import Schedule
from evenmatch.reading.building.unchosen import with_unchosen
from evenmatch.reading.directory import Directory
from evenmatch.reading.report import Report
from evenmatch.reading.scheme.keys import Places, Scheme
from evenmatch.reading.tables.loader import Loader
from evenmatch.runtime.lazy import on_first_call

with on_first_call():
    from evenmatch.reading.building.place_tables import read_places
    from evenmatch.reading.building.rules.couples import partners_in
    from evenmatch.reading.building.rules.kind_meeting import meet_kinds, without_repeats_of
    from evenmatch.reading.building.rules.timetable import timetable_in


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
        self.rules = {rule: value for rule, value in scheme.rules.items() if value is not False}
        self.is_pool = true_or_false(self.rules.pop("one_pool", False), "one_pool")
        self.rules.pop("capacities", None)
        #: As `Market` takes them.
        self.capacities: Any = scheme.rules.get("capacities")
        self.framer = Framer(loader, report)
        #: For each side, its files and how they were read.
        self.descriptions: list[str] = []
        #: The capacities that a table gives, with what stands beside them.
        self.cells: CountCells | None = None
        self.schedule = Schedule({})
        self.sources = PlaceSources()
        self._timetable: CountCells | None = None
        self._usual_load = 1

    @property
    def has_capacities(self) -> bool:
        return self.capacities is not None or bool(self.cells and self.cells.capacities)

    def load_places(self, unsettled: Collection[str]) -> None:
        """A timetable that has the seats is the table of places, unless there is another."""
        if self.scheme.places and "places" not in unsettled:
            self.cells = self._table_of(self.scheme.places)
        if isinstance(source := self.rules.get("timetable"), Places):
            del self.rules["timetable"]
            self._timetable = None if "timetable" in unsettled else self._table_of(source)
            if self._timetable is None:  # every activity would seem to be misspelt
                self.faults.raise_any()
        elif source is None and self.cells and self.cells.sessions is not None:
            self._timetable = self.cells
        if not (timetable := self._timetable):
            return
        self.rules["timetable"] = timetable_in(timetable, self.report)
        if timetable.capacities and timetable is not self.cells:
            if self.has_capacities:
                self.note_overridden(timetable)
            else:
                self.cells = timetable

    def _table_of(self, places: Places) -> CountCells | None:
        with self.faults.collecting():
            return read_places(self.framer.one_frame(places), places, self.report)
        return None

    def note_overridden(self, counts: CountCells) -> None:
        self.report.notes.append(
            f"{counts.table.source}: ignored its capacities, because others were given."
        )

    def use_text_names(self) -> None:
        """In the rules that were given as values, to agree with the tables."""
        self.rules.update({rule: with_text_names(rule, v) for rule, v in self.rules.items()})
        self.capacities = with_text_names("capacities", self.capacities)

    def settle_schedule(self) -> None:
        """Beside a table that says what runs when, periods say only how many places one takes."""
        rules, asked = self.rules, periods_of(self.scheme.left)
        if asked:
            rules.setdefault("periods", asked)
        self._usual_load = len(Schedule(rules).periods) or 1
        if rules.get("timetable") and "periods" in rules:
            timetable, periods = (
                Schedule({"timetable": rules["timetable"]}),
                Schedule(rules).periods,
            )
            if not asked and keys_of(periods) != keys_of(timetable.times):
                self.faults.add(
                    f"The periods are {listing(periods)}, but the times in the timetable are "
                    f"{listing(timetable.times) or 'not given'}. Leave the periods out, and "
                    "give --loads."
                )
            del rules["periods"]
        self.schedule = Schedule(rules)

    def _known(self, **found: Any) -> Known:
        shared = self.rules, self.loader, self.framer, self.report, self.descriptions
        return Known(
            *shared, cells=self.cells or self._timetable, usual_load=self._usual_load, **found
        )

    def given(self, *rules: str) -> GivenRules:
        return GivenRules.of({rule: self.rules.get(rule) for rule in rules})

    def everyone(self, answered: Directory) -> Directory:
        couples = self.rules.get("couples")
        if couples is not None and (partners := partners_in(couples, self._known())):
            answered = answered.plus(partners)
        read_rule("roster", self._known(people=answered))
        if not is_listing(roster := self.rules.get("roster", "")):
            return answered
        everyone = answered.plus(names := list(map(str, roster)))
        self.rules["roster"] = list(map(everyone.spelling, names))
        return everyone

    def read_supervisors(self, places: Directory) -> str:
        """Says where they came from."""
        source, known = (
            self.rules.get("supervisors"),
            self._known(places=self.schedule.widened(places)),
        )
        if not read_rule("supervisors", known):  # other faults would follow
            self.faults.raise_any()
        return known.table(source).source if is_unread(source) else "supervisors"  # type: ignore[arg-type]

    def seats(self, places: Directory | None) -> Any:
        """The capacities, as `Market` takes them."""
        if self.capacities is not None or not (self.cells and self.cells.capacities):
            return self.capacities
        known = places and self.schedule.widened(places)
        counts = read_counts(self.cells, "capacity", known, self.report)
        if places and (missing := self.schedule.uncovered(places.name_index.submitted, counts)):
            self.report.notes.append(
                f"{self.cells.table.source} has no capacity for {listing(missing)}, so each has 1 "
                "seat."
            )
        return counts

    def market(self, sides: Sides, blocks: Sequence[ReadBlock] = ()) -> Market:
        people, places, left, right, scores = sides
        seats, rules = self.seats(places), self.rules
        parts = Parts(people.name_index, places.name_index, left, right, scores=scores)
        if right is None and not len(self.faults):
            parts, places = with_unchosen(parts, places, seats, self.schedule, self.report)
        known = self._known(people=people, places=self.schedule.widened(places), blocks=blocks)
        self._take_minimums(known.places)
        for rule in SOURCES:
            read_rule(rule, known)
        if names_kinds := bool(rules.keys() & {"open_to", "quotas", "reserves"}):
            meet_kinds(known)
        self._settle_loads(people)
        if known.cells and known.cells.supervisors and "supervisors" not in rules:
            self.report.notes.append(
                f"{known.cells.table.source}: ignored the supervisors. To cap them, give "
                "--supervisors."
            )
        self.faults.raise_any()
        self.sources = sources_of(parts, known, self.cells, bool(self.schedule))._replace(
            is_by_timetable=self.cells is not None and self.cells is self._timetable
        )
        with without_repeats_of(self.report.notes) if names_kinds else nullcontext():
            return Market(*apply_rules(parts, GivenRules.of(rules), seats, self.faults))

    def _take_minimums(self, places: Directory) -> None:
        cells = next((c for c in (self.cells, self._timetable) if c and c.minimums), None)
        if cells and self.rules.get("minimums") is None:
            beside = "capacities" if cells is self.cells else "times"
            self.report.notes.append(
                f"{cells.table.source}: read the minimums beside the {beside}."
            )
            self.rules["minimums"] = read_counts(cells, "minimum", places, self.report)

    def _settle_loads(self, people: Directory) -> None:
        loads = self.rules.get("loads")
        if self._usual_load > 1 and loads is None:
            self.rules["loads"] = self._usual_load
        elif self._usual_load > 1 and (own := by_name(loads)) is not None:
            self.rules["loads"] = dict.fromkeys(people.name_index.names, self._usual_load) | {**own}
        elif self._timetable and loads is None:
            self.report.notes.append(
                f"{self._timetable.table.source}: everyone takes one place at most, so nothing can "
                "clash. For more, give --loads."
            )
