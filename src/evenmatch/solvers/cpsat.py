"""Runs OR-Tools' CP-SAT so that it repeats, keeps to the time limit and stops on Ctrl-C."""

from typing import Any

from evenmatch.core.lots import Lots
from evenmatch.runtime.deadline import Deadline
from evenmatch.solvers.running import run


def run_cp_sat(model: Any, lots: Lots, deadline: Deadline, is_feasible: bool = True) -> Any | None:
    """The solver, holding its best solution; None if time ran out first, or there is none."""
    from ortools.sat.python import cp_model

    solver, status = attempt(model, lots, deadline, is_feasible)
    deadline.was_hit |= status not in (cp_model.OPTIMAL, cp_model.INFEASIBLE)
    return None if status in (cp_model.UNKNOWN, cp_model.INFEASIBLE) else solver


def attempt(
    model: Any, lots: Lots, deadline: Deadline, is_feasible: bool, **parameters: Any
) -> tuple[Any, Any]:
    """The solver and its status, for callers who set other limits or parameters."""
    from ortools.sat.python import cp_model

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = deadline.remaining
    solver.parameters.random_seed = lots.pick(2**31)
    # Workers that race each other would make the answer depend on the machine.
    solver.parameters.num_workers = 1
    # Left to itself it would treat Ctrl-C as a time limit, and the caller would carry on.
    solver.parameters.catch_sigint_signal = False
    # Puts implications into the linear relaxation, without which its bounds are weak.
    solver.parameters.linearization_level = 2
    solver.parameters.absolute_gap_limit = 0
    for name, value in parameters.items():
        setattr(solver.parameters, name, value)
    status = run(lambda: solver.solve(model), solver.stop_search, deadline)
    if status == cp_model.MODEL_INVALID or (status == cp_model.INFEASIBLE and is_feasible):
        raise RuntimeError(f"CP-SAT answered {solver.status_name(status)}: {model.validate()}")
    return solver, status
