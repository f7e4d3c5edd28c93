"""Brings a relaxation nearer to whole numbers, by solving it again on its cheap variables alone."""

from dataclasses import replace

import numpy as np

from evenmatch.core.arrays import Flags, Floats, Ints
from evenmatch.core.lots import Lots
from evenmatch.runtime.deadline import Deadline
from evenmatch.solvers.linear import rounding
from evenmatch.solvers.linear.cutting import with_cuts
from evenmatch.solvers.linear.guiding import Guide
from evenmatch.solvers.linear.lp import ROUGH, solve_lp
from evenmatch.solvers.linear.model import Model

#: In the guide's steps.
_CHEAP = 1.0
_MOST_CUTTINGS, _MOST_ROUGH_CUTTINGS, _MOST_TURNS, _LIGHT_TURNS = 8, 2, 12, 2


def strengthened(
    guide: Guide, enough: int, tolerance: float, lots: Lots, deadline: Deadline
) -> Model:
    """The guide's model with cuts, until they stop raising its cost or that rounds up to enough."""
    model, costs, near = guide.model, guide.costs, guide.near(_CHEAP)
    part, point, duals, stalls = near, guide.point, guide.duals, 0
    for _ in range(_MOST_ROUGH_CUTTINGS if tolerance == ROUGH else _MOST_CUTTINGS):
        if (before := costs @ point) > enough - 0.99 or deadline.stops_work():
            break
        # A cut through the middle of the optima takes them all. One at a corner may take no more.
        tighter = with_cuts(model, point)
        if is_at_corner := tighter is None and tolerance != ROUGH:
            face = rounding.optima(part, costs, point, duals)
            tighter = with_cuts(model, rounding.corner(face, point, lots, deadline))
        if tighter is None:
            break
        model, part = tighter, replace(tighter, low=near.low, high=near.high)
        found, duals = solve_lp(part, costs, max(tolerance, ROUGH / 10), lots, deadline)
        if found is None:
            break
        point, stalls = found, stalls + 1 + is_at_corner if costs @ found < before + 0.05 else 0
        if stalls > 1:
            break
    return model


def dived(guide: Guide, is_heavy: Flags, lots: Lots, deadline: Deadline) -> Guide:
    """For a part of the model, in which the heavy variables are settled and few others split.

    Those go first, while single people can still make way for them at little cost.
    """
    model, costs, light_turns = guide.near(_CHEAP), guide.costs, 0
    for _ in range(_MOST_TURNS):
        is_split = rounding.is_split(guide.point) & (model.owner >= 0)
        if (is_split & is_heavy).any():
            is_split &= is_heavy
        elif not is_split.any() or (light_turns := light_turns + 1) > _LIGHT_TURNS:
            break
        is_taken = is_heavy & (guide.point > 0.99)
        is_taken[_likelier_half(model, guide.point, np.flatnonzero(is_split))] = True
        model = model.fixing(is_taken, model.high).tightened()
        model = with_cuts(model, guide.point) or model
        point, duals = solve_lp(model, costs, ROUGH, lots, deadline)
        if point is None:
            break
        guide = Guide(model, costs, point, duals)
    return guide


def _likelier_half(model: Model, point: Floats, split: Ints) -> Ints:
    """No two are in one row, so that they cannot overfill it between them."""
    split = split[np.argsort(-point[split], kind="stable")]
    entries = model.matrix[:, split].tocoo()
    # A cap on an earlier stage has nearly all of them, and would let only one through.
    is_local = np.diff(model.matrix.indptr)[entries.row] < len(point) // 20
    row, turn = entries.row[is_local], entries.col[is_local]
    first = np.full(len(model.least), len(split))
    np.minimum.at(first, row, turn)
    return np.delete(split, turn[turn > first[row]])[: len(split) // 2 + 1]
