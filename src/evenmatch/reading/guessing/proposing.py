"""Fills in a whole scheme: both sides, the places and the rules."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from functools import partial

from evenmatch.core.errors import InputError
from evenmatch.reading.building.beside import named_beside
from evenmatch.reading.building.blocks import read_block
from evenmatch.reading.building.framing import framed, keys_of
from evenmatch.reading.building.opening import one_table
from evenmatch.reading.building.period_blocks import periods_of
from evenmatch.reading.building.rules import SOURCES
from evenmatch.reading.building.scoring import keeps_scores
from evenmatch.reading.building.stated import StatedLists
from evenmatch.reading.guessing.blocks import Guess
from evenmatch.reading.guessing.completing import completed
from evenmatch.reading.guessing.demand import Demand
from evenmatch.reading.guessing.hints import Around, Context, Doubt, keys_in
from evenmatch.reading.guessing.inventory import SIDES, Inventory, columns_in, size_of
from evenmatch.reading.guessing.load_columns import notes_on_loads
from evenmatch.reading.guessing.options import ReadOptions
from evenmatch.reading.guessing.periods import with_periods_named
from evenmatch.reading.guessing.rule_columns import (
    asking_who,
    notes_on_people,
    notes_on_places,
    without_bounds,
)
from evenmatch.reading.guessing.seats import note_if_swapped
from evenmatch.reading.guessing.splits import Part
from evenmatch.reading.guessing.weighing import TITLE
from evenmatch.reading.report import Report
from evenmatch.reading.scheme.keys import Block, File, Merit, Places, Scheme, with_each_file
from evenmatch.reading.tables.loader import Loader
from evenmatch.reading.tables.table import Table
from evenmatch.runtime.lazy import on_first_call

with on_first_call():
    from evenmatch.reading.guessing.merit import names_a_column, settled_merit, with_time
    from evenmatch.reading.guessing.other_side import merit_beside, mirrored
    from evenmatch.reading.guessing.places import holds_capacities, places_in


@dataclass
class Proposal:
    scheme: Scheme
    #: The sections that it could not fill in.
    unsettled: set[str] = field(default_factory=set)
    #: Why not, if a flag would settle it.
    doubt: Doubt | None = None
    #: By section, the evidence for what it proposes.
    reasons: defaultdict[str, list[str]] = field(default_factory=lambda: defaultdict(list))
    #: Whether each side has a table of its own, so that a flag must say which it is for.
    has_two_tables: bool = False
    #: The keys of the right side's headings, which a flag for the left would name too.
    right_headings: set[str] = field(default_factory=set)
    #: Whether the people's table has any of the columns of merit.
    has_merit_column: bool = False


def proposed(given: Scheme, flags: ReadOptions, loader: Loader, report: Report) -> Proposal:
    """Whatever stops it is in `report`, or is the proposal's doubt."""
    return _Proposer(given, flags, loader, report).proposal()


def _completed_beside_friends(part: Part, context: Context) -> list[Guess]:
    """A doubt about the layout may go once the columns of friends are set aside."""
    around, before = context.around, len(context.notes)
    try:
        return completed(part.table, part.block, context)
    except Doubt as doubt:
        has_peers = around.is_pool or around.other_side or context.hints.columns
        if has_peers or doubt.title != TITLE or not (friends := asking_who(part.table)):
            raise
        around = replace(around, beside=[*around.beside, *friends])
        with suppress(Doubt, InputError):
            aside = replace(context, around=around, notes=[])
            guesses = completed(part.table, part.block, aside)
            if guesses[0].block.choices:  # beside numbers, the doubt may have other grounds
                context.notes[before:] = aside.notes
                return guesses
        raise


class _Proposer:
    def __init__(self, given: Scheme, flags: ReadOptions, loader: Loader, report: Report) -> None:
        self._given, self._flags, self._loader, self._report = given, flags, loader, report
        self._found = Proposal(given)
        self._files = Inventory(given, flags, loader, report.notes)
        self._guesses: dict[str, list[Guess]] = {side: [] for side in SIDES}
        #: The table of each of the left side's guesses.
        self._tables: list[Table] = []
        self._used_flags: set[str] = set()

    def proposal(self) -> Proposal:
        found, files = self._found, self._files
        is_tables = not files.is_whole_market()
        if is_tables:
            self._open_sides()
        self._name_sheets()
        found.has_two_tables = bool(files.parts["right"] or self._given.right)
        for top in (part.table.without_titles([]) for part in files.parts["right"]):
            found.right_headings |= keys_in(top, top.header)
        left, right = map(self._side, SIDES)
        if self._guesses["left"]:
            self._note_if_swapped()
            with self._settling("right"):
                right = right or self._right_from_left()
            with self._settling("merit"):
                self._settle_merit()
            left = tuple(guess.block for guess in self._guesses["left"])
            if "loads" not in files.rules and not files.rules.get("one_pool"):
                self._report.notes += notes_on_loads(self._guesses["left"], bool(right))
            if not files.rules.get("one_pool"):
                self._report.notes += notes_on_people(
                    self._guesses["left"], files.rules, bool(right)
                )
        self._settle_places()
        if is_tables and not found.unsettled:
            self._refuse_unused_flags()
        found.scheme = replace(
            self._given, left=left, right=right, places=files.places, rules=files.rules
        )
        return found

    @contextmanager
    def _settling(self, section: str) -> Iterator[None]:
        """What stops one section does not hide the faults of the next."""
        try:
            yield
        except InputError as error:
            self._report.faults.add(*error.faults)
            self._found.unsettled.add(section)
        except Doubt as doubt:
            doubt.section = section
            self._found.doubt = self._found.doubt or doubt
            self._found.unsettled.add(section)

    def _context(self, side: int = 0, around: Around | None = None) -> Context:
        hints = self._flags.hints(side)
        return Context(hints, around or Around(), self._report.notes, self._used_flags)

    def _open_sides(self) -> None:
        for side in SIDES:
            with self._settling(side):
                self._files.open_side(side)
        if self._files.sheets_asked and not self._found.unsettled:
            self._report.faults.add(
                "--sheet names too many sheets. Give the people's, then the places'."
            )

    def _name_sheets(self) -> None:
        files = self._files
        if files.places:
            with self._settling("places"):
                files.places = files.with_sheet("capacities", files.places)
        for rule, source in files.rules.items():
            with self._settling(rule):
                files.rules[rule] = with_each_file(source, partial(files.with_sheet, rule))

    def _side(self, side: str) -> tuple[Block, ...]:
        """Its blocks, filled in if they can be."""
        found, parts = self._found, self._files.parts[side]
        if parts and found.doubt:
            found.unsettled.add(side)
        if parts and side not in found.unsettled:
            with self._settling(side):
                context = self._context(SIDES.index(side), self._around(side))
                guessed = [(part, g) for part in parts for g in self._guess(part, side, context)]
                blocks = [guess.block for _, guess in guessed]
                named = with_periods_named(blocks, context.around.periods, parts[0].table.source)
                self._guesses[side] = [
                    g._replace(block=b) for (_, g), b in zip(guessed, named, strict=True)
                ]
                self._tables += (part.table for part, _ in guessed if side == "left")
        return tuple(each.block for each in self._guesses[side] or parts) or getattr(
            self._given, side
        )

    def _guess(self, part: Part, side: str, context: Context) -> list[Guess]:
        reasons = self._found.reasons[side]
        try:
            guesses = _completed_beside_friends(part, context)
        except (InputError, Doubt):
            reasons.append(columns_in(part))  # for whoever edits the draft
            raise
        if reading := guesses[0].reading:
            why = [reason for reason, points in reading.evidence.items() if points > 0]
            reasons.append(f"Guessed, because {'; '.join(why) or 'the flags say so'}.")
        return guesses

    def _around(self, side: str) -> Around:
        files, is_right = self._files, side == "right"
        places = self._opened("places", files.places)
        timetable = self._opened("timetable", files.rules.get("timetable"))
        others = [p for p in files.parts["left" if is_right else "right"] if not p.table.whole]
        return Around(
            # The header of a form for both sides is no sign of what either of them lists.
            other_side=[p.view.without_header() if p.block.where else p.view for p in others],
            joined_names={name for part in others for name in part.joined_names},
            places=places if files.places else timetable,
            left=self._left_lists() if is_right else (),
            is_pool=bool(files.rules.get("one_pool")),
            beside=() if is_right else named_beside(files.rules),
            wants_scores=keeps_scores(files.rules),
            spare=[part.table for part in files.spare],
            timetable=timetable,
            periods=files.periods(),
        )

    def _opened(self, section: str, source: object) -> Table | None:
        if isinstance(source, File) and section not in self._found.unsettled:
            with self._settling(section):
                return one_table(self._loader, source)
        return None

    def _left_lists(self) -> list[StatedLists]:
        """For the right side's guess, which needs them only if it is no plain long table."""
        parts = self._files.parts
        if all(part.table.whole or part.block.shapes for part in parts["right"]):
            return []
        try:
            return [
                read_block(framed(table, guess.block, []), guess.block, Report(), "-").lists
                for table, guess in zip(self._tables, self._guesses["left"], strict=True)
            ]
        except InputError:  # building says so
            return []

    def _has_capacities(self) -> bool:
        blocks = (guess.block for side in SIDES for guess in self._guesses[side])
        is_beside = any(block.capacity is not None or block.capacity_row for block in blocks)
        return bool(is_beside or self._files.places or "capacities" in self._files.rules)

    def _note_if_swapped(self) -> None:
        (block, profile, columns, reading), right = self._guesses["left"][0], self._guesses["right"]
        if right and reading and not block.pairs and not self._has_capacities():
            taken = [*columns, *profile.frame.columns(block.name)]
            note_if_swapped(profile, taken, right[0].profile.height, self._context())

    def _right_from_left(self) -> tuple[Block, ...]:
        (guess, *more), rules = self._guesses["left"], self._files.rules
        if more or "merit" in rules or rules.get("one_pool"):
            return ()
        self._found.has_two_tables |= bool(guess.reading and guess.reading.mirror is not None)
        if block := mirrored(
            guess, self._flags, self._context(0, Around(wants_scores=keeps_scores(rules)))
        ):
            return (block,)
        if merit := merit_beside(guess, self._context()):
            rules["merit"] = merit
        return ()

    def _settle_merit(self) -> None:
        if not isinstance(merit := self._files.rules.get("merit"), Merit):
            return
        guess = self._guesses["left"][0]
        self._found.has_two_tables |= not guess.block.choices
        frame, rules = guess.profile.frame, self._files.rules
        self._found.has_merit_column = names_a_column(merit, frame)
        rules["merit"] = replace(merit, scale=None)  # so that a doubt leaves it unread
        rules["merit"] = settled_merit(merit, frame, self._flags.numbers[1], keeps_scores(rules))
        self._guesses["left"] = [with_time(each, rules["merit"]) for each in self._guesses["left"]]

    def _settle_places(self) -> None:
        files, unsettled = self._files, self._found.unsettled
        periods = [*files.periods(), *periods_of([guess.block for guess in self._guesses["left"]])]
        demand = Demand(self._guesses["left"], self._supervisors(), keys_of(periods))
        if files.places == files.rules.get("timetable"):  # its seats are read with its times
            files.places = None
        if not (self._has_capacities() or files.rules.get("one_pool")):
            for part in [p for p in files.spare if holds_capacities(p.profile, demand)][:1]:
                files.spare.remove(part)
                files.take_as("capacities", part)
        self._report.notes += (f"{part.where}: ignored{size_of(part)}." for part in files.spare)
        if self._found.doubt and files.places:
            unsettled.add("places")
        if files.places and "places" not in unsettled:
            places, seats_in = files.places, self._flags.seats_in
            if seats_in and seats_in not in self._used_flags:  # the flag overrides the scheme
                places = replace(places, capacity=None)
            needed = "capacity" if files.rules.get("capacities") is None else None
            with self._settling("places"):
                files.places = self._completed(places, needed, demand)
        for rule, source in files.rules.items():
            if isinstance(source, Places) and self._found.doubt and rule == "timetable":
                unsettled.add(rule)
            if isinstance(source, Places) and rule not in unsettled:
                with self._settling(rule):
                    files.rules[rule] = self._completed(source, SOURCES[rule].needs, demand)

    def _supervisors(self) -> set[str]:
        source = self._files.rules.get("supervisors")
        if not isinstance(source, File) or "supervisors" in self._found.unsettled:
            return set()
        table = one_table(self._loader, source)
        return keys_in(table, table.cells)

    def _completed(self, places: Places, needed: str | None, demand: Demand) -> Places:
        table, rules = one_table(self._loader, places), self._files.rules
        places = without_bounds(table, places, rules)
        places = places_in(table, places, needed, demand, self._context())
        self._report.notes += notes_on_places(table, places, rules)
        return places

    def _refuse_unused_flags(self) -> None:
        flags = self._flags
        for text in (*flags.name_column, *flags.columns, *flags.unused, flags.seats_in):
            if text and text != "0" and text not in self._used_flags:
                self._report.faults.add(
                    f"No file has a column {text!r}. Give its heading, or its number."
                )
