"""A row for each name, with the first choice, the second choice and so on in columns."""

import re
from collections import Counter
from typing import NamedTuple

import numpy as np

from evenmatch.core.errors import InputError
from evenmatch.files.layouts.sheet import (
    Context,
    Layout,
    Sheet,
    capacity_column,
    minimum_columns,
    name_column,
)
from evenmatch.files.table import Table

_ORDINALS = (
    "first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth".split()
)
_TURN = re.compile(rf"(\d+)(st|nd|rd|th)?|(?<![a-z])({'|'.join(_ORDINALS)})(?![a-z])")
_CHOICE_WORD = re.compile(
    r"(?<![a-z])(choices?|pref(erence)?s?|picks?|rank|priority|wish|choix|v(oe|œ)u|opci[oó]n"
    r"|keuze|scelta)(?![a-z])|wahl|wunsch"
)


class _Heading(NamedTuple):
    column: int
    #: The number in it, and its text without that number.
    turn: int
    pattern: str
    #: Whether it could only head a choice: "Choice 2" or "2nd", but not "Project 2".
    is_plain: bool


def _numbered_headings(table: Table) -> list[_Heading]:
    headings = []
    for column, text in table.headings.items():
        text = text.casefold()
        # "Pick 3 projects [2nd choice]" counts by its last number, and "1st choice 2026" does not.
        found = [f for f in _TURN.finditer(text) if len(f[0]) < 10]
        if turn := next((f for f in reversed(found) if f[2] or f[3]), found[-1] if found else None):
            number = int(turn[1]) if turn[1] else _ORDINALS.index(turn[3]) + 1
            pattern = f"{text[: turn.start()]}#{text[turn.end() :]}"
            is_plain = bool(_CHOICE_WORD.search(text)) or (pattern == "#" and not text.isdigit())
            headings.append(_Heading(column, number, pattern, is_plain))
    return headings


def _candidates(table: Table, context: Context) -> list[_Heading]:
    """The columns that may hold choices, with the likelier first where two share a number."""
    headings = _numbered_headings(table)
    if not any(heading.is_plain for heading in headings):
        # "Project 1" over numbers is a matrix; over names it is a choice.
        columns = [heading.column for heading in headings]
        over_names = 2 * table.words[columns].sum() > table.filled[columns].sum()
        if not over_names and context.layout is None:
            headings = []
    else:
        headings = [heading for heading in headings if heading.is_plain]
    sizes = Counter(heading.pattern for heading in headings)
    headings = [h for h in headings if h.is_plain or sizes[h.pattern] > 1 or len(sizes) == 1]
    if headings:
        return sorted(headings, key=lambda h: (h.turn, -sizes[h.pattern], len(h.pattern)))
    worded = [c for c, text in table.headings.items() if _CHOICE_WORD.search(text.casefold())]
    return [_Heading(column, turn, "", True) for turn, column in enumerate(worded)]


def _recognises(table: Table, context: Context) -> bool:
    columns = [heading.column for heading in _candidates(table, context)]
    names = name_column(table, taken=columns)
    return bool(columns) and names is not None


def _read(table: Table, context: Context) -> Sheet:
    candidates = _candidates(table, context)
    by_turn = {heading.turn: heading.column for heading in reversed(candidates)}
    columns = [by_turn[turn] for turn in sorted(by_turn)]
    names = name_column(table, taken=[heading.column for heading in candidates])
    assert names is not None
    capacities = capacity_column(table, context, names)
    used = {names, *columns, *minimum_columns(table, context, names)} | (
        {capacities} if capacities is not None else set()
    )
    _refuse_stray_choices(table, columns, used, {heading.column for heading in candidates})

    choices = table.within(columns)
    turns = np.zeros(len(table.filled), np.int32)
    turns[columns] = np.arange(len(columns))
    return Sheet(
        table,
        "choice columns",
        owners=table.column(names),
        targets=choices,
        owner_of=np.searchsorted(table.rows, choices.row),
        target_of=np.arange(len(choices.row)),
        values=turns[choices.column],
        used=used,
        capacities=None if capacities is None else table.column(capacities),
    )


def _refuse_stray_choices(
    table: Table, columns: list[int], used: set[int], numbered: set[int]
) -> None:
    """Stop if a column that would be ignored holds the same names as the choices."""
    chosen = np.zeros(len(table.texts), np.bool_)
    chosen[table.within(columns).code] = True
    alike = np.bincount(table.body.column[chosen[table.body.code]], minlength=len(table.filled))
    for column, heading in table.headings.items():
        suspect = column in numbered or _CHOICE_WORD.search(heading.casefold())
        is_next = column - 1 in columns and table.words[column] > 0
        if column not in used and (suspect or is_next) and 2 * alike[column] > table.filled[column]:
            raise InputError(
                f"{table.path}, row {table.header.row[0] + 1}, column {column + 1}: {heading!r} "
                "holds choices too, but its place in the order is not clear. Head the choices "
                "'1st choice', '2nd choice' and so on, or delete this column."
            )


LAYOUT = Layout(
    "choices", "a column of names, then '1st choice', '2nd choice' and so on", _recognises, _read
)
