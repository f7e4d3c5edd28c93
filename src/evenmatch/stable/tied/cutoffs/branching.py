"""Branch and bound on the cut-offs: for the most placed, or the least cost of placing so many."""

import math
from collections.abc import Generator, Iterator
from typing import NamedTuple

import numpy as np

from evenmatch.core.arrays import Floats, Ints
from evenmatch.core.job import Job
from evenmatch.runtime.deadline import Deadline
from evenmatch.solvers.cpsat import run_cp_sat
from evenmatch.solvers.seating_model import SeatingModel, grouped
from evenmatch.stable.tied.aims import PARTS, Aim
from evenmatch.stable.tied.cutoffs.annealing import Annealer
from evenmatch.stable.tied.cutoffs.layout import Layout
from evenmatch.stable.tied.cutoffs.ranges import Ranges
from evenmatch.stable.tied.cutoffs.relaxation import Relaxation
from evenmatch.stable.tied.pruning import among

# Far more than floating point can lose in a bound.
_MARGIN = 1e-3
# The prices are changed in slices of so many steps: many slices at the root, and a few after it.
_STEPS, _FIRST_SLICES, _LATER_SLICES = 50, 30, 6
_TRIALS, _MOVES_AT_A_NODE = 10, 100


class _Node(NamedTuple):
    ranges: Ranges
    #: By person, and then by option.
    prices: Floats
    #: The share of the aim's first sum in the blend that bounds both.
    lean: float
    bound: float


class Brancher:
    """The *value* of a matching is the number placed, or, with an aim, minus its cost.

    With an aim, `placed` must be the most that can be. Minimums are not kept.
    """

    def __init__(self, job: Job, layout: Layout, aim: Aim | None, placed: int, bound: int) -> None:
        self._job, self._layout, self._aim, self._placed = job, layout, aim, placed
        self._n, self._is_pair = len(job.people), layout.is_pair
        ranges = Ranges.of(layout, 0 if aim is None else self._n - placed)
        prices = np.append(np.full(self._n, 0.5 * (aim is None)), np.zeros(len(layout.level)))
        self._nodes = [_Node(ranges, prices, 0.5, bound)]
        self._step = 0.1
        self._is_at_root, self._work = True, 0
        # What has been left behind has no more value than this.
        self._beaten = -(2**62)

    @property
    def bound(self) -> int:
        """No stable matching has more value."""
        return math.floor(max([self._beaten, *(node.bound + _MARGIN for node in self._nodes)]))

    def search(self, value: int, work: int, deadline: Deadline) -> Iterator[Ints | None]:
        """Go on for a while. It yields often: None, or the options of a matching of more value."""
        end = self._work + work
        while self._nodes and self._work < end:
            # The node stays listed until it is done with, in case the search is cut short.
            node, goal, held = self._nodes[-1], value + 1 - _MARGIN, None
            children: list[_Node] = []
            self._work += 200 * len(node.ranges.kept) + 200_000
            if node.bound >= goal and (ranges := node.ranges.narrowed(self._layout)):
                node = node._replace(ranges=ranges)
                if ranges.is_settled and (self._aim is None or self._aim.is_one_sum):
                    held = self._seated(node, ranges.lowest)
                elif relaxed := (yield from self._relaxed(node, goal)):
                    node, shares = relaxed
                    if ranges.is_settled:
                        held = self._balanced(ranges, value, deadline)
                        if deadline.was_hit:
                            return
                    else:
                        halves, medians = node.ranges.halves(shares)
                        children = [node._replace(ranges=half) for half in halves]
                        held = self._seated(node, medians)
            if held is not None and self._value(held) > value:
                value = int(self._value(held))
                yield held
            self._nodes[-1:], self._beaten = children, value
            yield None

    def _value(self, held: Ints) -> float:
        placed = int(self._is_pair[held].sum())
        if self._aim is None:
            return placed
        return -max(self._aim.sums(held)) if placed == self._placed else -math.inf

    def _relaxed(
        self, node: _Node, goal: float
    ) -> Generator[None, None, tuple[_Node, Floats] | None]:
        """The node with better prices, and its levels' shares. None if it cannot meet the goal."""
        (ranges, prices, lean, _), aim, n = node, self._aim, self._n
        relaxation, kept = Relaxation(ranges, self._layout, aim is None), ranges.kept
        own = np.append(prices[:n], prices[n + kept] * relaxation.is_priced)
        if aim and self._is_at_root:
            yield from self._choose_step(relaxation, own, self._worth(kept, lean))
        slices = _FIRST_SLICES if self._is_at_root else _LATER_SLICES
        step, fall = (self._step, 0.998) if self._is_at_root else (self._step * 0.3, 0.994)
        for _ in range(slices):
            steps = step * np.cumprod(np.full(_STEPS, fall))
            bound = relaxation.tighten(own, *self._worth(kept, lean), steps, goal)
            step, self._work = steps[-1], self._work + _STEPS * relaxation.work_per_step
            if bound < goal:
                return None
            if aim and not aim.is_one_sum:
                first, second = (aim.weights[:, kept] * relaxation.usage).sum(
                    axis=1
                ) + aim.constants
                lean = min(max(lean + 0.1 * (first - second) / max(first, second, 1), 0), 1)
            self._nodes[-1] = node = node._replace(bound=min(node.bound, bound))
            yield None
        self._is_at_root, prices = False, np.zeros_like(prices)
        prices[:n], prices[n + kept] = own[:n], own[n:]
        possible = ranges.within(relaxation.bounds >= goal)
        if aim and possible:
            possible = possible.shortened(self._layout, relaxation.pair_bounds >= goal)
        return possible and (_Node(possible, prices, lean, node.bound), relaxation.shares)

    def _worth(self, kept: Ints, lean: float) -> tuple[Floats, float]:
        """Of each option, and of the pins."""
        if self._aim is None:
            return np.ones(len(kept)), 0.0
        (first, second), constants = self._aim.weights[:, kept], self._aim.constants
        return -lean * first - (1 - lean) * second, -lean * constants[0] - (1 - lean) * constants[1]

    def _choose_step(
        self, relaxation: Relaxation, prices: Floats, worth: tuple[Floats, float]
    ) -> Iterator[None]:
        """By trial, since the best differs a hundredfold between kinds of market."""
        step, least = max(int(np.ptp(worth[0])), 1) / 100, math.inf
        for _ in range(_TRIALS):
            steps, own = step * np.cumprod(np.full(4 * _STEPS, 0.99)), prices.copy()
            relaxation.forget()
            relaxation.tighten(own, *worth, steps[:-_STEPS], -math.inf)
            bound = relaxation.tighten(own, *worth, steps[-_STEPS:], -math.inf)
            self._work += len(steps) * relaxation.work_per_step
            if bound >= least:
                break
            self._step, step, least = step, 3 * step, bound
            yield None
        relaxation.forget()

    def _seated(self, node: _Node, cut_offs: Ints) -> Ints | None:
        """The best stable matching with these cut-offs, or with others nearby in the node."""
        ranges, aim = node.ranges, self._aim
        layout = self._layout._replace(lowest=ranges.lowest[:-1], highest=ranges.highest[:-1])
        annealer = Annealer(layout, cut_offs[:-1])
        weights = aim.blended(round(node.lean * PARTS)) if aim else np.zeros_like(layout.level)
        # Each outweighs all that one chain of moves can change of what comes before it.
        nowhere = self._n * int(weights.max()) + PARTS
        annealer.base[:] = np.where(self._is_pair, weights, nowhere)
        annealer.fines[:] = 3 * nowhere
        held = annealer.run(_MOVES_AT_A_NODE, PARTS / 10, self._job.lots)
        self._work += annealer.work
        return held

    def _balanced(self, ranges: Ranges, value: int, deadline: Deadline) -> Ints | None:
        """With the cut-offs settled, the larger of two sums is still no flow."""
        assert self._aim is not None
        pairs, is_pair = ranges.pairs(self._layout), self._is_pair[ranges.kept] > 0
        model = SeatingModel(self._job.residual, among(pairs, is_pair))
        may_go_without = set(pairs.person[~is_pair].tolist())
        for person, own in enumerate(grouped(model.pairs.person, self._n)):
            model.model.add(model.total(own) >= int(person not in may_go_without))
        for place in np.flatnonzero(ranges.highest[:-1] < ranges.open[:-1]):
            model.model.add(model.sizes[place] == int(ranges.seats[place]))
        model.model.add(model.total(range(len(model.paired))) == self._placed)
        cost = model.model.new_int_var(0, -value - 1, "")
        for weights, constant in zip(*self._aim, strict=True):
            model.model.add(cost >= model.weighted(weights[ranges.kept[is_pair]]) + int(constant))
        model.model.minimize(cost)
        self._work += 10_000 * len(is_pair)
        solver = run_cp_sat(model.model, self._job.lots, deadline, False)
        return solver and self._layout.held(model.partners(solver))
