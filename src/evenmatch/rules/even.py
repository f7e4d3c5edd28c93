"""Groups that differ in size by one at most."""

from bisect import bisect_right

import numpy as np

from evenmatch.core.arrays import Flags, Ints
from evenmatch.core.checks import true_or_false
from evenmatch.core.intake.applying import Draft
from evenmatch.core.intake.parts import (
    Parts,
)
from evenmatch.core.options import Flag
from evenmatch.core.rule_table import Rule
from evenmatch.core.rules import Rules


def _finish(draft: Draft, is_even: bool) -> None:
    if not is_even:
        return
    parts, n = draft.parts, len(draft.parts.people)
    given = parts.capacities if draft.has_capacities else (n,) * len(parts.places)
    limits, order = np.array([min(c, n) for c in given], np.int64), _growing_order(draft)
    least, most = np.zeros((2, len(limits)), np.int64)
    for places, total in _shares(parts, draft.rules):
        own = limits * places
        size = bisect_right(range(n + 1), total, key=lambda size: np.minimum(own, size).sum()) - 1
        floor = np.minimum(own, size)
        can_grow, spare = own > size, total - int(floor.sum())
        least += floor
        most += floor
        if parts.right is None:  # the optimum decides which groups are the larger
            most += can_grow & (spare > 0)
        else:  # stability needs that decided first, so pins and then demand decide
            pins = np.bincount(draft.rules.pinned.place, minlength=len(limits))
            turns = order[np.argsort(pins[order] <= size, kind="stable")]
            most[turns[can_grow[turns]][:spare]] += 1
    draft.parts = parts._replace(capacities=tuple(most.tolist()))
    draft.set(minimums=tuple(map(max, least.tolist(), draft.rules.minimums)))


def _shares(parts: Parts, rules: Rules) -> list[tuple[Flags, int]]:
    """Each set of places that is to be even, and how many seats it is to fill."""
    m, loads = len(parts.places), rules.loads_for(len(parts.people)).most
    if rules.timetable is None:
        return [(np.ones(m, np.bool_), int(np.minimum(loads, m).sum()))]
    _, activities, times = rules.timetable
    n_times, lengths = len(times.name_index), np.diff(times.offsets)
    n_activities = len(activities.name_index) + int((np.diff(activities.offsets) == 0).sum())
    loads = np.minimum(loads, min(n_activities, n_times + int((lengths == 0).sum())))
    if (lengths == 1).all() and np.isin(loads, (0, n_times)).all():  # everyone fills each period
        return [(times.slots == time, int(np.count_nonzero(loads))) for time in range(n_times)]
    return [(np.ones(m, np.bool_), int(loads.sum()))]


def _growing_order(draft: Draft) -> Ints:
    """The places, from the most wanted."""
    left, m = draft.parts.left, len(draft.parts.places)
    firsts = np.bincount(left.targets[left.all_ranks() == 0], minlength=m)
    return np.lexsort((-np.bincount(left.targets, minlength=m), -firsts))


RULE = Rule(
    "even",
    Flag("Make the groups differ in size by one at most."),
    lambda value, _: true_or_false(value, "even"),
    finish=_finish,
)
