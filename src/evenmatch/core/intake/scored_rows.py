"""One side as a dict of scores for each member, which `from_dicts` takes with points="scores"."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any, NamedTuple, Self

import numpy as np

from evenmatch.core.arrays import frozen, offsets_from
from evenmatch.core.errors import Faults
from evenmatch.core.names import NameIndex, is_integer
from evenmatch.core.points import MOST_POINTS
from evenmatch.core.scores import Scores


class ScoredRows(NamedTuple):
    #: By owner, their list with each tier nested, and the score of each tier.
    tiers: dict[Any, list[list[Any]]]
    values: dict[Any, list[float]]

    @classmethod
    def of(cls, side: Any, label: str, faults: Faults) -> Self | None:
        """None if it holds lists. NaN and None are unacceptable."""
        if not isinstance(side, Mapping) or not all(
            isinstance(row, Mapping) or (isinstance(row, list | tuple) and not row)
            for row in side.values()
        ):
            return None
        rows = cls({}, {})
        for owner, row in side.items():
            tiers = defaultdict(list)
            for choice, score in dict(row).items():
                if score is None or (isinstance(score, float | np.floating) and np.isnan(score)):
                    continue
                is_number = is_integer(score) or isinstance(score, float | np.floating)
                if is_number and abs(score) <= MOST_POINTS:
                    tiers[float(score)].append(choice)
                else:
                    faults.add(
                        f"{label}[{owner!r}][{choice!r}]: {score!r} is not a score. Use a number "
                        f"within {MOST_POINTS:,} of 0."
                    )
            rows.values[owner] = sorted(tiers, reverse=True)
            rows.tiers[owner] = [tiers[score] for score in rows.values[owner]]
        return rows

    def scores(self, owners: NameIndex) -> Scores:
        rows = [self.values.get(name, []) for name in owners.names]
        values = np.array([score for row in rows for score in row], np.float64)
        return Scores(frozen(offsets_from(np.array(list(map(len, rows))))), frozen(values))
