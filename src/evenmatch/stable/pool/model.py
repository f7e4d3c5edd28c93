"""The matchings of one pool, and the pairs that block them, for CP-SAT."""

import math
from typing import Any, NamedTuple

import numpy as np

from evenmatch.core.arrays import Ints, run_starts
from evenmatch.core.job import Job
from evenmatch.core.lists import UNPLACED
from evenmatch.solvers.cpsat import run_cp_sat
from evenmatch.stable.pool.graph import Graph

#: Beyond so many pairs, CP-SAT needs gigabytes, and does not better a matching that it is given.
MOST_PAIRS = 150_000


class Found(NamedTuple):
    #: None if there is no matching, or time ran out first.
    partners: Ints | None
    #: On what was minimised. Infinite if there is no matching.
    bound: float


class PoolModel:
    """Its variables go by pair. If time runs out while it is being built, it finds nothing."""

    def __init__(self, graph: Graph, job: Job, *, may_block: bool = False) -> None:
        from ortools.sat.python import cp_model

        self._graph, self._job, self._model = graph, job, cp_model.CpModel()
        self._weighted_sum = cp_model.LinearExpr.weighted_sum
        self._entries = np.flatnonzero(graph.owners < graph.lists.targets)
        self._together = [self._model.new_bool_var("") for _ in self._entries]
        self._blocks = [self._model.new_bool_var("") for _ in self._entries] if may_block else []
        self._tier_of = graph.lists.tier_numbers()
        #: By tier of any list: whether its owner has someone in it, or better.
        self._content: list[Any] = []
        self._add_people()
        self._add_pairs()
        self.n_pairs = cp_model.LinearExpr.sum(self._together)
        self.n_blocking = cp_model.LinearExpr.sum(self._blocks)
        self.total_rank = self._weighted_sum(self._together, graph.totals[self._entries].tolist())

    def require(self, constraint: Any) -> None:
        self._model.add(constraint)

    def minimise(self, objective: Any, start: Ints | None) -> Found:
        """`start` must meet what is required."""
        if self._job.deadline.stops_work():
            return Found(None, -math.inf)
        self._model.minimize(objective)
        self._model.clear_hints()
        if start is not None:
            self._hint(start)
        solver = run_cp_sat(self._model, self._job.lots, self._job.deadline, start is not None)
        if solver is None:
            return Found(None, -math.inf if self._job.deadline.was_hit else math.inf)
        chosen = self._entries[[bool(solver.value(pair)) for pair in self._together]]
        ones, others = self._graph.owners[chosen], self._graph.lists.targets[chosen]
        partners = np.full(self._graph.size, UNPLACED)
        partners[ones], partners[others] = others, ones
        return Found(partners, math.ceil(solver.best_objective_bound - 1e-6))

    def _add_people(self) -> None:
        graph, model = self._graph, self._model
        pair_of = np.empty(len(graph.owners), np.int64)
        pair_of[self._entries] = pair_of[graph.twins[self._entries]] = range(len(self._entries))
        together = [self._together[pair] for pair in pair_of.tolist()]
        starts = np.flatnonzero(run_starts(self._tier_of)).tolist()
        is_first = run_starts(graph.owners).tolist()
        for start, end in zip(starts, [*starts[1:], len(together)], strict=True):
            if is_first[start] and self._job.deadline.stops_work():
                return
            ways = together[start:end] + ([] if is_first[start] else self._content[-1:])
            self._content.append(model.new_bool_var(""))
            model.add_exactly_one([*ways, ~self._content[-1]])

    def _add_pairs(self) -> None:
        ends = self._entries, self._graph.twins[self._entries]
        for pair, (one, other) in enumerate(self._tier_of[np.stack(ends, axis=1)].tolist()):
            if pair % 1024 == 0 and self._job.deadline.stops_work():
                return
            # If they are together both are content, and counting that once tightens the bounds.
            terms = [self._together[pair], self._content[one], self._content[other]]
            terms += self._blocks[pair : pair + 1]
            self._model.add(self._weighted_sum(terms, [-1, 1, 1, 1][: len(terms)]) >= 1)

    def _hint(self, partners: Ints) -> None:
        graph, tiers = self._graph, run_starts(self._tier_of)
        is_content = graph.ranks_held(partners)[graph.owners] <= graph.lists.tiers
        hints = [
            (self._together, graph.held(partners)[self._entries]),
            (self._content, is_content[tiers]),
            (self._blocks, graph.blocking(partners)[self._entries][: len(self._blocks)]),
        ]
        for variables, values in hints:
            for variable, value in zip(variables, values.tolist(), strict=True):
                self._model.add_hint(variable, value)
