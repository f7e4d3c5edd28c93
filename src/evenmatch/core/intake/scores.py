"""Markets from matrices of scores."""

import re
from typing import Any, NamedTuple

import numpy as np

from evenmatch.core.arrays import Array, inverse, offsets_from
from evenmatch.core.errors import Faults, InputError
from evenmatch.core.intake.given_rules import GivenRules
from evenmatch.core.intake.parts import Capacities, Parts, checked_names
from evenmatch.core.lists import Lists, index_type, tiered_lists
from evenmatch.core.names import Name, NameIndex
from evenmatch.core.scores import Scores

_NAMES = re.compile(r"(?i:(.*[ _])?(id|name)|left)|.*[a-z]I[Dd]")


class _Matrix(NamedTuple):
    scores: Array
    #: None where the input has no labels.
    row_names: list[Name] | None
    column_names: list[Name] | None


def read_scores(
    left: Any, right: Any, capacities: Capacities, rules: GivenRules, faults: Faults
) -> Parts:
    ours = _as_matrix(left, "left", faults)
    theirs = None if right is None else _as_matrix(right, "right", faults)
    if theirs and rules.supervisors:  # only the rows are alike
        one, other = (_Matrix(m.scores[:, :0], m.row_names, None) for m in (ours, theirs))
        _check_alike(one, other, faults)
    elif theirs:
        _check_alike(ours, theirs, faults)
        ours = ours._replace(column_names=ours.column_names or theirs.column_names)
    faults.raise_any()

    n_left, n_right = ours.scores.shape
    people = _name_index(ours.row_names or (theirs or ours).row_names, n_left)
    places = rankers = _name_index(ours.column_names, n_right)
    if theirs and rules.supervisors:
        rankers = rules.supervisors_of_rows(theirs.scores.shape[1])
        rules.check_rankers(theirs.column_names or rules.supervisors, "right", faults)
        faults.raise_any()
    dtype = index_type(n_left, n_right)
    keeps = rules.keeps_scores
    left_lists, left_scores = _lists(_in_sorted_order(ours, people, places), dtype, keeps)
    right_lists = right_scores = None
    if theirs:
        right_lists, right_scores = _lists(
            _in_sorted_order(theirs, people, rankers).T, dtype, keeps
        )
    return Parts(people, places, left_lists, right_lists, scores=(left_scores, right_scores))


def _as_matrix(table: Any, label: str, faults: Faults) -> _Matrix:
    rows = columns = None
    try:
        if hasattr(table, "columns"):
            table, rows, columns = _split_frame(table)
        scores = np.asarray(table)
        if scores.dtype.kind not in "biufO":
            raise TypeError(f"it holds {scores.dtype}")
        if scores.dtype.kind in "bO":
            scores = scores.astype(np.float64)
        if np.ma.isMaskedArray(table):
            scores = np.where(np.ma.getmaskarray(table), np.nan, scores)
    except (TypeError, ValueError) as error:
        raise InputError(
            f"{label} is not a table of numbers ({error}). "
            "Give left x right scores, with NaN for unacceptable."
        ) from None
    if scores.ndim != 2:
        raise InputError(f"{label} has {scores.ndim} dimensions. Give left x right scores.")
    return _Matrix(
        scores,
        None if rows is None else checked_names(rows, f"{label}, row names", faults),
        None if columns is None else checked_names(columns, f"{label}, column names", faults),
    )


def _split_frame(frame: Any) -> tuple[Array, list[Any] | None, list[Any]]:
    """A pandas or Polars frame's scores and labels. A first column may hold the names."""
    columns = list(frame.columns)
    is_pandas = hasattr(frame, "iloc")
    rows = list(frame.index) if is_pandas else None
    cells = frame.iloc if is_pandas else frame
    is_headed = bool(columns) and _NAMES.fullmatch(str(columns[0]))
    if is_headed or (columns and any(isinstance(cell, str) for cell in cells[:, 0])):
        rows, columns, frame = list(cells[:, 0]), columns[1:], cells[:, 1:]
    scores = frame.to_numpy(np.float64, na_value=np.nan) if is_pandas else frame.to_numpy()
    return scores, rows, columns


def _check_alike(left: _Matrix, right: _Matrix, faults: Faults) -> None:
    if left.scores.shape != right.scores.shape:
        turned = left.scores.shape == right.scores.shape[::-1]
        faults.add(
            f"left has the shape {left.scores.shape} and right {right.scores.shape}. "
            f"Both must be left x right{': transpose right' if turned else ''}."
        )
        return
    for axis, ours, theirs in (
        ("row", left.row_names, right.row_names),
        ("column", left.column_names, right.column_names),
    ):
        known = set(ours or theirs or ())
        for name in theirs or ():
            if name not in known:
                faults.add(
                    f"right has the {axis} {name!r} and left does not. Both must be left x right, "
                    f"with the same names.{faults.hint(name, known)}"
                )


def _name_index(names: list[Name] | None, count: int) -> NameIndex:
    return NameIndex.numbered(count) if names is None else NameIndex.of(names)


def _in_sorted_order(matrix: _Matrix, people: NameIndex, places: NameIndex) -> Array:
    def order(names: list[Name] | None, name_index: NameIndex) -> Array:
        if names is None:
            return inverse(name_index.rows)
        return inverse(np.array([name_index.numbers[name] for name in names], np.int64))

    rows, columns = order(matrix.row_names, people), order(matrix.column_names, places)
    return matrix.scores[np.ix_(rows, columns)]


def _lists(scores: Array, dtype: type, keeps_scores: bool) -> tuple[Lists, Scores | None]:
    # Reversing an ascending sort needs no negation, which unsigned scores would not survive.
    scores = np.ascontiguousarray(scores)
    order = np.argsort(scores, axis=1)[:, ::-1]
    ordered = np.take_along_axis(scores, order, axis=1)
    listed = ~np.isnan(ordered)
    offsets = offsets_from(listed.sum(axis=1))
    lists = tiered_lists(offsets, order[listed].astype(dtype), ordered[listed])
    return lists, Scores.of_sorted_rows(ordered) if keeps_scores else None
