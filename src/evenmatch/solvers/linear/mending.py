"""The last touches to a valid choice, a pair at a time."""

from typing import NamedTuple

import numpy as np

from evenmatch.core.arrays import Flags, Ints
from evenmatch.core.lots import Lots
from evenmatch.runtime import progress
from evenmatch.runtime.kernels import helper, kernel
from evenmatch.solvers.linear.aims import points_by_person, sizes, worst_points
from evenmatch.solvers.linear.tally import Groups, Table, Tally, has_room, toggle
from evenmatch.solvers.programme import EvenSizes, Goal, Programme, WorstOff


class _Stakes(NamedTuple):
    """What a swap must not make worse. Each array has one aim's numbers after another's."""

    #: By pair.
    costs: Ints
    points: Ints
    #: By person, their points above the worst.
    spare: Ints
    #: By place, its pairs other than fillers. It is empty unless even sizes are an aim.
    sizes: Ints


def mended(programme: Programme, goal: Goal, groups: Groups, is_made: Flags, lots: Lots) -> Flags:
    """With no filler to drop, no other pair to add, and no swap that the tie-break asks for."""
    table, tally, order = groups.table, groups.tally(is_made), lots.order(programme.n_people)
    while True:
        before = tally.is_made.copy()
        _add_and_drop(table, tally, order)
        if goal.tie_break is not None:
            stakes = _stakes(programme, goal, tally.is_made)
            _swap(table, tally, order, goal.tie_break.astype(np.int64), stakes)
        progress.report()
        if np.array_equal(before, tally.is_made):
            return before


def _stakes(programme: Programme, goal: Goal, is_made: Flags) -> _Stakes:
    costs = [aim[0] for aim in goal.aims if not isinstance(aim, WorstOff | EvenSizes)]
    points = [aim.points for aim in goal.aims if isinstance(aim, WorstOff)]
    spare = [
        points_by_person(programme, each, is_made) - worst_points(programme, each, is_made)
        for each in points
    ]

    def joined(arrays: list[Ints]) -> Ints:
        return np.concatenate([np.zeros(0, np.int64), *arrays])

    keeps_even = any(isinstance(aim, EvenSizes) for aim in goal.aims)
    real_sizes = [sizes(programme, is_made & ~programme.is_filler)] * keeps_even
    return _Stakes(*map(joined, (costs, points, spare, real_sizes)))


@kernel
def _add_and_drop(table: Table, tally: Tally, order: Ints) -> None:
    """At most one more pair each, so that the rounds stay fair."""
    for person in order:
        may_add = True
        for pair in range(table.first_pair[person], table.first_pair[person + 1]):
            if table.is_filler[pair]:
                is_worth_trying = tally.is_made[pair] and not table.is_fixed[pair]
            else:
                is_worth_trying = may_add and not tally.is_made[pair]
                is_worth_trying = is_worth_trying and has_room(table, tally, pair)
            if is_worth_trying:
                toggle(table, tally, pair)
                if tally.n_broken[0]:
                    toggle(table, tally, pair)
                elif tally.is_made[pair]:
                    may_add = False


@kernel
def _swap(table: Table, tally: Tally, order: Ints, tie_break: Ints, stakes: _Stakes) -> None:
    for person in order:
        start, end = table.first_pair[person], table.first_pair[person + 1]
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
    n_pairs, n_people = len(table.place), len(table.first_pair) - 1
    for start in range(0, len(stakes.costs), n_pairs):
        if stakes.costs[start + new] > stakes.costs[start + old]:
            return False
    for aim in range(len(stakes.points) // n_pairs):
        loss = stakes.points[aim * n_pairs + old] - stakes.points[aim * n_pairs + new]
        if loss > stakes.spare[aim * n_people + person]:
            return False
    here, there = table.place[old], table.place[new]
    return len(stakes.sizes) == 0 or here == there or stakes.sizes[there] < stakes.sizes[here]


@helper
def _note_swap(table: Table, stakes: _Stakes, person: int, old: int, new: int) -> None:
    n_pairs, n_people = len(table.place), len(table.first_pair) - 1
    for aim in range(len(stakes.points) // n_pairs):
        loss = stakes.points[aim * n_pairs + old] - stakes.points[aim * n_pairs + new]
        stakes.spare[aim * n_people + person] -= loss
    if len(stakes.sizes):
        stakes.sizes[table.place[old]] -= 1
        stakes.sizes[table.place[new]] += 1
