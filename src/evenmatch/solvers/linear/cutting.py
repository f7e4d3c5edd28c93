"""Rows that every whole point meets and a fractional one does not: zero-half cuts.

Two friends cannot fill an odd number of seats, though half of them can. Where some rows add up to
even weights and an odd bound, half of that sum holds with its bound rounded down. The point only
suggests which rows to add, so the cuts are true however rough it is.
"""

from typing import Any

import numpy as np

from evenmatch.core.arrays import Flags, Floats, Ints
from evenmatch.runtime import progress
from evenmatch.solvers.linear.model import Core, Model, matrix_of

_NEAR, _MOST_SPLIT, _MOST_CUTS, _MOST_ROWS_IN_A_CUT, _HEAVIEST = 3e-3, 8000, 200, 300, 10**6


def with_cuts(model: Model, point: Floats) -> Model | None:
    """None if it finds none that the point breaks."""
    if (core := model.core()) is None or abs(core.matrix.data).max(initial=0) > _HEAVIEST:
        return None
    at = (point - model.low)[core.columns]
    is_top = at > core.room - _NEAR
    split = np.flatnonzero((at > _NEAR) & ~is_top)
    if not 0 < len(split) <= _MOST_SPLIT:
        return None
    rows, bounds = _tight_rows(core, at)
    sums = _odd_sums(rows[:, split], bounds - rows @ (is_top * core.room))
    cuts, most = _halved(core, model.counts, sums @ rows, sums @ bounds, is_top)
    if len(broken := np.flatnonzero(cuts @ at > most + 0.1)) == 0:
        return None
    entries = cuts[broken].tocoo()
    stated = matrix_of(
        (len(broken), len(point)), (entries.row, core.columns[entries.col], entries.data)
    )
    return model.with_rows(stated, most[broken] + stated @ model.low)


def _tight_rows(core: Core, at: Floats) -> tuple[Any, Ints]:
    """Those that the point leaves no room in, each turned so that its bound is a most."""
    sums = core.matrix @ at
    is_full = sums > core.most - 10 * _NEAR
    tight = np.flatnonzero(is_full | (sums < core.least + 10 * _NEAR))
    rows = core.matrix[tight]
    rows.data *= np.repeat(np.where(is_full[tight], 1, -1), np.diff(rows.indptr))
    return rows, np.where(is_full, core.most, -core.least)[tight]


def _odd_sums(rows: Any, bounds: Ints) -> Any:
    """Small sets of rows whose weights add up even and whose bounds add up odd, as a matrix.

    It is Gaussian elimination modulo 2. A row's bits are its bound, and then its weights.
    """
    rows.data %= 2
    rows.eliminate_zeros()
    starts, columns, is_odd = rows.indptr.tolist(), rows.indices.tolist(), (bounds % 2).tolist()
    lengths, found = np.diff(rows.indptr), list[set[int]]()
    pivots: dict[int, tuple[int, set[int]]] = {}
    for turn, row in enumerate(np.argsort(lengths, kind="stable").tolist()):
        bits = is_odd[row] + sum(2 << column for column in columns[starts[row] : starts[row + 1]])
        added = {row}
        while (pivot := pivots.get(bits.bit_length())) and len(added) <= _MOST_ROWS_IN_A_CUT:
            bits ^= pivot[0]
            added ^= pivot[1]
        if bits == 1:
            found.append(added)
        elif bits and pivot is None:
            pivots[bits.bit_length()] = bits, added
        if turn % 1000 == 0:
            progress.report()
    found = sorted(found, key=len)[:_MOST_CUTS]
    members = np.array([row for added in found for row in added], np.int64)
    cut = np.repeat(np.arange(len(found)), np.array([len(added) for added in found], np.int64))
    return matrix_of((len(found), len(bounds)), (cut, members, 1))


def _halved(core: Core, counts: range, sums: Any, bounds: Ints, is_top: Flags) -> tuple[Any, Ints]:
    """Weights are rounded down, but those of variables at their top must first be made even."""

    def odd_at_top() -> Any:
        odd = sums.copy()
        odd.data = odd.data % 2 * is_top[odd.indices]
        return odd

    # The row of an owner's one choice does that too, and lifts the weights of their others.
    is_choice = (core.rows >= counts.start) & (core.rows < counts.stop) & (core.most == 1)
    choices = core.matrix[np.flatnonzero(is_choice)]
    times = odd_at_top() @ choices.T
    sums, bounds = sums + times @ choices, bounds + times.sum(axis=1)
    tops = odd_at_top()
    sums, bounds = sums + tops, bounds + tops @ core.room
    sums.data //= 2
    sums.eliminate_zeros()
    return sums, bounds // 2
