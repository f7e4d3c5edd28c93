"""Helps the worst off by exchanges: people put back one pair each, and take one again.

With one pair each to decide, a person's points need no row, and the solver has an easy task.
"""

from dataclasses import dataclass

import numpy as np

from evenmatch.core.arrays import Flags, Floats, Ints
from evenmatch.solvers.linear import searching
from evenmatch.solvers.linear.aims import held, points_by_person
from evenmatch.solvers.linear.mip import NEVER, Found
from evenmatch.solvers.linear.model import Model
from evenmatch.solvers.linear.relaxing import best_few
from evenmatch.solvers.linear.searching import Search
from evenmatch.solvers.programme import Programme

#: How many pairs each person is offered, and how many exchanges in a row may gain nothing.
_OFFERED, _PATIENCE = 16, 20
_MOST_WORST_OFF, _CALM, _MOST_URGENT = 50, 100, 10_000


@dataclass
class Exchanges:
    programme: Programme
    points: Ints
    model: Model
    #: They are -1 for the variable that holds the worst points, and otherwise 0.
    costs: Ints
    search: Search

    def improve(self, known: Found, net_costs: Floats) -> Found:
        """The pairs offered are those of least cost, net of the relaxation's prices."""
        programme, search, is_level = self.programme, self.search, self.costs != 0
        model, bundles = self.model.fixing(is_level, self.model.low), search.record.groups.bundles
        choices = slice(len(bundles))
        point, top, failures = known.point, -known.floor, 0
        urgency = np.full(programme.n_people, _CALM)
        while point is not None and known.point is not None and not search.deadline.stops_work():
            totals = points_by_person(programme, self.points, bundles.pairs_in(point))
            is_placed = held(programme, bundles.pairs_in(point)) > 0
            level, worst = -int(self.costs @ known.point), int(totals[is_placed].min(initial=top))
            if worst > level:
                known, level, failures = Found(np.where(is_level, worst, point), -top), worst, 0
            if level >= top or (failures := failures + 1) > _PATIENCE * search.effort:
                break
            # Those who stay worst off count for more and more, until others make way.
            is_worst = is_placed & (totals <= level)
            urgency += urgency // 4 * is_worst - (urgency - _CALM) // 50
            urgency = np.minimum(urgency, _MOST_URGENT)
            point = np.where(is_level, model.low, point)
            part, is_returned = self._part(model, point, net_costs, is_worst)
            kept = totals - points_by_person(programme, self.points, is_returned)
            # Convex in the shortfall, and as steep however wide the gap is.
            want = 40 + 20 * (level - kept[programme.person] - self.points) // (top - level)
            costs = np.zeros_like(self.costs)
            costs[choices] = bundles.total(np.clip(want, 0, 200) ** 3 * urgency[programme.person])
            costs *= part.low < part.high
            point = search.solve(part, costs, Found(point, -NEVER)).point
        return known

    def _part(
        self, model: Model, point: Ints, net_costs: Floats, is_worst: Flags
    ) -> tuple[Model, Flags]:
        """The model of one exchange, and the pairs that are put back."""
        lots, bundles = self.search.lots, self.search.record.groups.bundles
        choices = slice(len(bundles))
        is_open, chance = np.zeros(len(point), bool), lots.words(len(point))
        is_open[choices] = ~bundles.is_filler & (model.low < model.high)[choices]
        is_held = is_open & (point > 0)
        is_returned = best_few(model, is_held, chance, 1)
        is_open &= ~is_held & (model.fixing(is_held & ~is_returned, point).tightened().high > 0)
        appeal = net_costs + chance / 2**62
        appeal[choices] -= bundles.total(self.points) / 2**30
        is_offered = is_returned | best_few(model, is_open, appeal, _OFFERED)
        is_offered |= best_few(model, is_open, chance, _OFFERED // 4) | (model.owner < 0)
        neediest = np.flatnonzero(
            is_returned[choices] & bundles.any(is_worst[self.programme.person])
        )
        is_seed = np.zeros_like(is_open)
        is_seed[neediest[lots.order(len(neediest))[:_MOST_WORST_OFF]]] = True
        part = model.fixing(~is_offered, point)
        is_free = part.around(is_seed, 2 * searching.SHARE, lots)
        return part.fixing(~is_free, point), bundles.pairs_in(is_returned)
