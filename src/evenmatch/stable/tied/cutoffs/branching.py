"""Branch and bound on the cut-offs, to prove how many can be placed."""

import math
from collections.abc import Generator, Iterator
from typing import NamedTuple

import numpy as np

from evenmatch.core.acceptable import AcceptablePairs
from evenmatch.core.arrays import Floats, Ints, rows_of
from evenmatch.core.lots import Lots
from evenmatch.stable.tied.cutoffs.annealing import Annealer
from evenmatch.stable.tied.cutoffs.layout import Layout, filling_levels
from evenmatch.stable.tied.cutoffs.relaxation import Relaxation
from evenmatch.stable.tied.pruning import among, applications
from evenmatch.stable.tied.reseating import least_by_group

# Far more than floating point can lose in a bound.
_MARGIN = 1e-4
# The sizes of the steps in the prices, in slices.
_FIRST_STEPS = np.split(0.1 * np.cumprod(np.full(1000, 0.997)), 10)
_LATER_STEPS = np.split(0.02 * np.cumprod(np.full(200, 0.992)), 2)
_MOVES_AT_A_NODE = 200


class _Node(NamedTuple):
    #: The options that remain, and by place, the levels that its cut-off can take.
    kept: Ints
    lowest: Ints
    highest: Ints
    #: By person, and then by option.
    prices: Floats
    bound: float


class Brancher:
    """A place's cut-off here is its worst member's level, so each matching is in one branch."""

    def __init__(self, layout: Layout, most: int, lots: Lots) -> None:
        self._layout, self._lots, options = layout, lots, layout.options
        self._n = len(options.offsets) - 1
        self._pairs = AcceptablePairs(options.person, options.place, layout.left_rank, layout.level)
        prices = np.append(np.full(self._n, 0.5), np.zeros(len(layout.level)))
        kept = np.flatnonzero(layout.is_pair)
        self._nodes = [_Node(kept, layout.lowest, layout.highest, prices, most)]
        self._place_of_level = rows_of(np.append(0, layout.open + 1))
        self._steps, self._work = _FIRST_STEPS, 0

    @property
    def bound(self) -> int:
        """No stable matching places more, unless it is no better than one that is known."""
        return math.floor(max((node.bound for node in self._nodes), default=0) + _MARGIN)

    def search(self, placed: int, work: int) -> Iterator[Ints | None]:
        """Go on for a while. It yields often: the options of any matching that places more."""
        end = self._work + work
        while self._nodes and self._work < end:
            # The node stays listed until it is done with, in case the search is cut short.
            goal, node = placed + 1 - _MARGIN, self._narrowed(self._nodes[-1])
            children: list[_Node] = []
            if node and node.bound >= goal:
                cut_offs = node.lowest
                if (node.lowest < node.highest).any():
                    children, cut_offs = yield from self._split(node, goal)
                if children or not (node.lowest < node.highest).any():
                    held = self._seated(cut_offs, node)
                    if held is not None and self._layout.is_pair[held].sum() > placed:
                        placed = int(self._layout.is_pair[held].sum())
                        yield held
            self._nodes[-1:] = children
            yield None

    def _narrowed(self, node: _Node) -> _Node | None:
        """Without what its cut-offs rule out; None if that is everything."""
        layout, (kept, lowest, highest, *_) = self._layout, node
        seats, before = layout.options.seats, -1
        while len(kept) != before:
            before, pairs = len(kept), among(self._pairs, kept)
            ranking = np.argsort(pairs.right_rank, kind="stable")
            counts = np.bincount(pairs.place, minlength=len(seats))
            filling = filling_levels(pairs.right_rank[ranking], counts, seats, layout.open)
            lowest = np.maximum(lowest, filling)
            highest = np.minimum(highest, applications(pairs, ranking, seats))
            if (lowest > highest).any():
                return None
            is_sure = pairs.right_rank < lowest[pairs.place]
            entitlement = least_by_group(pairs.person[is_sure], pairs.left_rank[is_sure], self._n)
            is_allowed = pairs.right_rank <= highest[pairs.place]
            kept = kept[is_allowed & (pairs.left_rank <= entitlement[pairs.person])]
            self._work += 50 * before + 50_000
        return node._replace(kept=kept, lowest=lowest, highest=highest)

    def _split(self, node: _Node, goal: float) -> Generator[None, None, tuple[list[_Node], Ints]]:
        """Its children, the likelier one last; and the cut-offs that the relaxation favours."""
        layout, (kept, lowest, highest, prices, bound) = self._layout, node
        ranges, n = (lowest, highest, layout.open, layout.options.seats), self._n
        relaxation = Relaxation(among(self._pairs, kept), np.ones(len(kept)), n, ranges)
        own = np.append(prices[:n], prices[n + kept] * relaxation.is_priced)
        for steps in self._steps:
            bound = min(bound, relaxation.tighten(own, steps, goal))
            self._work += len(steps) * relaxation.work_per_step
            if bound < goal:
                return [], lowest
            yield None
        self._steps, prices = _LATER_STEPS, np.zeros_like(prices)
        prices[:n], prices[n + kept] = own[:n], own[n:]

        place, levels = self._place_of_level, np.arange(len(self._place_of_level))
        is_possible = (lowest[place] <= levels) & (levels <= highest[place])
        possible = np.flatnonzero(is_possible & (relaxation.bounds >= goal))
        counts = np.bincount(place[possible], minlength=len(lowest))
        if not counts.all():
            return [], lowest
        ends = np.cumsum(counts)
        lowest, highest = possible[ends - counts], possible[ends - 1]
        node = _Node(kept, lowest, highest, prices, bound)
        # By level: the share of its place's recent choices that were no higher.
        running = np.cumsum(relaxation.shares)
        below = running - np.append(0, running[layout.open[:-1]])[place]
        below /= below[layout.open][place]
        favoured = layout.open + 1 - np.bincount(place[below >= 0.5], minlength=len(lowest))
        can_split = np.flatnonzero((lowest[place] <= levels) & (levels < highest[place]))
        if len(can_split) == 0:
            return [node], lowest
        doubt = (np.minimum(below, 1 - below) + 1e-6) * layout.options.seats[place]
        level = can_split[np.argmax(doubt[can_split])]
        strict = node._replace(highest=highest.copy())
        lax = node._replace(lowest=lowest.copy())
        strict.highest[place[level]], lax.lowest[place[level]] = level, level + 1
        return ([lax, strict] if below[level] >= 0.5 else [strict, lax]), favoured

    def _seated(self, cut_offs: Ints, node: _Node) -> Ints | None:
        """The largest stable matching with these cut-offs, or else with some that are near."""
        layout = self._layout._replace(lowest=node.lowest, highest=node.highest)
        annealer = Annealer(layout, cut_offs)
        is_leaf = (node.lowest == node.highest).all()
        annealer.base[:], annealer.fines[:] = (
            10 * (1 - layout.is_pair),
            20 * self._n if is_leaf else 15,
        )
        held = annealer.run(_MOVES_AT_A_NODE, 1, self._lots)
        self._work += annealer.work
        return held
