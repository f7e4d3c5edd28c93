"""Markets from rows of indices."""

from typing import Any

import numpy as np

from evenmatch.core.arrays import Array, Flags, inverse, offsets_from
from evenmatch.core.errors import Faults, InputError
from evenmatch.core.intake.given_rules import GivenRules
from evenmatch.core.intake.parts import (
    Capacities,
    Parts,
    by_name,
    has_repeats,
    in_order,
)
from evenmatch.core.lists import Lists, index_type, repeats, strict_lists
from evenmatch.core.names import NameIndex, is_integer
from evenmatch.runtime.threads import side_by_side

_PADDING = -1
_CELLS_AT_ONCE = 2**17
# Without right lists the highest index counts the places, so a stray one must not fill memory.
_MOST_IMPLIED_PLACES = 10_000_000


def read_indices(
    left: Any, right: Any, capacities: Capacities, rules: GivenRules, faults: Faults
) -> Parts:
    left_rows = _as_rows(left, "left")
    right_rows = None if right is None else _as_rows(right, "right")
    n_left = len(left_rows)
    if right_rows is None or rules.supervisors:
        n_right = _implied_places(left_rows, capacities, rules)
        if right_rows is not None:
            right_rows = right_rows[inverse(rules.supervisors_of_rows(len(right_rows)).rows)]
    else:
        n_right = len(right_rows)
    dtype = index_type(n_left, n_right)
    right_faults = Faults()
    left_lists, right_lists = side_by_side(
        lambda: _lists(left_rows, n_right, "left", dtype, faults),
        lambda: (
            None if right_rows is None else _lists(right_rows, n_left, "right", dtype, right_faults)
        ),
        left_rows.size,
    )
    faults.absorb(right_faults)
    places = NameIndex.numbered(n_right)
    return Parts(NameIndex.numbered(n_left), places, left_lists, right_lists)


def _as_rows(side: Any, label: str) -> Array:
    wanted = "Give a row of integers for each member, best first, padded with -1."
    try:
        if isinstance(side, list | tuple):
            width = max(map(len, side), default=0)
            side = [
                row if len(row) == width else [*row, *[_PADDING] * (width - len(row))]
                for row in side
            ] or np.empty((0, 0))
        rows = np.asarray(side)
    except (TypeError, ValueError):
        raise InputError(f"{label} is not a table. {wanted}") from None
    if rows.ndim != 2:
        raise InputError(f"{label} has {rows.ndim} dimensions, not 2. {wanted}")
    if rows.size == 0:
        return rows.astype(np.int64)
    if rows.dtype.kind not in "iu":
        raise InputError(f"{label} holds {rows.dtype} values. {wanted} For scores use from_scores.")
    return rows


def _implied_places(rows: Array, capacities: Capacities, rules: GivenRules) -> int:
    if (listed := in_order(capacities)) is not None:
        return len(listed)
    mentioned = (*(by_name(capacities) or ()), *rules.supervised_places, *rules.couples_places)
    named = [int(place) for place in mentioned if is_integer(place)]
    highest = max([int(rows.max()) if rows.size else -1, -1, *named])
    return min(highest + 1, _MOST_IMPLIED_PLACES)


def _lists(rows: Array, n_targets: int, label: str, dtype: type, faults: Faults) -> Lists:
    lists = _unless_faulty(rows, n_targets, dtype)
    if lists is None:
        listed = _sound_cells(rows, n_targets, label, faults)
        lists = strict_lists(offsets_from(listed.sum(axis=1)), rows[listed].astype(dtype))
    if has_repeats(lists, n_targets):
        entries, _ = repeats(lists.offsets, lists.targets)
        cells = np.flatnonzero((rows >= 0) & (rows < n_targets))[entries]
        _blame(rows, cells, label, "is repeated. List it once.", faults)
    return lists


def _unless_faulty(rows: Array, n_targets: int, dtype: type) -> Lists | None:
    """A few rows at a time, so that each comes from memory once for all its checks."""
    n_owners, width = rows.shape
    step = max(_CELLS_AT_ONCE // max(width, 1), 1)
    starts, lengths = range(0, n_owners if width else 0, step), np.full(n_owners, width)
    if rows[:, -1:].min(initial=0) < 0:
        for start in starts:
            listed = rows[start : start + step] >= 0
            if (listed[:, 1:] > listed[:, :-1]).any():
                return None
            lengths[start : start + step] = np.where(listed[:, -1], width, listed.argmin(axis=1))
    offsets = offsets_from(lengths)
    targets: Array = np.empty(offsets[-1], dtype)
    for start in starts:
        block = rows[start : start + step]
        room = targets[offsets[start] : offsets[start + len(block)]]
        is_padded = len(room) < block.size
        if block.min() < (_PADDING if is_padded else 0) or block.max() >= n_targets:
            return None
        room[:] = block[block >= 0] if is_padded else block.ravel()
    return strict_lists(offsets, targets)


def _sound_cells(rows: Array, n_targets: int, label: str, faults: Faults) -> Flags:
    padding = rows == _PADDING
    listed: Flags = (rows >= 0) & (rows < n_targets)
    allowed = f"Use 0 to {n_targets - 1}, or -1" if n_targets else "The other side is empty: use -1"
    stray = np.flatnonzero(~(listed | padding))
    _blame(rows, stray, label, f"is out of range. {allowed} as padding.", faults)
    late = np.zeros(rows.shape, np.bool_)
    late[:, 1:] = padding[:, :-1] & listed[:, 1:]
    _blame(rows, np.flatnonzero(late), label, "follows -1. Put the padding last.", faults)
    return listed


def _blame(rows: Array, cells: Array, label: str, problem: str, faults: Faults) -> None:
    places = (divmod(int(cell), rows.shape[1]) for cell in cells)
    faults.extend(
        (f"{label}, row {r}, column {c}: {rows[r, c]} {problem}" for r, c in places), len(cells)
    )
