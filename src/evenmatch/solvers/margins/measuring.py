"""What some changes to a baseline do to each measure.

A trial is a row of a sparse matrix, with 1 for each pair that it makes and -1 for each that it
gives up.
"""

from typing import Any, TypeAlias

import numpy as np
from scipy import sparse

from evenmatch.core.arrays import Array, Ints, inverse, offsets_from, rows_of, spans
from evenmatch.solvers.margins.terms import ROUNDS, Baseline, Known, Margins
from evenmatch.solvers.programme import Aim, Generous, Greedy, Total, WorstOff

Matrix: TypeAlias = Any
#: The rows, the columns and the values.
Entries: TypeAlias = tuple[Ints, Ints, Ints]
_NOBODY = 2**62


def matrix_of(rows: Ints, columns: Ints, values: Array | int, shape: tuple[int, int]) -> Matrix:
    """Entries in one cell add up."""
    values = np.broadcast_to(values, len(rows)).astype(np.int64)
    matrix = sparse.csr_array((values, (rows, columns)), shape)
    matrix.eliminate_zeros()
    return matrix


def entries_of(matrix: Matrix) -> Entries:
    return rows_of(matrix.indptr), matrix.indices, matrix.data


class Measures:
    def __init__(self, baseline: Baseline) -> None:
        self._baseline, programme = baseline, baseline.programme
        self._is_real = ~programme.is_filler
        self._size = np.ones(programme.n_people, np.int64)
        if programme.size is not None:
            self._size *= programme.size
        self._heads = self._size[programme.person] * self._is_real
        n_rounds = int(np.bincount(programme.person).max(initial=0))
        steps = [np.arange(n_rounds), *map(_steps, baseline.aims)]
        lengths = np.array([len(each) for each in steps])
        self._starts = offsets_from(lengths)
        #: By measure, in order of importance.
        self.aim, self.step = rows_of(self._starts) + ROUNDS, np.concatenate(steps)

    def changes(self, trials: Matrix) -> Matrix:
        """By trial and measure. Above 0 is worse."""
        parts = [self._rounds(trials), *(self._aim(aim, trials) for aim in self._baseline.aims)]
        shifted = [(r, c + start, v) for (r, c, v), start in zip(parts, self._starts, strict=False)]
        rows, columns, values = map(np.concatenate, zip(*shifted, strict=True))
        return matrix_of(rows, columns, values, (trials.shape[0], len(self.aim)))

    def margins(self, trials: Matrix) -> Margins:
        """Each is marked as exact."""
        changes, margins = self.changes(trials), Margins.blank(trials.shape[0], Known.EXACT)
        rows = np.flatnonzero(np.diff(changes.indptr))
        first = changes.indptr[rows]
        margins.aim[rows] = self.aim[changes.indices[first]]
        margins.step[rows] = self.step[changes.indices[first]]
        margins.amount[rows] = changes.data[first]
        return margins

    def _sums(self, trials: Matrix, keys: Ints, values: Array) -> tuple[Ints, Ints, Ints, Ints]:
        """Each trial and key that it touches, with the sum there before and after."""
        shape = len(keys), int(keys.max(initial=0)) + 1
        by_key = sparse.csr_array((values.astype(np.int64), keys, np.arange(len(keys) + 1)), shape)
        rows, keys, change = entries_of(trials @ by_key)
        before = (self._baseline.is_made.astype(np.int64) @ by_key)[keys]
        return rows, keys, before, before + change

    def _rounds(self, trials: Matrix) -> Entries:
        person = self._baseline.programme.person
        rows, person, before, after = self._sums(trials, person, self._is_real)
        lengths, loss = abs(after - before), np.sign(before - after) * self._size[person]
        rounds = spans(np.minimum(before, after), lengths)
        return np.repeat(rows, lengths), rounds, np.repeat(loss, lengths)

    def _aim(self, aim: Aim, trials: Matrix) -> Entries:
        if isinstance(aim, Greedy | Generous):
            heads = self._heads * (aim.ranks >= 0)
            rows, ranks, before, after = self._sums(trials, aim.ranks.clip(0), heads)
            if isinstance(aim, Greedy):
                return rows, ranks, before - after
            return rows, aim.ranks.max(initial=0) - ranks, after - before
        if isinstance(aim, Total | WorstOff):
            rows = np.arange(trials.shape[0])
            if isinstance(aim, Total):
                return rows, 0 * rows, trials @ aim.costs.astype(np.int64)
            return rows, 0 * rows, self._worst_off(aim.points, trials)
        rows, _, before, after = self._sums(trials, self._baseline.programme.place, self._heads)
        return rows, 0 * rows, after**2 - before**2

    def _worst_off(self, by_pair: Ints, trials: Matrix) -> Ints:
        person, made = self._baseline.programme.person, self._baseline.is_made & self._is_real
        held = np.bincount(person[made], minlength=len(self._size))
        points = np.zeros(len(held), np.int64)
        np.add.at(points, person[made], by_pair[made])
        order = np.lexsort((points, held == 0))
        lowest = np.append(np.where(held > 0, points, _NOBODY)[order], _NOBODY)

        rows, pair, sign = entries_of(trials)
        keys, touched = np.unique(rows << 32 | inverse(order)[person[pair]], return_inverse=True)
        rows, standing = keys >> 32, keys & 2**32 - 1
        held, points = held[order[standing]], points[order[standing]]
        np.add.at(held, touched, sign * self._is_real[pair])
        np.add.at(points, touched, sign * by_pair[pair])
        # If a trial touches the k worst off and not the next, that one is the worst of the rest.
        is_leading = standing == np.arange(len(rows)) - np.searchsorted(rows, rows)
        worst = lowest[np.bincount(rows[is_leading], minlength=trials.shape[0])]
        np.minimum.at(worst, rows[held > 0], points[held > 0])
        return (lowest[0] - worst) * (worst < _NOBODY) * (lowest[0] < _NOBODY)


def _steps(aim: Aim) -> Ints:
    if not isinstance(aim, Greedy | Generous):
        return np.zeros(1, np.int64)
    return np.arange(aim.ranks.max(initial=0) + 1)[:: 1 if isinstance(aim, Greedy) else -1]
