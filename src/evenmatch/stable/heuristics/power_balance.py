"""PowerBalance, and the local searches that start from it (Tziavelis et al., sections 4 and 5)."""

import math
from copy import deepcopy
from typing import Annotated, Any, NamedTuple

import numpy as np

from evenmatch.core.arrays import Ints
from evenmatch.core.checks import whole_number
from evenmatch.core.job import Job, Outcome
from evenmatch.core.options import Flag, Order
from evenmatch.core.trace import no_log
from evenmatch.lattice.rotations import find_rotations
from evenmatch.lattice.tradeoff import Goal
from evenmatch.stable.both_sides.agents import Cast
from evenmatch.stable.both_sides.pacing import run_to_end
from evenmatch.stable.both_sides.strongly import Run
from evenmatch.stable.both_sides.turns import LAST_ROUND, STRONGER_SIDE, make_turns
from evenmatch.stable.heuristics.local_search import Searcher
from evenmatch.stable.heuristics.objective import Objective, cost, goal_of
from evenmatch.stable.paths import trace_visits

_MOST_ROUNDS = 2**53
_MOST_STARTS = 100_000
_Limit = Annotated[int | None, Flag("The rounds of proposals.")]
_Starts = Annotated[int | None, Flag("The stopping points to search from.")]
_Steps = Annotated[int | None, Flag("The steps in each local search.")]


class _Ending(NamedTuple):
    """A stable matching, and how to reach it again: the round, and the side that goes first."""

    partners: Ints
    round: int
    first_side: int


class _Proposals:
    """The stronger side proposes, round after round."""

    def __init__(self, job: Job, order: Any, limit: int | None) -> None:
        self._cast = cast = Cast(job)
        self._turns = make_turns(cast, STRONGER_SIDE, cast.everyone(order))
        n = max(cast.agents.n_left, cast.size - cast.agents.n_left, 2)
        self.log_n = math.log2(n)
        default = math.ceil(n * self.log_n**2 / 10)
        limit = default if limit is None else whole_number(limit, "limit", most=_MOST_ROUNDS)
        # Algorithm 1 stops when the number of rounds exceeds the limit.
        self.last_round = limit + 1
        self.stats: dict[str, int] = {}

    def endings(self, stops: list[int]) -> list[_Ending]:
        """Both Compromises after each of these rounds, or the matching on which proposals end."""
        run = Run(self._cast, deepcopy(self._turns), no_log())
        endings, closing = [], 0
        for stop in stops:
            self._advance(run, stop)
            for side in (0,) if run.has_ended else (0, 1):
                partners, proposals = run.compromise(side)
                endings.append(_Ending(partners, stop, side))
                closing += proposals
            if run.has_ended:
                break
        total = run.stats["proposals"] + closing
        self.stats = {**run.stats, "proposals": total, "compromise_proposals": closing}
        return endings

    def best_ending(self, goal: Goal) -> _Ending:
        endings = self.endings([self.last_round])
        return min(endings, key=lambda ending: cost(self._cast.job, goal, ending.partners))

    def trace(self, ending: _Ending) -> None:
        """Only the ending that wins belongs in the trace, so it is run again."""
        if self._cast.job.trace.is_on:
            run = Run(self._cast, deepcopy(self._turns), self._cast.job.trace.log)
            self._advance(run, ending.round)
            run.outcome(ending.first_side)

    @staticmethod
    def _advance(run: Run, last_round: int) -> None:
        run.turns.clock[LAST_ROUND] = last_round
        run_to_end(run.advance, run.turns)


def power_balance(
    job: Job, *, objective: Objective = "balanced", order: Order = None, limit: _Limit = None
) -> Outcome:
    goal, proposals = goal_of(objective), _Proposals(job, order, limit)
    best = proposals.best_ending(goal)
    proposals.trace(best)
    return Outcome(best.partners, proposals.stats, optimal=False)


def hybrid(
    job: Job,
    *,
    objective: Objective = "balanced",
    order: Order = None,
    limit: _Limit = None,
    m: _Steps = None,
) -> Outcome:
    goal, proposals = goal_of(objective), _Proposals(job, order, limit)
    m = _steps(proposals, m)
    best = proposals.best_ending(goal)
    return _search_from(job, goal, proposals, [best], m)


def hms(
    job: Job,
    *,
    objective: Objective = "balanced",
    order: Order = None,
    limit: _Limit = None,
    k: _Starts = None,
    m: _Steps = None,
) -> Outcome:
    goal, proposals = goal_of(objective), _Proposals(job, order, limit)
    k = math.ceil(2 * proposals.log_n) if k is None else whole_number(k, "k", 1, _MOST_STARTS)
    m = _steps(proposals, m)
    stops = np.unique(np.linspace(proposals.last_round, 1, k).round().astype(np.int64))
    return _search_from(job, goal, proposals, proposals.endings(stops.tolist()), m)


def _steps(proposals: _Proposals, m: int | None) -> int:
    return math.ceil(10 * proposals.log_n) if m is None else whole_number(m, "m")


def _search_from(
    job: Job, goal: Goal, proposals: _Proposals, starts: list[_Ending], most_steps: int
) -> Outcome:
    rotations = find_rotations(job.profile)
    searcher = Searcher(job, rotations, goal)
    paths = [searcher.descend(rotations.leading_to(start.partners), most_steps) for start in starts]
    start, path = min(zip(starts, paths, strict=True), key=lambda s: searcher.value(s[1][-1]))
    proposals.trace(start)
    trace_visits(job, rotations, start.partners, path[1:])
    steps = sum(len(path) - 1 for path in paths)
    stats = {**proposals.stats, "searches": len(starts), "local_steps": steps}
    return Outcome(rotations.apply(path[-1]), stats, optimal=False)
