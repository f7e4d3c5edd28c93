"""The better of the two optima that take polynomial time: least regret and least total."""

from evenmatch.core.job import Job, Outcome
from evenmatch.lattice.rotations import find_rotations
from evenmatch.stable.fairest import least_regret, least_total
from evenmatch.stable.heuristics.objective import Objective, goal_of
from evenmatch.stable.paths import reach


def polymin(job: Job, *, objective: Objective = "balanced") -> Outcome:
    goal, rotations = goal_of(objective), find_rotations(job.profile)
    optima = {
        "min-regret": least_regret(job, rotations),
        "egalitarian": least_total(job, rotations),
    }
    value = rotations.tradeoff(goal, job.residual.pinned_costs).value
    better = min(optima, key=lambda name: value(optima[name]))
    return Outcome(reach(job, rotations, optima[better]), {"better": better}, optimal=False)
