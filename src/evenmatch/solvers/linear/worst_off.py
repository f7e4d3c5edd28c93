"""The stage that raises the worst-off person's points.

A level that everyone must reach rules out many pairs, which the relaxation cannot see for itself.
So this works by levels. A level costs its negative.
"""

from dataclasses import replace

import numpy as np

from evenmatch.core.arrays import Ints
from evenmatch.solvers.linear import searching
from evenmatch.solvers.linear.aims import highest_level, most_points
from evenmatch.solvers.linear.exchanging import Exchanges
from evenmatch.solvers.linear.finding import rounded
from evenmatch.solvers.linear.formulating import Formulation, Stage
from evenmatch.solvers.linear.lp import ROUGH
from evenmatch.solvers.linear.mip import NEVER, Found
from evenmatch.solvers.linear.model import Model
from evenmatch.solvers.linear.relaxing import Relaxation
from evenmatch.solvers.linear.searching import Search

_MOST_RELAXATIONS, _MOST_ROUNDINGS = 5, 2


class Levels:
    def __init__(self, formulation: Formulation, stage: Stage, model: Model, search: Search):
        assert stage.points is not None
        self._programme = programme = formulation.programme
        self._model, self._search, self._points = model, search, stage.points
        self._costs, self._bundles = formulation.costs(model, stage), formulation.bundles
        self._choices = slice(len(self._bundles))
        self._is_level = self._costs != 0
        reach, person = formulation.reach, programme.person
        in_all, beside_one = most_points(programme, stage.points, reach, reach - 1)
        best_with = np.minimum(in_all[person], beside_one[person] + stage.points)
        #: By bundle, the most points of the worst off of those who have it.
        self._best_with = self._bundles.lowest(np.where(programme.is_filler, NEVER - 1, best_with))

    def at_least(self, level: int) -> Model:
        """The model in which everyone has so many points, however many more."""
        return self._without_hopeless(level).fixing(self._is_level, -level * self._costs)

    def best(self, known: Found, n_placed: int, may_hope: bool) -> Found:
        """If it may hope, it gives no point when the plainest bound seems within reach."""
        search, costs = self._search, self._costs
        plain = highest_level(self._programme, self._points, n_placed) if n_placed else NEVER
        floor, relaxation = self._relaxed(Found(known.point, max(known.floor, -plain)))
        known = Found(search.record.best_in(self._model), floor)
        if floor == NEVER or known.is_best(costs):
            return known
        if may_hope and floor == -plain:
            return Found(None, floor)
        if relaxation is not None:
            if known.point is None:
                known = Found(
                    rounded(search, relaxation.prices.model, costs, relaxation, known).point, floor
                )
            exchanges = Exchanges(self._programme, self._points, self._model, costs, search)
            known = exchanges.improve(known, -(self._model.matrix.T @ relaxation.duals))
        return self._solved(self._rounded(known))

    def _level_of(self, point: Ints | None) -> int:
        return int((self._model.low if point is None else point)[self._is_level][0])

    def _without_hopeless(self, level: int) -> Model:
        high = self._model.high.copy()
        high[self._choices][self._best_with < level] = 0
        return replace(self._model, high=high)

    def _relaxed(self, known: Found) -> tuple[int, Relaxation | None]:
        """A floor from the relaxations at a few levels, and the last of them that has a point."""
        level = top = -known.floor
        reached, last = self._level_of(known.point), None
        for turn in range(1, _MOST_RELAXATIONS + 1):
            if (last or known.is_best(self._costs)) and top - reached <= ROUGH * abs(top):
                break
            relaxation = self._search.relax(self._without_hopeless(level), self._costs, ROUGH)
            if relaxation is None:
                if level <= self._level_of(None):
                    return NEVER, None
                top = level - 1
            elif relaxation.point is None:
                break
            else:
                possible, last = -relaxation.prices.floor, relaxation
                top = min(top, max(possible, level - 1))
                used = self._best_with[relaxation.point[self._choices] > ROUGH]
                reached = max(reached, min(top, possible, int(used.min(initial=NEVER - 1))))
            is_last_chance = last is None and turn == _MOST_RELAXATIONS - 1
            level = min(top, reached if is_last_chance else (reached + top) // 2 + 1)
        if last is not None:
            self._search.draft_from(last.point)
        return -top, last

    def _rounded(self, known: Found) -> Found:
        """Tries a few levels, the highest first, by rounding the relaxation for the best total."""
        search, guide = self._search, np.zeros_like(self._costs)
        guide[self._choices] = -self._bundles.total(self._points)
        level, floor = -known.floor, known.floor
        for _ in range(_MOST_ROUNDINGS):
            if level <= self._level_of(known.point) or search.deadline.stops_work():
                break
            model, found = self.at_least(level), Found(None, NEVER)
            if (relaxation := search.relax(model, guide, ROUGH)) is not None:
                found = rounded(search, model, guide, relaxation, Found(None, -NEVER))
            if found.point is not None:
                return Found(found.point, floor)
            if found.floor == NEVER:
                floor = 1 - level
            level = (level + self._level_of(known.point)) // 2
        return Found(known.point, floor)

    def _solved(self, known: Found) -> Found:
        """Asks CP-SAT for anything better, for as long as it finds something."""
        search, costs = self._search, self._costs
        while not known.is_best(costs) and not search.deadline.stops_work():
            level = self._level_of(known.point) + (known.point is not None)
            model = self._without_hopeless(level).capped(costs, -level)
            if model.n_free > (searching.MOST if known.point is None else search.largest_share):
                break
            found = search.solve(model, costs, Found(None, known.floor))
            floor = found.floor if known.point is None else min(found.floor, 1 - level)
            if found.point is None:
                return Found(known.point, floor)
            known = Found(found.point, floor)
        return known
