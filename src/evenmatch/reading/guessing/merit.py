"""Finds the columns of merit, and which end of each is best."""

from dataclasses import replace
from typing import Any

import numpy as np

from evenmatch.reading import headings
from evenmatch.reading.building.beside import columns_beside, merit_column
from evenmatch.reading.building.dates import is_date
from evenmatch.reading.building.framing import Frame
from evenmatch.reading.guessing.blocks import Guess
from evenmatch.reading.guessing.hints import Doubt, Option
from evenmatch.reading.guessing.numbers import TITLE, WORDS, kind_by_heading
from evenmatch.reading.guessing.rankings import is_ranking
from evenmatch.reading.scheme.keys import MERIT_SCALES, Merit
from evenmatch.reading.scheme.merit_words import BEST, ROW_ORDER, as_flags, meanings
from evenmatch.reading.scheme.values import Column
from evenmatch.reading.tables.cells import is_time

#: A spreadsheet's count of days has been above this since 1954.
_LEAST_SERIAL = 20_000


def names_a_column(merit: Merit, frame: Frame) -> bool:
    return any(_is_in(frame, _meaning(frame, named)[0]) for named in merit.column)


def _is_in(frame: Frame, named: Column) -> bool:
    return named == ROW_ORDER or bool(columns_beside(frame, [named]))


def _meaning(frame: Frame, named: Column) -> tuple[Column, dict[str, Any]]:
    ways = list(meanings(named))
    return next((way for way in ways if _is_in(frame, way[0])), ways[-1])


def settled_merit(merit: Merit, frame: Frame, numbers: str | None, wants_scores: bool) -> Merit:
    """`numbers` is the flag, which can speak only for a lone column of numbers."""
    names: dict[int | None, Column] = {}
    written: dict[int | None, str] = {}
    typed: dict[int | None, str | None] = {}
    # A column may come twice, as when an answer's flags are added to those that raised it.
    for text, scale in zip(merit.column, merit.scale or [""] * len(merit.column), strict=True):
        named, keys = _meaning(frame, text)
        names.setdefault(column := merit_column(frame, named), named)
        written[column] = scale
        typed[column] = keys.pop("scale", typed.get(column))
        merit = replace(merit, **keys)
    numeric = [c for c in names if c is not None and not frame.table.mostly(c, is_date)]
    is_lone, scales = len(numeric) == 1, []
    for column in names:
        said = typed[column] or (numbers if numeric == [column] else None) or written[column]
        if not said and column is not None and column in numeric:
            said = _of_numbers(frame, column, is_lone, wants_scores and len(names) == 1)
        scales.append(said or "earliest" * (column is None or _says_when(frame, column)))
    merit = replace(merit, column=tuple(names.values()), scale=tuple(scales))
    for at, column in enumerate(names):
        if column is not None and not scales[at]:
            raise _doubt(merit, at, frame, column, column in numeric)
    return merit


def _of_numbers(frame: Frame, column: int, is_lone: bool, wants_scores: bool) -> str:
    """Nothing, if neither the heading nor the numbers tell."""
    table, heading = frame.table, frame.table.headings.get(column, "")
    if kind := kind_by_heading(heading) or "scores" * wants_scores:
        return kind
    values = table.texts.numbers[table.column(column).code]
    values = values[~np.isnan(values)]
    if headings.is_time(heading) and (values > _LEAST_SERIAL).all():
        return "earliest"
    # Beside other numbers, 1 2 2 3 is as likely an interview's marks.
    is_count = is_ranking(np.zeros(len(values), np.int64), values, may_tie=is_lone).all()
    return "ranks" * bool(is_count and 2 * len(np.unique(values)) >= len(values))


def _says_when(frame: Frame, column: int) -> bool:
    """As against a date of birth."""
    table = frame.table
    is_headed = headings.is_time(table.headings.get(column, "")) and table.mostly(column, is_date)
    return is_headed or table.mostly(column, is_time)


def _doubt(merit: Merit, at: int, frame: Frame, column: int, is_numeric: bool) -> Doubt:
    scales, under = MERIT_SCALES[:2] if is_numeric else MERIT_SCALES[2:], frame.shown(column)
    by_numbers = is_numeric and len(merit.column) == 1
    options = [
        Option(WORDS[scale], {"numbers": scale})
        if by_numbers
        else Option(f"Under {under}, the {BEST[scale]} is best", as_flags(merit, at, scale))
        for scale in scales
    ]
    if is_numeric:
        about = f"{frame.table.source}: the numbers under {under} could be ranks or scores."
        return Doubt(TITLE, about, options)
    about = f"{frame.table.source}: under {under}, the earliest or the latest could be best."
    return Doubt("Is an early time good, or a late one?", about, options)


def with_time(guess: Guess, merit: Merit) -> Guess:
    """A timestamp that is the merit still says which of someone's rows is the latest."""
    block, frame = guess.block, guess.profile.frame
    if block.time or block.name_from or not block.name:
        return guess
    columns = columns_beside(frame, merit.column)
    times = [c for c in columns if frame.table.words[c] and _says_when(frame, c)]
    return guess._replace(block=replace(block, time=frame.name_of(times[0]))) if times else guess
