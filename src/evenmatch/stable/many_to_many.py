"""The pairwise stable matching that is best for one side, with loads or reserves."""

import numpy as np

from evenmatch.core.acceptable import AcceptablePairs
from evenmatch.core.arrays import Flags, Ints
from evenmatch.core.errors import NoSolution
from evenmatch.core.given_pairs import matching_from
from evenmatch.core.job import Assigned, Job
from evenmatch.core.matching import Matching
from evenmatch.core.options import Start
from evenmatch.core.rules import Pairs
from evenmatch.core.ties import break_ties, has_ties
from evenmatch.core.words import listing
from evenmatch.lattice.extremes import defer, one_each
from evenmatch.runtime import progress
from evenmatch.stable.reserving import with_reserves


def left_optimal(job: Job, *, start: Start = None) -> Assigned:
    return _best_for(
        "left", job, None if start is None else matching_from(job.model, start, "start").pairs
    )


def right_optimal(job: Job) -> Assigned:
    return _best_for("right", job)


def _best_for(side: str, job: Job, start: Pairs | None = None) -> Assigned:
    progress.report(f"Finding the {side} side's best stable matching")
    is_tied, loads = has_ties(job), job.residual.spare_loads
    loads = one_each(job.profile.left) if loads is None else loads
    if job.residual.has_supervisors:
        persons, places, proposals = _with_supervisors(job, side, loads, start)
    else:
        left, right, seats = profile = break_ties(job, start) if is_tied else job.profile
        if job.model.rules.reserves is not None:
            persons, places, proposals = with_reserves(job, profile, loads)
        elif side == "left":
            persons, places, proposals = defer(left, right, loads, seats)
        else:
            places, persons, proposals = defer(right, left, seats, loads)
    matching = Matching.of_pairs(job.model, Pairs(persons, places).plus(job.model.rules.pinned))
    _check_minimums(job, matching, is_tied)
    if is_tied:  # the proof covers one way of breaking the ties, not all of them
        return Assigned(matching.pairs, {"proposals": proposals, "ties_broken": True}, None, False)
    return Assigned(matching.pairs, {"proposals": proposals}, getattr(matching.costs, side), True)


def _with_supervisors(
    job: Job, side: str, loads: Ints, start: Pairs | None
) -> tuple[Ints, Ints, int]:
    """In rounds, one side offers its best pairs that are not yet refused, and the other chooses.

    Between two pairs of one person, a supervisor goes by that person's list.
    """
    pairs, residual = AcceptablePairs.of(job.profile), job.residual
    people_lot, places_lot = (job.lots.order(len(names)) for names in (job.people, job.places))
    start, supervisor_of = start or Pairs.of([]), residual.supervisor_of
    is_new = ~start.include(pairs.person, pairs.place)
    was_with = Pairs.in_order(start.person, supervisor_of[start.place])
    is_stranger = ~was_with.include(pairs.person, supervisor_of[pairs.place])
    wishes = places_lot[pairs.place], is_new, pairs.left_rank
    by_person = np.lexsort((*wishes, pairs.person))
    by_merit = np.lexsort((*wishes, people_lot[pairs.person], is_stranger, pairs.right_rank))

    def people_choose(is_open: Flags) -> Ints:
        return _first_of_each(by_person[is_open[by_person]], pairs.person, loads)

    def places_choose(is_open: Flags) -> Ints:
        seated = _first_of_each(by_merit[is_open[by_merit]], pairs.place, job.profile.seats)
        return _first_of_each(
            seated, residual.supervisor_of[pairs.place], residual.supervisor_seats
        )

    offer, accept = (people_choose, places_choose)[:: 1 if side == "left" else -1]
    is_open = np.ones(len(pairs.person), np.bool_)
    while True:
        progress.report()
        is_offered = np.zeros_like(is_open)
        is_offered[offered := offer(is_open)] = True
        if len(kept := accept(is_offered)) == len(offered):
            return pairs.person[kept], pairs.place[kept], len(kept) + int((~is_open).sum())
        is_open[offered] = False
        is_open[kept] = True


def _first_of_each(in_order: Ints, groups: Ints, most: Ints) -> Ints:
    """Those of these pairs, still in order, that come soon enough in their group."""
    order = np.argsort(groups[in_order], kind="stable")
    grouped = groups[in_order[order]]
    nth = np.arange(len(order)) - np.searchsorted(grouped, grouped)
    return in_order[np.sort(order[nth < most[grouped]])]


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
