"""What a relaxation says of where the cheap points lie. It guides searches, and proves nothing."""

from functools import cached_property

import numpy as np

from evenmatch.core.arrays import Array, Floats, Ints
from evenmatch.solvers.linear.model import SWITCH, Model


class Guide:
    def __init__(self, model: Model, costs: Ints, point: Array, duals: Floats) -> None:
        self.model, self.costs, self.point, self.duals = model, costs, point, duals

    @cached_property
    def charges(self) -> Floats:
        """By variable, what it costs at least to move it from the point."""
        charges: Floats = abs(self.costs - self.model.matrix.T @ self.duals)
        return charges

    @cached_property
    def step(self) -> float:
        """The charge within which the owners have one other choice each, on average."""
        model = self.model
        is_other = (model.low < model.high) & (model.owner >= 0) & (self.point < model.low + 0.5)
        count = np.count_nonzero(np.bincount(model.owner[is_other]))
        return max(1.0, np.partition(self.charges[is_other], count - 1)[count - 1] if count else 0)

    def near(self, steps: float, also: Ints | None = None) -> Model:
        """The model with only the moves that cost so many steps, or that lead to another point."""
        is_dear = (self.charges > steps * self.step) & (self.model.owner != SWITCH)
        is_dear &= abs(self.point - (np.rint(self.point) if also is None else also)) < 0.01
        return self.model.fixing(is_dear, self.point).tightened()
