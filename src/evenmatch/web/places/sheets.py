"""Text from a spreadsheet, as rows of cells, and what each column holds."""

import csv
import io
from collections.abc import Callable
from typing import NamedTuple

from evenmatch.core.errors import InputError
from evenmatch.core.words import listing, shortened
from evenmatch.reading import headings
from evenmatch.reading.building import rule_headings
from evenmatch.reading.period_names import is_period
from evenmatch.reading.tables.cells import is_no_answer, is_unlimited, number, tidy, unescaped
from evenmatch.web.places.rows import COLUMNS

Test = Callable[[str], bool]
NAME = "name"
#: With its heading, a column of the seats in one period.
IN_PERIOD = "in "
_MOST_LETTERS, _MOST_COLUMNS = 5_000_000, 200


class Sheet(NamedTuple):
    #: By column: NAME, one of COLUMNS, a period, or "" to leave it out.
    roles: list[str]
    rows: list[list[str]]
    notes: tuple[str, ...] = ()


def sheet_in(text: str, is_place: Test, is_time: Test, first_column: str = "") -> Sheet:
    """Without headings, the columns are the table's own, from `first_column` or the seats."""
    rows = _cells_in(text, is_place)
    if not rows:
        return Sheet([], [])
    if max(map(len, rows)) > _MOST_COLUMNS:
        raise InputError(f"it has over {_MOST_COLUMNS} columns. Copy only those that you need.")
    top = rows[0]
    roles = [_role_of(heading, is_time) for heading in top]
    has_data = any(map(is_place, top[:1])) or any(number(text) >= 0 for text in top)
    if has_data and not (_heads_names(top[0]) and any(roles[1:]) and not is_place(top[0])):
        return _unheaded(rows, is_place, first_column)
    has_places = any(is_place(cell) for row in rows[1:100] for cell in row if not _is_count(cell))
    if first_column and not (
        has_places or (_heads_names(top[0]) and not roles[0])
    ):  # a cell may say "Year" or "Staff"
        is_headed = roles[0] == first_column and all(role in COLUMNS for role in roles)
        return Sheet(roles, rows[1:]) if is_headed else _unheaded(rows, is_place, first_column)
    if any(role in COLUMNS for role in roles) or _heads_names(top[0]):
        return _headed(top, roles, rows[1:], is_place)
    if any(roles[1:]) and any(is_place(row[0]) for row in rows[1:] if row):
        return _headed(top, roles, rows[1:], is_place)
    return _unheaded(rows, is_place, first_column)


def _cells_in(text: str, is_place: Test) -> list[list[str]]:
    if len(text) > _MOST_LETTERS:
        raise InputError("it is too long. Copy only the rows and the columns of the places.")
    lines = [tidy(line) for line in text.splitlines() if line.strip()]
    mark = "\t"
    if mark not in text and not any(is_place(line) or number(line) >= 0 for line in lines):
        # Typed by hand, where the Tab key leaves the box.
        mark = next((m for m in ";," if all(m in line for line in lines)), mark)
    try:
        found = list(csv.reader(io.StringIO(text, newline=""), delimiter=mark, strict=True))
    except csv.Error:  # a quotation mark that is part of a name
        found = [line.split(mark) for line in text.splitlines()]
    rows = [[unescaped(tidy(cell)) for cell in row] or [""] for row in found]
    if all(len(row) == 1 for row in rows):
        rows = [_name_and_count(row[0], is_place) for row in rows]
    while rows and not any(rows[-1]):
        rows.pop()
    return rows


def _name_and_count(text: str, is_place: Test) -> list[str]:
    name, _, last = text.rpartition(" ")
    is_pair = name and _is_count(last) and not is_place(text) and is_place(name)
    return [name, last] if is_pair else [text]


def _is_count(text: str) -> bool:
    return not text or number(text) >= 0 or is_unlimited(text) or is_no_answer(text)


def _heads_names(text: str) -> bool:
    tests = headings.is_known, headings.is_place, headings.heads_activities
    return any(test(text) for test in tests)


def _role_of(heading: str, is_time: Test) -> str:
    own = {headings.plain(title): column for column, title in COLUMNS.items()}
    bound = rule_headings.bound_in(heading)
    if column := own.get(headings.plain(heading)):
        return column
    if headings.is_minimum(heading) or bound == (0, ""):
        return "minimum"
    if headings.is_capacity(heading) or (headings.mentions_capacity(heading) and not bound):
        return "seats"
    if bound:
        return "" if bound[1] else "seats"
    if is_time(heading) or is_period(heading):
        return IN_PERIOD + heading
    tests = {
        "supervisor": (headings.is_supervisor,),
        "periods": (headings.heads_times,),
        "kinds": (
            rule_headings.heads_open_to,
            rule_headings.heads_years,
            headings.fits("kinds?"),
        ),
    }
    return next((role for role, some in tests.items() if any(test(heading) for test in some)), "")


def _headed(top: list[str], roles: list[str], rows: list[list[str]], is_place: Test) -> Sheet:
    def n_places(column: int) -> int:
        return sum(is_place(row[column]) for row in rows if column < len(row))

    def may_name(column: int) -> bool:
        if roles[column]:  # "Places" and "Session" may head names, too
            is_worded = not all(_is_count(row[column]) for row in rows if column < len(row))
            return is_worded and 2 * n_places(column) > len(rows)
        return bool(n_places(column)) or _heads_names(top[column])

    def merit(column: int) -> tuple[int, bool]:
        return n_places(column), headings.heads_sessions(top[column])

    if named := list(filter(may_name, range(len(top)))):
        roles[max(named, key=merit)] = NAME
    for role in COLUMNS:
        if len(alike := [top[c] for c in range(len(top)) if roles[c] == role]) > 1:
            raise InputError(f"{listing(alike)} could each be the {COLUMNS[role]}. Copy one.")
    ignored = [text for text, role in zip(top, roles, strict=True) if text and not role]
    if ignored and not {*roles} - {"", NAME}:
        raise InputError(
            f"it is not clear what is under {listing(ignored, 3, _shown)}. Head the columns "
            f"{listing([*COLUMNS.values()], shown=str, last='or')}."
        )
    notes = [f"The paste's {listing(ignored, 6, _shown)} had no use here."] * bool(ignored)
    return Sheet(roles, rows, tuple(notes))


def _shown(text: str) -> str:
    return repr(shortened(text, 40))


def _unheaded(rows: list[list[str]], is_place: Test, first_column: str) -> Sheet:
    columns = [*COLUMNS][[*COLUMNS].index(first_column or "seats") :]
    firsts, width = [row[0] for row in rows if any(row)], max(map(len, rows))
    n_counts, n_places = sum(map(_is_count, firsts)), sum(map(is_place, firsts))
    if columns[0] in ("seats", "minimum"):
        # Places may be numbered, but a column of seats does not name each of them once.
        is_numbered = width > 1 and n_places == len(firsts) == len({*firsts})
        has_names = 2 * n_counts < len(firsts) or is_numbered
        has_names |= any(is_place(text) and not _is_count(text) for text in firsts)
    else:
        has_names = width > 1 and 2 * n_places > len(firsts)
    roles = ([NAME] * has_names + columns)[:width]
    if any(any(row[len(roles) :]) for row in rows):
        raise InputError("it has more columns than the table. Copy its row of headings too.")
    for column, role in enumerate(roles):
        texts = [row[column] for row in rows if column < len(row) and row[column]]
        if role in ("seats", "minimum") and 2 * sum(map(_is_count, texts)) < len(texts):
            raise InputError(
                f"its column {column + 1} would be the {COLUMNS[role]}, but holds such as "
                f"{_shown(texts[0])}. Copy its row of headings too."
            )
    return Sheet(roles, rows)
