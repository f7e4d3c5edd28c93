"""Rows at the top or the bottom of a grid that are nobody: the places' seats, or totals."""

from dataclasses import dataclass, replace

import numpy as np

from evenmatch.core.arrays import Floats
from evenmatch.reading import headings
from evenmatch.reading.guessing.hints import Context, Doubt, Option
from evenmatch.reading.guessing.profile import Profile
from evenmatch.reading.guessing.rankings import dense, is_ranking, strict_share
from evenmatch.reading.guessing.seats import NOWHERE
from evenmatch.reading.scheme.keys import Block
from evenmatch.reading.tables.cells import name_key

_EDGE, _FEWEST_OTHERS, _FEW_LEVELS = 3, 3, 12
_WORDS_FOR_MOST = ("Max", "Max.", "Maximum", "Maximal", "Maximale")


@dataclass(frozen=True)
class _Row:
    #: Among the profile's rows.
    index: int
    #: Its name, or else its first cell; and the column of that.
    label: str
    column: int
    own: Floats
    #: The numbers in the rows that seem to be people's.
    others: Floats

    @property
    def given(self) -> Floats:
        return self.own[~np.isnan(self.own)]


def with_odd_rows(block: Block, profile: Profile, columns: list[int], context: Context) -> Block:
    if profile.height < _FEWEST_OTHERS or len(columns) < 2:
        return block
    frame, seats_in = profile.frame, context.hints.seats_in
    has_places_across = context.hints.is_right == (block.lists_in == "columns")
    for row in _edge_rows(block, profile, columns):
        if has_places_across and seats_in and name_key(seats_in) == name_key(row.label):
            context.found.add(seats_in)
            block = replace(block, capacity_row=row.label)
        elif name_key(row.label) in context.around.people:
            continue
        elif row.index > 0 and _is_total(row, profile, columns):
            unless, key = dict(block.unless or {}), str(frame.name_of(row.column))
            block = replace(block, unless=unless | {key: (*unless.get(key, ()), row.label)})
        elif has_places_across and not seats_in and _are_counts(row):
            is_minimum = headings.mentions_minimum(row.label) and _names_a_count(row.label)
            if is_minimum and not block.minimum_row:
                block = replace(block, minimum_row=row.label)
            elif not block.capacity_row and _holds_seats(row, block, profile, columns):
                block = replace(block, capacity_row=row.label)
    if block.capacity_row:
        context.notes.append(
            f"{frame.table.source}: took the row {block.capacity_row!r} for the capacities."
        )
    return block


def _edge_rows(block: Block, profile: Profile, columns: list[int]) -> list[_Row]:
    """The last few and the first few, if they have a label and some numbers."""
    numbers, indices = dense(profile, columns), range(profile.height)
    labels = {
        index: _label(block, profile, index, columns)
        for index in (*indices[::-1][:_EDGE], *indices[: _EDGE - 1])
    }
    counts = [index for index, (label, _) in labels.items() if _names_a_count(label)]
    return [
        _Row(index, label, column, numbers[index], np.delete(numbers, [index, *counts], axis=0))
        for index, (label, column) in labels.items()
        if label and not np.isnan(numbers[index]).all()
    ]


def _label(block: Block, profile: Profile, index: int, columns: list[int]) -> tuple[str, int]:
    cells = profile.table.row_cells(profile.table.rows[index])
    codes = dict(zip(cells.column.tolist(), cells.code.tolist(), strict=True))
    names = [column for column in profile.frame.columns(block.name) if column in codes]
    column = names[0] if names else min(codes)
    return "" if column in columns or names[1:] else profile.texts[codes[column]], column


def _names_a_count(label: str) -> bool:
    """As "Max. places" does, and Max Weber and Maxine do not."""
    if headings.is_capacity(label) or headings.is_minimum(label):
        return True
    words = label.split()
    is_full_name = len(words) == 2 and words[0] in ("Max", "Min") and words[1].istitle()
    has_name = any(word.startswith("Max") and word not in _WORDS_FOR_MOST for word in words)
    return headings.mentions_capacity(label) and not (is_full_name or has_name)


def _are_counts(row: _Row) -> bool:
    return bool(
        2 * len(row.given) > len(row.own) and row.given.min() >= 0 and not any(row.given % 1)
    )


def _holds_seats(row: _Row, block: Block, profile: Profile, columns: list[int]) -> bool:
    is_unlike, is_last = _is_unlike(row), row.index == profile.height - 1
    first, _, rest = row.label.casefold().partition(" ")
    may_be_someone = first in ("max", "min") and not rest.startswith(("s", "c", "n", "p"))
    if _names_a_count(row.label) and (is_unlike or not may_be_someone):
        return True
    is_ample = row.given.sum() >= 0.7 * len(row.others)
    if not (is_unlike and is_ample and (is_last or row.index == 0)):
        return False
    if _is_nameless(row, block, profile, columns):
        return True
    if not is_last and row.given.max() <= np.nanmax(row.others):
        return False
    raise Doubt(
        "Is this row a person?",
        f"{profile.table.source}, row {profile.table.rows[row.index] + 1}: {row.label!r} is "
        "unlike the other rows, and could hold the places' seats.",
        [
            Option("It holds the seats", {"seats_in": row.label}),
            Option("It is a person", {"seats_in": NOWHERE}),
        ],
    )


def _is_total(row: _Row, profile: Profile, columns: list[int]) -> bool:
    """Whether it adds up, counts or averages the other rows."""
    if len(row.others) < _FEWEST_OTHERS or profile.height < len(profile.frame.table.rows):
        return False
    if 2 * len(row.given) <= len(row.own) or strict_share(row.own[np.newaxis]):
        return False
    is_given, counts = ~np.isnan(row.own), np.count_nonzero(~np.isnan(row.others), axis=0)
    if not counts.any():
        ticks = np.array([profile.words(column) for column in columns])
        return _counts_ticks(row.given, ticks[is_given])
    totals, counts = np.nansum(row.others, axis=0)[is_given], counts[is_given]
    is_finer = (row.given % 1).any() and not (row.others % 1 > 0).any()
    if is_finer and np.allclose(row.given, totals / counts.clip(min=1), atol=0.051):
        return True
    is_beyond = row.given.max() > np.nanmax(row.others)
    return bool(is_beyond and (np.allclose(row.given, totals) or np.allclose(row.given, counts)))


def _counts_ticks(numbers: Floats, ticks: np.ndarray) -> bool:
    """Under a grid of words, numbers that rise and fall with how many answered."""
    if len(numbers) < 2 or (numbers > ticks).any():
        return False
    if np.ptp(numbers) == 0 or np.ptp(ticks) == 0:
        return bool(np.ptp(numbers) == np.ptp(ticks))
    return bool(np.corrcoef(numbers, ticks)[0, 1] > 0.9)


def _is_unlike(row: _Row) -> bool:
    """Whether the others are rankings and it is none, or it runs far past their scale."""
    given, others = row.given, row.others
    if len(others) < _FEWEST_OTHERS or np.isnan(others).all():
        return False
    if strict_share(others) == 1:
        has_ties = is_ranking(np.zeros(len(given), np.int64), given).all()
        return not (has_ties or strict_share(np.vstack([others, row.own])) == 1)
    highest = np.nanmax(others)
    if (given > highest).mean() < (0.3 if others.size > 20 else 0.9):
        return False
    has_fractions = (others % 1 > 0).mean() > 0.3
    is_scale = len(np.unique(others[~np.isnan(others)])) <= _FEW_LEVELS
    return bool(has_fractions or is_scale or given.min() > 2 * highest)


def _is_nameless(row: _Row, block: Block, profile: Profile, columns: list[int]) -> bool:
    """Whether the row lacks what everyone's has, or its label has another form than their names."""
    held = {*profile.table.row_cells(profile.table.rows[row.index]).column.tolist(), *columns}
    if any(profile.filled(c) >= profile.height - 1 for c in profile.columns if c not in held):
        return True
    codes = [code for c in profile.frame.columns(block.name)[:1] for code in profile.codes(c)[:200]]
    forms = {_form(text) for code in codes if (text := profile.texts[code]) != row.label}
    return bool(forms) and _form(row.label) not in forms


def _form(text: str) -> tuple[bool, ...]:
    return " " in text, text.split()[-1][0].isupper(), any(map(str.isdigit, text)), "@" in text
