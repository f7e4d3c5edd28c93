"""The measures of a flow as costs on its steps.

Neighbouring measures are the digits of one number, as far as that stays small.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from evenmatch.core.arrays import Ints
from evenmatch.solvers.margins.paths import Graph
from evenmatch.solvers.margins.residual import Residual
from evenmatch.solvers.margins.terms import ROUNDS, Known, Margins
from evenmatch.solvers.programme import Aim, EvenSizes, Generous, Greedy, Total, WorstOff

_LARGEST = 2**51


class _Digit(NamedTuple):
    aim: int
    #: For `Generous`, -k is rank k and all the higher ones together.
    step: int
    #: No cycle changes it by more.
    reach: int


class Packing:
    def __init__(self, residual: Residual, digits: list[_Digit]) -> None:
        self.residual, self._digits, aims = residual, digits, residual.baseline.aims
        self._weights = [1]
        for digit in digits[:0:-1]:
            self._weights.insert(0, self._weights[0] * (2 * digit.reach + 1))
        self._aims = {digit.aim: aims[digit.aim] for digit in digits if digit.aim != ROUNDS}
        #: It is then the only digit, and a path costs as much as its dearest step.
        self.is_bottleneck = any(isinstance(aim, WorstOff) for aim in self._aims.values())

    def graph(self, steps: Ints) -> Graph:
        """Those that make a pair must come first."""
        residual = self.residual
        is_pair, others = steps < residual.n_pairs, self._other_costs()
        pairs, rest = np.split(steps, [np.count_nonzero(is_pair)])
        cost = np.concatenate([self._pair_costs(pairs), others[rest - residual.n_pairs]])
        tail, head = residual.tail.take(steps), residual.head.take(steps)
        cost += others[residual.way_in].take(tail)
        ends = residual.node.take(tail), residual.node.take(head)
        return Graph(residual.root + 1, *ends, cost, np.maximum if self.is_bottleneck else np.add)

    def margins(self, costs: Ints) -> Margins:
        """Of cycles that cost so much."""
        margins = Margins.blank(len(costs), Known.EXACT)
        for digit, weight in zip(self._digits[::-1], self._weights[::-1], strict=True):
            rows = np.flatnonzero(amount := (costs + weight // 2) // weight)
            margins.aim[rows], margins.step[rows] = digit.aim, digit.step
            margins.amount[rows] = amount[rows]
        return margins

    def _weights_of(self, aim: int) -> dict[int, int]:
        """By step."""
        weighted = zip(self._digits, self._weights, strict=True)
        return {digit.step: weight for digit, weight in weighted if digit.aim == aim}

    def _pair_costs(self, pairs: Ints) -> Ints:
        costs, baseline = np.zeros(len(pairs), np.int64), self.residual.baseline
        for number, aim in self._aims.items():
            weights = self._weights_of(number)
            if isinstance(aim, Total):
                costs += aim.costs.take(pairs) * np.int64(weights[0])
            elif isinstance(aim, Greedy | Generous):
                ranks = aim.ranks.take(pairs)
                by_rank = np.zeros(int(ranks.max(initial=0)) + 2, np.int64)  # the last is rank -1
                for step, weight in weights.items():
                    by_rank[:-1][abs(step) : None if step < 0 else step + 1] = weight
                costs += (by_rank if isinstance(aim, Generous) else -by_rank).take(ranks)
            elif isinstance(aim, WorstOff):
                is_real = ~baseline.programme.is_filler
                worst = np.int64(aim.points[baseline.is_made & is_real].min())
                costs += (worst - aim.points[pairs]).clip(0) * is_real[pairs]
        return costs

    def _other_costs(self) -> Ints:
        """By step after the pairs, and then 0."""
        trees, flow = self.residual.trees, self.residual.flow
        more, fewer = np.zeros((2, trees.root), np.int64)
        if weights := self._weights_of(ROUNDS):
            held = flow[trees.rounds]
            by_round = np.array([weights.get(k, 0) for k in range(held.max(initial=0) + 2)])
            more[trees.rounds], fewer[trees.rounds] = -by_round[held], by_round[held - 1]
        for number, aim in self._aims.items():
            if isinstance(aim, EvenSizes):
                size, weight = flow[trees.sizes], self._weights_of(number)[0]
                more[trees.sizes] += weight * (1 + 2 * size)
                fewer[trees.sizes] += weight * (1 - 2 * size)
        return np.concatenate([more, fewer, -self._pair_costs(self.residual.loose), [0]])


def packings_of(residual: Residual, horizon: int) -> list[Packing]:
    """`Generous` tells apart so many ranks above the highest that is made."""
    packed: list[list[_Digit]] = [[]]
    span = 1
    for digit in _digits(residual, horizon):
        if packed[-1] and span * (2 * digit.reach + 1) > _LARGEST:
            packed.append([])
            span = 1
        packed[-1].append(digit)
        span *= 2 * digit.reach + 1
    return [Packing(residual, digits) for digits in packed]


def _digits(residual: Residual, horizon: int) -> Iterator[_Digit]:
    trees, flow, baseline = residual.trees, residual.flow, residual.baseline

    def n_parents(nodes: Ints) -> int:
        """At most. A cycle passes each once, so it changes two of its children at most."""
        return 1 + int(np.count_nonzero(trees.parent[nodes] != trees.root))

    n_of_places = int(np.count_nonzero(trees.is_of_places))
    n_moves = min(n_of_places, trees.root - n_of_places) + 1

    def of(aim: Aim) -> list[tuple[int, int]]:
        if isinstance(aim, Total):
            return [(0, n_moves * (int(aim.costs.max(initial=0)) - int(aim.costs.min(initial=0))))]
        if isinstance(aim, EvenSizes):
            return [(0, n_parents(trees.sizes) * (2 * int(flow[trees.sizes].max(initial=0)) + 2))]
        if isinstance(aim, WorstOff):
            return [(0, _LARGEST)] * bool(flow[trees.rounds].any())
        highest, top = (
            int(aim.ranks[baseline.is_made].max(initial=0)),
            int(aim.ranks.max(initial=0)),
        )
        # The rounds fix how many pairs there are, so `Greedy` never first differs further down.
        steps = list(range(highest + 1))
        if isinstance(aim, Generous):
            last = min(highest + horizon, top)
            steps = [-last - 1] * (last < top) + list(range(last, -1, -1))
        return [(step, n_moves) for step in steps]

    for step in range(flow[trees.rounds].max(initial=0) + 1):
        yield _Digit(ROUNDS, step, n_parents(trees.rounds))
    for number, aim in enumerate(baseline.aims):
        yield from (_Digit(number, *each) for each in of(aim))
