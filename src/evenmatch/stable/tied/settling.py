"""Runs a method with the ties settled: by lot, and then as `ties` and the minimums require."""

from dataclasses import replace
from typing import Any

import numpy as np

from evenmatch.core.arrays import Ints
from evenmatch.core.errors import NoSolution, OutOfTimeError
from evenmatch.core.job import Job, Outcome
from evenmatch.core.lists import count_placed
from evenmatch.core.method import Method, procedure_of, served_by
from evenmatch.core.ties import break_ties, has_ties
from evenmatch.runtime.lazy import on_first_call
from evenmatch.solvers.leftovers import meets_minimums

with on_first_call():
    from evenmatch.solvers.shortage import meeting_minimums
    from evenmatch.stable.shortfalls import describe_shortfalls
    from evenmatch.stable.tied.improve import improve
    from evenmatch.stable.tied.search import Search

_SERVED_COST = {"left": "left", "right": "right", "both": "egalitarian"}


def settle(record: Method, job: Job, ties: str, options: dict[str, Any]) -> Outcome:
    is_tied = has_ties(job)
    outcome = (
        _drawn(record, job, ties, options) if is_tied else procedure_of(record).run(job, options)
    )
    if not record.stable or job.is_pool:
        return outcome
    is_short = not meets_minimums(job, outcome.partners)
    if is_short and not is_tied and not job.residual.has_supervisors:
        raise NoSolution(
            "Every stable matching gives each place the same number of people, and some fall short."
            + describe_shortfalls(job, outcome.partners)
        )
    if is_short or (is_tied and ties == "maximize"):
        return _searched(record, job, ties, options, outcome)
    return (
        _with_bound(record, job, outcome, count_placed(outcome.partners))
        if ties == "maximize"
        else outcome
    )


def _drawn(
    record: Method, job: Job, ties: str, options: dict[str, Any], favoured: Ints | None = None
) -> Outcome:
    """The pairs in `favoured`, or else in the option `start`, win their ties."""
    if favoured is None and options.get("start") is not None:
        favoured = job.starting_places(options["start"])
    try:
        outcome = procedure_of(record).run(replace(job, profile=break_ties(job, favoured)), options)
    except NoSolution as error:
        error.args = (f"{error} That is with the ties as this seed broke them.",)
        raise
    partners, stats = outcome.partners, {**outcome.stats, "ties_broken": True}
    # In one pool there are no seats to move between.
    if ties != "lottery" and procedure_of(record).may_improve and not job.is_pool:
        served = served_by(record, options)
        partners, stats["improving_steps"] = improve(job, partners, served, record.stable)
    if outcome.optimal is None:
        return Outcome(partners, stats)
    # A method's proof covers one way of breaking the ties, not all of them.
    perfect = bool(record.objective) and _is_perfect(job, partners, str(record.objective))
    return Outcome(partners, stats, bound=0 if perfect else None, optimal=perfect)


def _searched(
    record: Method, job: Job, ties: str, options: dict[str, Any], first: Outcome
) -> Outcome:
    has_own_cost = record.objective not in (None, "concession")
    objective = str(record.objective) if has_own_cost else _SERVED_COST[served_by(record, options)]
    search = Search(job, first.partners, objective)
    _meet_minimums(job, search)
    is_maximizing = ties == "maximize" or job.residual.has_supervisors
    if is_maximizing:
        search.maximize()
    if job.residual.has_supervisors:  # here some stable matchings come from no order of the ties
        job.trace.add_changes(first.partners, search.best.partners)
        outcome = Outcome(search.best.partners, first.stats)
    else:
        # The method then places the same number everywhere, as all stable matchings do.
        job.trace.clear()
        then = "lottery" if is_maximizing and has_own_cost else ties
        outcome = _drawn(record, job, then, options, favoured=search.best.partners)
    job.deadline.was_hit |= search.ran_out_of_time
    outcome = replace(outcome, stats={**outcome.stats, "searched": True})
    if is_maximizing and has_own_cost:
        # Without ties all stable matchings place as many, so the cost is least outright.
        is_least = search.best.is_proved and (ties == "maximize" or not has_ties(job))
        cost = getattr(job.costs(outcome.partners), objective)
        outcome = replace(outcome, optimal=is_least, bound=cost if is_least else None)
    return _with_bound(record, job, outcome, search.best.most) if ties == "maximize" else outcome


def _meet_minimums(job: Job, search: Search) -> None:
    if search.best.meets_minimums:
        return
    shortfalls = describe_shortfalls(job, search.best.partners)
    try:
        meeting_minimums(job, job.residual.minimums)
    except NoSolution as error:
        raise NoSolution(f"{error} In one stable matching:{shortfalls}") from None
    if not search.meet_minimums():
        raise OutOfTimeError(
            "The search ended before it found a stable matching that meets the minimums, or showed "
            f"that there is none. Try a higher time limit or another seed. So far:{shortfalls}"
        )
    if not search.best.meets_minimums:
        raise NoSolution(f"No stable matching meets all the minimums. In one of them:{shortfalls}")


def _with_bound(record: Method, job: Job, outcome: Outcome, most: int) -> Outcome:
    """For `ties="maximize"`, whose first aim is the number placed."""
    gap, most = most - count_placed(outcome.partners), most + len(job.residual.rules.pinned.person)
    stats = {**outcome.stats, "most_placeable": most, "gap": gap}
    return replace(outcome, stats=stats, bound=most if record.objective else None)


def _is_perfect(job: Job, partners: Ints, objective: str) -> bool:
    """Whether the objective is 0, and not because people are missing from the sums."""
    most = int(min(np.count_nonzero(job.profile.left.lengths), job.profile.seats.sum()))
    return getattr(job.costs(partners), objective, None) == 0 and count_placed(partners) == most
