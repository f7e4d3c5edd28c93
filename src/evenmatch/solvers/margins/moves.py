"""A graph whose cycles are rings of moves, where the limits are no flow.

In a move, a person or a party leaves one place and enters another. In a handover, someone who
enters a place takes the room of someone who leaves it. Either may lack one of its halves, which
is then the root. The other nodes are ways of entering or leaving a place that look alike to its
limits. Each arc keeps the limits on its own, so most rings do, but each must be checked.
"""

import numpy as np
from scipy.sparse.csgraph import connected_components

from evenmatch.core.arrays import Flags, Ints, offsets_from, spans
from evenmatch.core.lots import Lots
from evenmatch.solvers.margins.breaches import Ledger
from evenmatch.solvers.margins.bundles import Bundles
from evenmatch.solvers.margins.guide import guiding_costs
from evenmatch.solvers.margins.measuring import Matrix, entries_of, matrix_of
from evenmatch.solvers.margins.paths import GaveUp, Graph
from evenmatch.solvers.margins.terms import Baseline

ROOT = 0
_MOST_ARCS = 1_500_000


class Moves:
    """The moves are the first arcs. It raises `GaveUp` if there would be too many."""

    def __init__(self, baseline: Baseline, bundles: Bundles, ledger: Ledger) -> None:
        programme, self._bundles = baseline.programme, bundles
        is_made, place = baseline.is_made[bundles.pair], programme.place[bundles.pair]
        entering, leaving = np.flatnonzero(~is_made), np.flatnonzero(is_made & ~bundles.is_fixed)
        #: By move, the bundles, or -1.
        self.enters, self.leaves = _joined(entering, leaving, bundles.holder)
        moves = self._trials(self.enters, self.leaves)

        weights = bundles.matrix @ ledger.weights
        is_tight, is_own = (
            _tight_groups(weights, is_made, ledger),
            _own_groups(baseline, bundles, ledger),
        )
        own, shared = _columns(weights, is_own), _columns(weights, is_tight & ~is_own)
        # Two ways that got one number by chance would only fail the check.
        lots = Lots(0)
        signature = shared[:-1] @ (lots.words(len(is_own)) << 24)
        heads = bundles.matrix[:-1] @ (~programme.is_filler * _sizes(baseline))
        signature += (place.astype(np.int64) << 21) + 2 * heads + is_made
        _, example, node = np.unique(signature, return_index=True, return_inverse=True)
        node = np.append(node + 1, ROOT)
        ways = example[~is_made[example]], example[is_made[example]]
        try:
            takes, gives = _joined(*ways, _sites(shared, place, programme.n_places)[place])
        except GaveUp:
            takes, gives = _joined(*ways, place)

        self.breaches = ledger.of_limits(own[self.enters] - own[self.leaves])
        self.breaches = self.breaches.plus(ledger.of_bonds(moves))
        handovers = ledger.of_limits(shared[takes] - shared[gives])
        self.breaches = self.breaches.plus(handovers, len(self.enters))
        tail, head = node[np.append(self.leaves, takes)], node[np.append(self.enters, gives)]
        cost = guiding_costs(baseline, moves, self._trials(takes, gives))
        self.graph = Graph(len(example) + 1, tail, head, cost)
        #: By arc: it makes an extra pair; any ring may use it.
        self.is_extra = np.append(bundles.is_extra[self.enters], np.zeros(len(takes), np.bool_))
        self.is_open = ~self.is_extra
        self.is_open[self.breaches.row] = False

    def trials(self, row: Ints, arcs: Ints, n_rows: int) -> Matrix:
        """Each row takes its arcs."""
        is_move = arcs < len(self.enters)
        row, arcs = row[is_move], arcs[is_move]
        by_row = matrix_of(row, np.arange(len(row)), 1, (n_rows, len(row)))
        return by_row @ self._trials(self.enters[arcs], self.leaves[arcs])

    def _trials(self, enters: Ints, leaves: Ints) -> Matrix:
        return self._bundles.matrix[enters] - self._bundles.matrix[leaves]


def _joined(entering: Ints, leaving: Ints, key: Ints) -> tuple[Ints, Ints]:
    """Each that enters with each that leaves and has its key; and each of both alone, with -1."""
    leaving = leaving[np.argsort(key[leaving], kind="stable")]
    counts = np.bincount(key[leaving], minlength=key.max(initial=0) + 1)
    lengths = counts[key[entering]]
    if lengths.sum() + len(key) > _MOST_ARCS:
        raise GaveUp
    partners = leaving[spans(offsets_from(counts)[key[entering]], lengths)]
    return (
        np.concatenate([np.repeat(entering, lengths), entering, np.full_like(leaving, -1)]),
        np.concatenate([partners, np.full_like(entering, -1), leaving]),
    )


def _tight_groups(weights: Matrix, is_made: Flags, ledger: Ledger) -> Flags:
    """Those that some bundle would break by entering or leaving."""
    bundle, group, weight = entries_of(weights)
    is_tight = np.zeros(weights.shape[1], np.bool_)
    is_tight[group[weight > np.where(is_made[bundle], ledger.spare[group], ledger.room[group])]] = (
        True
    )
    return is_tight


def _own_groups(baseline: Baseline, bundles: Bundles, ledger: Ledger) -> Flags:
    """Those that count the pairs of one party alone."""
    pair, group, _ = entries_of(ledger.weights)
    party, owner = bundles.party[baseline.programme.person[pair]], np.zeros_like(ledger.total)
    owner[group] = party
    return np.bincount(group[owner[group] != party], minlength=len(owner)) == 0


def _sites(shared: Matrix, place: Ints, n_places: int) -> Ints:
    """By place. Room can pass between places that share a tight group, such as a supervisor."""
    bundle, group, _ = entries_of(shared)
    home = np.zeros(shared.shape[1], np.int32)
    home[group] = place[bundle]
    links = matrix_of(home[group], place[bundle].astype(np.int32), 1, (n_places, n_places))
    return connected_components(links, directed=False)[1]


def _columns(matrix: Matrix, is_kept: Flags) -> Matrix:
    """The others are emptied."""
    kept = matrix.copy()
    kept.data *= is_kept[kept.indices]
    kept.eliminate_zeros()
    return kept


def _sizes(baseline: Baseline) -> Ints:
    """By pair."""
    person, size = baseline.programme.person, baseline.programme.size
    return np.ones(len(person), np.int64) if size is None else size[person].astype(np.int64)
