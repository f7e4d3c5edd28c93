"""A market from tables: one for each side, or the sheets of a workbook."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from evenmatch.core import progress
from evenmatch.core.errors import Faults, InputError
from evenmatch.core.intake.parts import Parts
from evenmatch.core.market import Market
from evenmatch.core.words import listing
from evenmatch.files import headings
from evenmatch.files.assembling import Assembler, Sides
from evenmatch.files.capacities import CountCells, read_counts
from evenmatch.files.directory import UNKNOWN, Directory
from evenmatch.files.layouts import account_for_other_columns, read_lists
from evenmatch.files.layouts.stated import Context, StatedLists
from evenmatch.files.resolving import likely_misspellings, resolved_lists, targets_named
from evenmatch.files.rules.merit import MeritColumn
from evenmatch.files.sheet_roles import roles_of
from evenmatch.files.table import Table


class TableReader:
    def __init__(self, assembler: Assembler) -> None:
        self._all, self._rules = assembler, assembler.reader.rules
        self._faults, self._notes = assembler.faults, assembler.notes
        options = assembler.options
        self._context = Context(
            self._faults,
            self._notes,
            right_in=options.right_in,
            name_column=options.name_column,
            columns=options.columns,
            latest=options.latest,
        )
        self._merit: MeritColumn | None = None
        self._has_supervisors_sheet = False

    def market(self, left: Path, right: Path | None) -> Market:
        self._all.use_text_names()
        tables = self._tables(left, right)
        if self._all.options.one_pool:
            return self._pool(tables)
        self._all.load_capacities()
        ours, theirs = self._both_sides(tables)
        progress.report("Matching up the names")
        people = self._all.reader.roster(Directory.of(ours.table, ours.owners)) if ours else None
        is_two_sided = len(tables) > 1 or theirs is not None
        places, rankers = self._right_side(ours, theirs, is_two_sided)
        lists = [
            resolved_lists(stated, owners, targets, self._faults, self._notes)
            for stated, owners, targets in ((ours, people, places), (theirs, rankers, people))
            if stated and owners
        ]
        if not (ours and people and places) or len(lists) <= is_two_sided:
            self._all.seats(places)
            self._faults.raise_any()
        assert ours and people and places  # noqa: PT018
        self._note_empty_lists(ours)
        if self._merit:
            with self._faults.collecting():
                numbers = self._all.options.numbers[1]
                self._rules["merit"], how = self._merit.ranking(
                    ours, people, len(places.name_index), numbers, self._faults
                )
                self._all.descriptions.append(how)
        return self._all.market(Sides(people, places, lists[0], lists[1] if theirs else None))

    def _note_empty_lists(self, stated: StatedLists) -> None:
        """A stray line, such as a footer, reads as someone who chose nothing."""
        silent = np.flatnonzero(np.bincount(stated.owner_of, minlength=len(stated.owners.row)) == 0)
        if names := [stated.table.text(stated.owners, index) for index in silent.tolist()]:
            self._notes.append(f"{stated.table.source} has no choices for {listing(names)}.")

    def _tables(self, left: Path, right: Path | None) -> list[Table | None]:
        """The tables of lists. A workbook's other sheets become capacities and rules."""
        asked = self._all.options.sheet
        found: list[Table | None] = []
        books: list[list[Table] | None] = []
        for path in filter(None, (left, right)):
            books.append(None)
            with self._faults.collecting():
                books[-1] = self._all.loader.tables(path)
        for book in books:
            if book is None:
                found.append(None)
                continue
            share = len(asked) if right is None else (len(book) > 1 or len(asked) == len(books))
            names, asked = asked[:share], asked[share:]
            roles = roles_of(book, names, 1 if right else 2, self._context)
            found += roles.lists
            for role, table in roles.others.items():
                self._take_sheet(role, table)
        if asked or len(found) > 2:
            raise InputError("--sheet names too many sheets. Give the people's, then the places'.")
        return found

    def _take_sheet(self, role: str, table: Table) -> None:
        given = self._all.capacities if role == "capacities" else self._rules.get(role)
        if given is not None:
            self._notes.append(f"{table.source}: ignored, unless it was named as the {role}.")
            return
        self._notes.append(
            f"{table.source}: read as the {role.replace('eligible', 'eligibility')}."
        )
        self._has_supervisors_sheet |= role == "supervisors"
        if role == "capacities":
            self._all.capacities = table
        else:
            self._rules[role] = table

    def _pool(self, tables: list[Table | None]) -> Market:
        if len(tables) > 1 or self._rules or self._all.capacities is not None:
            self._faults.add(
                "One pool has one file, no capacities and no rules. Leave the rest out."
            )
        if stated := self._both_sides(tables[:1])[0]:
            people = Directory.of(stated.table, stated.owners)
            lists = resolved_lists(stated, people, people, self._faults, self._notes)
        self._faults.raise_any()
        return Market(Parts.pool(people.name_index, lists))

    def _both_sides(
        self, tables: list[Table | None]
    ) -> tuple[StatedLists | None, StatedLists | None]:
        table = tables[0]
        if table and isinstance(heading := self._rules.get("merit"), str):
            self._merit = MeritColumn.headed(table, heading)
            if table.whole:
                raise InputError(
                    f"{table.source} has a row for each pair. Leave out --merit, and head that "
                    "column 'right_rank' or 'right_score'."
                )
            table = table.without_column(self._merit.column)
        ours = self._one_side(table, 0, tables[1] if tables[1:] else None)
        theirs = self._one_side(tables[1], 1, table, ours) if len(tables) > 1 else None
        if (
            ours
            and len(tables) == 1
            and "merit" not in self._rules
            and not self._all.options.one_pool
        ):
            ours, theirs = self._with_right_side_from_left(ours)
        elif ours and ours.mirror:
            self._notes.append(f"{ours.table.source}: ignored the right side's ranks in it.")
        for stated in filter(None, (ours, theirs)[: len(tables)]):
            account_for_other_columns(stated, self._context)
        options = self._all.options
        for text in {*options.name_column, *options.columns} - self._context.found if ours else ():
            self._faults.add(f"No file has a column {text!r}. Give its heading, or its number.")
        if theirs and theirs.capacities is not None:
            if self._all.capacities is None and "supervisors" not in self._rules:
                numbers = theirs.table.at(theirs.owners.row, theirs.capacities)
                self._all.cells = CountCells(theirs.table, theirs.owners, numbers)
            else:
                self._notes.append(
                    f"{theirs.table.source}: ignored its capacities, because others were given."
                )
        return ours, theirs

    def _one_side(
        self, table: Table | None, side: int, other: Table | None, left: StatedLists | None = None
    ) -> StatedLists | None:
        options = self._all.options
        context = replace(
            self._context,
            layout=options.layout[side],
            numbers=options.numbers[side],
            is_right=side == 1,
            left=left,
            other_side=other,
            capacities=self._all.cells.table if self._all.cells else None,
        )
        with self._faults.collecting():
            if table:
                stated = read_lists(table, context)
                self._all.descriptions.append(f"{table.source} ({stated.description})")
                return stated
        return None

    def _with_right_side_from_left(
        self, ours: StatedLists
    ) -> tuple[StatedLists, StatedLists | None]:
        table = ours.table
        if ours.mirror:
            self._all.descriptions.append(f"{table.source} ({ours.mirror.description})")
            return ours, ours.mirror
        for column, heading in table.headings.items():
            is_free = column not in ours.used and ours.has_row_each and table.filled[column]
            if is_free and headings.is_merit(heading) and not table.words[column]:
                self._merit = MeritColumn(table, column, heading)
                self._notes.append(f"{table.source}: took {heading!r} as every place's ranking.")
                return replace(ours, used={*ours.used, column}), None
        return ours, None

    def _right_side(
        self, ours: StatedLists | None, theirs: StatedLists | None, is_two_sided: bool
    ) -> tuple[Directory | None, Directory | None]:
        """The places, and those whose lists the right side has."""
        rankers, cells = theirs and Directory.of(theirs.table, theirs.owners), self._all.cells
        if ours is None:
            return rankers or None, rankers or None
        named = Directory.of(cells.table, cells.names) if cells else targets_named(ours)
        if not is_two_sided and not cells:
            self._notes += likely_misspellings(ours, named)
        if "supervisors" in self._rules:
            source = self._all.reader.supervisors(named, cells)
            supervised = list(map(str, self._all.reader.given("supervisors").supervised_places))
            if not is_two_sided:
                if free := sorted({*named.name_index.names} - {*map(named.spelling, supervised)}):
                    self._notes.append(
                        f"{source} gives no supervisor, and so no cap, to {listing(free)}."
                    )
                return named if cells else named.plus(supervised), None
            if not (theirs and self._drops_idle_supervisors(theirs, named)):
                return Directory(supervised, source), self._supervisors_with_lists(
                    theirs
                ) if theirs else None
        if not is_two_sided or (theirs and theirs is ours.mirror):
            return named, named
        return rankers or None, rankers or None

    def _drops_idle_supervisors(self, theirs: StatedLists, places: Directory) -> bool:
        """A workbook may list supervisors beside rankings that are by place."""
        if (
            not self._has_supervisors_sheet
            or (places.find(theirs.table, theirs.owners) == UNKNOWN).any()
        ):
            return False
        cells = self._all.cells
        seats = read_counts(cells, places, Faults(), []) if cells else {}
        for name, (cap, own) in self._all.reader.given("supervisors").supervisors.items():
            if cap is not None and cap < sum(seats.get(place, 1) for place in own):
                raise InputError(
                    f"{theirs.table.source} has a ranking for each place, but the cap of {name!r} "
                    "needs one for each supervisor. Give it a column for each supervisor, or "
                    "name only the people's sheet with --sheet."
                )
        del self._rules["supervisors"]
        self._notes.append(
            "No supervisor's cap is below their places' seats, so the caps were left out."
        )
        return True

    def _supervisors_with_lists(self, stated: StatedLists) -> Directory:
        given = self._all.reader.given("supervisors", "unlisted")
        supervisors = Directory.exactly(given.supervisor_index, "the supervisors")
        numbers = supervisors.find(stated.table, stated.owners)
        rankers = supervisors.name_index.named(numbers[numbers != UNKNOWN])
        given.check_rankers(rankers, stated.table.source, self._faults)
        return supervisors
