"""Choices near the baseline that answer a question. Each is checked against every rule."""

from contextlib import suppress
from functools import cached_property

import numpy as np

from evenmatch.core.arrays import Ints, pair_keys, spans
from evenmatch.solvers.margins.breaches import Ledger
from evenmatch.solvers.margins.bundles import Bundles
from evenmatch.solvers.margins.measuring import Measures
from evenmatch.solvers.margins.moves import ROOT, Moves
from evenmatch.solvers.margins.paths import GaveUp
from evenmatch.solvers.margins.rings import Rings
from evenmatch.solvers.margins.shares import Shares
from evenmatch.solvers.margins.terms import Baseline, Easings, Margins
from evenmatch.solvers.programme import BONDS

_N_TRIES = 6
# The cost of a ring is whole, but for the little that each arc adds.
_NO_LOSS, _A_GAIN = 0.999, -0.001


class Witnesses:
    """A margin that is marked as exact is that of some choice, which may not be the best."""

    def __init__(self, baseline: Baseline) -> None:
        self._baseline, self._measures = baseline, Measures(baseline)
        self._bundles, self._ledger = Bundles(baseline), Ledger(baseline)
        self._moves = moves = Moves(baseline, self._bundles, self._ledger)
        self._rings = Rings(moves.graph, moves.is_open, np.zeros_like(moves.is_open), ROOT)

    def of_pairs(self, pairs: Ints, floors: Margins) -> Margins:
        """It looks no further for a pair once its floor is met."""
        found, rows = Margins.blank(len(pairs)), np.arange(len(pairs))
        below = np.where(floors.amount > 0, np.inf, _NO_LOSS)
        moves = np.setdiff1d(np.arange(len(self._moves.enters)), self._moves.breaches.row)
        row, arcs = self._entering(self._bundles.of_pair[pairs], moves)
        choice = self._rings.choice(row, arcs, below[row])
        for turn in range(_N_TRIES):
            self._try(found, *self._rings.taken(choice, rows, turn))
            rows = rows[found.known[rows] == 0]
        rows = np.flatnonzero(~found.meets(floors))
        if len(rows) and self._with_shares:
            shares, rings = self._with_shares
            row, arcs = self._entering(pairs[rows], np.append(moves, shares.arcs))
            choice = rings.choice(rows[row], arcs, below[rows[row]]).cheapest()
            for turn in range(_N_TRIES):
                row, arcs = rings.taken(choice, rows, turn)
                owner, missing = shares.missing(row, arcs)
                parts = np.arange(len(missing))
                others = self._rings.choice(parts, missing, np.inf).cheapest()
                # From the far end, so that they seldom take the ring that is already taken.
                lead = parts - np.searchsorted(owner, owner)
                part, more = self._rings.taken(others, parts, -1 - lead - 2 * turn)
                self._try(found, np.append(row, owner[part]), np.append(arcs, more))
                rows = rows[~found.meets(floors)[rows]]
        return found

    def of_easings(self, easings: Easings) -> Margins:
        breaches, found = self._moves.breaches, Margins.blank(easings.n_easings)
        cures, easing = self._ledger.cures(breaches, easings), np.full(len(self._moves.is_open), -1)
        easing[breaches.row] = cures
        easing[breaches.row[easing[breaches.row] != cures]] = -1
        arcs = np.flatnonzero((easing >= 0) & ~self._moves.is_extra)
        parts = [pair_keys(easing[arcs], 0)]
        if easings.limits == BONDS:  # each of those who were bound may gain by a ring of their own
            bundle = np.maximum(self._moves.enters[arcs], self._moves.leaves[arcs])
            parts.append(pair_keys(easing[arcs], self._bundles.holder[bundle]))
        for keys in parts:
            keys, part = np.unique(keys, return_inverse=True)
            choice, row = self._rings.choice(part, arcs, _A_GAIN), keys >> 32
            due = np.arange(len(row))
            # Parts that are alike would otherwise all take the same ring.
            lead = due - np.searchsorted(row, row)
            for turn in range(_N_TRIES):
                part, taken = self._rings.taken(choice, due, turn + lead[due])
                due = due[~np.isin(row[due], self._try(found, row[part], taken, easings))]
        return found

    @cached_property
    def _with_shares(self) -> tuple[Shares, Rings] | None:
        with suppress(GaveUp):
            if len((shares := Shares(self._moves, self._bundles)).arcs):
                graph, is_open = shares.opened(self._rings.least_costs(shares.arcs))
                return shares, Rings(graph, is_open, is_open & ~self._moves.is_open, ROOT)
        return None

    def _entering(self, bundles: Ints, moves: Ints) -> tuple[Ints, Ints]:
        """The index of a bundle and one of these moves, for each that enters one."""
        moves = moves[np.argsort(self._moves.enters[moves], kind="stable")]
        first, end = (np.searchsorted(self._moves.enters[moves], bundles + k) for k in (0, 1))
        return np.repeat(np.arange(len(bundles)), end - first), moves[spans(first, end - first)]

    def _try(self, found: Margins, row: Ints, arcs: Ints, easings: Easings | None = None) -> Ints:
        """Each row takes its arcs, and keeps the better margin. Returns those that are allowed."""
        if not len(row):
            return row
        rows, row = np.unique(row, return_inverse=True)
        trials = self._moves.trials(row, arcs, len(rows))
        is_allowed = self._ledger.allows(trials, easings, rows)
        rows, margins = rows[is_allowed], self._measures.margins(trials[is_allowed])
        known = rows[found.known[rows] > 0]
        both = Margins(*map(np.concatenate, zip(margins, found.among(known), strict=True)))
        found.put(rows, both.among(both.best_of_each(np.append(rows, known), self._baseline.aims)))
        return rows
