"""A quick choice, in which people take turns."""

import numpy as np

from evenmatch.core.arrays import Flags, Floats, Ints
from evenmatch.core.lots import Lots
from evenmatch.runtime import progress
from evenmatch.runtime.kernels import helper, kernel
from evenmatch.solvers.linear.tally import Groups, Table, Tally, has_room, toggle


def draft(groups: Groups, dislike: Floats, lots: Lots) -> Flags | None:
    """Each turn takes the pair of least dislike that fits. None if some least is left unmet."""
    table = groups.table
    order = lots.order(len(table.first_pair) - 1)
    is_open, needs_come_first = np.ones(groups.nowhere + 1, bool), False
    while True:
        tally, is_offered = groups.tally(table.is_fixed), is_open[table.place]
        is_wanted = is_offered & ~table.is_filler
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
            return None
        else:
            needs_come_first = True


@kernel
def _take_turns(
    table: Table, tally: Tally, queue: Ints, dislike: Floats, is_offered: Flags, only_needs: bool
) -> None:
    """There and back, until nobody can take more. It uses up `queue` and `is_offered`."""
    waiting = len(queue)
    while waiting:
        served = 0
        for turn in range(waiting):
            person, best = queue[turn], -1
            for pair in range(table.first_pair[person], table.first_pair[person + 1]):
                if is_offered[pair] and (best < 0 or dislike[pair] < dislike[best]):
                    if tally.is_made[pair] or not has_room(table, tally, pair):
                        is_offered[pair] = False
                    elif not only_needs or _is_needed(table, tally, pair):
                        best = pair
            if best >= 0:
                toggle(table, tally, best)
                queue[served] = person
                served += 1
        waiting = served
        for turn in range(served // 2):
            queue[turn], queue[served - 1 - turn] = queue[served - 1 - turn], queue[turn]


@helper
def _is_needed(table: Table, tally: Tally, pair: int) -> bool:
    for entry in range(table.first_entry[pair], table.first_entry[pair + 1]):
        group = table.group[entry]
        if tally.total[group] < table.least[group] and tally.size[table.home[group]] > 0:
            return True
    return False
