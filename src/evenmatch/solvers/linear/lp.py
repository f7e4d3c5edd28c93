"""The model in fractions. No proof trusts what these solvers say: see `prices.py`."""

from typing import Any, NamedTuple

import numpy as np

from evenmatch.core.arrays import Array, Floats, Ints
from evenmatch.core.lots import Lots
from evenmatch.runtime import progress
from evenmatch.runtime.deadline import Deadline
from evenmatch.solvers.linear.model import Core, Model
from evenmatch.solvers.running import run

#: Tolerances. The last asks for a corner, by the simplex method.
ROUGH, FINE, EXACT = 1e-4, 1e-6, 0.0
#: With no more rows than this, the simplex method is the faster at any tolerance.
FEW_ROWS = 600
#: So it is with no more variables than this, if some row has a good share of them.
FEW_IF_CAPPED = 8000
#: The solver takes about 200 bytes for each.
_MOST_ENTRIES = 8_000_000
_MOST_ITERATIONS, _MOST_SIMPLEX_WORK, _PIECE = 10_000, 20.0, 500_000


class Relaxed(NamedTuple):
    #: None if there seems to be none. The duals are then a ray that may prove it.
    point: Floats | None
    duals: Floats


def solve_lp(
    model: Model, costs: Array, tolerance: float, lots: Lots, deadline: Deadline
) -> Relaxed:
    """Mostly by PDLP, which on a timetable is ten times as fast as simplex or interior points."""
    point, duals = model.low.astype(float), np.zeros(len(model.least))
    if deadline.stops_work() or (core := model.core()) is None or core.matrix.nnz > _MOST_ENTRIES:
        return Relaxed(None, duals)
    if len(core.rows) == 0:
        return Relaxed(np.where(costs < 0, model.high, point), duals)
    is_simplex = tolerance == EXACT or len(core.rows) <= FEW_ROWS or _is_small_and_capped(core)
    core = core.shuffled(lots) if is_simplex else core  # only simplex cares for the order
    unit = float(abs(costs[core.columns]).max()) or 1.0
    stated = _stated(core, costs[core.columns] / unit)
    result = _solved(stated, EXACT if is_simplex else tolerance, deadline)
    if is_simplex and not result.dual_rays and not _has_point(result):  # GLOP may give no ray
        result = _solved(stated, FINE, deadline)
    if result.dual_rays:
        _add(duals, core.rows, result.dual_rays[0].dual_values)
        return Relaxed(None, duals / (abs(duals).max() or 1.0))
    if not _has_point(result):
        return Relaxed(None, duals)
    _add(point, core.columns, result.solutions[0].primal_solution.variable_values)
    _add(duals, core.rows, result.solutions[0].dual_solution.dual_values)
    return Relaxed(point, duals * unit)


def _is_small_and_capped(core: Core) -> bool:
    longest = int(np.diff(core.matrix.indptr).max())
    return len(core.columns) <= min(FEW_IF_CAPPED, 5 * longest)


def _stated(core: Core, costs: Floats) -> Any:
    """MathOpt's own classes would take a Python object for each variable."""
    from ortools.math_opt.model_pb2 import ModelProto

    proto, (n_rows, n_columns) = ModelProto(), core.matrix.shape
    core.matrix.sort_indices()
    entries = core.matrix.tocoo()
    variables, rows = proto.variables, proto.linear_constraints
    objective, matrix = proto.objective.linear_coefficients, proto.linear_constraint_matrix
    fields: list[tuple[Any, Array]] = [
        (variables.ids, np.arange(n_columns)),
        (variables.lower_bounds, np.zeros(n_columns)),
        (variables.upper_bounds, core.room),
        (variables.integers, np.zeros(n_columns, bool)),
        (objective.ids, np.arange(n_columns)),
        (objective.values, costs),
        (rows.ids, np.arange(n_rows)),
        (rows.lower_bounds, np.where(core.least_binds, core.least, -np.inf)),
        (rows.upper_bounds, np.where(core.most_binds, core.most, np.inf)),
        (matrix.row_ids, entries.row),
        (matrix.column_ids, entries.col),
        (matrix.coefficients, entries.data),
    ]
    for field, values in fields:
        for start in range(0, len(values), _PIECE):
            field.extend(values[start : start + _PIECE].tolist())
            progress.report()
    return proto


def _solved(stated: Any, tolerance: float, deadline: Deadline) -> Any:
    from ortools.math_opt import callback_pb2, model_parameters_pb2, parameters_pb2
    from ortools.math_opt.core.python import solver
    from ortools.util.python.solve_interrupter import SolveInterrupter

    parameters, interrupter = parameters_pb2.SolveParametersProto(), SolveInterrupter()
    if tolerance == EXACT:
        kind, glop = parameters_pb2.SOLVER_TYPE_GLOP, parameters.glop
        glop.use_dual_simplex = glop.perturb_costs_in_dual_simplex = True
        glop.use_preprocessing, glop.max_deterministic_time = False, _MOST_SIMPLEX_WORK
    else:
        kind, criteria = parameters_pb2.SOLVER_TYPE_PDLP, parameters.pdlp.termination_criteria
        criteria.iteration_limit, criteria.eps_primal_infeasible = _MOST_ITERATIONS, 1e-5
        criteria.simple_optimality_criteria.eps_optimal_absolute = tolerance
        criteria.simple_optimality_criteria.eps_optimal_relative = tolerance

    def solve() -> Any:
        return solver.solve(
            stated,
            kind,
            parameters_pb2.SolverInitializerProto(),
            parameters,
            model_parameters_pb2.ModelSolveParametersProto(),
            None,
            callback_pb2.CallbackRegistrationProto(),
            None,
            interrupter.pybind_interrupter,
        )

    return run(solve, interrupter.interrupt, deadline)


def _has_point(result: Any) -> bool:
    from ortools.math_opt import result_pb2

    reasons = "OPTIMAL", "IMPRECISE", "FEASIBLE", "NO_SOLUTION_FOUND"
    reason = result_pb2.TerminationReasonProto.Name(result.termination.reason)
    return bool(result.solutions) and reason.removeprefix("TERMINATION_REASON_") in reasons


def _add(values: Floats, numbers: Ints, vector: Any) -> None:
    ids = np.fromiter(vector.ids, np.int64)
    values[numbers[ids]] += np.nan_to_num(np.fromiter(vector.values, float), posinf=0, neginf=0)
