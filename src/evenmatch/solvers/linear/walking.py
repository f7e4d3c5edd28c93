"""A local search that may break rows on its way, for models that are too much for CP-SAT.

It anneals the costs net of the relaxation's prices. A broken row pays a fine, which grows for as
long as it stays broken.
"""

from typing import NamedTuple

import numpy as np

from evenmatch.core.arrays import Array, Flags, Floats, Ints, offsets_from
from evenmatch.core.lots import Lots
from evenmatch.runtime.deadline import Deadline
from evenmatch.runtime.kernels import LARGE, helper, kernel, stay_compiled
from evenmatch.solvers.linear.guiding import Guide
from evenmatch.solvers.linear.model import Core, Model
from evenmatch.solvers.linear.relaxing import best_few

#: The guide's step, in the kernels' whole numbers.
_STEP = 2**16
#: In steps, at the start and at the end: the heat, a row's least fine, and its rise in a sweep.
_HEAT, _FINE, _RISE = (0.06, 0.02), (0.1, 0.5), (0.015, 1.0)
#: In steps. A variable that costs more is tried only to mend a row.
_CHEAP = 0.25
_PHASES, _LONGEST_LIST, _LONGEST_LOOK, _HEAVIEST, _HIGHEST_FINE = 40, 24, 200, 1000, 2**30
#: Evenly spread draws of the exponential distribution, in 1024ths.
_CHANCES = np.rint(-1024 * np.log((np.arange(1024) + 0.5) / 1024)).astype(np.int64)


class _Ground(NamedTuple):
    #: By variable: its cost; that cost net of the prices, in steps; where its entries start; and
    #: where its owner's variables start and end.
    cost: Ints
    net_cost: Ints
    first_entry: Ints
    first_sibling: Ints
    end_of_siblings: Ints
    #: By entry.
    row: Ints
    weight: Ints
    #: By row.
    least: Ints
    most: Ints
    price: Ints
    first_member: Ints
    #: The rows' variables, and their weights.
    member: Ints
    member_weight: Ints
    #: The variables that each sweep tries.
    cheap: Ints
    chances: Ints


class _Walker(NamedTuple):
    #: By variable: now, and in the cheapest point so far that breaks no row.
    is_on: Flags
    best: Flags
    #: By row.
    total: Ints
    fine: Ints
    #: Each has one item: the cost now and at best, and the generator's state.
    cost: Ints
    best_cost: Ints
    state: Ints


def walk(
    guide: Guide, floor: int | None, sweeps: int, lots: Lots, deadline: Deadline
) -> Ints | None:
    """The cheapest point that it meets, from the guide's own. It stops at the floor.

    With no floor it starts at its highest fines, and stops at the first point.
    """
    start = _rounded(guide.model, guide.point)
    is_free = (guide.model.low < guide.model.high) & (guide.model.owner >= 0)
    is_near = best_few(guide.model, is_free, guide.charges, _LONGEST_LIST) | (
        start > guide.model.low
    )
    model = guide.model.fixing(is_free & ~is_near, start)
    if (core := model.core()) is None or core.room.max(initial=0) != 1:
        return None
    if abs(core.matrix.data).max(initial=0) > _HEAVIEST:
        return None
    core = _by_owner(core, model, lots)
    ground, is_on = _ground(guide, core), (start > model.low)[core.columns]
    numbers = (np.array([n]) for n in (ground.cost @ is_on, 2**62, 1 + lots.pick(2**30)))
    total = core.matrix @ is_on.astype(np.int64)
    walker = _Walker(is_on, is_on.copy(), total, np.zeros_like(total), *numbers)
    if sweeps * len(is_on) > 10 * LARGE:
        stay_compiled()
    goal = 2**61 if floor is None else max(floor - int(guide.costs @ model.low), -(2**61))
    for phase in range(_PHASES if floor is None else 0, 2 * _PHASES):
        is_enough = walker.best_cost[0] <= (goal if phase < _PHASES else 2**61)
        if is_enough or deadline.stops_work():
            break
        heat, fine, rise = (
            round(_STEP * first * (last / first) ** min(phase / _PHASES, 1.25))
            for first, last in (_HEAT, _FINE, _RISE)
        )
        _sweep(ground, walker, sweeps // _PHASES + 1, heat, fine, rise, goal)
    if walker.best_cost[0] == 2**62:
        return None
    point = model.low.copy()
    point[core.columns] += walker.best
    return point


def _rounded(model: Model, point: Floats) -> Ints:
    """With each owner's sum kept, as nearly as may be."""
    order = np.argsort(model.owner, kind="stable")
    sums = np.append(0, np.cumsum(point[order]))
    before = sums[np.searchsorted(model.owner[order], model.owner[order])]
    whole = np.empty(len(point), np.int64)
    whole[order] = np.floor(sums[1:] - before + 0.5) - np.floor(sums[:-1] - before + 0.5)
    return np.clip(
        np.where(model.owner < 0, np.rint(point).astype(np.int64), whole), model.low, model.high
    )


def _by_owner(core: Core, model: Model, lots: Lots) -> Core:
    """The owners come in order of lot."""
    turn = np.append(lots.order(model.owner.max() + 1), [-1, -1])
    order = np.argsort(turn[model.owner[core.columns]], kind="stable")
    return core._replace(matrix=core.matrix[:, order], columns=core.columns[order])


def _ground(guide: Guide, core: Core) -> _Ground:
    def in_steps(values: Array) -> Ints:
        return np.rint(np.clip(values / guide.step, -1000, 1000) * _STEP).astype(np.int64)

    rows, columns, owner = core.matrix, core.matrix.tocsc(), guide.model.owner[core.columns]
    is_first = (owner < 0) | (owner != np.roll(owner, 1)) | (np.arange(len(owner)) == 0)
    family = np.cumsum(is_first) - 1
    starts, price = offsets_from(np.bincount(family)), in_steps(guide.duals[core.rows])
    cost, charges = guide.costs[core.columns], guide.charges[core.columns]
    cheap = np.flatnonzero(charges < _CHEAP * guide.step)
    parts = (
        *(cost, in_steps(cost - rows.T @ guide.duals[core.rows]), columns.indptr),
        *(starts[family], starts[family + 1], columns.indices, columns.data),
        *(core.least, core.most, price, rows.indptr, rows.indices, rows.data, cheap, _CHANCES),
    )
    return _Ground(*(part.astype(np.int64) for part in parts))


@kernel
def _sweep(
    ground: _Ground, walker: _Walker, sweeps: int, heat: int, fine: int, rise: int, goal: int
) -> None:
    for _ in range(sweeps):
        for row in range(len(walker.total)):
            if ground.least[row] <= walker.total[row] <= ground.most[row]:
                walker.fine[row] = fine + max(walker.fine[row] - fine, 0) * 15 // 16
            else:
                walker.fine[row] = min(max(walker.fine[row], fine) + rise, _HIGHEST_FINE)
                if walker.fine[row] > _STEP:
                    _mend(ground, walker, row, heat)
        if walker.cost[0] < walker.best_cost[0] and _breaks_nothing(ground, walker):
            walker.best_cost[0] = walker.cost[0]
            for variable in range(len(walker.is_on)):
                walker.best[variable] = walker.is_on[variable]
            if walker.cost[0] <= goal:
                return
        for variable in ground.cheap:
            other = -1 if walker.is_on[variable] else _sibling_on(ground, walker, variable)
            if other >= 0 or not walker.is_on[variable] or _is_alone(ground, variable):
                change = _flip(ground, walker, variable, other)
                if change > _allowance(ground, walker, heat):
                    _flip(ground, walker, variable, other)


@helper
def _mend(ground: _Ground, walker: _Walker, row: int, heat: int) -> None:
    """Makes the best move that helps this row, if it is worth making."""
    first, count = ground.first_member[row], ground.first_member[row + 1] - ground.first_member[row]
    is_over, offset = walker.total[row] > ground.most[row], _draw(walker)
    lowest, chosen, partner = 1, -1, -1
    for turn in range(min(count, _LONGEST_LOOK)):
        entry = first + (offset + turn) % count
        variable = ground.member[entry]
        is_on = walker.is_on[variable]
        if (is_on == (ground.member_weight[entry] > 0)) != is_over:
            continue
        for other in range(ground.first_sibling[variable], ground.end_of_siblings[variable]):
            if other == variable or walker.is_on[other] != is_on:
                second = -1 if other == variable else other
                change = _flip(ground, walker, variable, second) - _allowance(ground, walker, heat)
                _flip(ground, walker, variable, second)
                if change < lowest:
                    lowest, chosen, partner = change, variable, second
    if chosen >= 0:
        _flip(ground, walker, chosen, partner)


@helper
def _flip(ground: _Ground, walker: _Walker, first: int, second: int) -> int:
    """Flips one variable, or two unless the second is -1. It gives the change, with the fines."""
    change = 0
    for turn in range(1 + (second >= 0)):
        variable = second if turn else first
        sign = -1 if walker.is_on[variable] else 1
        walker.is_on[variable] = sign > 0
        walker.cost[0] += sign * ground.cost[variable]
        change += sign * ground.net_cost[variable]
        for entry in range(ground.first_entry[variable], ground.first_entry[variable + 1]):
            row = ground.row[entry]
            before, least, most = walker.total[row], ground.least[row], ground.most[row]
            walker.total[row] = after = before + sign * ground.weight[entry]
            was, now = min(max(before, least), most), min(max(after, least), most)
            change += ground.price[row] * (now - was)
            change += walker.fine[row] * (abs(after - now) - abs(before - was))
    return change


@helper
def _sibling_on(ground: _Ground, walker: _Walker, variable: int) -> int:
    """One of its owner's variables that are on, by lot, or -1."""
    found, seen = -1, 0
    for other in range(ground.first_sibling[variable], ground.end_of_siblings[variable]):
        if walker.is_on[other]:
            seen += 1
            if seen == 1 or _draw(walker) % seen == 0:
                found = other
    return found


@helper
def _is_alone(ground: _Ground, variable: int) -> bool:
    return ground.end_of_siblings[variable] - ground.first_sibling[variable] == 1


@helper
def _breaks_nothing(ground: _Ground, walker: _Walker) -> bool:
    for row in range(len(walker.total)):
        if not ground.least[row] <= walker.total[row] <= ground.most[row]:
            return False
    return True


@helper
def _allowance(ground: _Ground, walker: _Walker, heat: int) -> int:
    """How much worse a move may be, this time."""
    return heat * ground.chances[_draw(walker) % 1024] // 1024


@helper
def _draw(walker: _Walker) -> int:
    walker.state[0] = walker.state[0] * 48_271 % (2**31 - 1)
    return walker.state[0]
