"""The model in whole numbers, by CP-SAT, whose arithmetic is exact."""

from typing import Any, NamedTuple

import numpy as np

from evenmatch.core.arrays import Ints
from evenmatch.core.lots import Lots
from evenmatch.runtime import progress
from evenmatch.runtime.deadline import Deadline
from evenmatch.solvers.linear.model import Core, Model
from evenmatch.solvers.running import run

#: As a floor: there is no point at all.
NEVER = 2**63


class Found(NamedTuple):
    #: The best point that was found, if any.
    point: Ints | None
    #: No point costs less.
    floor: int

    def is_best(self, costs: Ints) -> bool:
        return self.point is not None and int(costs @ self.point) <= self.floor


def solve_mip(
    model: Model, costs: Ints, known: Found, effort: float, lots: Lots, deadline: Deadline
) -> Found:
    """`effort` is CP-SAT's count of its work, of which a unit takes a second or two.

    The known point is a hint if it is in the model. If not, only what is cheaper counts.
    """
    from ortools.sat.python import cp_model

    if (core := model.core()) is None:
        return Found(None, NEVER)
    paid = int(costs @ model.low)
    hint, highest = known.point, -model.lowest(-costs)
    if hint is not None and not model.holds(hint):
        highest = min(highest, int(costs @ hint) - 1)
        hint = None
    if (floor := max(known.floor, model.lowest(costs))) > highest:
        return Found(None, NEVER)
    if len(core.columns) == 0:
        return Found(model.low, paid)
    core = core.shuffled(lots)
    columns = core.columns
    stated = cp_model.CpModel()
    _state(stated.proto, core)
    if len(priced := np.flatnonzero(costs[columns])):
        stated.proto.objective.vars.extend(priced.tolist())
        stated.proto.objective.coeffs.extend(costs[columns[priced]].tolist())
        stated.proto.objective.domain.extend([floor - paid, highest - paid])
    if hint is not None:
        stated.proto.solution_hint.vars.extend(range(len(columns)))
        stated.proto.solution_hint.values.extend((hint - model.low)[columns].tolist())
    solver = cp_model.CpSolver()
    _configure(solver.parameters, effort, lots)
    # It pays only where it can tighten the rows with weights.
    solver.parameters.cp_model_presolve = bool(abs(core.matrix.data).max(initial=0) > 1)
    status = run(lambda: solver.solve(stated), solver.stop_search, deadline)
    if status == cp_model.MODEL_INVALID:
        raise RuntimeError(f"CP-SAT refused the model: {stated.validate()}")
    if status == cp_model.INFEASIBLE:
        return Found(None, NEVER)
    if status == cp_model.UNKNOWN:
        return Found(None, floor)
    point, response = model.low.copy(), solver.response_proto
    point[columns] += np.array(list(response.solution), np.int64)
    if status == cp_model.OPTIMAL:
        return Found(point, int(costs @ point))
    return Found(point, max(floor, paid + response.inner_objective_lower_bound))


def _state(proto: Any, core: Core) -> None:
    for room in core.room.tolist():
        proto.variables.add().domain.extend([0, room])
    starts, weights = core.matrix.indptr.tolist(), core.matrix.data.tolist()
    variables = core.matrix.indices.tolist()
    sides = np.column_stack([core.least, core.most]).tolist()
    for row in range(len(sides)):
        linear = proto.constraints.add().linear
        linear.vars.extend(variables[starts[row] : starts[row + 1]])
        linear.coeffs.extend(weights[starts[row] : starts[row + 1]])
        linear.domain.extend(sides[row])
        if row % 10_000 == 0:
            progress.report()


def _configure(parameters: Any, effort: float, lots: Lots) -> None:
    parameters.max_deterministic_time = effort
    parameters.random_seed = lots.pick(2**31)
    # Workers that race each other would make the answer depend on the machine.
    parameters.num_workers = 1
    parameters.catch_sigint_signal = False
    parameters.absolute_gap_limit = 0
    # These models are nearly integral, so the whole relaxation is what pays.
    parameters.linearization_level = 2
    parameters.add_lp_constraints_lazily = False
    parameters.root_lp_iterations = 100_000
    parameters.cp_model_probing_level = 0
    parameters.symmetry_level = 0
