"""Says which places a stable matching leaves short of their minimums, and why."""

import numpy as np

from evenmatch.core.arrays import Ints
from evenmatch.core.costs import NO_RANK, ranks_by_person
from evenmatch.core.job import Job
from evenmatch.core.lists import UNRETURNED
from evenmatch.core.words import count, listing
from evenmatch.solvers.leftovers import with_leftovers

_MOST_SHOWN = 10


def describe_shortfalls(job: Job, partners: Ints) -> str:
    residual, rules, (left, _, seats) = job.residual, job.residual.rules, job.profile
    shortfalls = residual.shortfalls(with_leftovers(job, partners))
    own_rank = np.repeat(ranks_by_person(job.profile, partners)[0], left.lengths)
    is_elsewhere = np.repeat(partners, left.lengths) != left.targets
    is_content = (own_rank != NO_RANK) & (own_rank <= left.all_ranks())
    is_refused = left.back == UNRETURNED
    tallies = {
        "placed where they like it as much or more": is_content & ~is_refused,
        "not on its list": is_refused,
        "kept out by its capacity or its supervisor's cap": ~is_content & ~is_refused,
    }
    counts = {
        why: np.bincount(left.targets[which & is_elsewhere], minlength=len(seats))
        for why, which in tallies.items()
    }
    short = job.places.rows[shortfalls[job.places.rows] > 0]
    lines = []
    for place in short[:_MOST_SHOWN].tolist():
        needed = rules.minimums[place]
        has = min(needed, len(partners) + 1) - shortfalls[place]
        others = sum(int(tally[place]) for tally in counts.values())
        reasons = [f"{tally[place]:,} {why}" for why, tally in counts.items() if tally[place]]
        why = f"It is listed by {count(others, 'more person', 'more people')}: "
        why = why + listing(reasons, shown=str) if others else "Nobody else who is free lists it"
        lines.append(f"{job.places.names[place]!r} needs {needed:,} and has {has:,}. {why}.")
    if len(short) > _MOST_SHOWN:
        lines.append(f"... and {count(len(short) - _MOST_SHOWN, 'more place')}.")
    remedies = "Lower the minimums, or the other places' capacities, or pin people there"
    lines.append(f"{remedies}{'' if rules.leftovers else ', or allow leftovers'}.")
    return "".join(f"\n  {line}" for line in lines)
