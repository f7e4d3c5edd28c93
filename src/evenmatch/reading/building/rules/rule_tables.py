"""A rule's own table: its header, if it has one, and its column of people or of places."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from itertools import permutations

import numpy as np

from evenmatch.core.arrays import Ints
from evenmatch.core.errors import InputError, did_you_mean
from evenmatch.core.words import listing
from evenmatch.reading import headings
from evenmatch.reading.building import rule_headings
from evenmatch.reading.building.answers import refuse_errors
from evenmatch.reading.building.beside import columns_of
from evenmatch.reading.building.framing import Frame
from evenmatch.reading.building.rules.answers import Answers, with_lines
from evenmatch.reading.building.rules.source import Known
from evenmatch.reading.building.skipping import repeated_headers
from evenmatch.reading.directory import UNKNOWN
from evenmatch.reading.scheme.keys import InFile
from evenmatch.reading.tables.table import MOST_TITLE_ROWS, Cells, Table

Test = Callable[[str], object]
_MOST_TO_JOIN, _MOST_COLUMNS, _ROWS_TO_TRY = 6, 200, 200


@dataclass(frozen=True)
class RuleTable:
    table: Table
    source: InFile
    known: Known

    @classmethod
    def under_header(
        cls, table: Table, source: InFile, known: Known, is_data: Test, names: Collection[object]
    ) -> "RuleTable":
        """The header is above the first row that `is_data`, and is no slip for one of `names`."""
        above: list[list[str]] = []
        for row in table.row_starts.row[:MOST_TITLE_ROWS].tolist():
            texts = [
                with_lines(table, c) for c in table.row_cells(row).code[:_MOST_COLUMNS].tolist()
            ]
            joined = map(" ".join, permutations(texts[:_MOST_TO_JOIN], 2))
            if any(map(is_data, texts)) or any(map(is_data, joined)):
                break
            above.append(texts)
        at = _header_among(above, names)
        if at is None:
            return cls(table.under_empty_header(), source, known)
        below, titles = table, []
        for _ in range(at):
            titles.append(below.title_note())
            below = below.without_header()
        if not any(map(rule_headings.is_heading, above[at])):
            if _is_like_its_rows(below):
                return cls(table.under_empty_header(), source, known)
            if not any(map(rule_headings.bound_in, above[at])):
                titles.append(f"{table.source}: took {listing(above[at], 3)} for a header.")
        known.report.notes += titles + [f"{table.source} has only a header."] * (
            not len(below.rows)
        )
        return cls(below.without_rows(repeated_headers(below)), source, known)

    @classmethod
    def of_people(cls, source: InFile, known: Known) -> "RuleTable":
        names = known.people.name_index.names
        return cls.under_header(known.table(source), source, known, names_someone(known), names)

    @property
    def columns(self) -> list[int]:
        return [column for column in self.table.columns if self.table.filled[column]]

    def asked(self) -> list[int]:
        """The columns that the scheme names."""
        return [c for each in self.source.column or () for c in columns_of(Frame(self.table), each)]

    def heading(self, column: int) -> str:
        return self.table.headings.get(column, "")

    def headed(self, test: Test, columns: Iterable[int]) -> list[int]:
        return [column for column in columns if test(self.heading(column))]

    def shown(self, columns: Sequence[int]) -> str:
        return listing(columns, 10, Frame(self.table).shown)

    def texts(self, column: int) -> list[str]:
        """By row."""
        return [with_lines(self.table, code) for code in self.table.column(column).code.tolist()]

    def where(self, index: int, column: int) -> str:
        cell = Cells(self.table.rows[index : index + 1], np.array([column]), np.zeros(1, np.int32))
        return self.table.where(cell, 0)

    def hits(self, column: int, test: Test) -> tuple[int, int]:
        """How many of its first cells pass, and how many there are."""
        codes = self.table.within([column]).code[:_ROWS_TO_TRY].tolist()
        return sum(bool(test(with_lines(self.table, code))) for code in codes), len(codes)

    def all_are(self, column: int, test: Test) -> bool:
        passed, tried = self.hits(column, test)
        return passed == tried

    def use(self, columns: Collection[int]) -> None:
        """The others are noted."""
        refuse_errors(self.table, list(columns))
        self.known.report.mark_used(self.table, columns)
        self.known.report.note_unused(self.table, self.columns, self.shown)

    def refuse(self, problem: str) -> InputError:
        return InputError(f"{self.table.source}{problem}")

    def column_of(self, test: Test) -> int | None:
        """The one with most of the names. Small counts may be the numbers of places too."""

        def merit(column: int) -> tuple[object, ...]:
            heading, hits = self.heading(column), self.hits(column, test)[0]
            is_count = rule_headings.bound_in(heading) or headings.is_capacity(heading)
            is_other = is_count and not self.table.words[column]
            return hits > 0 and not is_other, headings.is_known(heading), hits

        best = max(self.columns[:_MOST_COLUMNS], key=merit, default=None)
        return best if best is not None and merit(best)[0] else None

    def owners(self, taken: Collection[int] = ()) -> tuple[list[int], list[str]]:
        """The column that says whose each row is, or two for a first and a last name."""
        is_known, tried = self.known.written.in_full, slice(_ROWS_TO_TRY)
        free = [
            column for column in self.columns if column not in (*taken, *self.asked())
        ] or self.columns
        free = [c for c in free if not rule_headings.asks_who(self.heading(c))] or free
        texts = {
            column: self.texts(column)
            for column in sorted(free, key=self._is_unlike_names)[:_MOST_TO_JOIN]
        }

        def names(way: Sequence[int], rows: slice) -> list[str]:
            parts = zip(*(texts[column][rows] for column in way), strict=True)
            return [" ".join(filter(None, each)) for each in parts]

        def merit(way: Sequence[int]) -> tuple[int, bool]:
            found = {name for name in names(way, tried) if is_known(name)}
            return len(found), len(way) == 1 and headings.is_known(self.heading(way[0]))

        ways = [*((column,) for column in texts), *permutations(texts, 2)]
        best = max(ways, key=lambda way: (merit(way)[0], -len(way), merit(way)[1]))
        return list(best), names(best, slice(None))

    def _is_unlike_names(self, column: int) -> bool:
        heading = self.heading(column)
        return not (headings.mentions_name(heading) or rule_headings.is_identity(heading))

    def persons(self, column: int, names: list[str]) -> Ints:
        found = (self.person(name, index, column) for index, name in enumerate(names))
        return np.fromiter(found, np.int32, len(names))

    def person(self, name: str, index: int, column: int) -> int:
        """UNKNOWN comes with a fault."""
        if len(people := self.known.written.in_full(name)) == 1:
            return people[0]
        return self.blame(name, people, index, column)

    def blame(self, name: str, people: Sequence[int], index: int, column: int) -> int:
        directory, faults = self.known.people, self.known.faults
        if (exact := directory.number_of(name)) != UNKNOWN:  # beside a namesake in brackets
            return exact
        problem = directory.not_found(name, faults) if name else _MISSING
        if people:
            could_be = listing([directory.name_index.names[person] for person in people], 4)
            problem = f"{name!r} fits {could_be}. Write one of those."
        faults.add(f"{self.where(index, column)}: {problem}")
        return UNKNOWN

    def place(self, name: str, index: int, column: int) -> str | int | None:
        """None comes with a fault."""
        places, faults = self.known.places, self.known.faults
        if (number := places.number_of(name)) != UNKNOWN:
            return places.name_index.names[number]
        problem = places.not_found(name, faults) if name else _MISSING
        faults.add(f"{self.where(index, column)}: {problem}")
        return None

    def answers(self, columns: Iterable[int], persons: Ints) -> list[Answers]:
        return [Answers(self.table, c, self.table.column(c), persons) for c in columns]


_MISSING = "the name is missing. Fill it in, or delete the row."


def _is_like_its_rows(table: Table) -> bool:
    """Whether a first row in unknown words may be a stranger's, and no header."""
    if not len(table.rows) or (len(table.columns) == 1 and not table.numerals.any()):
        return True
    for column, code in zip(table.header.column.tolist(), table.header.code.tolist(), strict=True):
        codes = table.within([column]).code
        is_count = table.texts.numbers[code] >= 0 and (table.texts.numbers[codes] > 1).any()
        if is_count or code in codes:
            return True
    return False


def _header_among(rows: list[list[str]], names: Collection[object]) -> int | None:
    """Of the widest rows, the last that is worded as a header, or else the first."""
    widest = [at for at, row in enumerate(rows) if len(row) == max(map(len, rows))]
    worded = [at for at in widest if any(map(rule_headings.is_heading, rows[at]))]
    # "Project 9" is worded as a heading, but may be a slip for "Project 8".
    plain = [at for at in worded if any(map(headings.is_known, rows[at]))]
    for at in [*plain[::-1], *worded[::-1], *widest[:1]]:
        if at in plain or not any(did_you_mean(text, names) for text in rows[at][:2]):
            return at
    return None


def names_someone(known: Known) -> Test:
    return lambda text: any(people for _, people in known.written.mentions(text, is_loose=False))


def names_place(known: Known) -> Test:
    return lambda text: known.places.number_of(text) != UNKNOWN
