"""What is cheap to prove outside flows: a floor, and a choice that may meet it."""

from contextlib import suppress
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from evenmatch.core.arrays import Flags, Ints
from evenmatch.solvers.margins import variants
from evenmatch.solvers.margins.flow import SEATS
from evenmatch.solvers.margins.flows import Flows
from evenmatch.solvers.margins.paths import GaveUp
from evenmatch.solvers.margins.terms import Baseline, Easings, Known, Margins
from evenmatch.solvers.programme import Total

if TYPE_CHECKING:
    from evenmatch.solvers.margins.witnesses import Witnesses

_MOST_PAIRS = 1_000_000


class Clues:
    """The baseline must be valid."""

    def __init__(self, baseline: Baseline) -> None:
        self._baseline = baseline

    def of_pairs(self, pairs: Ints) -> Margins:
        is_extra, floors = self._baseline.is_extra[pairs], self._looser.of_pairs(pairs)
        floors.known[floors.known == Known.NO_WORSE] = Known.NOTHING
        floors.known[~is_extra & (floors.known == Known.NOTHING)] = Known.EXACT
        self._raise_to_least_losses(floors, pairs)
        floors.known[self._are_barred(pairs)] = Known.BARRED
        rows = np.flatnonzero(floors.known != Known.BARRED)
        found = Margins.blank(len(pairs))
        if self._tighter.usual:
            found.put(rows, self._tighter.of_pairs(pairs[rows]))
            rows = rows[found.known[rows] == Known.NOTHING]
        if len(rows) and self._witnesses:
            found.put(rows, self._witnesses.of_pairs(pairs[rows], floors.among(rows)))
        if (found.amount[~is_extra] < 0).any():  # so the baseline is not best
            return Margins.blank(len(pairs))
        return _between(floors, found)

    def of_easings(self, easings: Easings) -> Margins:
        floors, found = self._looser.of_easings(easings), self._tighter.of_easings(easings)
        may_gain = (floors.known != Known.EXACT) | (floors.amount < 0)
        if (may_gain & (found.known == Known.NOTHING)).any() and self._witnesses:
            found = self._witnesses.of_easings(easings)
        # The baseline itself is a choice.
        found.put(found.amount >= 0, Margins.blank(1, Known.EXACT))
        return _between(floors, found)

    def _raise_to_least_losses(self, floors: Margins, pairs: Ints) -> None:
        _, aims, _, is_extra, least_losses = self._baseline
        if least_losses is not None and aims and isinstance(aims[0], Total):
            losses = least_losses[pairs] * ~is_extra[pairs]
            proved = floors.amount.clip(0) * (floors.aim == 0)
            rows = np.flatnonzero((losses > proved) & ((floors.aim >= 0) | (floors.amount == 0)))
            floors.aim[rows], floors.step[rows], floors.amount[rows] = 0, 0, losses[rows]

    @cached_property
    def _looser(self) -> Flows:
        """The baseline may be best even without the rules that make it no flow."""
        baseline = variants.without_waivable(self._baseline)
        n_limits = len(baseline.programme.limits)
        flows = Flows(variants.without_rules(baseline, n_limits))
        if n_limits > SEATS + 1 and not flows.usual and not flows.is_beaten:
            return Flows(variants.without_rules(baseline, SEATS + 1))
        return flows

    @cached_property
    def _firm(self) -> Baseline:
        return variants.without_opening(self._baseline)

    @cached_property
    def _tighter(self) -> Flows:
        return Flows(self._firm)

    def _are_barred(self, pairs: Ints) -> Flags:
        from evenmatch.solvers.margins.bundles import are_barred

        if len(self._baseline.is_made) > _MOST_PAIRS:
            return np.zeros(len(pairs), np.bool_)
        return are_barred(self._baseline, pairs)

    @cached_property
    def _witnesses(self) -> "Witnesses | None":
        from evenmatch.solvers.margins.witnesses import Witnesses

        with suppress(GaveUp):
            return Witnesses(self._firm) if len(self._baseline.is_made) <= _MOST_PAIRS else None
        return None


def _between(floors: Margins, found: Margins) -> Margins:
    """No choice is better than an exact floor. A choice that was found is exact or no worse."""
    has_floor = floors.known == Known.EXACT
    is_found = (found.known == Known.EXACT) | (found.known == Known.NO_WORSE)
    is_met = has_floor & found.meets(floors)
    margins = Margins.blank(len(is_met))
    for known, rows, source in (
        (Known.NO_BETTER, has_floor & (floors.amount > 0), floors),
        (Known.NO_WORSE, is_found & (found.amount <= 0), found),
        (Known.EXACT, is_met, found),
    ):
        margins.put(rows, source.among(rows))
        margins.known[rows] = known
    margins.put(floors.known == Known.BARRED, Margins.blank(1, Known.BARRED))
    return margins
