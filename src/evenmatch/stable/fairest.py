"""The proved fairest stable matchings, by five measures, on the rotation poset."""

from dataclasses import replace

import numpy as np

from evenmatch.core.arrays import Flags
from evenmatch.core.costs import ranks_at
from evenmatch.core.errors import InputError
from evenmatch.core.job import Job, Outcome
from evenmatch.lattice.closure import lightest_closed_sets
from evenmatch.lattice.rotations import Rotations, find_rotations
from evenmatch.lattice.search import minimise
from evenmatch.lattice.tradeoff import Tradeoff
from evenmatch.stable.paths import reach

# The search adds up a few costs of this size in 64 bits.
_LARGEST_COST = 2**60


def balanced(job: Job) -> Outcome:
    rotations = find_rotations(job.profile)
    return _searched(job, rotations, rotations.tradeoff("larger", job.residual.pinned_costs))


def sex_equal(job: Job) -> Outcome:
    rotations = find_rotations(job.profile)
    return _searched(job, rotations, rotations.tradeoff("gap", job.residual.pinned_costs))


def equal_concession(job: Job) -> Outcome:
    rotations = find_rotations(job.profile)
    rise, fall = rotations.cost_changes()
    # Both shares go over one denominator, so that the search stays in integers.
    left_range, right_range = max(int(rise.sum()), 1), max(int(fall.sum()), 1)
    whole = left_range * right_range
    if whole > _LARGEST_COST:
        raise InputError("This market's costs are too large for equal-concession. Use balanced.")
    rise, fall = rise * right_range, fall * left_range
    shares = Tradeoff("larger", rotations.poset, 0, int(fall.sum()), rise, fall)
    outcome = _searched(job, rotations, shares)
    return replace(outcome, bound=(outcome.bound or 0) / whole)


def egalitarian(job: Job) -> Outcome:
    rotations = find_rotations(job.profile)
    partners = reach(job, rotations, least_total(job, rotations))
    total = job.costs(partners).egalitarian
    return Outcome(partners, {"rotations": rotations.poset.size}, bound=total, optimal=True)


def min_regret(job: Job) -> Outcome:
    rotations = find_rotations(job.profile)
    partners = reach(job, rotations, least_regret(job, rotations))
    regret = job.costs(partners).regret
    return Outcome(partners, {"rotations": rotations.poset.size}, bound=regret, optimal=True)


def least_total(job: Job, rotations: Rotations) -> Flags:
    nothing = np.zeros(rotations.poset.size, np.bool_)
    return _least_total_between(job, rotations, required=nothing, barred=nothing)


def least_regret(job: Job, rotations: Rotations) -> Flags:
    poset, firsts = rotations.poset, rotations.offsets[:-1]
    reached, _ = ranks_at(job.profile, rotations.movers, rotations.new)
    _, dropped = ranks_at(job.profile, rotations.movers, rotations.old)
    # Each rotation forces a regret if it is applied, and another if it is not.
    if_applied = poset.most_before(np.maximum.reduceat(reached, firsts))
    if_not = poset.most_after(np.maximum.reduceat(dropped, firsts))
    regret = job.costs(rotations.apply(if_applied < if_not)).regret
    return _least_total_between(
        job, rotations, required=if_not > regret, barred=if_applied > regret
    )


def _searched(job: Job, rotations: Rotations, problem: Tradeoff) -> Outcome:
    best = minimise(problem, job.lots, job.deadline)
    return Outcome(
        reach(job, rotations, best.chosen),
        {"rotations": rotations.poset.size, "search": best.search},
        bound=best.bound,
        optimal=problem.value(best.chosen) == best.bound,
    )


def _least_total_between(job: Job, rotations: Rotations, required: Flags, barred: Flags) -> Flags:
    """A closed set of least total cost: the better balanced of the smallest and the largest."""
    balance = rotations.tradeoff("larger", job.residual.pinned_costs)
    free = ~required & ~barred
    weights = (balance.rise - balance.fall)[free]
    candidates = []
    for lightest in lightest_closed_sets(rotations.poset.restricted(free), weights):
        candidates.append(required.copy())
        candidates[-1][free] = lightest
    return min((candidates[index] for index in job.lots.order(2)), key=balance.value)
