"""Least-cost assignments, one objective after another.

A flow over every pair is slow, so it runs on a few, and prices on the places show which others
are needed. The same prices show which pairs any optimum can use. Keeping only those lets the next
objective break ties among the optima exactly, with no weights that could overflow.
"""

from typing import NamedTuple

import numpy as np

from evenmatch.allocation.serial import serial_batch
from evenmatch.core.arrays import Flags, Ints, offsets_from, rows_of, spans
from evenmatch.core.costs import positions_of
from evenmatch.core.flows import min_cost_flow
from evenmatch.core.job import Job
from evenmatch.core.kernels import kernel
from evenmatch.core.lists import UNPLACED


class _Options(NamedTuple):
    """Each person's options. Staying unplaced is one more place, at the rank `unplaced`."""

    offsets: Ints
    place: Ints
    rank: Ints


class Assignment:
    def __init__(self, job: Job) -> None:
        left, _, seats = job.profile
        self._lots, n, m = job.lots, left.n_owners, len(seats)
        ranks, ends = left.all_ranks().astype(np.int32), left.offsets[1:]
        #: The rank that stands for having no place: one past the worst.
        self.unplaced = int(ranks.max(initial=0)) + 1
        self._options = _Options(
            left.offsets + np.arange(n + 1),
            np.insert(left.targets.astype(np.int32), ends, m),
            np.insert(ranks, ends, self.unplaced),
        )
        self._seats = np.append(seats, n + 1)
        self._must_fill = np.zeros(m + 1, np.bool_)
        first_guess = serial_batch(job.untraced(), job.lots.order(n)[np.newaxis])[0][0]
        #: Each person's option.
        self._taken = self._options.offsets[:-1] + positions_of(left, first_guess)
        self._prices = np.zeros(m + 1, np.int64)
        # With this many choices each, most places hear from enough people.
        self._first_width = 3 + int(2 * np.log(m + 1) * min(1, m / max(n, 1)))
        self.flows = 0

    @property
    def partners(self) -> Ints:
        places = self._options.place[self._taken].astype(np.int64)
        return np.where(places == len(self._seats) - 1, UNPLACED, places)

    @property
    def ranks_taken(self) -> Ints:
        return self._options.rank[self._taken]

    def ranks_in_doubt(self) -> Ints:
        """The ranks, in order, among the options of those who still have a choice."""
        lengths = np.diff(self._options.offsets)
        ranks = self._options.rank[np.repeat(lengths > 1, lengths)]
        return np.flatnonzero(np.bincount(ranks)[: self.unplaced])

    def minimise(self, cost_of_rank: Ints) -> None:
        options, width = self._options, self._first_width
        starts, lengths = options.offsets[:-1], np.diff(options.offsets)
        in_flow = np.zeros(len(options.place), np.bool_)
        in_flow[spans(starts, np.minimum(lengths, width))] = True
        in_flow[self._taken] = True
        # Taking in near misses too saves solving again for a handful. With costs of 0 and 1,
        # everything would be a near miss.
        margin = 3 if np.ptp(cost_of_rank) > 1 else 0
        while True:
            used = np.flatnonzero(in_flow)
            few = _Options(
                np.searchsorted(used, options.offsets), options.place[used], options.rank[used]
            )
            taken = self._cheapest(few, cost_of_rank)
            self._taken, self._prices = used[taken], self._least_prices(few, taken, cost_of_rank)
            if not _add_bargains(
                options, cost_of_rank, self._prices, self._taken, width, margin, in_flow
            ):
                return
            width *= 2

    def keep_optimal(self, cost_of_rank: Ints) -> None:
        """Minimise, and from now on allow only the assignments that are as cheap."""
        self.minimise(cost_of_rank)
        outlay = cost_of_rank[self._options.rank] + self._prices[self._options.place]
        self._keep(outlay == np.repeat(outlay[self._taken], np.diff(self._options.offsets)))
        self._must_fill |= self._prices > 0

    def forbid_ranks(self, first: int, end: int) -> None:
        """Take away the options with these ranks, which nobody may hold now."""
        self._keep((self._options.rank < first) | (self._options.rank >= end))

    def _keep(self, kept: Flags) -> None:
        indices = np.flatnonzero(kept)
        offsets, place, rank = self._options
        self._options = _Options(np.searchsorted(indices, offsets), place[indices], rank[indices])
        self._taken = np.searchsorted(indices, self._taken)

    def _cheapest(self, options: _Options, cost_of_rank: Ints) -> Ints:
        lengths, taken = np.diff(options.offsets), options.offsets[:-1].copy()
        choosing = lengths > 1
        if not choosing.any():
            return taken
        self.flows += 1
        free = self._seats - np.bincount(
            options.place[taken[~choosing]], minlength=len(self._seats)
        )
        # Nodes and arcs are shuffled, so that the solver's way among equals favours nobody.
        arcs = np.flatnonzero(np.repeat(choosing, lengths))
        arcs = arcs[self._lots.order(len(arcs))]
        persons, count = rows_of(options.offsets)[arcs], int(choosing.sum())
        person_nodes = np.zeros(len(lengths), np.int64)
        person_nodes[choosing] = self._lots.order(count)
        place_nodes, sink = count + self._lots.order(len(free)), count + len(free)
        supplies = np.ones(sink + 1, np.int64)
        supplies[place_nodes] = -free * self._must_fill
        supplies[sink] = -supplies[:sink].sum()
        costs = cost_of_rank[options.rank[arcs]]
        by_node = np.argsort(place_nodes)
        groups = (
            (person_nodes[persons], place_nodes[options.place[arcs]], 1, costs),
            (place_nodes[by_node], sink, (free * ~self._must_fill)[by_node], 0),
        )
        used = min_cost_flow(groups, supplies, len(arcs)) > 0
        taken[persons[used]] = arcs[used]
        return taken

    def _least_prices(self, options: _Options, taken: Ints, cost_of_rank: Ints) -> Ints:
        """Prices at which everyone's option is their cheapest, and an empty seat is free."""
        places = options.place[taken]
        members = offsets_from(np.bincount(places, minlength=len(self._seats)))
        # A place that must be full may have to pay people to stay.
        prices = self._must_fill * -(int(np.ptp(cost_of_rank)) * len(self._seats) + 1)
        line, waiting = np.arange(len(prices)), np.ones(len(prices), np.bool_)
        by_place = np.argsort(places, kind="stable")
        _raise_prices(options, cost_of_rank, taken, members, by_place, prices, line, waiting)
        return prices


@kernel
def _raise_prices(
    options: _Options,
    cost_of_rank: Ints,
    taken: Ints,
    members: Ints,
    by_place: Ints,
    prices: Ints,
    line: Ints,
    waiting: Flags,
) -> None:
    """Bellman-Ford over the places, with a queue. It ends because the assignment is optimal."""
    front, length = 0, len(line)
    while length:
        place = line[front]
        front, length, waiting[place] = (front + 1) % len(line), length - 1, False
        for person in by_place[members[place] : members[place + 1]]:
            outlay = cost_of_rank[options.rank[taken[person]]] + prices[place]
            for option in range(options.offsets[person], options.offsets[person + 1]):
                other, needed = options.place[option], outlay - cost_of_rank[options.rank[option]]
                if needed > prices[other]:
                    prices[other] = needed
                    if not waiting[other]:
                        line[(front + length) % len(line)], waiting[other] = other, True
                        length += 1


@kernel
def _add_bargains(
    options: _Options,
    cost_of_rank: Ints,
    prices: Ints,
    taken: Ints,
    most: int,
    margin: int,
    in_flow: Flags,
) -> bool:
    """Say whether any option is cheaper than the one taken.

    Marks up to `most` new options each that are cheaper, or within `margin` of being so.
    """
    found = False
    for person in range(len(taken)):
        outlay = cost_of_rank[options.rank[taken[person]]] + prices[options.place[taken[person]]]
        room = most
        for option in range(options.offsets[person], options.offsets[person + 1]):
            extra = cost_of_rank[options.rank[option]] + prices[options.place[option]] - outlay
            found |= extra < 0
            if extra < margin and room and not in_flow[option]:
                in_flow[option], room = True, room - 1
    return found
