"""A Lagrangian bound on what any stable matching within some cut-offs is worth.

Each place chooses its cut-off and its members for itself. Two kinds of constraint are priced
instead of kept: a person takes one place at most, and whoever is above a cut-off gets that place
or one as good. This is much tighter than the linear relaxation of the usual models, in which a
place can mix the members of one cut-off with the refusals of another. Any prices give a true bound.
"""

from typing import NamedTuple

import numpy as np

from evenmatch.core.acceptable import AcceptablePairs
from evenmatch.core.arrays import Flags, Floats, Ints, offsets_from, run_starts
from evenmatch.runtime.kernels import helper, kernel
from evenmatch.stable.tied.reseating import least_by_group

IMPOSSIBLE = -1e18
# Each step follows a running average of the subgradients, in which the latest has this share.
_LATEST = 0.03


class _People(NamedTuple):
    #: By person: where their pairs start, and the least that their price may be.
    offsets: Ints
    floor: Floats
    #: By pair: its worth, whether it starts a tier, and whether its promise could be broken.
    worth: Floats
    starts_tier: Ints
    is_priced: Ints


class _Places(NamedTuple):
    #: The pairs in order of level, and where each level starts among them.
    ranking: Ints
    starts: Ints
    #: By place: its first level, and as in `Layout`.
    first: Ints
    lowest: Ints
    highest: Ints
    open: Ints
    seats: Ints


class Relaxation:
    """For pairs whose `right_rank` is their level."""

    def __init__(
        self, pairs: AcceptablePairs, worth: Floats, n: int, ranges: tuple[Ints, ...]
    ) -> None:
        person, place, left_rank, level = pairs
        lowest, highest, opening, _ = ranges
        is_sure = level < lowest[place]
        entitlement = least_by_group(person[is_sure], left_rank[is_sure], n)
        floor = np.zeros(n)
        floor[person[is_sure]] = IMPOSSIBLE
        #: By pair.
        self.is_priced: Flags = (left_rank < entitlement[person]) & (level < highest[place])
        self._people = _People(
            *(offsets_from(np.bincount(person, minlength=n)), floor, worth),
            (run_starts(person) | run_starts(left_rank)).astype(np.int64),
            self.is_priced.astype(np.int64),
        )
        n_levels = int(opening[-1]) + 1
        starts, first = offsets_from(np.bincount(level, minlength=n_levels)), opening[:-1] + 1
        self._places = _Places(
            np.argsort(level, kind="stable"), starts, np.append(0, first), *ranges
        )
        self._slopes, self._room = np.zeros(n + len(person)), np.zeros(2 * int(ranges[3].max()))
        #: By level: how often lately it was its place's choice, and a bound if it is the cut-off.
        self.shares, self.bounds = np.zeros(n_levels), np.full(n_levels, -IMPOSSIBLE)
        self.work_per_step = 20 * len(person) + 10 * n + n_levels

    def tighten(self, prices: Floats, steps: Floats, goal: float) -> float:
        """Change the prices, by person and then by pair, and return the least bound met.

        It stops once that is below `goal`.
        """
        n_pairs = len(self.is_priced)
        return _descend(
            *(self._people, self._places, prices, self._slopes, steps, goal),
            *(self.shares, self.bounds, np.zeros_like(self.bounds), self._room),
            *(np.zeros(n_pairs), np.zeros(n_pairs, np.int64)),
        )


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
    prices: Floats,
    slopes: Floats,
    steps: Floats,
    goal: float,
    shares: Floats,
    bounds: Floats,
    losses: Floats,
    room: Floats,
    values: Floats,
    states: Ints,
) -> float:
    """A pair's state has 1 if it is made, and 2 if it is above the cut-off."""
    offsets, floor, worth, starts_tier, is_priced = people
    ranking, starts, first, lowest, highest, opening, all_seats = places
    n, least = len(floor), -IMPOSSIBLE
    above, trial = room[: len(room) // 2], room[len(room) // 2 :]
    for turn in range(len(steps)):
        bound = 0.0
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
            seats, count, promised = all_seats[place], 0, 0.0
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
                states[pair] = is_made + 2 * is_above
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
                if is_priced[pair]:
                    broken = (states[pair] > 0) - made
                    slopes[n + pair] += _LATEST * (broken - slopes[n + pair])
                    prices[n + pair] = max(prices[n + pair] + step * slopes[n + pair], 0.0)
            slopes[person] += _LATEST * (made - 1 - slopes[person])
            prices[person] = max(prices[person] + step * slopes[person], floor[person])
    return least
