"""Names a few rules that cannot all hold."""

from dataclasses import replace

import numpy as np

from evenmatch.core.errors import NoSolution
from evenmatch.core.job import Job
from evenmatch.core.model import Model
from evenmatch.runtime import progress
from evenmatch.solvers.candidates import Candidates
from evenmatch.solvers.narrowing import Bounds, Narrowing
from evenmatch.solvers.programme import BONDS, Programme

_LEFTOVERS = " With leftovers, people may have places that they did not list."


def conflict(job: Job) -> NoSolution:
    """For a market whose rules are proved not to allow a matching."""
    progress.report("Finding the rules that conflict")
    programme, has_leftovers = rules_alone(job.model), job.model.rules.leftovers
    held, is_minimal = Narrowing(programme, job.lots, job.deadline).conflict()
    clauses, first = [_words(programme, bounds) for bounds in held], held[0]
    remedy = "" if has_leftovers else _LEFTOVERS
    if len(held) == len(first.items) == 1 and first.limits != BONDS:
        possible = programme.limits[first.limits].counts(programme.is_filler)[first.items[0]]
        allow = "there can be" if has_leftovers else "the lists allow"
        only = f"only {possible:,}" if possible else "none"
        return NoSolution(f"{_sentence(clauses[0])}, but {allow} {only}. Lower that.{remedy}")
    if all(
        b.limits != BONDS
        and programme.limits[b.limits].rule in ("pinned", "forbidden", "timetable")
        for b in held
    ):
        remedy = ""
    loosen = (
        "one of them" if is_minimal else "some of them: there are too many to narrow down further"
    )
    return NoSolution(
        "With these lists, the following cannot all hold:"
        + "".join(f"\n  {_sentence(clause)}." for clause in clauses)
        + f"\nLoosen {loosen}.{remedy}"
    )


def rules_alone(model: Model) -> Programme:
    """As fillers, the pairs ask nothing of a solver but to be within the limits."""
    programme = Candidates.of(model, with_excluded=True).programme
    nowhere = np.zeros_like(programme.is_fixed)
    return replace(programme, is_fixed=nowhere, is_filler=~nowhere)


def _words(programme: Programme, bounds: Bounds) -> str:
    groups = bounds.groups_in(programme)
    if bounds.limits == BONDS:
        assert programme.bonds is not None
        return programme.bonds.words(groups)
    limits = programme.limits[bounds.limits]
    return (limits.least_words if bounds.is_least else limits.most_words)(groups)


def _sentence(clause: str) -> str:
    return clause[0].upper() + clause[1:]
