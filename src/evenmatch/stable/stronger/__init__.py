"""Strong and super stability (Irving, Manlove and Scott)."""

import numpy as np

from evenmatch.core.arrays import Ints, row_at
from evenmatch.core.errors import NoSolution, OutOfTimeError
from evenmatch.core.job import Job, Outcome
from evenmatch.core.lists import UNPLACED
from evenmatch.core.stronger_audit import STABLE_AS
from evenmatch.core.ties import break_ties, has_ties
from evenmatch.runtime import progress
from evenmatch.solvers.leftovers import meets_minimums
from evenmatch.stable.shortfalls import describe_shortfalls
from evenmatch.stable.stronger.obstacles import obstacle
from evenmatch.stable.stronger.proposing import advance, find_last_ties
from evenmatch.stable.stronger.table import CRITICAL_SETS, HELD, PROPOSALS, Table

# The work between looks at the clock. A small market finishes whatever the time limit.
_SLICE = 2**20


def best_for(side: str, job: Job, ties: str) -> Outcome:
    """The strongly stable or super-stable matching that is best for every member of one side."""
    stable = STABLE_AS[ties]
    progress.report(f"Finding the {side} side's best {stable} matching")
    table = _first_table(side, job, ties)
    while not advance(table, _SLICE):
        if job.deadline.stops_work():
            raise OutOfTimeError(
                f"The time limit came before a {stable} matching was found, or shown not to "
                "exist. Try a higher time limit."
            )
    if reason := obstacle(job, side, table):
        promise = "" if job.residual.minimums.any() else " and always has an answer"
        raise NoSolution(
            f"No matching is {stable}. {reason} Use ties='improve', which breaks ties by lot"
            f"{promise}."
        )
    partners = _partners(side, table, len(job.people))
    job.trace.add_changes(np.full_like(partners, UNPLACED), partners)
    if not meets_minimums(job, partners):
        raise NoSolution(
            f"Every {stable} matching gives each place the same number of people, and some fall "
            f"short.{describe_shortfalls(job, partners)}"
        )
    stats = {"proposals": int(table.counts[PROPOSALS])}
    if ties == "strong":
        stats["critical_sets"] = int(table.counts[CRITICAL_SETS])
    return Outcome(partners, stats, bound=getattr(job.costs(partners), side), optimal=True)


def _first_table(side: str, job: Job, ties: str) -> Table:
    # A side's best super-stable matching is unique. Lots only order the ties, which stay ties.
    has_choice = ties == "strong" and has_ties(job)
    left, right, seats = break_ties(job) if has_choice else job.profile
    ones = np.ones(left.n_owners, np.int64)
    if side == "left":
        table = Table.of(left, right, (ones, seats), ties == "super")
    else:
        table = Table.of(right, left, (seats, ones), ties == "super")
    if has_choice:
        table.queue[:] = job.lots.order(len(table.queue))
    find_last_ties(table)
    return table


def _partners(side: str, table: Table, n_people: int) -> Ints:
    ours, offers = table.proposers.lists, np.flatnonzero(table.state == HELD)
    pairs = row_at(ours.offsets, offers), ours.targets[offers]
    persons, places = pairs if side == "left" else pairs[::-1]
    partners = np.full(n_people, UNPLACED)
    partners[persons] = places
    return partners
