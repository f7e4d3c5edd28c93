"""The choices that are best for the aims so far, and one of them.

Prices that prove a flow cheapest also show which arcs any other cheapest flow could use
differently. Keeping only those lets the next aim break ties exactly, with no weights.
"""

from typing import NamedTuple

import numpy as np

from evenmatch.core.arrays import Array, Flags, Ints, spans
from evenmatch.core.lots import Lots
from evenmatch.solvers.flowing.nesting import Trees
from evenmatch.solvers.flowing.pricing import Pairs, are_free
from evenmatch.solvers.flowing.start import fill_in_turns, flows_of
from evenmatch.solvers.programme import Infeasible, Programme


class Steps(NamedTuple):
    """Stretches of the flow on some trunks, each with a cost for every unit in it."""

    trunk: Ints
    start: Ints
    end: Ints
    cost: Ints

    def carried(self, flow: Ints) -> Ints:
        return np.minimum(np.maximum(flow[self.trunk], self.start), self.end) - self.start


class Trunks(NamedTuple):
    """The arcs that can carry more than one: each node's to its parent, then pairs with copies."""

    tail: Ints
    head: Ints
    lower: Ints
    upper: Ints
    flow: Ints

    def steps(self, *priced: Steps) -> Steps:
        """These, and a step that costs nothing for every other trunk whose flow can change."""
        is_plain = self.lower < self.upper
        for steps in priced:
            is_plain[steps.trunk] = False
        plain = np.flatnonzero(is_plain)
        rest = Steps(plain, self.lower[plain], self.upper[plain], np.zeros_like(plain))
        return Steps(*map(np.concatenate, zip(*priced, rest, strict=True))) if priced else rest

    def filling(self, trunk: Ints, level: Ints | int, gain: int = 1) -> Steps:
        """Each unit up to the level gains so much."""
        lower, upper = self.lower[trunk], self.upper[trunk]
        level = np.minimum(np.maximum(level, lower), upper)
        below, above = level > lower, level < upper
        return Steps(
            np.concatenate([trunk[below], trunk[above]]),
            np.concatenate([lower[below], level[above]]),
            np.concatenate([level[below], upper[above]]),
            np.repeat([-gain, 0], [below.sum(), above.sum()]),
        )

    def rising(self, trunk: Ints, lowest: Ints, highest: Ints, first_cost: int) -> Steps:
        """Each unit costs one more than the last. The flow must stay within these ends."""
        start = spans(lowest, highest - lowest)
        return Steps(np.repeat(trunk, highest - lowest), start, start + 1, start + first_cost)


class Choices:
    """At first they are all that keep every `most`."""

    def __init__(self, programme: Programme, trees: Trees, lots: Lots) -> None:
        self.trees, is_made = trees, programme.is_fixed.copy()
        lower, upper = flows_of(trees, is_made), trees.most.astype(np.int64)
        if (np.maximum(lower, trees.least) > upper).any():
            raise Infeasible
        people = np.arange(programme.n_people + 1, dtype=np.result_type(programme.person, np.int32))
        offsets, flow = np.searchsorted(programme.person, people), lower.copy()
        fill_in_turns(trees, offsets, programme.is_filler, is_made, flow, lots)
        #: Those that are made in some of the choices and not in others, and perhaps more.
        self.pairs = Pairs(offsets, trees.tail, trees.head, is_made)
        self._index: Ints | None = None
        self._is_settled = np.zeros(len(is_made), np.bool_)

        nodes, is_up = np.arange(trees.root), trees.is_of_places
        tail, head = np.where(is_up, nodes, trees.parent), np.where(is_up, trees.parent, nodes)
        self.trunks = Trunks(tail, head, lower, upper, flow)
        self._copied = nodes[:0]
        if programme.copies is not None:
            self._copied = copied = np.flatnonzero(programme.copies > 1)
            zeros = np.zeros_like(copied)
            more = trees.tail[copied], trees.head[copied], zeros, programme.copies[copied], zeros
            self.trunks = Trunks(*map(np.concatenate, zip(self.trunks, more, strict=True)))
        self._has_copies = (
            np.bincount(programme.person[self._copied], minlength=len(people) - 1) > 0
        )
        if len(self._copied) or programme.is_fixed.any():
            is_open = ~programme.is_fixed
            is_open[self._copied] = False
            self.keep(is_open)

    @property
    def is_made(self) -> Flags:
        """By pair of the programme."""
        is_made = self._is_settled.copy()
        is_made[self._indices(np.flatnonzero(self.pairs.is_made))] = True
        is_made[self._copied] = self.trunks.flow[self.trees.root :] > 0
        return is_made

    def in_doubt(self, by_pair: Array) -> Array:
        """The values for `pairs`."""
        return by_pair if self._index is None else by_pair[self._index]

    def keep(self, is_kept: Flags) -> None:
        """Settle the other `pairs` as they are now."""
        offsets, tail, head, is_made = self.pairs
        kept, n = np.flatnonzero(is_kept), len(offsets) - 1
        offsets = np.searchsorted(kept, offsets)
        lengths, (_, _, lower, upper, flow) = np.diff(offsets), self.trunks
        # Someone with nothing to swap is settled too.
        is_done = (lengths <= (lower[:n] == upper[:n])) & ~self._has_copies
        lower[:n][is_done] = upper[:n][is_done] = flow[:n][is_done]
        if (is_lone := is_done & (lengths == 1)).any():
            kept = np.delete(kept, offsets[:-1][is_lone])
            offsets[1:] -= np.cumsum(is_lone)
        if len(kept) < len(tail):
            is_leaving = is_made.copy()
            is_leaving[kept] = False
            self._is_settled[self._indices(np.flatnonzero(is_leaving))] = True
            self._index = self._indices(kept)
            self.pairs = Pairs(offsets, tail[kept], head[kept], is_made[kept])

    def keep_cheapest(self, costs: Ints, steps: Steps, prices: Ints) -> None:
        """The prices must prove the present choice cheapest."""
        tail, head = self.trunks.tail[steps.trunk], self.trunks.head[steps.trunk]
        is_free = steps.cost + prices[head] == prices[tail]
        self.keep_free(are_free(self.pairs, costs, prices), steps, is_free)

    def keep_free(self, is_kept: Flags, steps: Steps, is_free: Flags) -> None:
        """Settle the other `pairs`, and the other steps, as they are now."""
        _, _, lower, upper, flow = self.trunks
        lower[:] = upper[:] = flow
        np.minimum.at(lower, steps.trunk[is_free], steps.start[is_free])
        np.maximum.at(upper, steps.trunk[is_free], steps.end[is_free])
        self.keep(is_kept)

    def _indices(self, pairs: Ints) -> Ints:
        return pairs if self._index is None else self._index[pairs]
