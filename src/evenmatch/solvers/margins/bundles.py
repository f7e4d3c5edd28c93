"""The pairs that are made together or not at all, and those that plainly cannot be made."""

import numpy as np
from scipy.sparse.csgraph import connected_components

from evenmatch.core.arrays import Flags, Ints, pair_keys
from evenmatch.core.limits import ALL
from evenmatch.solvers.margins.breaches import Ledger
from evenmatch.solvers.margins.measuring import entries_of, matrix_of
from evenmatch.solvers.margins.terms import Baseline
from evenmatch.solvers.programme import Programme


class Bundles:
    """A party is people who must have exactly the same places, or one person.

    The bundles are each pair alone, then each larger party at each place that they can all take,
    and last an empty one.
    """

    def __init__(self, baseline: Baseline) -> None:
        programme = baseline.programme
        #: By person.
        self.party = _parties(programme)
        party, pairs = self.party[programme.person], np.arange(len(programme.person))
        n_people = np.bincount(self.party)[party]
        shared = np.flatnonzero(n_people > 1)
        keys = pair_keys(party[shared], programme.place[shared])
        _, key, counts = np.unique(keys, return_inverse=True, return_counts=True)
        is_whole = counts[key] == n_people[shared]
        _, first, bundle = np.unique(key[is_whole], return_index=True, return_inverse=True)
        shared, bundle = shared[is_whole], len(pairs) + bundle
        #: By bundle but the last, one of its pairs, and a number for the person or the party.
        self.pair = np.append(pairs, shared[first])
        self.holder = np.append(programme.person, programme.n_people + party[shared[first]])
        shape = len(self.pair) + 1, len(pairs)
        self.matrix = matrix_of(np.append(pairs, bundle), np.append(pairs, shared), 1, shape)
        self.is_fixed = self.matrix[:-1] @ programme.is_fixed.astype(np.int64) > 0
        n_extra = self.matrix @ baseline.is_extra.astype(np.int64)
        #: By bundle.
        self.is_extra = n_extra > 0
        #: By pair, the bundle that making it takes; -1 if there is none without another extra.
        self.of_pair = np.where(n_people > 1, -1, pairs)
        self.of_pair[shared] = np.where(n_extra[bundle] > baseline.is_extra[shared], -1, bundle)


def are_barred(baseline: Baseline, pairs: Ints) -> Flags:
    programme, bundles, ledger = baseline.programme, Bundles(baseline), Ledger(baseline)
    is_barred, can_be_made = bundles.of_pair[pairs] < 0, (bundles.of_pair >= 0) & ~baseline.is_extra
    is_sure = np.append(bundles.is_fixed, False)[bundles.of_pair]
    room = ledger.room + ledger.total - is_sure.astype(np.int64) @ ledger.weights
    row, group, weight = entries_of(bundles.matrix[bundles.of_pair[pairs]] @ ledger.weights)
    is_barred[row[weight > room[group]]] = True
    # A place cannot open if too few could take it. An extra pair might be just enough.
    is_hopeless = np.zeros(programme.n_places + 1, np.bool_)
    for limits in programme.limits:
        if limits.unless_empty is not None:
            is_hopeless[limits.unless_empty[limits.counts(can_be_made) < limits.least]] = True
    return is_barred | (is_hopeless[programme.place[pairs]] & ~baseline.is_extra[pairs])


def _parties(programme: Programme) -> Ints:
    n_people = programme.n_people
    if programme.bonds is None:
        return np.arange(n_people)
    bonds = programme.bonds.among(programme.bonds.least == ALL)
    first = bonds.person[np.searchsorted(bonds.group, bonds.group)]
    ends = first.astype(np.int32), bonds.person.astype(np.int32)
    return connected_components(matrix_of(*ends, 1, (n_people, n_people)), directed=False)[1]
