"""The search problem behind the NP-hard methods: trade one side's cost against the other's."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from evenmatch.core.arrays import Array, Flags, Ints, inverse
from evenmatch.lattice.poset import Poset

Goal = Literal["larger", "gap"]


def mirror(chosen: Flags) -> Flags:
    """The closed set of the reversed poset that stands for the same matching."""
    return ~chosen[::-1]


@dataclass(frozen=True)
class Tradeoff:
    """Choose a closed set. Each element adds its `rise` to `left` and takes its `fall` off `right`.

    The goal is to minimise the larger of the two costs, or the gap between them.
    """

    goal: Goal
    poset: Poset
    left: int
    right: int
    rise: Ints
    fall: Ints

    def values(self, risen: Array | int, fallen: Array | int) -> Array:
        left, right = self.left + risen, self.right - fallen
        values: Array = np.maximum(left, right) if self.goal == "larger" else np.abs(left - right)
        return values

    def value(self, chosen: Flags) -> int:
        return int(self.values(int(self.rise[chosen].sum()), int(self.fall[chosen].sum())))

    def mirrored(self) -> "Tradeoff":
        """The same problem from the other end: see `mirror` for how closed sets correspond."""
        left, right = self.right - int(self.fall.sum()), self.left + int(self.rise.sum())
        rise, fall = self.fall[::-1].copy(), self.rise[::-1].copy()
        return Tradeoff(self.goal, self.poset.reversed(), left, right, rise, fall)

    def quick_answer(self) -> Flags:
        """The best stop on one path through the lattice, which takes the best bargains first."""
        price = self.rise / np.maximum(self.rise + self.fall, 1)
        turn = self.poset.most_before(inverse(np.argsort(price, kind="stable")))
        path = np.argsort(turn, kind="stable")
        risen, fallen = (np.append(0, np.cumsum(by[path])) for by in (self.rise, self.fall))
        chosen = np.zeros(self.poset.size, np.bool_)
        chosen[path[: np.argmin(self.values(risen, fallen))]] = True
        return chosen

    def quick_bound(self) -> int:
        """A lower bound that ignores the order among the elements."""
        if self.goal == "larger":
            least_total = self.left + self.right + int(np.minimum(self.rise - self.fall, 0).sum())
            return max(self.left, self.right - int(self.fall.sum()), -(-least_total // 2))
        gap, steps = self.right - self.left, self.rise + self.fall
        if not 0 < gap < steps.sum():
            return max(-gap, gap - int(steps.sum()))
        unit = int(np.gcd.reduce(steps))
        return min(gap % unit, -gap % unit)
