"""What pairs are worth, where a market has points."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from evenmatch.core.arrays import Floats, Ints
from evenmatch.core.costs import NO_RANK
from evenmatch.core.intake.parts import Parts
from evenmatch.core.rules import Pairs, Rules

_MILLION = 10**6
#: So that millionths of it are exact as floats.
MOST_POINTS = 10**9


class Worth(NamedTuple):
    """By pair, a whole number of some unit, so that sums are exact."""

    units: Ints
    unit: Fraction = Fraction(1)

    @classmethod
    def of(cls, values: Floats) -> "Worth":
        """To six decimals, in the largest unit that will do."""
        millionths = np.rint(values * _MILLION).astype(np.int64)
        unit = int(np.gcd.reduce(millionths[:1000]))
        if unit != 1:
            unit = int(np.gcd.reduce(millionths)) or _MILLION
            millionths //= unit
        return cls(millionths, Fraction(unit, _MILLION))

    def number(self, units: int) -> float:
        """A sum of units in the user's terms: an int if it is whole."""
        value = units * self.unit
        return int(value) if value.denominator == 1 else float(value)

    def times(self, sizes: Ints | None) -> "Worth":
        return self if sizes is None else self._replace(units=self.units * sizes)

    def total(self) -> float:
        return self.number(sum(self.units.tolist()))

    def by_person(self, persons: Ints, n_people: int) -> Ints:
        totals = np.zeros(n_people, np.int64)
        np.add.at(totals, persons, self.units)
        return totals


def points_of(parts: Parts, rules: Rules, side: int, pairs: Pairs, ranks: Ints) -> Worth:
    """To one side, which gives the pairs these ranks. A pair outside the lists is worth 0.

    Without points, a choice is worth the most tiers in any of that side's lists, less its rank.
    """
    is_listed = ranks != NO_RANK
    if rules.points is None:
        lists = parts.right if side and parts.right is not None else parts.left
        return Worth(
            (int(lists.all_ranks().max(initial=0)) + 1 - ranks.astype(np.int64)) * is_listed
        )
    if not isinstance(rules.points, str):
        by_rank = Worth.of(np.array(rules.points))
        units = by_rank.units[np.minimum(ranks, len(rules.points) - 1)]
        return by_rank._replace(units=units * is_listed)
    scores, owners = parts.scores[side], pairs[side]
    assert scores is not None
    if side and rules.ranker_of is not None:
        owners = rules.ranker_of[owners]
    if is_listed.all():
        return Worth.of(scores.at(owners, ranks))
    values = np.zeros(len(ranks))
    values[is_listed] = scores.at(owners[is_listed], ranks[is_listed])
    return Worth.of(values)
