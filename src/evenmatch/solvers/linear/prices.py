"""Bounds from prices on the rows, in whole numbers.

Any prices give a true bound, and good ones a close bound. So the solver that suggests them may
round as it likes.
"""

from dataclasses import replace
from operator import mul

import numpy as np

from evenmatch.core.arrays import Floats, Ints
from evenmatch.solvers.linear.model import Model

_BITS, _FINEST = 60, 40


class Prices:
    """A point costs `_base`, plus a charge for each step from a variable's or row's best end."""

    def __init__(self, model: Model, costs: Ints, duals: Floats) -> None:
        self.model, self._costs = model, costs
        largest = float((abs(model.matrix).T @ abs(duals) + abs(costs)).max(initial=1.0))
        if not largest < 2.0**_BITS:
            duals, largest = np.zeros_like(duals), 2.0**_BITS
        # Everything below is in units of 2 ** -shift.
        self._shift = min(_FINEST, _BITS - int(np.ceil(np.log2(largest))))
        self._of_rows = np.rint(np.ldexp(duals, self._shift)).astype(np.int64)
        self._of_variables = (costs << self._shift) - model.matrix.T @ self._of_rows
        self._base = self._extreme(model, 1)

    @property
    def floor(self) -> int:
        """No point of the model costs less."""
        return -(-self._base >> self._shift)

    def excesses(self, cost: int) -> Ints:
        """By variable, how much more than this any point costs in which it is above 0."""
        short = min((cost << self._shift) - self._base, 2**62)
        charges = np.maximum(self._of_variables, 0) * (self.model.low == 0)
        return np.maximum(-((short - charges) >> self._shift), 0)

    def narrowed(self, most: int) -> Model:
        """With bounds drawn in, so as to lose no point that costs at most so much."""
        model, spare = self.model, min((most << self._shift) - self._base, 2**62)
        if spare == 2**62:
            return model
        low, high = _drawn_in(model.low, model.high, self._of_variables, spare)
        least, top = _drawn_in(model.least, model.most, self._of_rows, spare)
        return replace(model, low=low, high=high, least=least, most=top)

    def capped(self, most: int) -> Model:
        """With exactly the points that cost at most so much."""
        model = self.narrowed(most)
        # A row as long as the costs slows every later solve, and the bounds often say it all.
        is_implied = self._extreme(model, -1) >> self._shift <= most
        return model if is_implied else model.capped(self._costs, most)

    def _extreme(self, model: Model, sign: int) -> int:
        variables = np.where(sign * self._of_variables > 0, model.low, model.high)
        rows = np.where(sign * self._of_rows > 0, model.least, model.most)
        return _exact_dot(self._of_variables, variables) + _exact_dot(self._of_rows, rows)


def _drawn_in(low: Ints, high: Ints, charges: Ints, spare: int) -> tuple[Ints, Ints]:
    steps = np.minimum(spare // np.maximum(abs(charges), 1), high - low)
    return np.where(charges < 0, high - steps, low), np.where(charges > 0, low + steps, high)


def _exact_dot(first: Ints, second: Ints) -> int:
    both = np.flatnonzero((first != 0) & (second != 0))
    return sum(map(mul, first[both].tolist(), second[both].tolist()))
