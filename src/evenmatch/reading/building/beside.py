"""The columns beside the people's lists that state rules."""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any

from evenmatch.core.errors import InputError
from evenmatch.reading.building.framing import Frame
from evenmatch.reading.building.rule_headings import stem
from evenmatch.reading.scheme.keys import ANY, FromColumn, FromColumns, Merit, sources_in
from evenmatch.reading.scheme.merit_words import ROW_ORDER, meanings
from evenmatch.reading.scheme.values import Column
from evenmatch.reading.tables.cells import name_key, tidy


def named_beside(rules: Mapping[str, Any]) -> tuple[Column, ...]:
    found: list[Column] = []
    for source in (source for value in rules.values() for source in sources_in(value)):
        if isinstance(source, FromColumn):
            found.append(source.column)
        elif isinstance(source, FromColumns):
            found += source.column
        elif isinstance(source, Merit):
            found += (column for named in source.column for column, _ in meanings(named))
    return tuple(found)


def column_of(frame: Frame, named: Column) -> int:
    """A form's questions are long, so the first words of one will do."""
    try:
        return frame.column(named)
    except InputError:
        if len(fitting := _starting_with(frame, named)) != 1:
            raise
        return fitting[0]


def merit_column(frame: Frame, named: Column) -> int | None:
    """None for the order of the rows, unless a column is headed so."""
    is_order = named == ROW_ORDER and not columns_beside(frame, [named])
    return None if is_order else column_of(frame, named)


def columns_of(frame: Frame, named: Column) -> list[int]:
    """As `column_of`; or all that fit a *, or that differ only in a number, as Friend 1 and 2."""
    try:
        return [column_of(frame, named)]
    except InputError:
        if frame.is_pattern(named) and named != ANY:
            return list(frame.matching(named, may_be_empty=True))
        texts = frame.table.headings
        starting = {stem(texts[c]) for c in _starting_with(frame, named)}
        stems = starting if len(starting) == 1 else {stem(str(named))}
        series = [column for column, text in texts.items() if stem(text) in stems - {""}]
        if not series or (not starting and re.search(r"\d", str(named))):
            raise
        return series


def _starting_with(frame: Frame, named: Column) -> list[int]:
    if not isinstance(named, str) or not named.strip():
        return []
    start = re.compile(rf"{re.escape(name_key(tidy(named)))}(?!\w)")
    return [c for c, text in frame.table.headings.items() if start.match(name_key(text))]


def columns_beside(frame: Frame, named: Iterable[Column]) -> list[int]:
    """Those that this table has. Each rule says what it lacks."""
    found = []
    for each in named:
        with suppress(InputError):
            found += columns_of(frame, each)
    return found
