"""From a relaxation's optimum to one in which nearly everyone is whole."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from evenmatch.core.arrays import Flags, Floats, Ints
from evenmatch.core.lots import Lots
from evenmatch.runtime.deadline import Deadline
from evenmatch.solvers.linear.lp import EXACT, FINE, ROUGH, solve_lp
from evenmatch.solvers.linear.model import SWITCH, Model

#: With more free variables than this, a rough solve comes before the simplex method.
MOST_FOR_SIMPLEX = 10_000
_NEAR, _EMPTY, _PATIENCE = 1e-3, 0.03, 3


def is_split(point: Floats) -> Flags:
    return abs(point - np.rint(point)) > 10 * _NEAR


def optima(model: Model, costs: Ints, point: Floats, duals: Floats) -> Model:
    """Roughly, the relaxation's optima. The point should be in the middle of them."""
    face = model.fixing((point < model.low + _NEAR) | (point > model.high - _NEAR), point)
    sums, small = model.matrix @ point, 1e-5 * max(1, abs(costs).max())
    least = np.where((duals < -small) & (sums > model.most - 0.1), model.most, model.least)
    most = np.where((duals > small) & (sums < model.least + 0.1), model.least, model.most)
    return replace(face, least=least, most=most)


def corner(face: Model, point: Floats, lots: Lots, deadline: Deadline) -> Floats:
    """Random costs lead to one, where few people are split. So they also choose among equals."""
    part, pull = face, lots.words(len(point)) / 2**32 * (face.owner >= 0)
    if face.n_free > MOST_FOR_SIMPLEX:
        if (rough := solve_lp(face, pull, ROUGH, lots, deadline).point) is None:
            return point
        point, part = rough, _split_part(face, rough, lots)
    exact = solve_lp(part, pull, EXACT, lots, deadline).point
    return point if exact is None else exact


def pumped(face: Model, point: Floats, lots: Lots, deadline: Deadline) -> Floats:
    """The feasibility pump: round by lot, go to the nearest corner, and so on.

    Where most places are full, it needs a few turns for what defeats CP-SAT.
    """
    best, failures = point, 0
    while is_split(best).any() and failures < _PATIENCE:
        chance = lots.words(len(point)) / 2**32
        pull = np.where(chance < point - face.low, -1, 1) + chance / 10
        pull *= face.high - face.low == 1
        nearest = solve_lp(_split_part(face, point, lots), pull, EXACT, lots, deadline).point
        if nearest is None:
            break
        point, failures = nearest, failures + 1
        if (gain := is_split(best).sum() - is_split(point).sum()) > 0:
            best, failures = point, failures * (gain < is_split(best).sum() // 10)
    return best


def _split_part(face: Model, point: Floats, lots: Lots) -> Model:
    return face.fixing(~face.around(is_split(point), MOST_FOR_SIMPLEX // 5, lots), point)


def with_switches_set(
    model: Model,
    costs: Ints,
    relaxed: tuple[Floats, Floats],
    is_hasty: bool,
    lots: Lots,
    deadline: Deadline,
) -> tuple[Model, Floats, Floats]:
    """Closes the places that run short, or holds them open, and gives the new relaxation.

    It takes a few at a time, since those who lose one place may fill another. Unless it
    is hasty, it tries them both ways where closing has a cost.
    """
    point, duals = relaxed
    parts, cuts = (2, (0.5, _EMPTY, 1 - _EMPTY)) if is_hasty else (4, (1 - _EMPTY, 0.5, _EMPTY))
    while len(switches := np.flatnonzero((model.owner == SWITCH) & (model.low < model.high))):
        fullness = np.zeros(len(point))
        fullness[switches] = _highest(model, switches, point)
        short = np.flatnonzero((fullness > _EMPTY) & (fullness < 1 - _EMPTY))
        is_set = (fullness >= 1 - _EMPTY) & is_hasty
        batch = short[lots.order(len(short))[: len(short) // parts + 1 + 3 * is_hasty]]
        is_set[batch if len(batch) else switches] = True
        options, tolerance = [], ROUGH if len(short) else FINE
        for setting in _distinct(is_set & (fullness > cut) for cut in cuts):
            trial = model.fixing(is_set, setting)
            found, prices = solve_lp(trial, costs, tolerance, lots, deadline)
            if found is not None:
                options.append((trial, found, prices))
                if is_hasty or costs @ (found - point) < 10 * ROUGH * (abs(costs) @ point):
                    break
        if not options:
            break
        model, point, duals = min(options, key=lambda option: costs @ option[1])
    return model, point, duals


def _highest(model: Model, switches: Ints, point: Floats) -> Floats:
    """How high each could go on its own, up to 1."""
    entries, spare = model.matrix[:, switches].tocoo(), model.matrix @ point - model.least
    is_need = (entries.data < 0) & (model.least[entries.row] == 0)
    rise = np.ones(len(switches))
    np.minimum.at(rise, entries.col[is_need], spare[entries.row[is_need]] / -entries.data[is_need])
    return np.minimum(point[switches] + rise, 1)


def _distinct(settings: Iterable[Flags]) -> Iterable[Flags]:
    return {setting.tobytes(): setting for setting in settings}.values()
