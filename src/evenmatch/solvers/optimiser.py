"""The one optimiser: a flow wherever the limits form one, and otherwise the LP first."""

from dataclasses import replace

import numpy as np

from evenmatch.core.lots import Lots
from evenmatch.runtime.deadline import Deadline
from evenmatch.solvers.flowing import by_flow
from evenmatch.solvers.programme import Goal, Programme, Solution


def optimise(programme: Programme, goal: Goal, lots: Lots, deadline: Deadline) -> Solution:
    """It raises `Infeasible` if no choice is within the limits."""
    return (
        by_flow(programme, goal, lots, deadline)
        or _if_none_falls_short(programme, goal, lots, deadline)
        or by_linear(programme, goal, lots, deadline)
    )


def by_linear(programme: Programme, goal: Goal, lots: Lots, deadline: Deadline) -> Solution:
    from evenmatch.solvers import linear  # most runs never need it, and start sooner without

    return linear.by_linear(programme, goal, lots, deadline)


def _if_none_falls_short(
    programme: Programme, goal: Goal, lots: Lots, deadline: Deadline
) -> Solution | None:
    """The flow without each `least` that an empty place is freed of, if it keeps them anyway."""
    waivable = [limits for limits in programme.limits if limits.unless_empty is not None]
    if not waivable:
        return None
    loose = tuple(
        limits
        if limits.unless_empty is None
        else limits._replace(least=limits.least * (limits.unless_empty < 0), unless_empty=None)
        for limits in programme.limits
    )
    if (found := by_flow(replace(programme, limits=loose), goal, lots, deadline)) is None:
        return None
    is_open = np.append(programme.seats.counts(found.is_made) > 0, True)
    is_short = (
        is_open[limits.unless_empty] & (limits.counts(found.is_made) < limits.least)
        for limits in waivable
    )
    return None if any(map(np.any, is_short)) else found
