"""A margin by solving again."""

import numpy as np
from scipy import sparse

from evenmatch.core.errors import InputError, OutOfTimeError
from evenmatch.core.lots import Lots
from evenmatch.runtime.deadline import Deadline
from evenmatch.solvers.flowing import by_flow
from evenmatch.solvers.margins.measuring import Measures
from evenmatch.solvers.margins.terms import ROUNDS, Baseline, Known, Margins
from evenmatch.solvers.margins.validity import is_valid
from evenmatch.solvers.optimiser import optimise
from evenmatch.solvers.programme import (
    Generous,
    Goal,
    Greedy,
    Infeasible,
    Solution,
    Total,
    WorstOff,
)


def solved(variant: Baseline, deadline: Deadline | None, *, is_narrower: bool) -> Margins:
    """The best choice of a variant, against its `is_made`. With no deadline, only as a flow.

    If it `is_narrower`, no choice is better than that one.
    """
    goal = Goal(variant.aims, start=variant.is_made if is_valid(variant) else None)
    try:
        engine = optimise if deadline else by_flow
        solution = engine(variant.programme, goal, Lots(0), deadline or Deadline(np.inf))
    except Infeasible:
        return Margins.blank(1, Known.BARRED)
    except (OutOfTimeError, InputError):
        return Margins.blank(1)
    if solution is None:
        return Margins.blank(1)
    change = solution.is_made.astype(np.int64) - variant.is_made
    found = Measures(variant).margins(sparse.csr_array(change[np.newaxis]))
    amount = int(found.amount[0])
    if solution.is_proved or (is_narrower and amount == 0):
        return found
    if amount <= 0:
        return found._replace(known=np.array([Known.NO_WORSE]))
    # The bound is given the rounds that were found, which must be the best that there are.
    if not is_narrower or found.aim[0] == ROUNDS:
        return Margins.blank(1)
    step, loss = _least_loss(variant, solution)
    if loss <= 0:
        return Margins.blank(1)
    return Margins(*np.array([[Known.NO_BETTER], [0], [step], [loss]]))


def _least_loss(baseline: Baseline, solution: Solution) -> tuple[int, int]:
    """The step and the amount that the bound shows for the first aim."""
    assert solution.bound is not None
    aim, programme, bound = baseline.aims[0], baseline.programme, solution.bound
    made = np.flatnonzero(baseline.is_made & ~programme.is_filler)
    person = programme.person[made]
    heads = np.ones_like(made) if programme.size is None else programme.size[person]
    if isinstance(aim, Total):
        return 0, bound - int(aim.costs[made].sum())
    if isinstance(aim, Greedy):
        return 0, bound - int(heads[aim.ranks[made] > 0].sum())
    if isinstance(aim, Generous):
        return bound, int(bound > aim.ranks[made].max(initial=0))
    if isinstance(aim, WorstOff):
        points = np.zeros(programme.n_people, np.int64)
        np.add.at(points, person, aim.points[made])
        return 0, int(points[person].min(initial=points.max())) - bound
    return 0, bound - int((np.bincount(programme.place[made], heads).astype(np.int64) ** 2).sum())
