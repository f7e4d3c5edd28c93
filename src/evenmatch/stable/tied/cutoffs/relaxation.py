"""A Lagrangian bound on what any stable matching within some cut-offs is worth.

Each place chooses its cut-off and its members for itself. Two kinds of constraint are priced
instead of kept: a person takes one place at most, and whoever is above a cut-off gets that place
or one as good. This is much tighter than the linear relaxation of the usual models, in which a
place can mix the members of one cut-off with the refusals of another. Any prices give a true bound.
"""

from typing import NamedTuple

import numpy as np

from evenmatch.core.arrays import Flags, Floats, Ints, offsets_from, run_starts
from evenmatch.runtime.kernels import helper, kernel
from evenmatch.stable.tied.cutoffs.layout import Layout
from evenmatch.stable.tied.cutoffs.ranges import Ranges
from evenmatch.stable.tied.reseating import ANYONE

IMPOSSIBLE = -1e18
# Each step follows a running average of the subgradients, in which the latest has this share.
_LATEST = 0.03


class _People(NamedTuple):
    #: By person: where their pairs start, and the least that their price may be.
    offsets: Ints
    floor: Floats
    #: By pair: whether it starts a tier, and whether its promise could be broken.
    starts_tier: Ints
    is_priced: Ints


class _Places(NamedTuple):
    #: The pairs in order of level, and where each level starts among them.
    ranking: Ints
    starts: Ints
    #: By place: its first level, and as in `Ranges`.
    first: Ints
    lowest: Ints
    highest: Ints
    open: Ints
    seats: Ints


class Relaxation:
    def __init__(self, ranges: Ranges, layout: Layout, may_go_without: bool) -> None:
        """Unless people `may_go_without`, going nowhere takes an option like any other."""
        pairs, n = ranges.pairs(layout), len(layout.options.offsets) - 1
        person, place, left_rank, level = pairs
        entitlements, floor = (
            ranges.entitlements(pairs),
            np.full(n, IMPOSSIBLE * (not may_go_without)),
        )
        floor[person[entitlements < ANYONE]] = IMPOSSIBLE
        #: By pair.
        self.is_priced: Flags = (left_rank < entitlements) & (level < ranges.highest[place])
        self._people = _People(
            *(offsets_from(np.bincount(person, minlength=n)), floor),
            (run_starts(person) | run_starts(left_rank)).astype(np.int64),
            self.is_priced.astype(np.int64),
        )
        n_levels, first = int(ranges.open[-1]) + 1, np.append(0, ranges.open[:-1] + 1)
        starts = offsets_from(np.bincount(level, minlength=n_levels))
        self._places = _Places(np.argsort(level, kind="stable"), starts, first, *ranges[1:])
        self._slopes, self._room = np.zeros(n + len(person)), np.zeros(2 * int(ranges.seats.max()))
        #: By level: how often lately it was its place's choice, and a bound if it is the cut-off.
        self.shares, self.bounds = np.zeros(n_levels), np.full(n_levels, -IMPOSSIBLE)
        #: By pair: how often lately it was made, and a bound if it is.
        self.usage, self.pair_bounds = np.zeros(len(person)), np.full(len(person), -IMPOSSIBLE)
        self.work_per_step = work_per_step(ranges.seats, place) + 10 * n

    def forget(self) -> None:
        """Before going on from other prices. The bounds stay true."""
        self._slopes[:] = 0

    def tighten(
        self, prices: Floats, worth: Floats, constant: float, steps: Floats, goal: float
    ) -> float:
        """Change the prices, by person and then by pair, and return the least bound met.

        A matching is worth the constant and the worth of its pairs. It stops once below `goal`.
        """
        return _descend(
            *(
                self._people,
                self._places,
                worth,
                float(constant),
                prices,
                self._slopes,
                steps,
                goal,
            ),
            *(self.shares, self.usage, self.bounds, np.zeros_like(self.bounds), self._room),
            *(self.pair_bounds, np.zeros(len(worth)), np.zeros(len(worth), np.int64)),
        )


def work_per_step(seats: Ints, places: Ints) -> int:
    """For pairs at these places."""
    return 8 * len(places) + int(seats[places].sum()) // 2


@helper
def _insert(best: Floats, count: int, seats: int, value: float) -> int:
    """Keep the greatest values in order, as many as there are seats. It returns how many."""
    if count == seats and value <= best[count - 1]:
        return count
    slot = min(count, seats - 1)
    while slot > 0 and best[slot - 1] < value:
        best[slot], slot = best[slot - 1], slot - 1
    best[slot] = value
    return min(count + 1, seats)


@kernel
def _descend(
    people: _People,
    places: _Places,
    worth: Floats,
    constant: float,
    prices: Floats,
    slopes: Floats,
    steps: Floats,
    goal: float,
    shares: Floats,
    usage: Floats,
    bounds: Floats,
    losses: Floats,
    room: Floats,
    pair_bounds: Floats,
    values: Floats,
    states: Ints,
) -> float:
    """A pair's state has 1 if it is made, and 2 if it is above the cut-off."""
    offsets, floor, starts_tier, is_priced = people
    ranking, starts, first, lowest, highest, opening, all_seats = places
    n, least = len(floor), -IMPOSSIBLE
    above, trial = room[: len(room) // 2], room[len(room) // 2 :]
    for turn in range(len(steps)):
        bound = constant
        for person in range(n):
            bound += prices[person]
            # A pair keeps the promises of its own tier and of those below.
            kept, end = -prices[person], offsets[person + 1]
            for pair in range(end - 1, offsets[person] - 1, -1):
                kept += prices[n + pair]
                while starts_tier[pair] and end > pair:
                    end -= 1
                    values[end] = worth[end] + kept
        for place in range(len(first)):
            seats, count, promised, with_room = all_seats[place], 0, 0.0, IMPOSSIBLE
            cut_off, most, bar, n_at_bar = first[place], IMPOSSIBLE, 0.0, 0
            for level in range(first[place], highest[place] + 1):
                if level >= lowest[place]:
                    size, total = count, -promised
                    for slot in range(count):
                        trial[slot] = above[slot]
                    for pair in ranking[starts[level] : starts[level + 1]]:
                        size = _insert(trial, size, seats, values[pair] - prices[n + pair])
                    if level == opening[place]:
                        while size > 0 and (size == seats or trial[size - 1] < 0):
                            size -= 1
                    elif size < seats:
                        total = IMPOSSIBLE
                    equals = 0
                    for slot in range(size):
                        total += trial[slot]
                        equals += trial[slot] == trial[size - 1]
                    losses[level] = total
                    with_room = max(
                        with_room, total - (trial[size - 1] if 0 < size == seats else 0)
                    )
                    if total > most:
                        cut_off, most, n_at_bar = level, total, equals
                        bar = trial[size - 1] if size else -IMPOSSIBLE
                for pair in ranking[starts[level] : starts[level + 1]]:
                    promised += prices[n + pair]
                    count = _insert(above, count, seats, values[pair])
            bound += most
            for level in range(lowest[place], highest[place] + 1):
                losses[level] = most - losses[level]
                shares[level] += _LATEST * ((level == cut_off) - shares[level])
            for index in range(starts[first[place]], starts[opening[place]]):
                pair, is_above = ranking[index], index < starts[cut_off]
                value = values[pair] if is_above else values[pair] - prices[n + pair]
                is_made = index < starts[cut_off + 1] and (
                    value > bar or (value == bar and n_at_bar > 0)
                )
                n_at_bar -= is_made and value == bar
                states[pair], values[pair] = is_made + 2 * is_above, values[pair] + with_room - most
        least = min(least, bound)
        if least < goal:
            break
        for level in range(len(bounds)):
            bounds[level] = min(bounds[level], bound - losses[level])
        step = steps[turn]
        for person in range(n):
            made, end, last = 0, offsets[person], offsets[person + 1]
            for pair in range(offsets[person], last):
                while end == pair or (end < last and not starts_tier[end]):
                    made, end = made + (states[end] & 1), end + 1
                usage[pair] += _LATEST * ((states[pair] & 1) - usage[pair])
                pair_bounds[pair] = min(pair_bounds[pair], bound + values[pair])
                if is_priced[pair]:
                    broken = (states[pair] > 0) - made
                    slopes[n + pair] += _LATEST * (broken - slopes[n + pair])
                    prices[n + pair] = max(prices[n + pair] + step * slopes[n + pair], 0.0)
            slopes[person] += _LATEST * (made - 1 - slopes[person])
            prices[person] = max(prices[person] + step * slopes[person], floor[person])
    return least
