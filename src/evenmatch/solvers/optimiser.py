"""The one optimiser: a flow wherever the limits form one, and otherwise the LP first."""

from evenmatch.core.lots import Lots
from evenmatch.runtime.deadline import Deadline
from evenmatch.solvers.flowing import by_flow
from evenmatch.solvers.linear import by_linear
from evenmatch.solvers.programme import Goal, Programme, Solution


def optimise(programme: Programme, goal: Goal, lots: Lots, deadline: Deadline) -> Solution:
    """It raises `Infeasible` if no choice is within the limits."""
    return by_flow(programme, goal, lots, deadline) or by_linear(programme, goal, lots, deadline)
