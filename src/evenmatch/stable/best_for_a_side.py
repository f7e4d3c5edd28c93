"""The stable matching that is best for one side."""

from evenmatch.core.arrays import Ints
from evenmatch.core.job import Job, Outcome
from evenmatch.core.options import Start
from evenmatch.lattice.extremes import left_end, right_end
from evenmatch.runtime import progress
from evenmatch.runtime.lazy import on_first_call

with on_first_call():
    from evenmatch.stable.rounds import da
    from evenmatch.stable.supervised import best_with_supervisors


def left_optimal(job: Job, *, start: Start = None) -> Outcome:
    """The pairs in `start` win their ties, so withdrawing people makes nobody else worse off."""
    return _best_for("left", job, None if start is None else job.starting_places(start))


def right_optimal(job: Job) -> Outcome:
    return _best_for("right", job)


def _best_for(side: str, job: Job, start: Ints | None = None) -> Outcome:
    progress.report(f"Finding the {side} side's best stable matching")
    if job.residual.has_supervisors:
        partners, proposals = best_with_supervisors(
            job, side, job.lots.order(len(job.people)), start
        )
    elif job.trace.is_on:  # the same proposals, in an order that can be followed
        in_rounds = da(job, proposers=side)
        partners, proposals = in_rounds.partners, in_rounds.stats["proposals"]
    else:
        partners, proposals = (left_end if side == "left" else right_end)(job.profile)
    cost = getattr(job.costs(partners), side)
    return Outcome(partners, {"proposals": proposals}, bound=cost, optimal=True)
