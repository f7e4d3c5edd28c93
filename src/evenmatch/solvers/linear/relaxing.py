"""A stage's linear relaxation, and the prices that it gives."""

from typing import NamedTuple

import numpy as np

from evenmatch.core.arrays import Array, Flags, Floats, Ints, run_starts
from evenmatch.core.lots import Lots
from evenmatch.runtime import progress
from evenmatch.runtime.deadline import Deadline
from evenmatch.solvers.linear.lp import solve_lp
from evenmatch.solvers.linear.model import Model
from evenmatch.solvers.linear.prices import Prices

#: With more free variables than this for each person, the solver sees a few of them at first.
LONG_LIST = 100
_MOST_ROUNDS, _NEGLIGIBLE = 30, 0.05


class Relaxation(NamedTuple):
    #: None if none was found.
    point: Floats | None
    duals: Floats
    prices: Prices


def relax(
    model: Model, costs: Ints, tolerance: float, hint: Array, lots: Lots, deadline: Deadline
) -> Relaxation | None:
    """None if the model is proved to have no point. A variable with a low hint is promising."""
    is_free, batch = (model.low < model.high) & (model.owner >= 0), LONG_LIST // 10 + 1
    is_left_out = np.zeros_like(is_free)
    if np.count_nonzero(is_free) > LONG_LIST * (model.owner.max() + 1):
        # Some are by lot, in case everyone's best are the same.
        is_in = best_few(model, is_free, hint, batch) | np.isneginf(hint)
        is_left_out = is_free & ~is_in & ~best_few(model, is_free, lots.words(len(costs)), batch)
    for _ in range(_MOST_ROUNDS):
        part = model.fixing(is_left_out, model.low)
        point, duals = solve_lp(part, costs, tolerance, lots, deadline)
        if not is_left_out.any() or deadline.stops_work():
            break
        net_costs = costs * (point is not None) - model.matrix.T @ duals
        is_bargain = is_left_out & (net_costs < -1e-9 * abs(net_costs).max())
        if point is not None and -net_costs[is_bargain].sum() < _NEGLIGIBLE:
            break
        if is_bargain.any():
            is_left_out &= ~best_few(model, is_bargain, net_costs, batch)
        elif duals.any():
            break
        else:
            is_left_out[:] = False
    if point is not None:
        duals = levelled(model, costs, duals)
        return Relaxation(point, duals, Prices(model, costs, duals))
    if model.core() is None or Prices(model, 0 * costs, duals).floor > 0:
        return None
    return Relaxation(None, 0 * duals, Prices(model, costs, 0 * duals))


def levelled(model: Model, costs: Ints, duals: Floats) -> Floats:
    """With the best choice at a net cost of 0 for each owner who has just one to make.

    The others' net costs are then all that taking them would lose.
    """
    rows = slice(model.counts.start, model.counts.stop)
    counts, net_costs = model.matrix[rows], costs - model.matrix.T @ duals
    net_costs[model.low == model.high] = np.inf
    best = np.minimum.reduceat(np.append(net_costs[counts.indices], np.inf), counts.indptr[:-1])
    is_one = (model.most[rows] - counts @ model.low == 1) & (best < np.inf)
    # Friends who may have fillers have a row each, over the same variables.
    is_one &= counts @ (np.bincount(counts.indices, minlength=len(costs)) > 1) == 0
    duals = duals.copy()
    duals[rows] += np.where(is_one, best, 0)
    return duals


def best_few(model: Model, among: Flags, key: Array, count: int) -> Flags:
    """Each owner's variables of lowest key."""
    chosen = np.flatnonzero(among)
    chosen = chosen[np.argsort(key[chosen], kind="stable")]
    chosen = chosen[np.argsort(model.owner[chosen], kind="stable")]
    progress.report()
    position = np.arange(len(chosen))
    first = np.maximum.accumulate(position * run_starts(model.owner[chosen]))
    is_best = np.zeros_like(among)
    is_best[chosen[position - first < count]] = True
    return is_best
