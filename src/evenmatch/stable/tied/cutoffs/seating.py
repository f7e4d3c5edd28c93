"""A cheapest seating, kept up by shortest paths while the costs change.

Every place has a price, and everyone holds an option whose cost plus price is least. Each place
counts on some number of people, and nowhere counts on the rest. The seating is finished when all
have that number.

The helpers take few arrays, because the time to compile grows with their number.
"""

from typing import NamedTuple, Self

import numpy as np

from evenmatch.core.arrays import Ints
from evenmatch.runtime.kernels import helper, kernel
from evenmatch.stable.tied.cutoffs.layout import Options

NONE = -1
#: The cost of an option that may not be used, and a distance that no path reaches.
BARRED, FAR = 2**60, 2**59


class Seating(NamedTuple):
    #: By person, the option held.
    held: Ints
    #: A ring for each place, through the place's own link and then each member's. Link `i` has
    #: its successor at `2 * i` and its predecessor after that. The people's links come first.
    links: Ints
    #: By place: its price, how many it counts on, and how many more than that it has.
    price: Ints
    counted: Ints
    excess: Ints

    @classmethod
    def empty(cls, options: Options) -> tuple[Self, Ints]:
        """With everyone nowhere; and the one array of which all its parts are views."""
        n, m = len(options.offsets) - 1, len(options.seats) + 1
        whole = np.zeros(3 * n + 5 * m, np.int64)
        seating = cls(*np.split(whole, np.cumsum([n, 2 * (n + m), m, m])))
        seating.held[:], seating.counted[-1] = options.offsets[1:] - 1, n
        links, ring = seating.links.reshape(-1, 2), np.append(np.arange(n), n + m - 1)
        links[:] = np.arange(n + m)[:, None]
        links[ring, 0], links[ring, 1] = np.roll(ring, -1), np.roll(ring, 1)
        return seating, whole


class Costs(NamedTuple):
    option: Ints
    #: By place, of each empty seat.
    vacancy: Ints

    @classmethod
    def free(cls, options: Options) -> Self:
        return cls(np.zeros_like(options.place), np.zeros_like(options.seats))


class Paths(NamedTuple):
    """Room for Dijkstra's algorithm."""

    #: By place: its distance, and the option by which it was reached, or else `~place` before.
    distance: Ints
    entrance: Ints
    reached: Ints
    #: Keys and places in turn.
    heap: Ints

    @classmethod
    def empty(cls, options: Options) -> Self:
        m = len(options.seats) + 1
        heap = np.zeros(2 * (len(options.place) + 2 * m + 1), np.int64)
        return cls(np.full(m, FAR), np.zeros(m, np.int64), np.zeros(m, np.int64), heap)


@helper
def relink(links: Ints, person: int, ring: int) -> None:
    after, before = links[2 * person], links[2 * person + 1]
    links[2 * before], links[2 * after + 1] = after, before
    after = links[2 * ring]
    links[2 * person], links[2 * person + 1] = after, ring
    links[2 * ring] = links[2 * after + 1] = person


@helper
def _push(heap: Ints, slot: int, key: int, place: int) -> None:
    while slot > 0 and heap[(slot - 1) & -2] > key:
        parent = (slot - 1) >> 1
        heap[2 * slot], heap[2 * slot + 1], slot = heap[2 * parent], heap[2 * parent + 1], parent
    heap[2 * slot], heap[2 * slot + 1] = key, place


@helper
def _pop(heap: Ints, last: int) -> None:
    slot, child = 0, 1
    while child < last:
        child += heap[2 * child + 2] < heap[2 * child]
        if heap[2 * child] >= heap[2 * last]:
            break
        heap[2 * slot], heap[2 * slot + 1] = heap[2 * child], heap[2 * child + 1]
        slot, child = child, 2 * child + 1
    heap[2 * slot], heap[2 * slot + 1] = heap[2 * last], heap[2 * last + 1]


@helper
def shift(
    options: Options, costs: Costs, seating: Seating, paths: Paths, source: int, most: int
) -> tuple[int, int]:
    """Pass on one person too many, by a path that costs at most `most`.

    It returns the rise in what the prices prove of the cost, or FAR if there is no such path; and
    the work done.
    """
    persons, places, offsets, seats = options
    cost, vacancy = costs
    held, links, price, counted, excess = seating
    distance, entrance, reached, heap = paths
    n, nowhere, end, length = len(held), len(seats), source, FAR
    distance[source], reached[0], heap[0], heap[1] = 0, source, 0, source
    n_reached, n_waiting, work = 1, 1, 0
    while n_waiting > 0:
        here, end = heap[0] >> 1, heap[1]
        if excess[end] < 0:
            length = here
            break
        n_waiting -= 1
        _pop(heap, n_waiting)
        if here > distance[end]:
            continue
        # Besides its members' options: a place may count on one more, and then nowhere has
        # another count on one fewer. These ways are numbered below 0.
        member, base = n + end, here - price[end]
        first, last = ~nowhere + 1, 0
        if end != nowhere:
            first, last = ~nowhere, ~nowhere + (counted[end] < seats[end])
            base -= vacancy[end]
        while True:
            work += last - first + 4
            for way in range(first, last):
                if way >= 0:
                    place, there = places[way], base + cost[way]
                elif ~way == nowhere:
                    place, there = nowhere, base
                else:
                    place, there = ~way, base + vacancy[~way] + (counted[~way] == 0) * BARRED
                there += price[place]
                if there <= most and there < distance[place]:
                    if distance[place] == FAR:
                        reached[n_reached], n_reached = place, n_reached + 1
                    distance[place], entrance[place] = there, way if way >= 0 else ~end
                    most = there if excess[place] < 0 else most
                    # Of places equally near, one that is short of people comes first.
                    _push(heap, n_waiting, 2 * there + (excess[place] >= 0), place)
                    n_waiting += 1
            member = links[2 * member]
            if member >= n:
                break
            base = here - price[end] - cost[held[member]]
            first, last = offsets[member], offsets[member + 1]
    rise = 0 if length < FAR else FAR
    for index in range(n_reached):
        place = reached[index]
        if distance[place] < length < FAR:
            price[place] += length - distance[place]
            rise += (length - distance[place]) * excess[place]
        distance[place] = FAR
    if length < FAR:
        excess[source] -= 1
        excess[end] += 1
        while end != source:
            way = entrance[end]
            if way < 0:
                counted[end] -= 1
                counted[~way] += 1
                end = ~way
            else:
                relink(links, persons[way], n + end)
                end, held[persons[way]] = places[held[persons[way]]], way
    return rise, work + 8 * n_reached


@helper
def recount(seating: Seating, place: int, seats: int, vacancy: int) -> None:
    """Have a place count on as many as its price and its cost of an empty seat call for."""
    _, _, price, counted, excess = seating
    nowhere = len(price) - 1
    gain = price[place] + vacancy - price[nowhere]
    if gain != 0:
        change = seats * (gain > 0) - counted[place]
        counted[place] += change
        counted[nowhere] -= change
        excess[place] -= change
        excess[nowhere] += change


@kernel
def finish(options: Options, costs: Costs, seating: Seating, paths: Paths, most_work: int) -> int:
    """Seat everyone at least cost, after any change of costs, and return the work done.

    If that is over `most_work`, it may have stopped early, and should be called again.
    """
    _, places, offsets, seats = options
    held, links, price, _, excess = seating
    cost, work, most = costs.option, 0, FAR - len(seats) - 1
    for person in range(len(held)):
        best = former = held[person]
        for option in range(offsets[person], offsets[person + 1]):
            if cost[option] + price[places[option]] < cost[best] + price[places[best]]:
                best = option
        if best != former:
            held[person] = best
            relink(links, person, len(held) + places[best])
            excess[places[former]] -= 1
            excess[places[best]] += 1
    for place in range(len(seats)):
        recount(seating, place, seats[place], costs.vacancy[place])
    for place in range(len(price)):
        while excess[place] > 0 and work <= most_work:
            work += shift(options, costs, seating, paths, place, most)[1]
    return work
