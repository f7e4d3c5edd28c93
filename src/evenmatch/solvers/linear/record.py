"""The best choice so far, and what is proved about each stage."""

import numpy as np

from evenmatch.core.arrays import Flags, Ints
from evenmatch.solvers.linear.formulating import Formulation
from evenmatch.solvers.linear.mip import NEVER
from evenmatch.solvers.linear.model import Model
from evenmatch.solvers.linear.prices import Prices
from evenmatch.solvers.linear.tally import Groups


class Record:
    def __init__(self, formulation: Formulation, groups: Groups) -> None:
        self._formulation, self.groups = formulation, groups
        #: By bundle.
        self.is_made: Flags | None = None
        #: The best choice as a point of the model, and its cost in each stage.
        self.point: Ints | None = None
        self.values: list[int] = []
        #: By stage, floors, each under caps on the stages before it.
        self._floors: list[dict[tuple[int, ...], int]] = [{} for _ in formulation.stages]
        #: Caps on the rounds, and the next stage's prices on every choice within them.
        self.first_prices: tuple[list[int], Prices] | None = None

    def offer(self, is_made: Flags | None, *, wins_ties: bool = False) -> None:
        if is_made is None or not self.groups.allow(is_made):
            return
        point = self._formulation.point(self.groups.bundles.pairs_in(is_made))
        terms = (stage.terms() for stage in self._formulation.stages)
        values = [int(np.sum(point[variables] * costs)) for variables, costs in terms]
        if self.is_made is None or values < self.values or (wins_ties and values == self.values):
            self.is_made, self.point, self.values = is_made, point, values

    def best_in(self, model: Model) -> Ints | None:
        point = None if self.point is None else self.point[: len(model.low)]
        return point if point is not None and model.holds(point) else None

    def prove(self, caps: list[int], floor: int) -> None:
        """No choice within these caps on the first stages costs less in the next one."""
        floors = self._floors[len(caps)]
        floors[tuple(caps)] = max(floor, floors.get(tuple(caps), floor))

    def floor(self, caps: list[int]) -> int:
        """In the stage after these."""
        floors = self._floors[len(caps)].items()
        holding = (floor for under, floor in floors if all(map(int.__le__, caps, under)))
        return max(holding, default=-NEVER)

    @property
    def n_proved(self) -> int:
        """In how many of the first stages the best choice cannot be beaten."""
        unproved = (k for k, value in enumerate(self.values) if value > self.floor(self.values[:k]))
        return next(unproved, len(self.values))

    @property
    def is_proved(self) -> bool:
        return self.is_made is not None and self.n_proved == len(self._floors)
