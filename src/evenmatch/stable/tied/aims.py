"""What is to be least, once the most are placed."""

from typing import NamedTuple, Self

import numpy as np

from evenmatch.core.arrays import Flags, Ints
from evenmatch.core.costs import Costs


class Aim(NamedTuple):
    """The larger of two sums over the pairs made. For most objectives they are one and the same."""

    #: Two rows, by pair; and what the pins add to each.
    weights: Ints
    constants: Ints

    @classmethod
    def of(cls, objective: str, left: Ints, right: Ints, pinned: Costs, best: int) -> Self:
        """For an attribute of `Costs`, given each side's ranks and the best value so far.

        Regret is no sum, so weights that rise steeply towards `best` stand in for it.
        """
        if objective == "regret":
            worst = np.minimum(np.maximum(left, right), best)
            steep = (16 * worst // max(best, 1)) ** 8 // 2**29 + 24 * (worst == best)
            return cls(np.array([steep, steep]), np.zeros(2, np.int64))
        factors = np.array(_FACTORS[objective])
        return cls(factors @ np.array([left, right]), factors @ [pinned.left, pinned.right])

    @property
    def is_a_gap(self) -> bool:
        return bool(self.weights.any() and (self.weights[0] == -self.weights[1]).all())

    @property
    def is_one_sum(self) -> bool:
        return bool((self.weights[0] == self.weights[1]).all() and np.ptp(self.constants) == 0)

    def sums(self, made: Ints | Flags) -> tuple[int, int]:
        first, second = (self.weights[:, made].sum(axis=1) + self.constants).tolist()
        return first, second

    def blended(self, lean: int) -> Ints:
        """By pair: `lean` parts of the first weight, and the rest of PARTS of the second."""
        blend: Ints = lean * self.weights[0] + (PARTS - lean) * self.weights[1]
        return blend

    def leaning(self, lean: int, made: Ints | Flags) -> int:
        """One part more towards whichever sum is larger."""
        first, second = self.sums(made)
        return min(max(lean + (first > second) - (first < second), 0), PARTS)


PARTS = 64
_FACTORS = {
    "left": ((1, 0), (1, 0)),
    "right": ((0, 1), (0, 1)),
    "egalitarian": ((1, 1), (1, 1)),
    "balance": ((1, 0), (0, 1)),
    "sex_equality": ((1, -1), (-1, 1)),
}
