"""The last touches to a valid choice, a bundle at a time."""

from typing import NamedTuple

import numpy as np

from evenmatch.core.arrays import Flags, Ints
from evenmatch.core.lots import Lots
from evenmatch.runtime import progress
from evenmatch.runtime.kernels import helper, kernel
from evenmatch.solvers.linear.aims import heads, points_by_person, sizes, worst_points
from evenmatch.solvers.linear.tally import Groups, Table, Tally, has_room, toggle
from evenmatch.solvers.programme import EvenSizes, Goal, Programme, WorstOff


class _Stakes(NamedTuple):
    """What a swap must not make worse. Each array has one aim's numbers after another's."""

    #: By bundle.
    costs: Ints
    points: Ints
    #: By person, their points above the worst.
    spare: Ints
    #: By place, its heads other than fillers. It is empty unless even sizes are an aim.
    sizes: Ints
    #: By person.
    heads: Ints


def mended(programme: Programme, goal: Goal, groups: Groups, is_made: Flags, lots: Lots) -> Flags:
    """With no filler to drop, no other pair to add, and no swap that the tie-break asks for."""
    table, tally, order = groups.table, groups.tally(is_made), lots.order(programme.n_people)
    bundles = groups.bundles
    singles = order[np.bincount(bundles.leader, minlength=len(order))[order] == 1]
    while True:
        before = tally.is_made.copy()
        _add_and_drop(table, tally, order)
        if goal.tie_break is not None:
            stakes = _stakes(programme, goal, bundles.first, bundles.pairs_in(tally.is_made))
            _swap(table, tally, singles, goal.tie_break[bundles.first].astype(np.int64), stakes)
        progress.report()
        if np.array_equal(before, tally.is_made):
            return before


def _stakes(programme: Programme, goal: Goal, pair: Ints, is_made: Flags) -> _Stakes:
    """Only those who are alone swap, so one pair stands for each bundle."""
    costs = [aim[0][pair] for aim in goal.aims if not isinstance(aim, WorstOff | EvenSizes)]
    points = [aim.points for aim in goal.aims if isinstance(aim, WorstOff)]
    spare = [
        points_by_person(programme, each, is_made) - worst_points(programme, each, is_made)
        for each in points
    ]

    def joined(arrays: list[Ints]) -> Ints:
        return np.concatenate([np.zeros(0, np.int64), *arrays])

    keeps_even = any(isinstance(aim, EvenSizes) for aim in goal.aims)
    real_sizes = [sizes(programme, is_made & ~programme.is_filler)] * keeps_even
    by_bundle = [each[pair] for each in points]
    return _Stakes(
        joined(costs), joined(by_bundle), joined(spare), joined(real_sizes), heads(programme)
    )


@kernel
def _add_and_drop(table: Table, tally: Tally, order: Ints) -> None:
    """At most one more bundle each, so that the rounds stay fair."""
    for person in order:
        may_add = True
        for bundle in range(table.first_bundle[person], table.first_bundle[person + 1]):
            if table.is_filler[bundle]:
                is_worth_trying = tally.is_made[bundle] and not table.is_fixed[bundle]
            else:
                is_worth_trying = may_add and not tally.is_made[bundle]
                is_worth_trying = is_worth_trying and has_room(table, tally, bundle)
            if is_worth_trying:
                toggle(table, tally, bundle)
                if tally.n_broken[0]:
                    toggle(table, tally, bundle)
                elif tally.is_made[bundle]:
                    may_add = False


@kernel
def _swap(table: Table, tally: Tally, order: Ints, tie_break: Ints, stakes: _Stakes) -> None:
    for person in order:
        start, end = table.first_bundle[person], table.first_bundle[person + 1]
        for old in range(start, end):
            if not tally.is_made[old] or table.is_fixed[old] or table.is_filler[old]:
                continue
            for new in range(start, end):
                if tie_break[new] >= tie_break[old] or tally.is_made[new] or table.is_filler[new]:
                    continue
                if not _is_free(table, stakes, person, old, new):
                    continue
                toggle(table, tally, old)
                toggle(table, tally, new)
                if tally.n_broken[0] == 0:
                    _note_swap(table, stakes, person, old, new)
                    break
                toggle(table, tally, new)
                toggle(table, tally, old)


@helper
def _is_free(table: Table, stakes: _Stakes, person: int, old: int, new: int) -> bool:
    n_bundles, n_people = len(table.place), len(table.first_bundle) - 1
    for start in range(0, len(stakes.costs), n_bundles):
        if stakes.costs[start + new] > stakes.costs[start + old]:
            return False
    for aim in range(len(stakes.points) // n_bundles):
        loss = stakes.points[aim * n_bundles + old] - stakes.points[aim * n_bundles + new]
        if loss > stakes.spare[aim * n_people + person]:
            return False
    here, there = table.place[old], table.place[new]
    if len(stakes.sizes) == 0 or here == there:
        return True
    return stakes.sizes[there] + stakes.heads[person] <= stakes.sizes[here]


@helper
def _note_swap(table: Table, stakes: _Stakes, person: int, old: int, new: int) -> None:
    n_bundles, n_people = len(table.place), len(table.first_bundle) - 1
    for aim in range(len(stakes.points) // n_bundles):
        loss = stakes.points[aim * n_bundles + old] - stakes.points[aim * n_bundles + new]
        stakes.spare[aim * n_people + person] -= loss
    if len(stakes.sizes):
        stakes.sizes[table.place[old]] -= stakes.heads[person]
        stakes.sizes[table.place[new]] += stakes.heads[person]
