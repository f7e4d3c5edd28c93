"""Simulated annealing on the cut-offs, for markets of few places.

Cut-offs that no matching keeps are allowed, at a fine for each broken promise: someone who gets
less than they are entitled to, or an empty seat at a place that is not open. Most moves are refused
by the prices alone, before anyone is shifted.
"""

from typing import NamedTuple

import numpy as np

from evenmatch.core.arrays import Ints
from evenmatch.core.lots import Lots
from evenmatch.runtime.kernels import helper, kernel
from evenmatch.stable.tied.cutoffs.layout import Layout, Options
from evenmatch.stable.tied.cutoffs.seating import (
    BARRED,
    FAR,
    Costs,
    Paths,
    Seating,
    recount,
    relink,
    shift,
)


class _Terms(NamedTuple):
    """All that an option's cost depends on."""

    #: By option: its cost without a fine, and as in `Layout`.
    base: Ints
    left_rank: Ints
    level: Ints
    #: By place, and last for nowhere.
    cut_off: Ints
    #: By person, and then by place.
    fine: Ints


class _Levels(NamedTuple):
    #: The people of the options in order of level, and where each level starts among them.
    people: Ints
    starts: Ints
    lowest: Ints
    highest: Ints
    open: Ints
    minimums: Ints


class Annealer:
    def __init__(self, layout: Layout, cut_offs: Ints) -> None:
        self._layout, options = layout, layout.options
        n, m = len(options.offsets) - 1, len(options.seats)
        self.seating, self._whole = Seating.empty(options)
        self._costs, self._paths = Costs.free(options), Paths.empty(options)
        cut_offs = np.append(np.clip(cut_offs, layout.lowest, layout.highest), layout.level.max())
        #: By option; and by person and then place. They may be changed between runs.
        #: A fine must be above 0, as it is also the sign of a broken promise.
        self.base, self.fines = np.zeros_like(layout.level), np.zeros(n + m, np.int64)
        self._terms = _Terms(self.base, layout.left_rank, layout.level, cut_offs, self.fines)
        self._levels = _Levels(
            options.person[layout.ranking],
            *(layout.level_starts, layout.lowest, layout.highest, layout.open, layout.minimums),
        )
        self._movable = np.flatnonzero(layout.lowest < layout.highest)
        self.work = 0

    def run(self, count: int, temperature: float, lots: Lots) -> Ints | None:
        """Try so many moves. The options held in the cheapest stable matching on the way."""
        layout, count = self._layout, count * (len(self._movable) > 0)
        which, side, chance, *sizes = (lots.words(5 * count).reshape(5, count) + 0.5) / 2**32
        places = self._movable[(which * len(self._movable)).astype(np.int64)]
        reach = (layout.highest - layout.lowest)[places] * sizes[0] ** 2 * sizes[1] / 3
        steps = (1 + reach.astype(np.int64)) * np.where(side < 0.5, 1, -1)
        allowances = (-temperature * np.log(chance)).astype(np.int64)
        moves = np.append([0, 0, FAR // 2], np.stack([places, steps, allowances], axis=1))
        best = np.full(len(self.seating.held) + 1, FAR)
        self.work += _anneal(
            *(layout.options, self._costs, self.seating, self._paths, self._terms, self._levels),
            *(moves, self._whole, self._whole.copy(), best),
        )
        return best[:-1] if best[-1] < FAR else None

    def broken_promises(self) -> Ints:
        """By person and then place, 1 if it is being fined."""
        held, counted = self.seating.held, self.seating.counted[:-1]
        is_short = (self._costs.vacancy > 0) & (counted < self._layout.options.seats)
        is_short |= counted < self._layout.minimums
        return np.append(self._costs.option[held] != self.base[held], is_short).astype(np.int64)


@helper
def _reprice(places: Ints, cost: Ints, terms: _Terms, person: int, first: int, last: int) -> None:
    base, left_rank, level, cut_off, fine = terms
    entitlement = FAR
    for option in range(first, last):
        margin = cut_off[places[option]] - level[option]
        fined = base[option] + fine[person] * (left_rank[option] > entitlement)
        cost[option] = fined if margin >= 0 else BARRED
        if margin > 0 and entitlement == FAR:
            entitlement = left_rank[option]


@kernel
def _anneal(
    options: Options,
    costs: Costs,
    seating: Seating,
    paths: Paths,
    terms: _Terms,
    levels: _Levels,
    moves: Ints,
    whole: Ints,
    spare: Ints,
    best: Ints,
) -> int:
    """A move is a place, a step for its cut-off, and what it may cost. The first reprices all."""
    _, places, offsets, seats = options
    cost, vacancy = costs
    held, links, price, counted, excess = seating
    people, starts, lowest, highest, opening, minimums = levels
    cut_off, fine = terms.cut_off, terms.fine
    n, m, work, lack = len(held), len(seats), 0, 0
    for move in range(0, len(moves), 3):
        chosen, allowance = moves[move], moves[move + 2]
        former = cut_off[chosen]
        tried = min(max(former + moves[move + 1], lowest[chosen]), highest[chosen])
        first, last = starts[min(former, tried)], starts[max(former, tried) + 1]
        if move == 0:
            first, last = 0, len(people)
        elif tried == former:
            continue
        # The second pass undoes the first, if that is refused.
        for is_undoing in range(2):
            cut_off[chosen], is_saved, rise = former if is_undoing else tried, False, 0
            for index in range(first, last):
                person = people[index]
                option = least = held[person]
                paid = cost[option] + price[places[option]]
                _reprice(places, cost, terms, person, offsets[person], offsets[person + 1])
                work += 2 * (offsets[person + 1] - offsets[person]) + 10
                if is_undoing:
                    continue
                for other in range(offsets[person], offsets[person + 1]):
                    if cost[other] + price[places[other]] < cost[least] + price[places[least]]:
                        least = other
                rise += cost[least] + price[places[least]] - paid
                if least != option:
                    held[person], is_saved = least, True
                    relink(links, person, n + places[least])
                    excess[places[option]] -= 1
                    excess[places[least]] += 1
            for place in range(chosen, m if move == 0 else chosen + 1):
                due, floor = (
                    fine[n + place] * (cut_off[place] < opening[place]),
                    price[m] - price[place],
                )
                if due != vacancy[place] and not is_undoing:
                    rise += seats[place] * (min(due, floor) - min(vacancy[place], floor))
                    recount(seating, place, seats[place], due)
                    is_saved = True
                vacancy[place] = due
            if is_undoing:
                break
            if not is_saved and move > 0:
                if rise <= allowance:
                    break
                continue
            rise, place = (rise - lack) * (move > 0), 0
            while place <= m and rise <= allowance:
                if excess[place] > 0:
                    length, steps = shift(options, costs, seating, paths, place, allowance - rise)
                    rise, work = rise + length, work + steps
                else:
                    place += 1
            lacking = fined = 0
            for place in range(m):
                lacking += max(minimums[place] - counted[place], 0) * fine[n + place]
                fined |= vacancy[place] * (seats[place] - counted[place])
            is_kept, work = rise + lacking <= allowance, work + 2 * m + n // 2
            source, destination = (whole, spare) if is_kept else (spare, whole)
            for index in range(len(whole)):
                destination[index] = source[index]
            if is_kept:
                lack, total = lacking, 0
                for person in range(n):
                    total += cost[held[person]]
                    fined |= cost[held[person]] - terms.base[held[person]]
                if fined == 0 and lack == 0 and total < best[n]:
                    best[n] = total
                    for person in range(n):
                        best[person] = held[person]
                break
    return work
