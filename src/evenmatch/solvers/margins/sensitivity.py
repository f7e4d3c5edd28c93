"""Answers each question in the cheapest way that is true."""

from functools import cached_property

from evenmatch.core.arrays import Ints
from evenmatch.runtime.deadline import Deadline
from evenmatch.solvers.margins import variants
from evenmatch.solvers.margins.terms import Baseline, Easings, Margins


class Sensitivity:
    def __init__(self, baseline: Baseline) -> None:
        self._baseline = baseline

    @cached_property
    def is_exact(self) -> bool:
        return False

    def of_pairs(self, pairs: Ints) -> Margins:
        return Margins.blank(len(pairs))

    def of_easings(self, easings: Easings) -> Margins:
        return Margins.blank(easings.n_easings)

    def solved_with(self, pair: int, deadline: Deadline) -> Margins:
        from evenmatch.solvers.margins.resolving import solved

        variant = variants.with_pair(self._baseline, pair)
        is_narrower = not self._baseline.is_extra[pair]
        return solved(variant, deadline, is_narrower=is_narrower, is_valid=False)

    def solved_under(self, easings: Easings, number: int, deadline: Deadline) -> Margins:
        from evenmatch.solvers.margins.resolving import solved

        plain = variants.without_extras(self._baseline)
        variant = variants.eased(plain, easings, easings.of_group == number)
        return solved(variant, deadline, is_narrower=False, is_valid=True)
