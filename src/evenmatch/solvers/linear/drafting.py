"""A quick choice, in which people take turns."""

import numpy as np

from evenmatch.core.arrays import Flags, Floats, Ints
from evenmatch.core.lots import Lots
from evenmatch.runtime import progress
from evenmatch.runtime.kernels import helper, kernel
from evenmatch.solvers.linear.tally import Groups, Table, Tally, has_room, toggle


def draft(groups: Groups, dislike: Floats, lots: Lots) -> Flags:
    """Each turn takes the bundle of least dislike that fits. Some least may be left unmet."""
    table = groups.table
    order = lots.order(len(table.first_bundle) - 1)
    is_open, needs_come_first = np.ones(groups.nowhere + 1, bool), False
    while True:
        tally, is_offered = groups.tally(table.is_fixed), is_open[table.place]
        is_wanted = is_offered & ~table.is_filler
        _bring_together(groups, tally, dislike, is_offered, lots)
        turns = [(is_wanted, True)] * needs_come_first + [(is_wanted, False), (is_offered, True)]
        for offer, only_needs in turns:
            if tally.n_broken[0] or not only_needs:
                _take_turns(table, tally, order.copy(), dislike, offer.copy(), only_needs)
                progress.report()
        if not tally.n_broken[0]:
            return tally.is_made
        is_short = is_open & (tally.size > 0) & (tally.n_short > 0)
        is_short[groups.nowhere] = is_short[table.place[table.is_fixed]] = False
        if len(short := np.flatnonzero(is_short)):
            short = short[lots.order(len(short))]
            emptiest = short[np.argsort(tally.size[short], kind="stable")]
            is_open[emptiest[: len(short) // 2 + 1]] = False
        elif needs_come_first:
            return tally.is_made
        else:
            needs_come_first = True


def _bring_together(
    groups: Groups, tally: Tally, dislike: Floats, is_offered: Flags, lots: Lots
) -> None:
    """Those who must share some places take them first, while there is room for them all."""
    if len(groups.meetings):
        members, bond = groups.matrix[groups.meetings], groups.table.bond[groups.meetings]
        order = np.lexsort((lots.words(len(bond)), members @ dislike / np.diff(members.indptr)))
        order = order[(members @ ~is_offered)[order] == 0]
        starts, bundles = (part.astype(np.int64) for part in (members.indptr, members.indices))
        _meet(groups.table, tally, order, bond, starts, bundles, np.zeros(len(bundles), bool))


@kernel
def _meet(
    table: Table, tally: Tally, order: Ints, bond: Ints, starts: Ints, bundles: Ints, is_new: Flags
) -> None:
    for meeting in order:
        before = tally.total[bond[meeting]]
        if before >= table.least[bond[meeting]]:
            continue
        for member in range(starts[meeting], starts[meeting + 1]):
            if not tally.is_made[bundles[member]] and has_room(table, tally, bundles[member]):
                toggle(table, tally, bundles[member])
                is_new[member] = True
        for member in range(starts[meeting], starts[meeting + 1]):
            if is_new[member] and tally.total[bond[meeting]] == before:
                toggle(table, tally, bundles[member])


@kernel
def _take_turns(
    table: Table, tally: Tally, queue: Ints, dislike: Floats, is_offered: Flags, only_needs: bool
) -> None:
    """There and back, until nobody can take more. It uses up `queue` and `is_offered`."""
    waiting = len(queue)
    while waiting:
        served = 0
        for turn in range(waiting):
            party, best = queue[turn], -1
            for bundle in range(table.first_bundle[party], table.first_bundle[party + 1]):
                if is_offered[bundle] and (best < 0 or dislike[bundle] < dislike[best]):
                    if tally.is_made[bundle] or not has_room(table, tally, bundle):
                        is_offered[bundle] = False
                    elif not only_needs or _is_needed(table, tally, bundle):
                        best = bundle
            if best >= 0:
                toggle(table, tally, best)
                queue[served] = party
                served += 1
        waiting = served
        for turn in range(served // 2):
            queue[turn], queue[served - 1 - turn] = queue[served - 1 - turn], queue[turn]


@helper
def _is_needed(table: Table, tally: Tally, bundle: int) -> bool:
    for entry in range(table.first_entry[bundle], table.first_entry[bundle + 1]):
        group = table.group[entry]
        if tally.total[group] < table.least[group] and tally.size[table.home[group]] > 0:
            return True
    return False
