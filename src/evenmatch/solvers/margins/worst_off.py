"""How far a step lets `WorstOff` rise in a flow.

No one cycle shows it, as others who are as badly off may have to move too. So for a level, a flow
is found with the fewest below it, and a cycle from there must leave none.
"""

from contextlib import suppress

import numpy as np

from evenmatch.core.arrays import Flags, Ints
from evenmatch.core.lots import Lots
from evenmatch.runtime.deadline import Deadline
from evenmatch.solvers.flowing import by_flow
from evenmatch.solvers.margins.cycles import Cycles
from evenmatch.solvers.margins.paths import GaveUp
from evenmatch.solvers.margins.residual import Residual
from evenmatch.solvers.margins.terms import Known, Margins
from evenmatch.solvers.margins.variants import without_extras
from evenmatch.solvers.programme import Goal, Total, WorstOff

# How many levels one call may try: a few, and more if the flow is small.
_LEVELS, _PAIRS_IN_MORE_LEVELS, _LEAST_PAIRS = 4, 1_000_000, 5_000


class Rises:
    """Nobody may hold several pairs. It raises `GaveUp` if the baseline is not best."""

    def __init__(self, residual: Residual, number: int) -> None:
        self._residual, self._number, baseline = residual, number, residual.baseline
        aim, self._is_real = baseline.aims[number], ~baseline.programme.is_filler
        assert isinstance(aim, WorstOff)
        self._points, real = aim.points, aim.points[self._is_real].astype(np.int64)
        worst = aim.points[baseline.is_made & self._is_real].min()
        self._levels = np.unique(real[real >= worst])
        self._first = self._fewest_below(1) if len(self._levels) > 1 else None

    def amend(self, margins: Margins, steps: Ints, *, is_optional: bool) -> None:
        """Put in each rise that comes before what the margins say."""
        is_even = (margins.amount == 0) | (margins.aim > self._number)
        rows = np.flatnonzero(is_even & (margins.known == Known.EXACT))
        low, high = np.zeros_like(rows), np.full_like(rows, len(self._levels) - 1)
        with suppress(GaveUp):
            for _ in range(_LEVELS + _PAIRS_IN_MORE_LEVELS // (len(self._points) + _LEAST_PAIRS)):
                if not len(unsure := np.flatnonzero(low < high)):
                    break
                at = unsure[low[unsure].argmin()]
                # Most rises are small, so the search doubles before it halves.
                level = int(min(2 * low[at] + 1, (low[at] + high[at] + 1) // 2))
                asked = np.flatnonzero((low < level) & (level <= high))
                is_reached = self._reach(level, steps[rows[asked]], is_optional)
                low[asked[is_reached]], high[asked[~is_reached]] = level, level - 1
        margins.put(rows[low < high], Margins.blank(1))
        rows, low, high = rows[low > 0], low[low > 0], high[low > 0]
        margins.known[rows] = np.where(low < high, Known.NO_WORSE, Known.EXACT)
        margins.aim[rows], margins.step[rows] = self._number, 0
        margins.amount[rows] = self._levels[0] - self._levels[low]

    def _reach(self, level: int, steps: Ints, is_optional: bool) -> Flags:
        n_below, cycles = self._first if self._first and level == 1 else self._fewest_below(level)
        margins = cycles.margins(steps, is_optional=is_optional)
        if not margins.is_settled.all():
            raise GaveUp
        return (margins.aim == self._number) & (margins.amount == -n_below)

    def _fewest_below(self, level: int) -> tuple[int, Cycles]:
        baseline, trees = self._residual.baseline, self._residual.trees
        is_below = self._is_real & (self._points < self._levels[level])
        counting = baseline._replace(aims=(*baseline.aims[: self._number], Total(is_below * 1)))
        plain = without_extras(counting)
        solution = by_flow(plain.programme, Goal(plain.aims), Lots(0), Deadline(np.inf))
        if solution is None:
            raise GaveUp
        is_made = np.zeros_like(is_below)
        is_made[~baseline.is_extra] = solution.is_made
        if not (n_below := int((is_made & is_below).sum())):
            raise GaveUp
        residual = Residual(counting._replace(is_made=is_made), trees, self._residual.is_compact)
        return n_below, Cycles(residual)
