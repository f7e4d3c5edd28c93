"""Several tables in one sheet: one under another, side by side, or mixed row by row."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from evenmatch.core.errors import InputError
from evenmatch.reading import headings
from evenmatch.reading.building.stacks import stacked_tables
from evenmatch.reading.guessing.first_row import first_row_is_data
from evenmatch.reading.guessing.headers import starts, top_of
from evenmatch.reading.guessing.hints import Context, Doubt, keys_in
from evenmatch.reading.guessing.layouts.pair_roles import plain_roles
from evenmatch.reading.guessing.names import is_headed_as_names, name_candidates, name_columns
from evenmatch.reading.guessing.profile import Profile, share_of
from evenmatch.reading.guessing.readings import Reading
from evenmatch.reading.guessing.titles import is_header
from evenmatch.reading.guessing.weighing import profile_of, readings_of
from evenmatch.reading.scheme.keys import Block
from evenmatch.reading.tables.cells import name_key
from evenmatch.reading.tables.table import Table

_MOST_PARTS, _MOST_COLUMNS = 60, 300
_PIECES = re.compile(r"[;,|\[\]]")


@dataclass(frozen=True, eq=False)
class Part:
    """Some of a file that may hold one side's lists."""

    #: The whole sheet.
    table: Table
    block: Block
    #: Its sheet's name, its title, or the answer that its rows share.
    label: str

    @property
    def where(self) -> str:
        return self.table.source + (f", table {self.block.table}" if self.block.table else "")

    @cached_property
    def profile(self) -> Profile:
        start = starts(self.table, self.block, Context())
        return profile_of(
            self.table, start.bare if start.has_header is False else start.headed, Context()
        )

    @cached_property
    def _reading(self) -> Reading | None:
        found = readings_of(self.table, self.block, Context()) if self.view.columns[1:] else []
        return found[0] if found else None

    @property
    def points(self) -> float:
        """The evidence that it holds lists."""
        return self._reading.points if self._reading else 0

    @cached_property
    def view(self) -> Table:
        """Only its own cells."""
        if not (self.block.table or self.block.where or self.block.unused):
            return self.table
        table = self.profile.frame.table
        is_own = ~np.isin(table.cells.column, list(self.profile.taken))
        return table.only(is_own) if is_own.any() else table

    @cached_property
    def name_columns(self) -> tuple[int, ...]:
        """Where people choose each other, their names share the choices' vocabulary."""
        profile = self.profile
        if self.block.name:
            return tuple(profile.frame.columns(self.block.name))
        if self.block.table and self._reading and self._reading.layout == "choices":
            return _likeliest_names(profile, self._reading.columns)
        worded = [column for column in profile.columns[:_MOST_COLUMNS] if profile.words(column)]
        shared = [column for group in profile.groups(worded) for column in group]
        ways = dict.fromkeys(_likeliest_names(profile, taken) for taken in ((), shared))
        if len(ways) == 1:
            return next(iter(ways))

        def chosen(columns: tuple[int, ...]) -> int:
            others = profile.vocabulary(column for column in shared if column not in columns)
            return len(others & _names_in(profile.table, columns))

        return max(ways, key=lambda way: (chosen(way), not {*way} & {*shared}))

    @cached_property
    def names(self) -> set[str]:
        """The keys of those whose rows it has."""
        return _names_in(self.profile.frame.table, self.name_columns)

    @property
    def joined_names(self) -> set[str]:
        """Those of its names that no one cell holds."""
        try:
            return self.names if self.name_columns[1:] else set()
        except InputError:  # it is said when this part's turn comes
            return set()

    @cached_property
    def mentions(self) -> set[str]:
        """The keys of all else that it names: in cells, and above cells."""
        profile, table = self.profile, self.profile.frame.table
        columns = [c for c in profile.columns if c not in self.name_columns and table.filled[c]]
        texts = [table.texts[code] for code in table.distinct_codes(table.within(columns))[:20_000]]
        texts += map(profile.heading, columns)
        return {name_key(p.strip()) for text in texts for p in (text, *_PIECES.split(text))} - {""}

    def refers_to(self, other: "Part") -> bool:
        named = len(self.mentions & other.names)
        return (
            named > 0
            and (named >= 0.3 * len(other.names) or 2 * named >= len(self.mentions))
            and share_of(self.names, other.names) < 0.5
        )


def _likeliest_names(profile: Profile, taken: Collection[int]) -> tuple[int, ...]:
    try:
        return name_columns(profile, Context(), taken) or tuple(profile.columns[:1])
    except Doubt:
        return tuple(name_candidates(profile, Context(), taken)[:1])


def _names_in(table: Table, columns: tuple[int, ...]) -> set[str]:
    return keys_in(*table.joined(columns)) - {""} if columns and len(table.rows) else set()


def split(part: Part) -> list[Part]:
    """The part itself, if it is one table."""
    if part.table.whole or part.block.given().keys() - {"file", "sheet", "encoding", "latest"}:
        return [part]
    return _stacked(part) or _mixed(part) or _side_by_side(part) or [part]


def _stacked(part: Part) -> list[Part]:
    """An empty row alone parts nothing: each table must have a header, or be the other's side."""
    stack = stacked_tables(part.table)
    if not 1 < len(stack) <= _MOST_PARTS:
        return []
    parts: list[Part] = []
    tops: list[Table] = []
    for number, table in enumerate(stack, 1):
        below = top_of(table).without_titles([])
        if len(below.rows) == 0 or len(below.columns) < 2:
            if parts and len(table.columns) > 1:
                return []
            continue
        if len(below.rows) == 1 and any(
            map(headings.is_known, below.without_header().headings.values())
        ):
            return []  # the first two rows of a header
        has_title = below.cells.row[0] > table.cells.row[0]
        label = next(iter(table.headings.values())) if has_title else str(number)
        parts.append(Part(part.table, replace(part.block, table=number), label))
        tops.append(below)
    if len({each.label for each in parts}) < len(parts):
        parts = [replace(each, label=str(each.block.table)) for each in parts]
    are_sides = len(parts) == 2 and all(
        len(a.mentions & b.names) > 1 and a.refers_to(b) for a, b in (parts, parts[::-1])
    )
    are_headed = len(parts) > 1 and all(_has_own_header(top, tops[0]) for top in tops)
    return parts if are_sides or are_headed else []


def _has_own_header(table: Table, first: Table) -> bool:
    """Below the first table, it repeats that one's header, is worded as one, or heads numbers."""
    if not is_header(table) or first_row_is_data(table, Context()) is not False:
        return False
    codes = table.header.code[1:] if len(table.header.code) > 1 else table.header.code
    if table is first or np.isin(codes, first.header.code).all():
        return True
    if np.isin(codes, first.body.code).any():
        return False
    tests = headings.is_known, headings.mentions_choice, headings.is_capacity
    is_worded = any(test(text) for test in tests for text in table.headings.values())
    columns = table.header.column[-len(codes) :]
    heads_numbers = table.texts.is_word[codes] & (table.numerals[columns] > table.words[columns])
    return is_worded or 2 * heads_numbers.sum() > len(codes)


def _mixed(part: Part) -> list[Part]:
    """Both sides fill in one form, and a column says who is which."""
    profile, frame = part.profile, part.profile.frame
    is_form = profile.headings and not plain_roles(profile.headings)
    if not is_form or len(profile.columns) > _MOST_COLUMNS or profile.height < 4:
        return []
    kinds = [c for c in profile.columns if profile.filled(c) == profile.height]
    kinds = [column for column in kinds if profile.distinct(column) == 2]
    if not kinds or share_of(part.names, part.mentions) < 0.3:
        return []
    source = replace(profile.source, name=frame.names_of(part.name_columns))
    for column in kinds:
        texts = (profile.texts[code] for code in frame.table.column(column).code.tolist())
        parts = [
            Part(part.table, replace(source, where={str(frame.name_of(column)): (text,)}), text)
            for text in {name_key(text): text for text in texts}.values()
        ]
        if len(parts) == 2 and all(_choose_across(a, b) for a, b in (parts, parts[::-1])):
            return parts
    return []


def _choose_across(first: Part, second: Part) -> bool:
    own, other = (len(first.mentions & part.names) for part in (first, second))
    return other > 0 and 5 * own <= other


def _side_by_side(part: Part) -> list[Part]:
    """A run of columns, from a name on, comes again: as for a second child."""
    profile = part.profile
    if len(profile.columns) > _MOST_COLUMNS:
        return []
    forms = {
        c: re.sub(r"\d+", "#", headings.plain(text), count=1)
        for c, text in profile.headings.items()
    }
    for first in (c for c in forms if profile.words(c) and profile.is_distinct(c)):
        is_names = (
            headings.mentions_name(forms[first])
            or is_headed_as_names(profile, first)
            or headings.is_person(forms[first].replace("#", ""))
        )
        again = [
            c for c in forms if c >= first and forms[c] == forms[first] and profile.is_distinct(c)
        ]
        widths = {b - a for a, b in pairwise(again)}
        if (
            is_names
            and len(widths) == 1
            and (width := widths.pop()) > 1
            and profile.share_in(again[1:], again[:1]) < 0.5
        ):
            return list(_runs(part, again, width))
    return []


def _runs(part: Part, firsts: list[int], width: int) -> Iterator[Part]:
    profile, frame = part.profile, part.profile.frame
    for number, first in enumerate(firsts, 1):
        others = [
            c
            for c in profile.columns
            if firsts[0] <= c < firsts[-1] + width and not first <= c < first + width
        ]
        if profile.filled(first):
            source = replace(
                profile.source, name=frame.names_of([first]), unused=frame.names_of(others)
            )
            yield Part(part.table, source, str(number))
