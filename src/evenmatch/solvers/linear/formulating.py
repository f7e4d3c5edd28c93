"""A programme and a goal as a model, with the sums to minimise in it one after another."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from evenmatch.core.arrays import Flags, Ints, spans
from evenmatch.core.errors import InputError
from evenmatch.solvers.linear.aims import held, points_by_person, sizes, worst_points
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


class Formulation:
    """The first variables are the pairs. The others follow from them: see `point`."""

    def __init__(self, programme: Programme, goal: Goal, groups: Groups) -> None:
        self.programme, self.n_pairs = programme, len(programme.person)
        self._variables: list[list[Ints]] = []
        self._values: list[Callable[[Flags], Any]] = []
        self._entries: list[tuple[Any, Any, Any]] = []
        self._sides: list[list[Ints]] = []
        self._n_variables = self._n_rows = 0
        self._pairs = self._add_variables(programme.person, programme.is_fixed, 1, lambda m: m)
        self._add_limits(groups)
        self.stages = list(self._rounds())
        self.n_rounds = len(self.stages)
        by_aim = [list(self._stages_of(aim)) for aim in goal.aims]
        self.first_aim = range(self.n_rounds, self.n_rounds + len(by_aim[0] if by_aim else ()))
        for *stages, last in filter(None, by_aim):
            self.stages += [*stages, last._replace(ends_an_aim=last.points is None)]
        self.stages = self.stages or [Stage(_PLACING, lambda: (self._pairs, 0))]
        owner, low, high = map(np.concatenate, zip(*self._variables, strict=True))
        least, most = map(np.concatenate, zip(*self._sides, strict=True))
        matrix = matrix_of((self._n_rows, self._n_variables), *self._entries)
        self.model = Model(matrix, least, most, low, high, owner).trimmed()
        del self._variables, self._entries, self._sides

    def point(self, is_made: Flags) -> Ints:
        return np.concatenate([value(is_made) for value in self._values], dtype=np.int64)

    def costs(self, stage: Stage) -> Ints:
        costs, (variables, weights) = np.zeros(self._n_variables, np.int64), stage.terms()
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
        self._entries += [(row + self._n_rows, column, weight) for row, column, weight in entries]
        self._sides.append([np.full(count, side, np.int64) for side in (least, most)])
        self._n_rows += count

    def _add_limits(self, groups: Groups) -> None:
        programme, table, entries = self.programme, groups.table, groups.matrix.tocoo()
        is_freed = (table.home != groups.nowhere) & (table.least > 0)
        least, most = np.where(is_freed, -_LARGEST_SUM, table.least), table.most.copy()
        # The rounds' rows say as much, and each row slows the solver.
        has_fillers = np.bincount(programme.person[programme.is_filler], minlength=len(most)) > 0
        most[: programme.n_people][~has_fillers[: programme.n_people]] = _LARGEST_SUM
        self._add_rows(len(most), least, most, (entries.row, entries.col, entries.data))
        if not is_freed.any():
            return
        places, home = np.unique(table.home[is_freed], return_inverse=True)
        is_open = self._add_variables(
            np.full(len(places), SWITCH), 0, 1, lambda made: sizes(programme, made)[places] > 0
        )
        needs, rows = groups.matrix[is_freed].tocoo(), np.arange(len(home))
        opening = rows, is_open[home], -table.least[is_freed]
        self._add_rows(len(home), 0, _LARGEST_SUM, (needs.row, needs.col, needs.data), opening)
        inside = np.flatnonzero(np.isin(programme.place, places))
        members = np.searchsorted(places, programme.place[inside]), inside, 1
        opening = np.arange(len(places)), is_open, -self._most_sizes()[places]
        self._add_rows(len(places), -_LARGEST_SUM, 0, members, opening)
        # A row for each pair gives a far closer bound. It matters most where few want a place.
        demand = np.bincount(members[0], minlength=len(places))
        scarce = np.argsort(demand[members[0]], kind="stable")[:_MOST_LINKS]
        rows = np.arange(len(scarce))
        links = (rows, inside[scarce], 1), (rows, is_open[members[0][scarce]], -1)
        self._add_rows(len(rows), -1, 0, *links)

    def _most_sizes(self) -> Ints:
        programme = self.programme
        return np.minimum(programme.seats.most, sizes(programme, np.ones(self.n_pairs, bool)))

    def _rounds(self) -> Iterator[Stage]:
        """A variable for each person and round.

        Nothing says that a person's first round comes before their second. Once the first has as
        many people as it can, it must hold everyone who has a pair.
        """
        programme, is_real = self.programme, ~self.programme.is_filler
        self.reach = np.minimum(programme.loads.most, held(programme, is_real)).astype(np.int64)
        who = np.repeat(np.arange(programme.n_people), self.reach)
        step = spans(np.zeros_like(self.reach), self.reach)
        served = self._add_variables(who, 0, 1, lambda made: held(programme, made)[who] > step)
        pairs = programme.person[is_real], self._pairs[is_real], 1
        self._add_rows(programme.n_people, 0, 0, pairs, (who, served, -1))
        self._first_round = who[step == 0], served[step == 0]
        for k in range(self.reach.max(initial=0)):
            activity = f"Giving as many as possible {k + 1} places" if k else _PLACING
            yield Stage(activity, partial(lambda k: (served[step == k], -1), k))

    def _stages_of(self, aim: Aim) -> Iterator[Stage]:
        match aim:
            case Total(costs):
                costs, unit = _in_lowest_terms(costs)
                yield Stage("Finding the best total", lambda: (self._pairs, costs), unit)
            case Greedy(ranks):
                for rank in np.union1d(ranks[ranks >= 0], [0])[:-1].tolist():
                    activity = f"Giving as many as possible choice {rank + 1}"
                    yield Stage(activity, partial(_later_than, ranks, rank))
            case Generous(ranks):
                for rank in np.unique(ranks[ranks > 0])[::-1].tolist():
                    activity = f"Giving as few as possible choice {rank + 1}"
                    yield Stage(activity, partial(_later_than, ranks, rank - 1), rank)
            case WorstOff(points):
                yield self._worst_off(*_in_lowest_terms(points))
            case EvenSizes():
                yield self._even_sizes()

    def _worst_off(self, points: Ints, unit: int) -> Stage:
        programme, (people, is_placed) = self.programme, self._first_round
        low = int(points_by_person(programme, points, points < 0).min(initial=0))
        high = int(points.max(initial=0)) * int(self.reach.max(initial=0))

        def value(is_made: Flags) -> list[int]:
            is_anyone_placed = held(programme, is_made).any()
            return [worst_points(programme, points, is_made) if is_anyone_placed else high]

        worst = self._add_variables(np.array([SHARED]), low, high, value)
        pairs, everyone = (programme.person, self._pairs, points), (people, worst, -1)
        # Whoever has no pair is let off by `high` points.
        entries = pairs, everyone, (people, is_placed, -high)
        self._add_rows(programme.n_people, -high, _LARGEST_SUM, *entries)
        return Stage("Helping whoever is worst off", lambda: (worst, -1), -unit, points)

    def _even_sizes(self) -> Stage:
        """A variable for each seat. The later ones cost more, so they fill in order."""
        programme, most = self.programme, self._most_sizes().astype(np.int64)
        place, step = np.repeat(np.arange(len(most)), most), spans(np.zeros_like(most), most)
        is_real, shared = ~programme.is_filler, np.full(len(place), SHARED)
        seats = self._add_variables(
            shared, 0, 1, lambda made: sizes(programme, made & is_real)[place] > step
        )
        pairs = programme.place[is_real], self._pairs[is_real], 1
        self._add_rows(len(most), 0, 0, pairs, (place, seats, -1))
        return Stage("Evening out the groups", lambda: (seats, 2 * step + 1))


_PLACING = "Placing as many as possible"


def _later_than(ranks: Ints, rank: int) -> tuple[Ints, int]:
    return np.flatnonzero(ranks > rank), 1


def _in_lowest_terms(values: Ints) -> tuple[Ints, int]:
    unit = int(np.gcd.reduce(values)) or 1
    if abs(values).sum(dtype=float) > _LARGEST_SUM:
        raise InputError("The points are too large for the solver's 64 bits. Use smaller ones.")
    return values.astype(np.int64) // unit, unit
