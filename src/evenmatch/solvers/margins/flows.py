"""Chooses the network for each question, as a group may bind only after the change."""

from contextlib import suppress
from functools import cached_property

import numpy as np

from evenmatch.core.arrays import Ints
from evenmatch.solvers.margins.flow import LOADS, SEATS, Flow, Network
from evenmatch.solvers.margins.paths import GaveUp
from evenmatch.solvers.margins.terms import Baseline, Easings, Known, Margins
from evenmatch.solvers.margins.variants import without_extras
from evenmatch.solvers.programme import BONDS


class Flows:
    """The baseline must be valid. It says nothing where there is no flow, or that is not best."""

    def __init__(self, baseline: Baseline) -> None:
        self._baseline, self._plain = baseline, without_extras(baseline)
        #: It has turned out to be a flow that the baseline is not best for, or too long to search.
        self.is_beaten = False

    @cached_property
    def usual(self) -> Flow | None:
        """It serves the seats as well as the pairs, if it can."""
        return self._with_seats or self._flow(self._plain)

    @cached_property
    def _with_seats(self) -> Flow | None:
        return self._flow(self._plain, SEATS)

    @cached_property
    def _with_loads(self) -> Flow | None:
        return self._flow(self._plain, LOADS)

    @cached_property
    def _with_extras(self) -> Flow | None:
        return self._flow(self._baseline)

    def of_pairs(self, pairs: Ints) -> Margins:
        margins, is_extra = Margins.blank(len(pairs)), self._baseline.is_extra[pairs]
        if self.usual and len(plain := pairs[~is_extra]):
            n_before = np.searchsorted(np.flatnonzero(self._baseline.is_extra), plain)
            margins.put(~is_extra, self.usual.of_pairs(plain - n_before))
        if self.usual and is_extra.any() and self._with_extras:
            margins.put(is_extra, self._with_extras.of_pairs(pairs[is_extra]))
        return margins

    def of_easings(self, easings: Easings) -> Margins:
        flow = self.usual
        if flow and easings.limits == BONDS:
            return Margins.blank(easings.n_easings, Known.EXACT)
        if flow and not easings.is_least and easings.limits in (LOADS, SEATS):
            flow = self._with_seats if easings.limits == SEATS else self._with_loads
        with suppress(GaveUp):
            if flow:
                return flow.of_easings(easings)
        return Margins.blank(easings.n_easings)

    def _flow(self, baseline: Baseline, roomy: int | None = None) -> Flow | None:
        if self.is_beaten or not (network := Network.of(baseline, roomy)):
            return None
        try:
            return Flow(network)
        except GaveUp:
            self.is_beaten = True
            return None
