"""What a choice scores under each aim, and bounds that need no solver."""

from operator import mul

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


def heads(programme: Programme) -> Ints:
    """By person, how many they count as."""
    size = programme.size
    return np.ones(programme.n_people, np.int64) if size is None else size.astype(np.int64)


def sizes(programme: Programme, is_made: Flags) -> Ints:
    """By place, how many its people count as."""
    counts = None if programme.size is None else programme.size[programme.person[is_made]]
    return np.bincount(programme.place[is_made], counts, programme.n_places).astype(np.int64)


def points_by_person(programme: Programme, points: Ints, pairs: Flags | Ints) -> Ints:
    totals = np.zeros(programme.n_people, np.int64)
    np.add.at(totals, programme.person[pairs], points[pairs])
    return totals


def worst_points(programme: Programme, points: Ints, is_made: Flags) -> int:
    totals = points_by_person(programme, points, is_made)[held(programme, is_made) > 0]
    return int(totals.min()) if len(totals) else 0


def dislikes(programme: Programme, goal: Goal) -> Floats:
    """By pair, a number that is lower where the first aim on pairs likes it more, for each head."""
    for aim in goal.aims:
        if not isinstance(aim, EvenSizes):
            shared_by = heads(programme)[programme.person] if isinstance(aim, Total) else 1
            return (-aim[0] if isinstance(aim, WorstOff) else aim[0]) / shared_by
    return np.zeros(len(programme.person))


def plain_bound(programme: Programme, aim: Aim, is_made: Flags) -> int:
    """For any choice with the rounds of this one."""
    loads, size = held(programme, is_made), heads(programme)
    count = int(loads @ size)
    if count == 0:
        return 0
    if isinstance(aim, EvenSizes):
        mean, larger = divmod(count, programme.n_places)
        return programme.n_places * mean**2 + larger * (2 * mean + 1)
    if isinstance(aim, WorstOff):
        return highest_level(programme, aim.points, int(size[loads > 0].sum()))
    order, weight = np.flatnonzero(~programme.is_filler), size[programme.person]
    costs = aim[0] // weight if isinstance(aim, Total) else aim[0]
    order = order[np.argsort(costs[order])]
    # Under one set of limits alone, taking the cheapest heads that fit is best for each of these.
    bounds = []
    for limits in programme.limits:
        taken = _heads_within(limits, order, weight)
        taken = np.clip(count - np.cumsum(taken) + taken, 0, taken)
        chosen, taken = costs[order[taken > 0]], taken[taken > 0]
        if isinstance(aim, Total):
            bounds.append(sum(map(mul, chosen.tolist(), taken.tolist())))
        else:
            bounds.append(
                taken[chosen > 0].sum() if isinstance(aim, Greedy) else chosen.max(initial=0)
            )
    return int(max(bounds))


def highest_level(programme: Programme, points: Ints, n_placed: int) -> int:
    """No choice that places so many heads has more points for the worst off."""
    [totals], is_real = most_points(programme, points, programme.loads.most), ~programme.is_filler
    best = np.full(programme.n_people, points.min())
    np.maximum.at(best, programme.person[is_real], points[is_real])
    levels = np.where(best > 0, totals, best)
    order = np.argsort(-levels)
    return int(levels[order[np.searchsorted(np.cumsum(heads(programme)[order]), n_placed)]])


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
    """The pairs that fit if taken in this order, with each counting as one."""
    return order[_heads_within(limits, order, np.ones(n_pairs, np.int64)) > 0]


def _heads_within(limits: Limits, order: Ints, weight: Ints) -> Ints:
    """By turn, how many of the pair's heads fit. A pair in several groups counts in just one."""
    progress.report()
    members = slice(None) if limits.pair is None else limits.pair
    group = np.full(len(weight), len(limits.most))
    group[members] = limits.group
    room = np.append(limits.most, weight.sum()).astype(np.int64)
    if weight.max(initial=1) > 1:  # a unit of the limit may hold several heads
        in_a_unit = np.ones(len(room), np.int64)
        units = 1 if limits.weight is None else limits.weight
        np.maximum.at(in_a_unit, limits.group, -(-weight[members] // units))
        room *= in_a_unit
    taken = weight[order]
    _take(group[order], room, taken)
    return taken


@kernel
def _take(groups: Ints, room: Ints, taken: Ints) -> None:
    for turn in range(len(groups)):
        taken[turn] = min(taken[turn], room[groups[turn]])
        room[groups[turn]] -= taken[turn]
