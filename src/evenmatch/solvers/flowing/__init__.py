"""The optimiser's engine for programmes that are flows."""

from evenmatch.core.lots import Lots
from evenmatch.runtime.deadline import Deadline
from evenmatch.solvers.flowing.aims import Pursuit
from evenmatch.solvers.flowing.nesting import trees_of
from evenmatch.solvers.flowing.stages import Stages
from evenmatch.solvers.programme import EvenSizes, Goal, Programme, Solution, WorstOff


def by_flow(
    programme: Programme, goal: Goal, lots: Lots, deadline: Deadline, *, in_rounds: bool = True
) -> Solution | None:
    """None if it is not a flow. Raises `Infeasible`. The rounds finish whatever the deadline.

    Without `in_rounds`, the aims must be totals, and they alone decide how many pairs are made.
    """
    kinds = {type(aim) for aim in goal.aims}
    trees = trees_of(programme, real_sizes=EvenSizes in kinds)
    if trees is None or (WorstOff in kinds and trees.takes_several):
        return None
    stages, bound = Stages(programme, trees, lots, in_rounds), None
    pursuit = Pursuit(programme, stages, deadline)
    if not goal.aims:
        stages.settle_rounds()
    for number, aim in enumerate(goal.aims, 1):
        if number > 1 and deadline.stops_work():
            return Solution(stages.choices.is_made, False, bound)
        is_last = number == len(goal.aims) and goal.tie_break is None
        reached = pursuit.of(aim, is_first=number == 1, is_last=is_last)
        bound = reached.bound if bound is None else bound
        if not reached.is_proved:
            return Solution(stages.choices.is_made, False, bound)
    if goal.tie_break is not None:
        stages.minimise(goal.tie_break * ~programme.is_filler, narrows=False)
    return Solution(stages.choices.is_made, True, bound)
