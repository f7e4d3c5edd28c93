"""The scores behind one side's lists, which are kept only where they are the points."""

from typing import NamedTuple, Self

import numpy as np

from evenmatch.core.arrays import Array, Floats, Ints, frozen, offsets_from, run_starts


class Scores(NamedTuple):
    """Each owner's distinct scores, from the highest, so that a rank finds its score."""

    offsets: Ints
    values: Floats

    @classmethod
    def of_entries(cls, owners: Ints, scores: Array, n_owners: int) -> Self:
        """From entries in any order. NaN is left out."""
        is_scored = ~np.isnan(scores)
        owners, scores = owners[is_scored], scores[is_scored].astype(np.float64)
        order = np.lexsort((-scores, owners))
        owners, scores = owners[order], scores[order]
        is_new = run_starts(owners) | run_starts(scores)
        counts = np.bincount(owners[is_new], minlength=n_owners)
        return cls(frozen(offsets_from(counts)), frozen(scores[is_new]))

    @classmethod
    def of_sorted_rows(cls, rows: Array) -> Self:
        """From a row for each owner, highest first, with any NaN together."""
        is_new = ~np.isnan(rows)
        is_new[:, 1:] &= rows[:, 1:] != rows[:, :-1]
        values = rows[is_new].astype(np.float64, copy=False)
        return cls(frozen(offsets_from(is_new.sum(axis=1))), frozen(values))

    def at(self, owners: Ints, ranks: Ints) -> Floats:
        return self.values[self.offsets[owners] + ranks]


#: The left's and the right's, for each side that gave scores.
BothScores = tuple[Scores | None, Scores | None]
