"""The approximation of Iwama, Miyazaki and Yanagisawa (2010) to the sex-equal matching.

It finds a gap of at most epsilon * Delta, where Delta is the smaller of the two extreme
matchings' gaps. A rotation that changes the gap by at most twice that cannot jump over the
target, so only the few sets of larger rotations need trying.
"""

from collections import deque
from dataclasses import replace
from typing import Annotated

import numpy as np

from evenmatch.core.arrays import Flags, Ints
from evenmatch.core.checks import real_number
from evenmatch.core.errors import NoSolution, OutOfTimeError
from evenmatch.core.job import Job, Outcome
from evenmatch.core.options import Flag
from evenmatch.lattice.rotations import find_rotations
from evenmatch.lattice.tradeoff import Goal, Tradeoff, mirror
from evenmatch.stable.heuristics.objective import Objective, goal_of
from evenmatch.stable.paths import reach

_Epsilon = Annotated[float, Flag("The gap to reach, as a share of the extremes' smaller gap.")]


def approx(job: Job, *, objective: Objective = "sex-equal", epsilon: _Epsilon = 0.1) -> Outcome:
    goal, epsilon = goal_of(objective), real_number(epsilon, "epsilon", most=1e6)
    rotations = find_rotations(job.profile)
    forward = rotations.tradeoff("gap", job.residual.pinned_costs)
    ends = forward, forward.mirrored()
    problem = min((ends[i] for i in job.lots.order(2)), key=lambda end: abs(end.right - end.left))
    delta = abs(problem.right - problem.left)
    chosen, tried = _search(job, problem, epsilon * delta, goal)
    if chosen is None:
        raise NoSolution(
            f"No stable matching has a gap between its costs of at most {epsilon * delta:g}, which "
            f"is epsilon ({epsilon:g}) times the smaller gap of the two extremes ({delta:,}). "
            "Raise epsilon, or use sex-equal."
        )
    partners = reach(job, rotations, chosen if problem is forward else mirror(chosen))
    return Outcome(partners, {"delta": delta, "sets_tried": tried}, optimal=False)


def _search(job: Job, problem: Tradeoff, allowed: float, goal: Goal) -> tuple[Flags | None, int]:
    poset, weights = problem.poset, problem.rise + problem.fall
    is_large = weights > 2 * allowed
    waiting: deque[tuple[int, ...]] = deque([()])
    tried = 0
    while waiting:
        if tried and job.deadline.stops_work():
            raise OutOfTimeError(
                "The time limit came first. Raise it or epsilon, or use sex-equal."
            )
        tried += 1
        large = waiting.popleft()
        taken = np.isin(np.arange(poset.size), large)
        chosen = poset.closure(taken)
        if weights[chosen].sum() > problem.right - problem.left + allowed:
            continue
        barred = poset.most_before(is_large & ~taken) > 0
        small = np.flatnonzero(~chosen & ~barred)
        if (count := _stop_on_path(problem, chosen, small, allowed, goal)) is not None:
            chosen[small[:count]] = True
            return chosen, tried
        # Sets that would drag in another large rotation are met under their full name.
        can_follow = is_large & ~taken
        can_follow[poset.after[barred[poset.before]]] = False
        following = np.flatnonzero(can_follow).tolist()
        waiting += [(*large, r) for r in following if not large or r > large[-1]]
    return None, tried


def _stop_on_path(
    problem: Tradeoff, chosen: Flags, small: Ints, allowed: float, goal: Goal
) -> int | None:
    """How many small rotations to add: as few as meet the guarantee, or the best balanced."""
    risen, fallen = (
        np.cumsum([by[chosen].sum(), *by[small]]) for by in (problem.rise, problem.fall)
    )
    within = np.flatnonzero(problem.values(risen, fallen) <= allowed)
    if len(within) == 0:
        return None
    balances = replace(problem, goal="larger").values(risen[within], fallen[within])
    return int(within[0 if goal == "gap" else balances.argmin()])
