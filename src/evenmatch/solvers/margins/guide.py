"""One cost for each arc, which stands for the measures in order. It only steers a search."""

import numpy as np

from evenmatch.core.arrays import Ints
from evenmatch.solvers.margins.measuring import Matrix, Measures, entries_of
from evenmatch.solvers.margins.terms import Baseline
from evenmatch.solvers.programme import EvenSizes, Generous, WorstOff

# One unit of a measure outweighs so many of the largest change in the next.
_MOVES_IN_A_RING = 8
_LARGEST = 2**55


def guiding_costs(baseline: Baseline, moves: Matrix, handovers: Matrix) -> Ints:
    """For the moves and then the handovers. The sizes of places change in the second."""
    aims = tuple(
        Generous(aim.ranks.clip(max=aim.ranks[baseline.is_made].max(initial=0) + 1))
        if isinstance(aim, Generous)
        else aim
        for aim in baseline.aims
    )
    measures = Measures(baseline._replace(aims=aims))
    is_of_sizes, is_worst_off = (
        np.array([isinstance(aim, kind) for aim in aims] + [False])[measures.aim]
        for kind in (EvenSizes, WorstOff)
    )
    row, measure, change = entries_of(measures.changes(moves))
    change = np.where(is_worst_off[measure], np.sign(change), change) * ~is_of_sizes[measure]
    if is_of_sizes.any():
        rows, theirs, changes = entries_of(measures.changes(handovers))
        row, measure = np.append(row, moves.shape[0] + rows), np.append(measure, theirs)
        change = np.append(change, changes * is_of_sizes[theirs])

    largest, weights, span = np.zeros_like(measures.aim), np.zeros_like(measures.aim), 1
    np.maximum.at(largest, measure, abs(change))
    for number in np.flatnonzero(largest):
        base = _MOVES_IN_A_RING * int(largest[number]) + 1
        if (span := span * base) > _LARGEST:
            break
        weights *= base
        weights[number] = 1
    costs = np.zeros(moves.shape[0] + handovers.shape[0], np.int64)
    np.add.at(costs, row, change * weights[measure])
    return costs
