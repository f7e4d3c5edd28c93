"""Quick limits on what a stable matching can reach, from flows on the pairs that it could have."""

import numpy as np

from evenmatch.core.acceptable import AcceptablePairs
from evenmatch.core.arrays import Flags, Ints
from evenmatch.core.job import Job
from evenmatch.solvers.flows import COST_RANGE, max_flow, min_cost_flow
from evenmatch.stable.tied.aims import PARTS, Aim
from evenmatch.stable.tied.pruning import Pruned, among

# Pruning may stop after any round. Most of what it finds comes early.
_QUICK_ROUNDS = 60


def most_placeable(job: Job) -> int:
    """No stable matching places more, pins apart. It draws no lots."""
    return largest_matching(job, Pruned.of(job, _QUICK_ROUNDS).pairs)


def largest_matching(job: Job, pairs: AcceptablePairs) -> int:
    """The most of these pairs that fit the seats and the supervisors' caps, stable or not."""
    if len(pairs.person) == 0:
        return 0
    residual, seats, n = job.residual, job.profile.seats, len(job.people)
    first_supervisor = n + len(seats)
    source = first_supervisor + len(residual.supervisor_seats)
    arcs = (
        (source, np.arange(n), 1),
        (pairs.person, n + pairs.place.astype(np.int64), 1),
        (np.arange(n, first_supervisor), first_supervisor + residual.supervisor_of, seats),
        (np.arange(first_supervisor, source), source + 1, residual.supervisor_seats),
    )
    return int(max_flow(arcs, source, source + 1).optimal_flow())


def least_cost(job: Job, pruned: Pruned, objective: str, placed: int) -> int:
    """No stable matching that places so many has less of this attribute of `Costs`.

    There must be one that does, and no supervisors. It is weaker if time runs out.
    """
    if objective == "regret":
        return _least_regret(job, pruned.pairs, placed)
    left, right = (ranks.astype(np.int64) for ranks in pruned.pairs[2:])
    aim = Aim.of(objective, left, right, job.residual.pinned_costs, 0)
    # The larger of two sums is at least any blend of them. The best blend is found by halving.
    least, low, high = 0, 0, 0 if aim.is_one_sum else PARTS
    while low <= high and not job.deadline.stops_work():
        lean = (low + high) // 2
        weights = aim.weights[0] if aim.is_one_sum else aim.blended(lean)
        if int(np.abs(weights).max(initial=0)) * (len(job.people) + len(job.places)) > COST_RANGE:
            break
        first, second = aim.sums(_cheapest(job, pruned, weights, placed))
        least = max(least, -(-(lean * first + (PARTS - lean) * second) // PARTS))
        low, high = (lean + 1, high) if first > second else (low, lean - 1)
    return least


def _cheapest(job: Job, pruned: Pruned, weights: Ints, placed: int) -> Flags:
    (pairs, must_place, must_fill), seats, n = pruned, job.profile.seats, len(job.people)
    source, filled = n + len(seats), seats * must_fill
    arcs = (
        (pairs.person, n + pairs.place.astype(np.int64), 1, weights),
        (source, np.flatnonzero(~must_place), 1, 0),
        (np.arange(n, source), source + 1, seats - filled, 0),
    )
    ends = [placed - must_place.sum(), filled.sum() - placed]
    return min_cost_flow(arcs, np.concatenate([must_place, -filled, ends]), len(weights)) > 0


def _least_regret(job: Job, pairs: AcceptablePairs, placed: int) -> int:
    worst = np.maximum(pairs.left_rank, pairs.right_rank)
    low, high = job.residual.pinned_costs.regret, int(worst.max(initial=0))
    while low < high and not job.deadline.stops_work():
        middle = (low + high) // 2
        is_enough = largest_matching(job, among(pairs, worst <= middle)) >= placed
        low, high = (low, middle) if is_enough else (middle + 1, high)
    return low
