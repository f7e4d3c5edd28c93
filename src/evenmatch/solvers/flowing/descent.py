"""Moves to the cheapest of the choices.

A flow over every pair is slow, so it runs on a few, and its prices show which others are needed.
"""

from collections.abc import Callable
from itertools import count
from typing import NamedTuple

import numpy as np

from evenmatch.core.arrays import Flags, Ints
from evenmatch.core.lots import Lots
from evenmatch.runtime import progress
from evenmatch.solvers.flowing.choices import Choices, Steps
from evenmatch.solvers.flowing.circulation import Arcs, Way, make_cheapest
from evenmatch.solvers.flowing.pricing import FAR, Picker
from evenmatch.solvers.flows import has_few_costs

# So few pairs are quicker to solve at once than to choose from.
_FEW_PAIRS = 2_000
# From these many arcs a cold start pays by maximum flows: if it needs prices, and if it does not.
_ARCS_FOR_PHASES = {True: 2_500, False: 20_000}
_TRIES_AT_A_WIDTH = 10


class Descended(NamedTuple):
    prices: Ints
    #: False if it was stopped. The prices then hold for all but some pairs that are not made.
    is_cheapest: bool


class Descent:
    def __init__(self, choices: Choices, n_places: int, lots: Lots) -> None:
        self._choices, self._lots, n = choices, lots, len(choices.pairs.offsets) - 1
        self._standing = np.concatenate([lots.order(n), n + lots.order(choices.trees.root + 1 - n)])
        self._width = _first_width(n, n_places)

    def minimise(
        self,
        costs: Ints,
        steps: Steps,
        *,
        needs_prices: bool = True,
        is_warm: bool = True,
        is_enough: Callable[[], bool] = lambda: False,
    ) -> Descended:
        """`costs` are for the pairs in doubt. `is_enough` is asked before each further flow."""
        pairs, prices = self._choices.pairs, np.zeros(len(self._standing), np.int64)
        loads = self._choices.trunks.flow[: len(pairs.offsets) - 1]
        widths = self._width + 2 * np.maximum(loads - 1, 0)
        in_flow = pairs.is_made.copy()
        picker = Picker(pairs, costs, prices, in_flow, self._lots)
        if len(costs) <= max(_FEW_PAIRS, 3 * widths[np.diff(pairs.offsets) > 0].sum() // 2):
            in_flow[:] = True
        else:
            picker.add(widths, below=FAR)
        best, way = FAR, None
        for tries in count(1):
            progress.report()
            used = np.flatnonzero(in_flow)
            arcs, is_whole = self._arcs(used, costs, steps), len(used) == len(costs)
            way = way or _first_way(arcs, is_warm, needs_prices or not is_whole)
            self._solve(arcs, used, steps, prices, way)
            if is_whole:
                break
            self._spread(prices, arcs)
            way = way._replace(is_warm=True)
            if not way.in_phases and (total := int(arcs.cost @ arcs.flow)) < best:
                best = total
                _drop_dearest(used, arcs.net_costs(prices)[: len(used)], widths.sum(), in_flow)
            widths <<= tries % _TRIES_AT_A_WIDTH == 0
            bargains = picker.add((widths + 1) // 2)
            if not bargains:
                break
            if is_enough():
                return Descended(prices, False)
            if bargains > len(widths):  # people with like lists all crowd to the same best ones
                picker.add((widths + 1) // 2, floor=-1)
        return Descended(prices, True)

    def _arcs(self, used: Ints, costs: Ints, steps: Steps) -> Arcs:
        pairs, trunks = self._choices.pairs, self._choices.trunks
        return Arcs(
            np.concatenate([pairs.tail[used], trunks.tail[steps.trunk]]),
            np.concatenate([pairs.head[used], trunks.head[steps.trunk]]),
            np.concatenate([np.ones_like(used), steps.end - steps.start]),
            np.concatenate([costs[used], steps.cost]),
            np.concatenate([pairs.is_made[used], steps.carried(trunks.flow)]),
        )

    def _solve(self, arcs: Arcs, used: Ints, steps: Steps, prices: Ints, way: Way) -> None:
        before = arcs.flow[len(used) :].copy()
        make_cheapest(arcs, prices, way, self._standing, self._lots)
        self._choices.pairs.is_made[used] = arcs.flow[: len(used)]
        np.add.at(self._choices.trunks.flow, steps.trunk, arcs.flow[len(used) :] - before)

    def _spread(self, prices: Ints, arcs: Arcs) -> None:
        """Make places as dear, and people as cheap, as the proof allows: fewer bargains appear."""
        (tail, head, cost), is_of_places = arcs.residual(), self._choices.trees.is_of_places
        highest, lowest = np.full(len(prices), FAR), np.full(len(prices), -FAR)
        np.minimum.at(highest, tail, prices[head] + cost)
        np.copyto(prices[:-1], highest[:-1], where=is_of_places)
        np.maximum.at(lowest, head, prices[tail] - cost)
        np.copyto(prices[:-1], lowest[:-1], where=~is_of_places)


def _first_way(arcs: Arcs, is_warm: bool, needs_prices: bool) -> Way:
    may_pay = is_warm or len(arcs.cost) >= _ARCS_FOR_PHASES[needs_prices]
    return Way(may_pay and has_few_costs(arcs.cost), is_warm, needs_prices)


def _first_width(n_people: int, n_places: int) -> int:
    """With this many pairs each, most places hear from enough people."""
    share = min(n_people, n_places) / (n_people + 1)
    return 3 + int(n_places.bit_length() * share * (1 + 3 * share) / 3)


def _drop_dearest(used: Ints, net_costs: Ints, room: int, in_flow: Flags) -> None:
    """Cost scaling starts afresh each time, so it pays to keep the flow small."""
    if room < len(used):
        in_flow[used[net_costs > max(0, np.partition(net_costs, room)[room])]] = False
