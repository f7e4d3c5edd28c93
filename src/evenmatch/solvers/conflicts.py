"""Names a few rules that cannot all hold, by dropping the others for as long as that is so."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from evenmatch.core.arrays import Flags, Ints
from evenmatch.core.errors import NoSolution, OutOfTimeError
from evenmatch.core.job import Job
from evenmatch.core.limits import PLENTY, Limits
from evenmatch.runtime import progress
from evenmatch.solvers.candidates import Candidates
from evenmatch.solvers.optimiser import optimise
from evenmatch.solvers.programme import Goal, Infeasible, Programme

# Narrowing a conflict takes a solve at each step, so a larger market gets fewer steps.
_MOST_STEPS, _PAIRS_IN_ALL_STEPS = 300, 1_000_000


class _Bounds(NamedTuple):
    """Some groups of one of the programme's limits, each held to its least or to its most."""

    limits: int
    is_least: bool
    groups: Ints


def conflict(job: Job) -> NoSolution:
    """For a market whose rules are proved not to allow a matching."""
    progress.report("Finding the rules that conflict")
    programme = Candidates.of(job.model, with_excluded=True).programme
    # As fillers, the pairs ask nothing of a solver but to be within the limits.
    nowhere = np.zeros_like(programme.is_fixed)
    programme = replace(programme, is_fixed=nowhere, is_filler=~nowhere)
    held = _Search(programme, job).narrowed()
    clauses = [_words(programme.limits[bounds.limits], bounds) for bounds in held]
    rules = job.model.rules
    lists = (
        "" if rules.leftovers else " With leftovers, people may have places that they did not list."
    )
    if len(held) == 1 and len(held[0].groups) == 1:
        possible = programme.limits[held[0].limits].counts(~nowhere)[held[0].groups[0]]
        allow = "there can be" if rules.leftovers else "the lists allow"
        only = f"only {possible:,}" if possible else "none"
        return NoSolution(f"{clauses[0]}, but {allow} {only}. Lower that.{lists}")
    if not held[1:] or all(programme.limits[b.limits].pair is not None for b in held):
        lists = ""
    return NoSolution(
        "With these lists, the following cannot all hold:"
        + "".join(f"\n  {clause[0].upper()}{clause[1:]}." for clause in clauses)
        + f"\nLoosen one of them.{lists}"
    )


def _words(limits: Limits, bounds: _Bounds) -> str:
    return (limits.least_words if bounds.is_least else limits.most_words)(bounds.groups)


class _Search:
    def __init__(self, programme: Programme, job: Job) -> None:
        self._programme, self._job = programme, job
        self._steps = min(_MOST_STEPS, _PAIRS_IN_ALL_STEPS // (len(programme.person) + 1))

    def narrowed(self) -> list[_Bounds]:
        held: list[_Bounds] = []
        for number, limits in enumerate(self._programme.limits):
            members = limits.counts(self._programme.is_filler)
            is_sure = True if limits.unless_empty is None else limits.unless_empty < 0
            if len(alone := np.flatnonzero((limits.least > members) & is_sure)):
                return [_Bounds(number, True, alone[:1])]
            held.append(_Bounds(number, True, np.flatnonzero(limits.least > 0)))
            held.append(_Bounds(number, False, np.flatnonzero(limits.most < members)))
        held.sort(key=lambda bounds: not bounds.is_least)
        for index in reversed(range(len(held))):
            self._try_without(held, index, np.ones(len(held[index].groups), np.bool_))
        for index in range(len(held)):
            self._thin(held, index)
        return [bounds for bounds in held if len(bounds.groups)]

    def _thin(self, held: list[_Bounds], index: int) -> None:
        """Drops halves of the groups, then halves of those that would not go, and so on."""
        waiting = np.array_split(held[index].groups, 2) if len(held[index].groups) > 1 else []
        while waiting and self._steps > 0:
            groups, self._steps = waiting.pop(0), self._steps - 1
            is_needed = not self._try_without(held, index, np.isin(held[index].groups, groups))
            if is_needed and len(groups) > 1:
                waiting += np.array_split(groups, 2)

    def _try_without(self, held: list[_Bounds], index: int, dropped: Flags) -> bool:
        fewer = [*held]
        fewer[index] = held[index]._replace(groups=held[index].groups[~dropped])
        if still_conflict := bool(dropped.any()) and self._is_infeasible(fewer):
            held[index] = fewer[index]
        return still_conflict

    def _is_infeasible(self, held: list[_Bounds]) -> bool:
        """False if it is not shown in time."""
        has_least = any(bounds.is_least and len(bounds.groups) for bounds in held)
        if not has_least or self._job.deadline.stops_work():
            return False
        stated = self._programme.limits
        loose = [
            limits._replace(
                least=np.zeros_like(limits.least), most=np.full(len(limits.most), PLENTY)
            )
            for limits in stated
        ]
        for number, is_least, groups in held:
            field = "least" if is_least else "most"
            getattr(loose[number], field)[groups] = getattr(stated[number], field)[groups]
        try:
            programme = replace(self._programme, limits=tuple(loose))
            optimise(programme, Goal(), self._job.lots, self._job.deadline)
        except Infeasible:
            return True
        except OutOfTimeError:
            pass
        return False
