"""Local search from both ends of the lattice: BiLS (Viet et al., 2016) and iBiLS."""

from collections.abc import Callable
from typing import Annotated

import numpy as np

from evenmatch.core.arrays import Flags, Ints
from evenmatch.core.checks import real_number
from evenmatch.core.job import Job, Outcome
from evenmatch.core.lists import UNPLACED
from evenmatch.core.options import Flag
from evenmatch.lattice.rotations import find_rotations
from evenmatch.lattice.tradeoff import mirror
from evenmatch.stable.heuristics.local_search import Direction, Searcher
from evenmatch.stable.heuristics.objective import Objective, goal_of
from evenmatch.stable.paths import trace_visits

_Chance = Annotated[float, Flag("The chance of a random step.")]
_Neighbours = Callable[[Direction, Flags], Ints]


def bils(job: Job, *, objective: Objective = "balanced", p: _Chance = 0.0) -> Outcome:
    return _from_both_ends(job, objective, p, Direction.breaks)


def ibils(job: Job, *, objective: Objective = "balanced", p: _Chance = 0.125) -> Outcome:
    return _from_both_ends(job, objective, p, Direction.exposed)


class _Walker:
    def __init__(self, direction: Direction) -> None:
        self.direction = direction
        self.chosen = np.zeros(direction.problem.poset.size, np.bool_)
        #: The rotation aimed at in each step, and the objective before the first and after each.
        self.steps: list[int] = []
        self.values = [direction.problem.value(self.chosen)]

    def step(self, job: Job, neighbours: _Neighbours, chance: float) -> bool:
        """Move to the best neighbour, or by `chance` to any, and say whether that was no worse."""
        candidates = neighbours(self.direction, self.chosen)
        if len(candidates) == 0:
            return False
        candidates = candidates[job.lots.order(len(candidates))]
        if job.lots.happens(chance):
            candidates = candidates[:1]
        values = self.direction.values_after(self.chosen, candidates)
        self.steps.append(int(candidates[values.argmin()]))
        self.values.append(int(values.min()))
        self.chosen = self.after(len(self.steps))
        return self.values[-1] <= self.values[-2]

    def after(self, steps: int) -> Flags:
        aimed_at = np.zeros_like(self.chosen)
        aimed_at[self.steps[:steps]] = True
        return self.direction.problem.poset.closure(aimed_at)


def _from_both_ends(job: Job, objective: str, p: float, neighbours: _Neighbours) -> Outcome:
    goal, chance = goal_of(objective), real_number(p, "p", most=1)
    rotations = find_rotations(job.profile)
    searcher = Searcher(job, rotations, goal)
    walkers = forward, backward = _Walker(searcher.forward), _Walker(searcher.backward)
    rise = searcher.forward.problem.rise
    # Each goes on to a local optimum, and both set off again until the left's costs have met.
    while rise[forward.chosen].sum() <= rise[mirror(backward.chosen)].sum():
        if all(walker.chosen.all() for walker in walkers):
            break
        for walker in walkers:
            while walker.step(job, neighbours, chance) and not job.deadline.stops_work():
                pass
        if job.deadline.was_hit:
            break

    winner = min((walkers[index] for index in job.lots.order(2)), key=lambda w: min(w.values))

    def visited(steps: int) -> Flags:
        return winner.after(steps) if winner is forward else mirror(winner.after(steps))

    steps = int(np.argmin(winner.values))
    nobody = np.full(len(job.people), UNPLACED)
    trace_visits(job, rotations, nobody, map(visited, range(steps + 1)))
    stats = {"local_steps": len(forward.steps) + len(backward.steps)}
    return Outcome(rotations.apply(visited(steps)), stats, optimal=False)
