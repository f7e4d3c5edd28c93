"""Both sides' costs over the stable matchings, for a plot."""

from dataclasses import replace
from itertools import islice
from typing import NamedTuple

import numpy as np

from evenmatch.core.arrays import Flags, Ints
from evenmatch.core.job import Job
from evenmatch.core.result import Result, matching_of
from evenmatch.core.ties import break_ties, has_ties
from evenmatch.core.words import count
from evenmatch.lattice.counting import Census
from evenmatch.lattice.listing import each_closed_set
from evenmatch.lattice.poset import Poset
from evenmatch.lattice.rotations import find_rotations
from evenmatch.stable.best_for_a_side import left_optimal, right_optimal

_MOST_POINTS, _SECONDS_TO_COUNT = 1000, 2


class StableCosts(NamedTuple):
    #: A row of left and right cost for each. The left's best is first, and the right's last.
    points: Ints
    caption: str


def stable_costs(result: Result) -> StableCosts:
    job = Job.on(result.market, result.seed, _SECONDS_TO_COUNT)
    with_ties = ""
    if has_ties(job):
        job = replace(job, profile=break_ties(job, matching_of(result).partners))
        with_ties = " That is with the ties broken as in this result; other ways give others."
    if job.residual.has_supervisors:
        ends = (job.costs(best(job).partners) for best in (left_optimal, right_optimal))
        caption = "With supervisors, only the two extreme stable matchings are shown."
        return StableCosts(np.array([(c.left, c.right) for c in ends]), caption + with_ties)
    rotations = find_rotations(job.profile)
    costs, size = rotations.tradeoff("larger", job.residual.pinned_costs), rotations.poset.size
    sets, caption = _closed_sets(rotations.poset, job)
    sets = [np.zeros(size, np.bool_), *sets, np.ones(size, np.bool_)]
    points = [(costs.left + costs.rise[s].sum(), costs.right - costs.fall[s].sum()) for s in sets]
    return StableCosts(np.array(points), caption + with_ties)


def _closed_sets(poset: Poset, job: Job) -> tuple[list[Flags], str]:
    first = [chosen.copy() for chosen in islice(each_closed_set(poset), _MOST_POINTS + 1)]
    if len(first) == 1:
        return first, "There is only one stable matching."
    if len(first) <= _MOST_POINTS:
        return first, f"All {count(len(first), 'stable matching')}."
    try:
        census = Census(poset, job.deadline)
    except TimeoutError:
        steps = np.linspace(0, poset.size, min(poset.size + 1, _MOST_POINTS))
        caption = "Too many stable matchings to count. These lie on one path between the extremes."
        return [np.arange(poset.size) < step for step in steps], caption
    drawn = [census.closed_set(job.lots.pick(census.total)) for _ in range(_MOST_POINTS)]
    total = f"{census.total:,}" if census.total < 10**15 else "over a quadrillion"
    return drawn, f"{_MOST_POINTS:,} drawn at random from {total} stable matchings."
