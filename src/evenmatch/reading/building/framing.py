"""Cuts a scheme's table out of its file, and finds the columns that it names."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from evenmatch.core.errors import InputError, did_you_mean
from evenmatch.core.words import listing
from evenmatch.reading.building.skipping import (
    TITLES,
    Skip,
    comment_rows,
    outside_range,
    repeated_headers,
    skipped,
)
from evenmatch.reading.building.stacks import nth_table
from evenmatch.reading.scheme.keys import ANY, NO_HEADER, Source
from evenmatch.reading.scheme.values import Column, Value
from evenmatch.reading.tables.cells import name_key, tidy
from evenmatch.reading.tables.table import BLANK, Cells, Table

JOINT = " - "
#: As a separator, it stands for the space before a last number.
BEFORE_NUMBER = " #"
#: A pattern, and how often it splits a line. A colon follows the name, and may be in a choice.
_SPLITS = {" ": (" ", 0), ":": (r" ?:(?: |$)", 1), BEFORE_NUMBER: (r" (?=[\d.,]+$)", 1)}


@dataclass(frozen=True)
class Frame:
    """A table under its header."""

    table: Table
    #: By column, the parts of a heading that was joined from several rows.
    parts: Mapping[int, tuple[str, ...]] = field(default_factory=dict)
    #: The columns that chose its rows.
    filters: tuple[int, ...] = ()

    @cached_property
    def _by_heading(self) -> dict[str, list[int]]:
        found: defaultdict[str, list[int]] = defaultdict(list)
        for column, heading in self.table.headings.items():
            found[name_key(heading)].append(column)
        whole = set(found)
        for column, parts in self.parts.items():
            for key in {*map(name_key, (*parts, " ".join(parts)))} - whole:
                found[key].append(column)
        return dict(found)

    def column(self, named: Column) -> int:
        table = self.table
        if isinstance(named, int):
            if named > len(table.filled):
                raise InputError(
                    f"{table.source} has no column {named}. Count from 1 to {len(table.filled)}."
                )
            return named - 1
        found = self._by_heading.get(name_key(tidy(named)), [])
        if len(found) > 1:
            raise InputError(
                f"{table.source}: the columns {listing([c + 1 for c in found])} are all headed "
                f"{named!r}. Give the number of the one that is meant."
            )
        if not found:
            known = list(table.headings.values())
            raise InputError(
                f"{table.source} has no column headed {named!r}."
                + (did_you_mean(named, known) or f" It has {listing(known) or 'no header'}.")
            )
        return found[0]

    def columns(self, named: Iterable[Column | None] | None) -> list[int]:
        return [self.column(item) for item in named or () if item is not None]

    def beside(self, cells: Cells, named: Column | None) -> Cells | None:
        """That column's cells on the same rows, if one is named."""
        return None if named is None else self.table.at(cells.row, self.column(named))

    def is_pattern(self, named: Column | None) -> bool:
        """A * may also be a heading's own, as where a form marks what must be answered."""
        has_star = isinstance(named, str) and ANY in named
        return has_star and name_key(tidy(str(named))) not in self._by_heading

    def matching(
        self, named: Column, taken: Collection[int] = (), may_be_empty: bool = False
    ) -> dict[int, str]:
        """The columns that a heading with a * stands for, each with the text in its stead."""
        table = self.table
        if not self.is_pattern(named):
            return {(column := self.column(named)): table.headings.get(column, "")}
        if named == ANY:
            return {c: table.headings.get(c, "") for c in table.columns if c not in taken}
        start, _, end = (re.escape(part) for part in tidy(str(named)).partition(ANY))
        form = re.compile(f"{start}(.{'*' if may_be_empty else '+'}){end}", re.IGNORECASE)
        found = {
            column: fit[1].strip()
            for column, heading in table.headings.items()
            if column not in taken and (fit := form.fullmatch(heading))
        }
        if not found:
            known = listing(list(table.headings.values())) or "no header"
            raise InputError(f"{table.source} has no heading like {named!r}. It has {known}.")
        return found

    def name_of(self, column: int) -> Column:
        """How a scheme had best name it."""
        heading = self.table.headings.get(column, "")
        return heading if self._by_heading.get(name_key(heading)) == [column] else column + 1

    def names_of(self, columns: Iterable[int]) -> tuple[Column, ...]:
        return tuple(map(self.name_of, columns))

    def shown(self, column: int) -> str:
        heading = self.table.headings.get(column)
        return repr(heading) if heading else str(column + 1)


def framed(table: Table, source: Source, skips: list[Skip]) -> Frame:
    """The rows that it leaves out are added to `skips`."""
    table = _cut_out(table, source, skips)
    top = _top(table, source)
    frame = _under_header(table, _header_rows(table, source), source, skips)
    table = frame.table
    if source.rows and not source.transpose:
        outside = np.setdiff1d(outside_range(table, source.rows, top), table.header.row)
        table = skipped(table, outside, _range_in_words(source.rows), skips)
    if mark := source.comment:
        table = skipped(table, comment_rows(table, mark), f"beginning with {mark!r}", skips)
    table = skipped(table, repeated_headers(table), "with the header again", skips)
    for column in frame.columns(source.fill_down):
        table = _filled_down(table, column)
    frame = replace(frame, table=table)
    for conditions, is_wanted in ((source.where, True), (source.unless, False)):
        for named, values in (conditions or {}).items():
            frame = _filtered(frame, named, values, is_wanted, skips)
    return frame


def cut_out(table: Table, source: Source) -> Table:
    """All that comes before the header is known."""
    return _cut_out(table, source, [])


def keys_of(values: Iterable[Value] | None) -> set[str]:
    """What the cells that hold these values have in common."""
    return {name_key(tidy(str(value))) for value in values or ()}


def _cut_out(table: Table, source: Source, skips: list[Skip]) -> Table:
    for separator in source.separator or ():
        table = table.split_again(*_SPLITS.get(separator, (f" ?{re.escape(separator)} ?", 0)))
    if source.table:
        others = np.setdiff1d(table.row_starts.row, nth_table(table, source.table).row_starts.row)
        table = skipped(table, others, f"outside table {source.table}", skips)
    if not source.transpose:
        return table
    if source.rows:
        outside = outside_range(table, source.rows, _top(table, source))
        table = skipped(table, outside, _range_in_words(source.rows), skips)
    return table.turned()


def _top(table: Table, source: Source) -> int:
    """In one of several tables, rows count from its own top."""
    return int(table.cells.row[0]) if source.table else 0


def _range_in_words(ends: Sequence[int]) -> str:
    return "above the answers" if len(ends) == 1 else "above or below the answers"


def _header_rows(table: Table, source: Source) -> list[int]:
    if source.header is None:
        return [int(table.cells.row[0])]
    if source.header == NO_HEADER:
        return []
    rows = [_top(table, source) + row - 1 for row in source.header]
    for row in rows:
        if len(table.row_cells(row).code) == 0:
            raise InputError(
                f"{table.source}: {table.row_word} {row + 1} is empty, so it is no header. Give "
                f"the number of the {table.row_word} that has the headings."
            )
    return rows


def _under_header(table: Table, rows: list[int], source: Source, skips: list[Skip]) -> Frame:
    if not rows:
        return Frame(table.under_empty_header())
    start, end = table.starts_of([rows[-1], rows[-1] + 1])
    titles = np.setdiff1d(table.cells.row[:start], rows)
    if source.table and len(table.header.code) == 1:  # a table in a stack is known by its title
        titles = titles[titles != table.header.row[0]]
    skips.append(Skip(table, titles, TITLES))
    if len(rows) == 1 and not source.shift_header:
        return Frame(table.only(slice(start, None)) if start else table)
    parts = _heading_parts(table, rows, shift=int(bool(source.shift_header)))
    table, codes = table.with_texts([JOINT.join(texts) for texts in parts.values()])
    header = Cells(np.full(len(parts), rows[-1], np.int32), np.array([*parts], np.int32), codes)
    return Frame(replace(table, cells=header.plus(table.cells.take(slice(end, None)))), parts)


def _heading_parts(table: Table, rows: list[int], shift: int) -> dict[int, tuple[str, ...]]:
    """A heading above others reaches to the right, as a merged cell does."""
    lines = [
        {int(column) + shift: table.texts[code] for _, column, code in zip(*cells, strict=True)}
        for cells in map(table.row_cells, rows)
    ]
    parts, reaching = {}, [""] * len(lines)
    for column in sorted({column for line in lines for column in line}):
        own = [line.get(column, "") for line in lines]
        first = next(level for level, text in enumerate(own) if text)
        reaching[first:] = own[first:]
        parts[column] = tuple(dict.fromkeys(filter(None, reaching)))
    return parts


def _filled_down(table: Table, column: int) -> Table:
    cells = table.column(column)
    is_blank = cells.code == BLANK
    last_filled = np.maximum.accumulate(np.where(is_blank, 0, np.arange(len(is_blank))))
    repeated = cells.with_codes(cells.code[last_filled])
    added = repeated.take(is_blank & (repeated.code != BLANK))
    return replace(table, cells=table.cells.plus(added).in_reading_order())


def _filtered(
    frame: Frame, named: str, values: Sequence[Value], is_wanted: bool, skips: list[Skip]
) -> Frame:
    table = frame.table
    # A key in TOML is always text, even where it is a column's number.
    is_number = named.isdecimal() and int(named) > 0 and named not in table.headings.values()
    column = frame.column(int(named) if is_number else named)
    cells, keys = table.column(column), keys_of(values)
    held = {code: table.texts[code] for code in table.distinct_codes(cells)}
    has_value = np.isin(cells.code, [code for code in held if name_key(held[code]) in keys])
    heading = repr(table.headings[column]) if column in table.headings else f"column {column + 1}"
    condition = f"{' or '.join(map(repr, values))} under {heading}"
    if is_wanted and not has_value.any():
        texts = list(held.values())
        hint = did_you_mean(values[0], texts) if values else ""
        raise InputError(
            f"{table.source} has no {table.row_word} with {condition}."
            + (hint or f" It has {listing(texts) or 'none at all'}.")
        )
    why = f"{'without' if is_wanted else 'with'} {condition}"
    table = skipped(table, cells.row[has_value != is_wanted], why, skips)
    return replace(frame, table=table, filters=(*frame.filters, column))
