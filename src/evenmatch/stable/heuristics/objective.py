"""The option `objective`, which every heuristic has."""

from typing import Annotated

from evenmatch.core.arrays import Ints
from evenmatch.core.checks import one_of
from evenmatch.core.job import Job
from evenmatch.core.options import Flag
from evenmatch.lattice.tradeoff import Goal

_GOALS: dict[str, Goal] = {"balanced": "larger", "sex-equal": "gap"}
Objective = Annotated[str, Flag("What to aim at.", "|".join(_GOALS))]


def goal_of(objective: str) -> Goal:
    return _GOALS[one_of(objective, "objective", _GOALS)]


def cost(job: Job, goal: Goal, partners: Ints) -> int:
    costs = job.costs(partners)
    return costs.balance if goal == "larger" else costs.sex_equality
