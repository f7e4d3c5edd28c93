"""The pairwise stable matching that is best for one side, where people have loads."""

import numpy as np

from evenmatch.core.errors import NoSolution
from evenmatch.core.job import Assigned, Job
from evenmatch.core.matching import Matching
from evenmatch.core.rules import Pairs
from evenmatch.core.ties import break_ties, has_ties
from evenmatch.core.words import listing
from evenmatch.lattice.extremes import defer
from evenmatch.runtime import progress


def left_optimal(job: Job) -> Assigned:
    return _best_for("left", job)


def right_optimal(job: Job) -> Assigned:
    return _best_for("right", job)


def _best_for(side: str, job: Job) -> Assigned:
    progress.report(f"Finding the {side} side's best stable matching")
    is_tied, loads = has_ties(job), job.residual.spare_loads
    left, right, seats = break_ties(job) if is_tied else job.profile
    assert loads is not None
    if side == "left":
        persons, places, proposals = defer(left, right, loads, seats)
    else:
        places, persons, proposals = defer(right, left, seats, loads)
    matching = Matching.of_pairs(job.model, Pairs(persons, places).plus(job.model.rules.pinned))
    _check_minimums(job, matching, is_tied)
    if is_tied:  # the proof covers one way of breaking the ties, not all of them
        return Assigned(matching.pairs, {"proposals": proposals, "ties_broken": True}, None, False)
    return Assigned(matching.pairs, {"proposals": proposals}, getattr(matching.costs, side), True)


def _check_minimums(job: Job, matching: Matching, is_tied: bool) -> None:
    rules, sizes = job.model.rules, matching.sizes
    short = np.flatnonzero(sizes < rules.least_sizes(matching.n_people)).tolist()
    if short and not rules.leftovers:
        names = job.places.names
        needs = [f"{names[p]!r} needs {rules.minimums[p]:,} and has {sizes[p]:,}" for p in short]
        which = "With the ties as this seed broke them, every" if is_tied else "Every"
        raise NoSolution(
            f"{which} stable matching gives each place the same number of people, and some fall "
            f"short: {listing(needs, shown=str)}. Lower a minimum, allow leftovers, or use blend."
        )
