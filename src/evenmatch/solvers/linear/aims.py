"""What a choice scores under each aim, and bounds that need no solver."""

import numpy as np

from evenmatch.core.arrays import Flags, Floats, Ints
from evenmatch.core.limits import Limits
from evenmatch.runtime import progress
from evenmatch.runtime.kernels import kernel
from evenmatch.solvers.programme import Aim, EvenSizes, Goal, Greedy, Programme, Total, WorstOff


def held(programme: Programme, is_made: Flags) -> Ints:
    """By person, how many of their pairs count in the rounds."""
    counted = programme.person[is_made & ~programme.is_filler]
    return np.bincount(counted, minlength=programme.n_people)


def sizes(programme: Programme, is_made: Flags) -> Ints:
    return np.bincount(programme.place[is_made], minlength=programme.n_places)


def points_by_person(programme: Programme, points: Ints, pairs: Flags | Ints) -> Ints:
    totals = np.zeros(programme.n_people, np.int64)
    np.add.at(totals, programme.person[pairs], points[pairs])
    return totals


def worst_points(programme: Programme, points: Ints, is_made: Flags) -> int:
    totals = points_by_person(programme, points, is_made)[held(programme, is_made) > 0]
    return int(totals.min()) if len(totals) else 0


def dislikes(programme: Programme, goal: Goal) -> Floats:
    """By pair, a whole number that is lower where the first aim on pairs likes it more."""
    for aim in goal.aims:
        if not isinstance(aim, EvenSizes):
            return (-aim[0] if isinstance(aim, WorstOff) else aim[0]).astype(float)
    return np.zeros(len(programme.person))


def plain_bound(programme: Programme, aim: Aim, is_made: Flags) -> int:
    """For any choice with the rounds of this one."""
    loads = held(programme, is_made)
    count = int(loads.sum())
    if count == 0:
        return 0
    if isinstance(aim, EvenSizes):
        size, larger = divmod(count, programme.n_places)
        return programme.n_places * size**2 + larger * (2 * size + 1)
    if isinstance(aim, WorstOff):
        return highest_level(programme, aim.points, int(np.count_nonzero(loads)))
    costs, order = aim[0], np.flatnonzero(~programme.is_filler)
    order = order[np.argsort(costs[order])]
    # Under one set of limits alone, taking the cheapest that fit is best for each of these aims.
    cheapest = (costs[_within(limits, order, len(costs))[:count]] for limits in programme.limits)
    if isinstance(aim, Total):
        return max(sum(chosen.tolist()) for chosen in cheapest)
    if isinstance(aim, Greedy):
        return max(int(np.count_nonzero(chosen > 0)) for chosen in cheapest)
    return max(int(chosen.max(initial=0)) for chosen in cheapest)


def highest_level(programme: Programme, points: Ints, n_placed: int) -> int:
    """No choice that places so many people has more points for the worst off."""
    [totals], is_real = most_points(programme, points, programme.loads.most), ~programme.is_filler
    best = np.full(programme.n_people, points.min())
    np.maximum.at(best, programme.person[is_real], points[is_real])
    return int(np.sort(np.where(best > 0, totals, best))[-n_placed])


def most_points(programme: Programme, points: Ints, *loads: Ints) -> list[Ints]:
    """For each of these loads by person, a bound on the points of each person alone."""
    order, n_pairs = np.flatnonzero(points > 0), len(points)
    order = order[np.argsort(-points[order])]
    personal = [limits for limits in programme.limits if _is_personal(programme, limits)]
    fitting = [_within(limits, order, n_pairs) for limits in personal]

    def totals(pairs: Ints, most: Ints) -> Ints:
        return points_by_person(
            programme, points, _within(Limits(programme.person, most, most), pairs, n_pairs)
        )

    return [np.min([totals(pairs, most) for pairs in fitting], axis=0) for most in loads]


def _is_personal(programme: Programme, limits: Limits) -> bool:
    person = programme.person if limits.pair is None else programme.person[limits.pair]
    owner = np.zeros(len(limits.most), person.dtype)
    owner[limits.group] = person
    return np.array_equal(owner[limits.group], person)


def _within(limits: Limits, order: Ints, n_pairs: int) -> Ints:
    """The pairs that fit if taken in this order. One in several groups counts in just one."""
    progress.report()
    group = np.full(n_pairs, len(limits.most))
    group[slice(None) if limits.pair is None else limits.pair] = limits.group
    fits = np.zeros(len(order), bool)
    _take(group[order], np.append(limits.most, n_pairs).astype(np.int64), fits)
    return order[fits]


@kernel
def _take(groups: Ints, room: Ints, fits: Flags) -> None:
    for turn in range(len(groups)):
        fits[turn] = room[groups[turn]] > 0
        room[groups[turn]] -= 1
