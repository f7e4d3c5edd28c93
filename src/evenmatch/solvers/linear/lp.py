"""The model in fractions. Nothing that these solvers say is trusted: see `prices.py`."""

from typing import Any, NamedTuple

import numpy as np

from evenmatch.core.arrays import Array, Floats, Ints
from evenmatch.runtime import progress
from evenmatch.runtime.deadline import Deadline
from evenmatch.solvers.linear.model import Core, Model
from evenmatch.solvers.linear.running import run

_MOST_ITERATIONS, _PIECE = 20_000, 500_000


class Relaxed(NamedTuple):
    #: None if there seems to be none. The duals are then a ray that may prove it.
    point: Floats | None
    duals: Floats


def solve_lp(model: Model, costs: Array, tolerance: float, deadline: Deadline) -> Relaxed:
    """By PDLP, a first-order method; or with a tolerance of 0 by the simplex method, in GLOP.

    On these degenerate models PDLP is about ten times as fast as simplex or interior points.
    """
    from ortools.math_opt import callback_pb2, model_parameters_pb2, parameters_pb2
    from ortools.math_opt.core.python import solver
    from ortools.util.python.solve_interrupter import SolveInterrupter

    point, duals = model.low.astype(float), np.zeros(len(model.least))
    if (core := model.core()) is None:
        return Relaxed(None, duals)
    if len(core.rows) == 0:
        return Relaxed(np.where(costs < 0, model.high, point), duals)
    unit = float(abs(costs[core.columns]).max()) or 1.0
    parameters = parameters_pb2.SolveParametersProto()
    if tolerance:
        kind = parameters_pb2.SOLVER_TYPE_PDLP
        criteria = parameters.pdlp.termination_criteria
        criteria.iteration_limit = _MOST_ITERATIONS
        criteria.simple_optimality_criteria.eps_optimal_absolute = tolerance
        criteria.simple_optimality_criteria.eps_optimal_relative = tolerance
        criteria.eps_primal_infeasible = 1e-5
    else:
        kind = parameters_pb2.SOLVER_TYPE_GLOP
        parameters.glop.use_dual_simplex = parameters.glop.perturb_costs_in_dual_simplex = True
        parameters.glop.max_deterministic_time = 20
    interrupter = SolveInterrupter()
    arguments = (
        *(_stated(core, costs[core.columns] / unit), kind, parameters_pb2.SolverInitializerProto()),
        *(parameters, model_parameters_pb2.ModelSolveParametersProto(), None),
        *(callback_pb2.CallbackRegistrationProto(), None, interrupter.pybind_interrupter),
    )
    result = run(lambda: solver.solve(*arguments), interrupter.interrupt, deadline)
    if result.dual_rays:
        _add(duals, core.rows, result.dual_rays[0].dual_values)
        return Relaxed(None, duals / (abs(duals).max() or 1.0))
    if not result.solutions:
        return Relaxed(None, duals)
    _add(point, core.columns, result.solutions[0].primal_solution.variable_values)
    _add(duals, core.rows, result.solutions[0].dual_solution.dual_values)
    return Relaxed(point, duals * unit)


def _stated(core: Core, costs: Floats) -> Any:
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


def _add(values: Floats, numbers: Ints, vector: Any) -> None:
    ids = np.fromiter(vector.ids, np.int64)
    values[numbers[ids]] += np.nan_to_num(np.fromiter(vector.values, float), posinf=0, neginf=0)
