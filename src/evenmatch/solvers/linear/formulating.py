"""A programme and a goal as a model, with the sums to minimise in it one after another."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from evenmatch.core.arrays import Flags, Ints, spans
from evenmatch.core.errors import InputError
from evenmatch.solvers.linear.aims import heads, held, points_by_person, sizes, worst_points
from evenmatch.solvers.linear.model import SHARED, SWITCH, Model, matrix_of
from evenmatch.solvers.linear.tally import Groups
from evenmatch.solvers.programme import (
    Aim,
    EvenSizes,
    Generous,
    Goal,
    Greedy,
    Programme,
    Total,
    WorstOff,
)

_LARGEST_SUM, _MOST_LINKS = 2**59, 20_000


class Stage(NamedTuple):
    activity: str
    #: Some variables, and their costs. There can be many stages, so each is worked out on demand.
    terms: Callable[[], tuple[Any, Any]]
    #: A cost of 1 is so much of the aim's own measure. For `Generous`, it is the rank in question.
    unit: int = 1
    #: For `WorstOff`, each pair's points, in those units.
    points: Ints | None = None
    ends_an_aim: bool = False
    #: The rows that it adds to the model, and how many variables that then has.
    rows: slice = slice(0)
    n_variables: int = 0


class Formulation:
    """The first variables are the bundles. The others follow from them: see `point`."""

    def __init__(self, programme: Programme, goal: Goal, groups: Groups) -> None:
        self.programme, self.bundles = programme, groups.bundles
        self._size = heads(programme)[programme.person]
        fillers = programme.person[programme.is_filler]
        self._has_fillers = np.bincount(fillers, minlength=programme.n_people) > 0
        self._variables: list[list[Ints]] = []
        self._values: list[Callable[[Flags], Any]] = []
        self._entries: list[tuple[Any, Any, Any]] = []
        self._sides: list[list[Ints]] = []
        self._n_variables = self._n_rows = 0
        bundles = self.bundles
        self._choices = self._add_variables(
            bundles.party, bundles.is_fixed, ~bundles.is_barred, lambda made: made[bundles.first]
        )
        self._add_limits(groups)
        self._add_bonds(groups)
        self._add_closing(groups)
        self.stages = list(self._rounds())
        n_rows, n_variables = self._n_rows, self._n_variables
        self.n_rounds = len(self.stages)
        by_aim = [list(self._stages_of(aim)) for aim in goal.aims]
        self.first_aim = range(self.n_rounds, self.n_rounds + len(by_aim[0] if by_aim else ()))
        for *stages, last in filter(None, by_aim):
            self.stages += [*stages, last._replace(ends_an_aim=last.points is None)]
        self.stages = self.stages or [Stage(_PLACING, lambda: (self._choices, 0))]
        owner, low, high = map(np.concatenate, zip(*self._variables, strict=True))
        least, most = map(np.concatenate, zip(*self._sides, strict=True))
        matrix = matrix_of((self._n_rows, self._n_variables), *self._entries)
        matrix.eliminate_zeros()
        self._whole = Model(matrix, least, most, low, high, owner, self._counts).trimmed()
        #: For the rounds. An aim's own rows would only slow the stages before it.
        self.model = self._whole.part(slice(n_rows), n_variables)
        del self._variables, self._entries, self._sides

    def point(self, is_made: Flags) -> Ints:
        """For a choice of pairs."""
        return np.concatenate([value(is_made) for value in self._values], dtype=np.int64)

    def extended(self, model: Model, stage: Stage) -> Model:
        """With the stage's own variables and rows, if it has any."""
        if stage.n_variables <= len(model.low):
            return model
        return model.joined(self._whole.part(stage.rows, stage.n_variables))

    def costs(self, model: Model, stage: Stage) -> Ints:
        costs, (variables, weights) = np.zeros(len(model.low), np.int64), stage.terms()
        costs[variables] = weights
        return costs

    def _add_variables(
        self, owner: Ints, low: Any, high: Any, value: Callable[[Flags], Any]
    ) -> Ints:
        self._variables.append([np.full(len(owner), part, np.int64) for part in (owner, low, high)])
        self._values.append(value)
        self._n_variables += len(owner)
        return np.arange(self._n_variables - len(owner), self._n_variables)

    def _add_rows(self, count: int, least: Any, most: Any, *entries: tuple[Any, Any, Any]) -> None:
        first = np.int64(self._n_rows)  # people and places may come in 16 bits
        self._entries += [(first + row, column, weight) for row, column, weight in entries]
        self._sides.append([np.full(count, side, np.int64) for side in (least, most)])
        self._n_rows += count

    def _add_limits(self, groups: Groups) -> None:
        """The first rows are the groups."""
        programme, table, entries = self.programme, groups.table, groups.matrix.tocoo()
        least = np.where(table.home != groups.nowhere, -_LARGEST_SUM, table.least)
        most, leader = table.most.copy(), self.bundles.leader
        # Each row slows the solver. A party needs one load, and the rounds' rows often say as much.
        np.maximum.at(least, leader, least[: len(leader)].copy())
        np.minimum.at(most, leader, most[: len(leader)].copy())
        self.reach = np.minimum(
            most[leader], held(programme, self._is_possible(~programme.is_filler))
        )
        is_follower = leader != np.arange(len(leader))
        least[: len(leader)][is_follower] = -_LARGEST_SUM
        most[: len(leader)][is_follower | ~self._has_fillers] = _LARGEST_SUM
        self._add_rows(len(most), least, most, (entries.row, entries.col, entries.data))

    def _add_bonds(self, groups: Groups) -> None:
        """A variable for each place that a bond could share, which needs all their pairs there."""
        if len(groups.meetings) == 0:
            return
        members, first = groups.matrix[groups.meetings], self.bundles.first
        is_shared = self._add_variables(
            np.full(len(groups.meetings), SHARED), 0, 1, lambda made: members @ ~made[first] == 0
        )
        self._entries.append((groups.table.bond[groups.meetings], is_shared, 1))
        entries, rows = members.tocoo(), np.arange(members.nnz)
        self._add_rows(len(rows), 0, 1, (rows, entries.col, 1), (rows, is_shared[entries.row], -1))

    def _add_closing(self, groups: Groups) -> None:
        programme, table, bundles = self.programme, groups.table, self.bundles
        if not (is_freed := (table.home != groups.nowhere) & (table.least > 0)).any():
            return
        places, home = np.unique(table.home[is_freed], return_inverse=True)
        is_open = self._add_variables(
            np.full(len(places), SWITCH), 0, 1, lambda made: sizes(programme, made)[places] > 0
        )
        needs, rows = groups.matrix[is_freed].tocoo(), np.arange(len(home))
        opening = rows, is_open[home], -table.least[is_freed]
        self._add_rows(len(home), 0, _LARGEST_SUM, (needs.row, needs.col, needs.data), opening)
        inside = np.flatnonzero(np.isin(bundles.place, places) & ~bundles.is_barred)
        where = np.searchsorted(places, bundles.place[inside])
        members = where, inside, bundles.total(self._size)[inside]
        opening = np.arange(len(places)), is_open, -self._most_sizes()[places]
        self._add_rows(len(places), -_LARGEST_SUM, 0, members, opening)
        # A row for each bundle gives a far closer bound. It matters most where few want a place.
        demand = np.bincount(where, minlength=len(places))
        scarce = np.argsort(demand[where], kind="stable")[:_MOST_LINKS]
        rows = np.arange(len(scarce))
        links = (rows, inside[scarce], 1), (rows, is_open[where[scarce]], -1)
        self._add_rows(len(rows), -1, 0, *links)

    def _is_possible(self, among: Flags) -> Flags:
        """By pair."""
        return among & ~self.bundles.is_barred[self.bundles.of_pair]

    def _most_sizes(self) -> Ints:
        wanted = sizes(self.programme, self._is_possible(np.array(True)))
        return np.minimum(self.programme.seats.most, wanted)

    def _rounds(self) -> Iterator[Stage]:
        """A variable for each person and round, which is 1 if they miss it.

        A leader's stand for the whole party, unless some of it may have fillers where others do
        not. Nothing says that a person's first round comes before their second. Once the first has
        as many people as it can, it must hold everyone who has a pair.
        """
        programme, bundles, leader = self.programme, self.bundles, self.bundles.leader
        is_mixed = bundles.any(programme.is_filler) & ~bundles.is_filler & ~bundles.is_barred
        speaker = np.where(np.isin(leader, bundles.party[is_mixed]), np.arange(len(leader)), leader)
        weight = np.bincount(speaker, heads(programme), len(leader)).astype(np.int64)
        reach = self.reach * (weight > 0)
        who, step = np.repeat(np.arange(len(reach)), reach), spans(np.zeros_like(reach), reach)
        missed = self._add_variables(
            leader[who], 0, 1, lambda made: held(programme, made)[who] <= step
        )
        is_counted = self._is_possible(~programme.is_filler) & (weight > 0)[programme.person]
        pairs = programme.person[is_counted], bundles.of_pair[is_counted], 1
        self._counts = range(self._n_rows, self._n_rows + len(reach))
        self._add_rows(len(reach), reach, reach, pairs, (who, missed, 1))
        # A load's row less this one has only the fillers, so that a cap can rule them out.
        is_less = self._has_fillers & (leader == np.arange(len(leader)))
        for row, column, _ in pairs, (who, missed, 1):
            self._entries.append((row[is_less[row]], column[is_less[row]], -1))
        for side in self._sides[0]:
            side[: len(reach)] -= reach * is_less
        self.most_placed = int(weight[reach > 0].sum())
        people = np.flatnonzero(self.reach)
        self._first_round = people, missed[np.searchsorted(who, speaker[people])]
        for k in range(reach.max(initial=0)):
            activity = f"Giving as many as possible {k + 1} places" if k else _PLACING
            yield Stage(activity, partial(lambda k: (missed[step == k], weight[who[step == k]]), k))

    def _stages_of(self, aim: Aim) -> Iterator[Stage]:
        first_row = self._n_rows
        match aim:
            case Total(costs):
                costs, unit = _in_lowest_terms(costs)
                costs = self.bundles.total(costs)
                yield Stage("Finding the best total", lambda: (self._choices, costs), unit)
            case Greedy(ranks):
                for rank in np.union1d(ranks[ranks >= 0], [0])[:-1].tolist():
                    activity = f"Giving as many as possible choice {rank + 1}"
                    yield Stage(activity, partial(self._later_than, ranks, rank))
            case Generous(ranks):
                for rank in np.unique(ranks[ranks > 0])[::-1].tolist():
                    activity = f"Giving as few as possible choice {rank + 1}"
                    yield Stage(activity, partial(self._later_than, ranks, rank - 1), rank)
            case WorstOff(points):
                yield self._owning(self._worst_off(*_in_lowest_terms(points)), first_row)
            case EvenSizes():
                yield self._owning(self._even_sizes(), first_row)

    def _owning(self, stage: Stage, first_row: int) -> Stage:
        return stage._replace(rows=slice(first_row, self._n_rows), n_variables=self._n_variables)

    def _later_than(self, ranks: Ints, rank: int) -> tuple[Ints, Ints]:
        return self._choices, self.bundles.total(self._size * (ranks > rank))

    def _worst_off(self, points: Ints, unit: int) -> Stage:
        programme, (people, is_unplaced) = self.programme, self._first_round
        low = int(points_by_person(programme, points, points < 0).min(initial=0))
        high = int(points.max(initial=0)) * int(self.reach.max(initial=0))

        def value(is_made: Flags) -> list[int]:
            is_anyone_placed = held(programme, is_made).any()
            return [worst_points(programme, points, is_made) if is_anyone_placed else high]

        worst = self._add_variables(np.array([SHARED]), low, high, value)
        pairs, everyone = (programme.person, self.bundles.of_pair, points), (people, worst, -1)
        # Whoever has no pair is let off by `high` points.
        entries = pairs, everyone, (people, is_unplaced, high)
        self._add_rows(programme.n_people, 0, _LARGEST_SUM, *entries)
        return Stage("Helping whoever is worst off", lambda: (worst, -1), -unit, points)

    def _even_sizes(self) -> Stage:
        """A variable for each seat. The later ones cost more, so they fill in order.

        The sum of the squares is twice the cost plus the number of heads, which the rounds fix.
        """
        programme, most = self.programme, self._most_sizes().astype(np.int64)
        place, step = np.repeat(np.arange(len(most)), most), spans(np.zeros_like(most), most)
        is_real, shared = ~programme.is_filler, np.full(len(place), SHARED)
        seats = self._add_variables(
            shared, 0, 1, lambda made: sizes(programme, made & is_real)[place] > step
        )
        pairs = programme.place[is_real], self.bundles.of_pair[is_real], self._size[is_real]
        self._add_rows(len(most), 0, 0, pairs, (place, seats, -1))
        return Stage("Evening out the groups", lambda: (seats, step), 2)


_PLACING = "Placing as many as possible"


def _in_lowest_terms(values: Ints) -> tuple[Ints, int]:
    unit = int(np.gcd.reduce(values)) or 1
    if abs(values).sum(dtype=float) > _LARGEST_SUM:
        raise InputError("The points are too large for the solver's 64 bits. Use smaller ones.")
    return values.astype(np.int64) // unit, unit
