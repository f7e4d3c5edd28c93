"""Of someone's several rows, the one that counts."""

from collections import defaultdict
from functools import cached_property

import numpy as np

from evenmatch.core.arrays import Ints
from evenmatch.core.words import count, listing
from evenmatch.reading import headings
from evenmatch.reading.building.framing import Frame
from evenmatch.reading.building.moments import day_first_or_not, moment_of
from evenmatch.reading.questions import Answer, Question
from evenmatch.reading.report import Report
from evenmatch.reading.scheme.keys import Block
from evenmatch.reading.tables.table import BLANK, Cells, Table

_TITLE = "Someone has two rows. Which one counts?"
_MANY_REPEATS = 10


class Submissions:
    """Here a row is an index into `names`."""

    def __init__(self, frame: Frame, names: Cells, block: Block) -> None:
        self._frame, self._table, self._names, self._block = frame, frame.table, names, block
        keys, by_name = frame.table.texts.keys[names.code], defaultdict(list)
        for row in np.flatnonzero((np.bincount(keys)[keys] > 1) & (keys != BLANK)).tolist():
            by_name[keys[row]].append(row)
        #: The rows of each name that has several.
        self._groups: list[list[int]] = list(by_name.values())
        self._times = frame.beside(names, block.time) if self._groups else None

    @property
    def used_columns(self) -> list[int]:
        return self._frame.columns([self._block.time]) if self._groups else []

    def settled(self, report: Report) -> tuple[Table, Cells]:
        """The table and the names, with one row for each."""
        table, names = self._table, self._names
        if not self._groups:
            return table, names
        if self._block.latest == "keep-all":
            return self._all_kept(report)
        is_kept, notes, unclear = np.ones(len(names.row), np.bool_), [], []
        for rows in self._groups:
            candidates = self._candidates(rows)
            if len({*candidates}) != 1:
                unclear.append(rows)
            latest = (candidates or rows)[-1]
            is_kept[rows], is_kept[latest] = False, True
            notes.append(self._note(rows, latest))
        if unclear:
            report.faults.add(self._question(unclear))
        elif (column := self._telling_column()) is not None:
            report.faults.add(self._namesakes_question(column))
        rest = f"{table.source}: so did {{}} more people. In all, {self._loss} were left out."
        report.note_each(notes, len(notes), rest)
        return table.without_rows(names.row[~is_kept]), names.take(is_kept)

    @property
    def _loss(self) -> str:
        return count(sum(len(rows) - 1 for rows in self._groups), self._table.row_word)

    def _shown(self, row: int) -> str:
        return f"{self._table.row_word} {self._names.row[row] + 1}"

    def _note(self, rows: list[int], kept: int) -> str:
        table, names = self._table, self._names
        others = listing([int(names.row[row]) + 1 for row in rows if row != kept])
        which = "first" if self._block.latest == "first-row" else "latest"
        return (
            f"{table.source}: {table.text(names, kept)!r} answered {len(rows)} times. Kept the "
            f"{which}, in {self._shown(kept)}, and not {table.row_word} {others}."
        )

    def _all_kept(self, report: Report) -> tuple[Table, Cells]:
        table, names = self._table, self._names
        rows = (row for group in self._groups for row in group)
        texts = {row: f"{table.text(names, row)} ({self._shown(row)})" for row in rows}
        kept = listing(list(texts.values()))
        report.notes.append(f"{table.source}: kept {kept} as different people.")
        return table.rewritten(names, texts)

    def _candidates(self, rows: list[int]) -> list[int]:
        """The latest, for each order that the dates may have; nothing, if it cannot be known."""
        if self._block.latest == "first-row":
            return rows[:1]
        if self._block.latest == "last-row":
            return rows[-1:]
        if self._times is None:
            return rows[-1:] if self._are_one_persons(rows) else []
        candidates = []
        for day_first in self._date_orders:
            moments = [moment_of(self._table.text(self._times, row), day_first) for row in rows]
            if None in moments:
                return []
            candidates.append(max(zip(moments, rows, strict=True))[1])
        return candidates

    def _are_one_persons(self, rows: list[int]) -> bool:
        """They all have a mark, which would have told namesakes apart; or they say the same."""
        if any(codes[rows].all() for codes in self._marks):
            return True
        table, keys = self._table, self._table.texts.keys
        cells = (table.row_cells(self._names.row[row]) for row in rows)
        return len({(keys[own.code].tobytes(), own.column.tobytes()) for own in cells}) == 1

    @cached_property
    def _marks(self) -> list[Ints]:
        block = self._block
        columns = self._frame.columns([*(block.id or ()), block.number, block.email])
        return [self._table.column(column).code for column in columns]

    @cached_property
    def _date_orders(self) -> list[bool]:
        if self._block.latest or self._times is None:
            return [self._block.latest == "day-first"]
        codes = self._table.distinct_codes(self._times)
        return day_first_or_not(self._table.texts[code] for code in codes)

    def _telling_column(self) -> int | None:
        """A fact about people, such as their class, on which most repeated names disagree."""
        if len(self._groups) < _MANY_REPEATS or self._block.latest or self._marks:
            return None
        for column, heading in self._table.headings.items():
            if headings.is_attribute(heading) and not headings.is_time(heading):
                keys = self._table.texts.keys[self._table.column(column).code]
                differing = sum(len({*keys[rows].tolist()} - {BLANK}) > 1 for rows in self._groups)
                if 2 * differing > len(self._groups):
                    return column
        return None

    def _namesakes_question(self, column: int) -> Question:
        about = (
            f"{self._table.source}: {len(self._groups):,} names are repeated, and most of them "
            f"with different answers under {self._frame.shown(column)}."
        )
        orders = ("day-first" if is_day else "month-first" for is_day in self._date_orders)
        latest = f"The latest counts, with dates read {{}}, which leaves out {self._loss}"
        answers = [Answer({"latest": "keep-all"}, "They are different people, and all are kept")]
        answers += [Answer({"latest": order}, latest.format(order)) for order in orders]
        return Question.of(_TITLE, about, answers)

    def _question(self, unclear: list[list[int]]) -> Question:
        table, names, rows, word = self._table, self._names, unclear[0], self._table.row_word
        if by_order := self._candidates(rows):
            why = "which is later depends on whether the day or the month comes first"
            answers = [
                self._answer("day-first", "The later: dates are day, then month", by_order[0]),
                self._answer("month-first", "The later: dates are month, then day", by_order[1]),
            ]
        else:
            why = "no time or email tells whether that is one person"
            if self._times is not None:
                why = "a time of theirs cannot be read"
            counts = f"{word} counts, which leaves out {self._loss}"
            answers = [
                self._answer("last-row", f"The last {counts}", rows[-1]),
                self._answer("first-row", f"The first {counts}", rows[0]),
                Answer({"latest": "keep-all"}, "They are different people, and all are kept"),
            ]
        about = (
            f"{table.where(names, rows[-1])}: {table.text(names, rows[-1])!r} is repeated from "
            f"{self._shown(rows[0])}, and {why}."
        )
        if len(unclear) > 1:
            about += f" So it is for {count(len(unclear) - 1, 'more name')}."
        return Question.of(_TITLE, about, answers)

    def _answer(self, latest: str, words: str, row: int) -> Answer:
        codes = self._table.row_cells(self._names.row[row]).code.tolist()
        cells = listing([self._table.texts[code] for code in codes], 6, str)
        return Answer({"latest": latest}, words, f"{self._shown(row).capitalize()}: {cells}")
