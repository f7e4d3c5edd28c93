"""Finds the columns that tell namesakes apart, and the one that says which answer is the latest."""

import re
from collections.abc import Collection
from dataclasses import replace

import numpy as np

from evenmatch.core.arrays import pair_keys
from evenmatch.reading import headings
from evenmatch.reading.building.shapes import SHAPES
from evenmatch.reading.guessing.profile import Profile
from evenmatch.reading.scheme.keys import Block
from evenmatch.reading.tables.cells import is_email, is_time

_NUMBER = re.compile(r"(?=.*\d{3})[A-Za-z\d][A-Za-z\d/-]{3,19}")
_SHORT_NUMBER = re.compile(r"(?=.*\d)[A-Za-z\d][A-Za-z\d/-]{0,19}")
_FIRST_ROWS = 100


def with_marks(block: Block, profile: Profile, taken: Collection[int]) -> Block:
    """`taken` has the columns of preferences."""
    frame = profile.frame
    if block.lists_in == "columns" or block.name_from or block.transpose:
        return block
    names = frame.columns(block.name)
    others = [c for c in profile.columns if c not in taken and c not in names and profile.filled(c)]
    found: dict[str, list[int]] = {}
    is_long = bool(block.pairs) and not SHAPES["pairs"].has_row_each(frame, block)
    if is_long:  # of a large long table, only the first rows are at hand
        found["email"] = [c for c in others if _starts_with_emails(profile, c)]
    else:
        found["email"] = [c for c in others if profile.is_email(c)]
        times = [column for column in others if profile.is_time(column)]
        ends = [c for c in times if re.search("(?i)complet|end|record", profile.heading(c))]
        found["time"] = ends or times
    found["number"] = [c for c in others if headings.is_personal_id(profile.heading(c))]
    if not found["number"] and names and not is_long:
        found["number"] = [c for c in others if _is_own_number(profile, c, names, found["email"])]
    if block.id:
        found["email"] = found["number"] = []
    keys = {k: frame.name_of(c[0]) for k, c in found.items() if c and getattr(block, k) is None}
    return replace(block, **keys)  # type: ignore[arg-type]


def _starts_with_emails(profile: Profile, column: int) -> bool:
    codes = profile.table.at(profile.table.rows[:_FIRST_ROWS], column).code.tolist()
    return 2 * sum(is_email(profile.texts[code]) for code in codes) > len(codes)


def _is_own_number(profile: Profile, column: int, names: list[int], emails: list[int]) -> bool:
    """Whether it is a number that each person has, and not one that each answer gets."""
    heading = profile.heading(column)
    is_other = headings.is_response_id(heading) or headings.is_attribute(heading)
    if is_other or profile.is_time(column) or profile.mostly(column, is_time):
        return False
    form = _SHORT_NUMBER if headings.is_id(heading) and " " in heading else _NUMBER
    is_own = profile.is_full(column) and profile.is_distinct(column)
    if not (is_own and profile.mostly(column, form.fullmatch)):
        return False
    texts = [profile.texts[code] for code in profile.codes(column)[:_FIRST_ROWS].tolist()]
    shapes = [re.sub(r"[^\W\d]", "a", re.sub(r"\d", "0", text)) for text in texts]
    if 2 * max(map(shapes.count, set(shapes))) <= len(shapes):  # random tokens
        return False
    if _recurs_for_someone(profile, column, names):
        return True
    is_rising = bool((np.diff(profile.numbers(column)) > 0).all()) and not profile.words(column)
    if is_rising and headings.plain(heading) in ("id", "#", "no", "nr", "number", "index"):
        return False
    # One name with one email is one person, so then the number was the answer's.
    return not emails or not _recurs_for_someone(profile, emails[0], names)


def _recurs_for_someone(profile: Profile, column: int, names: list[int]) -> bool:
    table, cells = profile.frame.table.joined(names)
    marks = table.column(column).code
    keys = pair_keys(table.texts.keys[cells.code], table.texts.keys[marks])[marks > 0]
    return len(np.unique(keys)) < len(keys)
