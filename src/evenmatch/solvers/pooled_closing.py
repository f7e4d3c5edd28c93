"""Chooses the places to close when leftovers can keep some open, with one place each.

The linear engine needs a pair for each seat that a leftover could fill, and takes several times as
long to prove anything over so many that are alike. Here a pool sends one number to each place.
"""

from collections.abc import Iterator

import numpy as np

from evenmatch.core.acceptable import AcceptablePairs
from evenmatch.core.arrays import Ints
from evenmatch.core.job import Job
from evenmatch.solvers.cpsat import run_cp_sat
from evenmatch.solvers.programme import Generous, Greedy, Total
from evenmatch.solvers.seating_model import SeatingModel


def search_with_pools(
    job: Job, aim: type[Total | Greedy | Generous], partners: Ints
) -> tuple[Ints, bool]:
    """A matching that is no worse than this valid one, and whether it is proved best."""
    pairs = AcceptablePairs.of(job.profile)
    seating = SeatingModel(job.residual, pairs)
    for weights in _sums(aim, pairs.left_rank):
        seating.hint(partners)
        total = seating.weighted(weights)
        seating.model.add(total <= int(weights[seating.made(partners)].sum()))
        seating.model.minimize(total)
        if (solver := run_cp_sat(seating.model, job.lots, job.deadline)) is not None:
            partners = seating.partners(solver)
        if job.deadline.was_hit:
            return partners, False
        seating.model.add(total <= int(weights[seating.made(partners)].sum()))
    return partners, True


def _sums(aim: type[Total | Greedy | Generous], ranks: Ints) -> Iterator[Ints]:
    """The weights of each sum to minimise, in order of importance."""
    yield np.full(len(ranks), -1)
    if aim is Greedy:
        yield from (-1 * (ranks == rank) for rank in np.unique(ranks)[:-1])
    elif aim is Generous:
        yield from (1 * (ranks == rank) for rank in np.unique(ranks)[:0:-1])
    else:
        yield ranks
