"""An integer programme: bounded whole numbers, and bounded sums of them with whole weights."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from evenmatch.core.arrays import Array, Flags, Ints
from evenmatch.core.lots import Lots
from evenmatch.runtime import progress

#: As a variable's owner: it belongs to no one person; or it says whether a place is open.
SHARED, SWITCH = -1, -2


def matrix_of(shape: tuple[int, int], *entries: tuple[Any, Any, Any]) -> Any:
    """From groups of (rows, columns, weights), each an array or a single number."""
    from scipy import sparse

    parts = zip(*(np.broadcast_arrays(*group) for group in entries), strict=True)
    row, column, weight = (
        np.concatenate(part, dtype=kind, casting="unsafe")
        for part, kind in zip(parts, (np.int32, np.int32, np.int64), strict=True)
    )
    progress.report()
    return sparse.csr_array((weight, (row, column)), shape=shape)


@dataclass(frozen=True)
class Model:
    matrix: Any
    #: By row. Both are finite, so that any price on a row gives a bound.
    least: Ints
    most: Ints
    #: By variable.
    low: Ints
    high: Ints
    owner: Ints
    #: The rows that say how many of one owner's variables are 1, and weigh them alike.
    counts: range = range(0)

    @property
    def n_free(self) -> int:
        return int(np.count_nonzero(self.low < self.high))

    def holds(self, point: Ints) -> bool:
        if (point < self.low).any() or (point > self.high).any():
            return False
        sums = self.matrix @ point
        return bool(((self.least <= sums) & (sums <= self.most)).all())

    def lowest(self, costs: Ints) -> int:
        """The least cost that the variables' own bounds allow."""
        return int(costs @ np.where(costs > 0, self.low, self.high))

    def fixing(self, is_fixed: Flags, point: Array) -> "Model":
        """With these variables as near to the point as their bounds allow."""
        values = np.clip(np.rint(point).astype(np.int64), self.low, self.high)
        low, high = (np.where(is_fixed, values, end) for end in (self.low, self.high))
        return replace(self, low=low, high=high)

    def tightened(self) -> "Model":
        """With each variable fixed that a single row holds at one of its ends."""
        free = np.flatnonzero(self.low < self.high)
        matrix, taken = self.matrix[:, free], self.matrix @ self.low
        lowest, highest = _extremes(matrix, (self.high - self.low)[free])
        low, high, size = self.low.copy(), self.high.copy(), abs(matrix.data)
        for sign, slack in (1, self.most - taken - lowest), (-1, taken + highest - self.least):
            held = np.flatnonzero(size > np.repeat(slack, np.diff(matrix.indptr)))
            variable, stays_low = free[matrix.indices[held]], sign * matrix.data[held] > 0
            high[variable[stays_low]] = self.low[variable[stays_low]]
            low[variable[~stays_low]] = self.high[variable[~stays_low]]
        return replace(self, low=low, high=high)

    def around(self, is_seed: Flags, count: int, lots: Lots) -> Flags:
        """The variables of nobody, of the seeds' owners, and of others who have so many free."""
        is_owned, n_owners = self.owner >= 0, self.owner.max() + 1
        is_chosen = np.bincount(self.owner[is_seed & is_owned], minlength=n_owners) > 0
        free = np.bincount(self.owner[(self.low < self.high) & is_owned], minlength=n_owners)
        others = lots.order(n_owners)
        others = others[~is_chosen[others]]
        is_chosen[others[np.cumsum(free[others]) - free[others] < count]] = True
        return ~is_owned | is_chosen[np.maximum(self.owner, 0)]

    def trimmed(self) -> "Model":
        """With no row's bounds wider than its variables allow."""
        taken = self.matrix @ self.low
        lowest, highest = _extremes(self.matrix, self.high - self.low)
        least, most = np.maximum(self.least, taken + lowest), np.minimum(self.most, taken + highest)
        return replace(self, least=least, most=most)

    def capped(self, costs: Ints, most: int) -> "Model":
        """With only the points that cost at most so much."""
        if most == self.lowest(costs):
            return self.fixing(costs != 0, np.where(costs > 0, self.low, self.high))
        priced = np.flatnonzero(costs)
        row = matrix_of((1, len(costs)), (0, priced, costs[priced]))
        return self.with_rows(row, np.array([most]))

    def with_rows(self, rows: Any, most: Ints) -> "Model":
        lowest, _ = _extremes(rows, self.high - self.low)
        return self.joined(replace(self, matrix=rows, least=rows @ self.low + lowest, most=most))

    def part(self, rows: slice, n_variables: int) -> "Model":
        """These rows, which have only the first so many variables."""
        first, least = slice(n_variables), self.least[rows]
        if (len(least), n_variables) == self.matrix.shape:
            return self
        variables = self.low[first], self.high[first], self.owner[first]
        return Model(self.matrix[rows, first], least, self.most[rows], *variables, self.counts)

    def joined(self, other: "Model") -> "Model":
        """With the other's rows too, and any variables that it has after these."""
        from scipy import sparse

        old, new = self.matrix, slice(len(self.low), None)
        widened = sparse.csr_array(
            (old.data, old.indices, old.indptr), (len(self.least), len(other.low))
        )
        return Model(
            sparse.vstack([widened, other.matrix], format="csr"),
            np.append(self.least, other.least),
            np.append(self.most, other.most),
            np.append(self.low, other.low[new]),
            np.append(self.high, other.high[new]),
            other.owner,
            self.counts,
        )

    def core(self) -> "Core | None":
        """What is left for a solver to decide. None if some row plainly cannot be met."""
        if (self.low > self.high).any():
            return None
        columns = np.flatnonzero(self.low < self.high)
        room = (self.high - self.low)[columns]
        matrix, taken = self.matrix[:, columns], self.matrix @ self.low
        lowest, highest = _extremes(matrix, room)
        least, most = np.maximum(self.least - taken, lowest), np.minimum(self.most - taken, highest)
        if (least > most).any():
            return None
        rows = np.flatnonzero((least > lowest) | (most < highest))
        sides = least[rows], most[rows], (least > lowest)[rows], (most < highest)[rows]
        return Core(matrix[rows], *sides, room, rows, columns)


class Core(NamedTuple):
    """A model's free variables, counted from their low ends, and the rows that can bind."""

    matrix: Any
    least: Ints
    most: Ints
    least_binds: Flags
    most_binds: Flags
    room: Ints
    #: Their numbers in the model.
    rows: Ints
    columns: Ints

    def shuffled(self, lots: Lots) -> "Core":
        """So that among equal optima a solver favours nobody by their number."""
        down, across = lots.order(len(self.rows)), lots.order(len(self.columns))
        sides = self.least[down], self.most[down], self.least_binds[down], self.most_binds[down]
        numbers = self.room[across], self.rows[down], self.columns[across]
        return Core(self.matrix[down][:, across], *sides, *numbers)


def _extremes(matrix: Any, room: Ints) -> tuple[Ints, Ints]:
    progress.report()
    net, gross = matrix @ room, abs(matrix) @ room
    return (net - gross) // 2, (net + gross) // 2
