"""Choices near the baseline that answer a question. Each is checked against every rule."""

import numpy as np

from evenmatch.core.arrays import Flags, Floats, Ints, offsets_from, pair_keys, spans
from evenmatch.solvers.margins.breaches import Ledger
from evenmatch.solvers.margins.bundles import Bundles
from evenmatch.solvers.margins.measuring import Measures, entries_of
from evenmatch.solvers.margins.moves import ROOT, Moves
from evenmatch.solvers.margins.rings import Rings
from evenmatch.solvers.margins.terms import BONDS, Baseline, Easings, Margins

_N_TRIES = 5
# The costs of a ring are whole, but for the little that each arc adds.
_NO_LOSS, _A_GAIN = 0.99, -0.01


class Witnesses:
    """A margin that is marked as exact is that of some choice, which may not be the best."""

    def __init__(self, baseline: Baseline) -> None:
        bundles, ledger = Bundles(baseline), Ledger(baseline)
        self._baseline, self._bundles, self._ledger = baseline, bundles, ledger
        self._moves, self._measures = Moves(baseline, bundles, ledger), Measures(baseline)
        self._rings = Rings(self._moves.graph, self._moves.is_open, ROOT)

    def of_pairs(self, pairs: Ints, may_lose: Flags) -> Margins:
        bundle, below = self._bundles.of_pair[pairs], np.where(may_lose, np.inf, _NO_LOSS)
        rows, arcs = self._entering(bundle, self._moves.breaches.row)
        found = self._first_allowed(len(pairs), np.arange(len(pairs)), rows, arcs, below)
        # A party seldom finds room for all in one handover, so each of them tries for a ring.
        parties = np.flatnonzero(bundle >= len(self._baseline.is_made))
        row, pair, _ = entries_of(self._bundles.matrix[bundle[parties]])
        breaches = self._moves.breaches
        part, arcs = self._entering(pair, breaches.row[breaches.group < self._ledger.starts[-1]])
        apart = self._first_allowed(len(pairs), parties[row], part, arcs, np.full(len(row), np.inf))
        return self._better(found, apart)

    def of_easings(self, easings: Easings) -> Margins:
        count, breaches = easings.n_easings, self._moves.breaches
        cures, easing = self._ledger.cures(breaches, easings), np.full(len(self._moves.is_open), -1)
        easing[breaches.row] = cures
        easing[breaches.row[easing[breaches.row] != cures]] = -1
        arcs = np.flatnonzero((easing >= 0) & ~self._moves.is_extra)
        below = np.full(count, _A_GAIN)
        found = self._first_allowed(count, np.arange(count), easing[arcs], arcs, below, easings)
        if easings.limits != BONDS:
            return found
        # Each of those who were bound may gain by a ring of their own.
        bundle = np.maximum(self._moves.enters[arcs], self._moves.leaves[arcs])
        keys = pair_keys(easing[arcs], self._bundles.holder[bundle])
        keys, part = np.unique(keys, return_inverse=True)
        below = np.full(len(keys), _A_GAIN)
        return self._better(
            found, self._first_allowed(count, keys >> 32, part, arcs, below, easings)
        )

    def _entering(self, bundles: Ints, broken: Ints) -> tuple[Ints, Ints]:
        """The index of a bundle, and a move into it, for all such moves that are not broken."""
        is_wanted = np.zeros(len(self._bundles.pair) + 1, np.bool_)
        is_wanted[bundles] = True
        moves = np.setdiff1d(np.flatnonzero(is_wanted[self._moves.enters]), broken)
        moves = moves[np.argsort(self._moves.enters[moves], kind="stable")]
        first, end = (np.searchsorted(self._moves.enters[moves], bundles + k) for k in (0, 1))
        return np.repeat(np.arange(len(bundles)), end - first), moves[spans(first, end - first)]

    def _first_allowed(
        self,
        count: int,
        row_of_part: Ints,
        part: Ints,
        arcs: Ints,
        below: Floats,
        easings: Easings | None = None,
    ) -> Margins:
        """A row takes a ring for each of its parts that has one, through an arc of that part."""
        margins, choice = Margins.blank(count), self._rings.choice(part, arcs, below)
        n_cycles = np.bincount(choice.question, minlength=len(row_of_part))
        first, parts = offsets_from(n_cycles), np.flatnonzero(n_cycles)
        # Parts that are alike would otherwise all take the same ring.
        lead = np.arange(len(row_of_part)) - np.searchsorted(row_of_part, row_of_part)
        for attempt in range(_N_TRIES):
            if not len(parts):
                break
            cycles: Ints = first[parts] + (attempt + lead[parts]) % n_cycles[parts]
            rows, row = np.unique(row_of_part[parts], return_inverse=True)
            cycle, taken = self._rings.arcs_of(choice, cycles)
            trials = self._moves.trials(row[cycle], taken, len(rows))
            is_allowed = self._ledger.allows(trials, easings, rows)
            margins.put(rows[is_allowed], self._measures.margins(trials[is_allowed]))
            parts = parts[~is_allowed[row]]
        return margins

    def _better(self, these: Margins, those: Margins) -> Margins:
        both = Margins(*map(np.concatenate, zip(these, those, strict=True)))
        known = np.flatnonzero(both.known)
        rows = known % len(these.known)
        best = both.among(known).best_of_each(rows, self._baseline.aims)
        these.put(rows[best], both.among(known[best]))
        return these
