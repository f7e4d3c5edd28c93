"""The rules on sizes as a flow network, into which people flow at their places."""

from typing import NamedTuple, Self

import numpy as np

from evenmatch.core.arrays import Flags, Ints, offsets_from, pair_keys, rows_of, spans
from evenmatch.core.lots import Lots
from evenmatch.core.residual import Residual
from evenmatch.core.rule_table import RULES
from evenmatch.solvers.flows import min_cost_flow

_EVERYWHERE = -1


class Pools(NamedTuple):
    """The unplaced, in groups that are kept from the same of some places."""

    #: By person.
    of_person: Ints
    size: int
    #: Every pool and place that may meet.
    pool: Ints
    place: Ints

    @classmethod
    def for_places(cls, residual: Residual, places: Ints) -> Self:
        rules = residual.rules
        pinned, forbidden = rules.pinned, rules.forbidden
        barred: dict[int, list[int]] = {}
        matters = np.isin(forbidden.place, places)
        for person, place in zip(*(column[matters].tolist() for column in forbidden), strict=True):
            barred.setdefault(person, []).append(place)
        if len(places):
            barred |= {person: [_EVERYWHERE] for person in pinned.person.tolist()}
        of_person = np.zeros(residual.profile.left.n_owners, np.int64)
        numbers: dict[tuple[int, ...], int] = {(): 0}
        for person, bars in barred.items():
            of_person[person] = numbers.setdefault(tuple(bars), len(numbers))
        allowed = [places[:0] if b == (_EVERYWHERE,) else np.setdiff1d(places, b) for b in numbers]
        for alike in filter(None, (RULES[name].alike for name in rules.in_force if len(places))):
            keys = pair_keys(of_person, alike(rules, len(of_person)))
            keys, firsts, of_person = np.unique(keys, return_index=True, return_inverse=True)
            rows = zip(firsts, (allowed[pool] for pool in keys >> 32), strict=True)
            allowed = [
                row[~rules.excludes(np.full(len(row), p), row)] for p, row in rows
            ] or allowed
        pool = np.repeat(np.arange(len(allowed)), [len(row) for row in allowed])
        return cls(of_person, len(allowed), pool, np.concatenate(allowed).astype(np.int64))


class Network(NamedTuple):
    """The nodes are the places, the pools of the unplaced, the supervisors, and a sink.

    The first arcs lead from each place to its supervisor, and the next from each supervisor.
    """

    tail: Ints
    head: Ints
    lower: Ints
    upper: Ints
    #: By person, the node at which they enter if they have no place.
    nowhere: Ints
    n_nodes: int
    n_places: int

    @classmethod
    def of(cls, residual: Residual, minimums: Ints, seats: Ints) -> Self:
        """Leftovers, if the rules allow them, can make up these minimums."""
        pools = Pools.for_places(residual, np.flatnonzero(minimums * residual.rules.leftovers))
        m, caps, plenty = len(seats), residual.supervisor_seats, len(pools.of_person) + 1
        first_supervisor = m + pools.size
        sink = first_supervisor + len(caps)
        groups = (
            (np.arange(m), first_supervisor + residual.supervisor_of, minimums, seats),
            (first_supervisor + np.arange(len(caps)), sink, 0, caps),
            (m + np.arange(pools.size), sink, 0, plenty),
            (m + pools.pool, pools.place, 0, plenty),
        )
        arcs = zip(*(np.broadcast_arrays(*group) for group in groups), strict=True)
        tail, head, lower, upper = map(np.concatenate, arcs)
        return cls(tail, head, lower, upper, m + pools.of_person, sink + 1, m)

    def cheapest(self, offsets: Ints, nodes: Ints, costs: Ints, lots: Lots) -> tuple[Ints, Ints]:
        """Each person's option, and the flow on each arc. The options must allow a flow.

        Person `i` has the options `offsets[i] ... offsets[i + 1] - 1`, each a node and a cost.
        """
        lengths, taken = np.diff(offsets), offsets[:-1].copy()
        choosers = np.flatnonzero(lengths > 1)
        # Nodes and arcs are shuffled, so that the solver's way among equals favours nobody.
        options = spans(offsets[choosers], lengths[choosers])
        options = options[lots.order(len(options))]
        persons, person_nodes = rows_of(offsets)[options], np.zeros(len(lengths), np.int64)
        person_nodes[choosers] = lots.order(len(choosers))
        renumbered = len(choosers) + lots.order(self.n_nodes)

        arrivals = np.bincount(nodes[taken[lengths == 1]], minlength=self.n_nodes)
        np.add.at(arrivals, self.head, self.lower)
        np.subtract.at(arrivals, self.tail, self.lower)
        arrivals[-1] -= len(lengths)
        supplies = np.ones(len(choosers) + self.n_nodes, np.int64)
        supplies[renumbered] = arrivals
        arcs = lots.order(len(self.tail))
        room = (self.upper - self.lower)[arcs]
        groups = (
            (person_nodes[persons], renumbered[nodes[options]], 1, costs[options]),
            (renumbered[self.tail[arcs]], renumbered[self.head[arcs]], room, 0),
        )
        flows = min_cost_flow(groups, supplies, len(options) + len(arcs))
        used = flows[: len(options)] > 0
        taken[persons[used]] = options[used]
        on_arcs = self.lower.copy()
        on_arcs[arcs] += flows[len(options) :]
        return taken, on_arcs

    def cheapest_pairs(
        self, persons: Ints, places: Ints, costs: Ints, may_go_without: Flags, lots: Lots
    ) -> Flags:
        """Which of these pairs, in order of person, place the most people at the least cost."""
        counts = np.bincount(persons, minlength=len(self.nowhere))
        ends = np.cumsum(counts)[may_go_without]
        nodes = np.insert(places.astype(np.int64), ends, self.nowhere[may_go_without])
        no_place = self.cost_of_no_place(costs)
        options = np.insert(costs.astype(np.int64), ends, no_place)
        taken, _ = self.cheapest(offsets_from(counts + may_go_without), nodes, options, lots)
        is_taken = np.zeros(len(nodes), np.bool_)
        is_taken[taken] = True
        return is_taken[nodes < self.n_places]

    def cost_of_no_place(self, costs: Ints) -> int:
        """More than any chain of moves that makes room."""
        return (int(costs.max(initial=0)) + 1) * min(len(self.nowhere), self.n_places) + 1
