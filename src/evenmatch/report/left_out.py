"""Whether ties leave people out whom a search might place."""

from evenmatch.core.job import Job
from evenmatch.core.result import Result, arguments_of, matching_of
from evenmatch.registry import methods
from evenmatch.runtime.lazy import on_first_call
from evenmatch.solve import able_methods

with on_first_call():
    from evenmatch.stable.tied.bounds import most_placeable

# Past this many choices, the seats and the lists alone give the limit.
_MOST_ENTRIES = 1_000_000


def left_out(result: Result) -> str:
    """A sentence with the flag, or nothing."""
    matching, record = matching_of(result), methods().get(result.method)
    is_drawn = "ties_broken" in result.stats and arguments_of(result)["ties"] != "maximize"
    if not (
        is_drawn and record and record.stable and record in able_methods(result.market, "maximize")
    ):
        return ""
    job = Job.on(result.market, 0, None)
    placed = int((~matching.is_leftover & ~matching.is_pinned).sum())
    left, _, seats = job.profile
    most = min(int((left.lengths > 0).sum()), int(seats.sum()))
    if most > placed and len(left.targets) <= _MOST_ENTRIES:
        most = most_placeable(job)
    return (most > placed) * (
        f"Another way of breaking them might place up to {most - placed:,} more from their lists. "
        "To search for it, add --ties maximize."
    )
