"""Answers each question in the cheapest way that is true.

The modules that need SciPy are imported late, as that takes longer than most flows do.
"""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from evenmatch.core.arrays import Ints
from evenmatch.runtime.deadline import Deadline
from evenmatch.solvers.margins import variants
from evenmatch.solvers.margins.clues import Clues
from evenmatch.solvers.margins.flows import Flows
from evenmatch.solvers.margins.terms import Baseline, Easings, Known, Margins
from evenmatch.solvers.margins.validity import is_valid

# For the rare answer in a flow that takes several cycles: the pairs that one call may solve again.
_PAIRS_TO_SOLVE, _COST_OF_SOLVING = 200_000, 5_000


class Sensitivity:
    """If the baseline is not valid, or is seen not to be best, the cheap answers say nothing."""

    def __init__(self, baseline: Baseline) -> None:
        self._baseline, self._clues = baseline, Clues(baseline)

    @cached_property
    def is_exact(self) -> bool:
        """The limits, extra pairs apart, form a flow, for which the baseline is best."""
        return self._is_valid and self._flows.usual is not None

    def of_pairs(self, pairs: Ints) -> Margins:
        """For each of these unmade pairs, the best choice that makes it."""
        pairs = np.asarray(pairs, np.int64)
        if not self.is_exact:
            return self._clues.of_pairs(pairs) if self._has_clues else Margins.blank(len(pairs))
        margins = self._flows.of_pairs(pairs)
        self._settle(margins, lambda row: self._with(int(pairs[row]), None))
        rows = np.flatnonzero((margins.known == Known.NOTHING) & self._baseline.is_extra[pairs])
        if len(rows):
            margins.put(rows, self._clues.of_pairs(pairs[rows]))
        return margins

    def of_easings(self, easings: Easings) -> Margins:
        """For each easing, the best choice under it."""
        if not self.is_exact:
            count = easings.n_easings
            return self._clues.of_easings(easings) if self._has_clues else Margins.blank(count)
        margins = self._flows.of_easings(easings)
        if not margins.known.all():  # they are no flow once eased
            margins = self._clues.of_easings(easings)
        if easings.by == 1:
            self._settle(margins, lambda row: self._under(easings, row, None))
        return margins

    def solved_with(self, pair: int, deadline: Deadline) -> Margins:
        """One row, by solving again."""
        return self._with(pair, deadline)

    def solved_under(self, easings: Easings, number: int, deadline: Deadline) -> Margins:
        """One row, by solving again."""
        return self._under(easings, number, deadline)

    @cached_property
    def _is_valid(self) -> bool:
        return is_valid(self._baseline)

    @cached_property
    def _flows(self) -> Flows:
        return Flows(self._baseline)

    @property
    def _has_clues(self) -> bool:
        return self._is_valid and not self._flows.is_beaten

    def _with(self, pair: int, deadline: Deadline | None) -> Margins:
        from evenmatch.solvers.margins.resolving import solved

        is_narrower = self._is_valid and not self._baseline.is_extra[pair]
        return solved(variants.with_pair(self._baseline, pair), deadline, is_narrower=is_narrower)

    def _under(self, easings: Easings, number: int, deadline: Deadline | None) -> Margins:
        from evenmatch.solvers.margins.resolving import solved

        plain = variants.without_extras(self._baseline)
        variant = variants.eased(plain, easings, easings.of_group == number)
        return solved(variant, deadline, is_narrower=False)

    def _settle(self, margins: Margins, solve: Callable[[int], Margins]) -> None:
        most = _PAIRS_TO_SOLVE // (len(self._baseline.is_made) + _COST_OF_SOLVING)
        for row in np.flatnonzero(~margins.is_settled)[:most]:
            if (found := solve(int(row))).is_settled[0]:
                margins.put(np.array([row]), found)
