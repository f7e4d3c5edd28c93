"""A local search among the stable matchings of lists with ties, for one that meets the minimums.

Everyone stands at a tier of their list, and envies the places above it. A place's best envier
sets its bar. The matching is stable when everyone sits in their tier, at a place whose bar they
meet, and every envied place is full. A move lifts one envier and restores that: people shift
within their tiers along shortest paths, and where no path ends at a seat, someone drops a tier.
"""

from typing import NamedTuple

import numpy as np

from evenmatch.core.acceptable import AcceptablePairs
from evenmatch.core.arrays import Ints, offsets_from, run_starts
from evenmatch.core.job import Job
from evenmatch.core.lists import UNPLACED
from evenmatch.runtime.kernels import helper, kernel

_NONE = -1
_ANY_RANK = 2**31
# A move that takes more steps than this is given up.
_MOST_STEPS = 200
_CANDIDATES = 3
# The chance, one in so many, of going on from a matching that places one fewer.
_ODDS_OF_A_LOSS = 2000
_RANDOM, _DEPTH, _VISIT = range(3)


class _Graph(NamedTuple):
    #: By pair. A person's pairs are together and in order, and so are those of a tier.
    person: Ints
    place: Ints
    weight: Ints
    right_rank: Ints
    tier_start: Ints
    tier_end: Ints
    #: By person, where their pairs end.
    end: Ints
    #: By place: its pairs, best first, and its seats and minimum.
    offsets: Ints
    ranking: Ints
    seats: Ints
    minimums: Ints
    #: By pair, its index in `ranking`.
    standing: Ints


class _State(NamedTuple):
    """Views of one array, `whole`, so that a move is undone by one copy."""

    whole: Ints
    #: By person: the first pair of their tier, the pair held, and their neighbours at the place.
    tier: Ints
    held: Ints
    following: Ints
    preceding: Ints
    #: By place: its first member, its size, and the index and rank of its best envier.
    first: Ints
    size: Ints
    envier: Ints
    bar: Ints


class _Scratch(NamedTuple):
    counters: Ints
    #: A stack of those who have a tier and no seat.
    seatless: Ints
    #: By place: the search that last reached it, and by which pair. Then the places reached.
    visit: Ints
    entrance: Ints
    reached: Ints


class Shaker:
    def __init__(self, job: Job, pairs: AcceptablePairs, weights: Ints, partners: Ints) -> None:
        n, m, self._lots = len(partners), len(job.places), job.lots
        person, place, left_rank, right_rank = (column.astype(np.int64) for column in pairs)
        is_start = run_starts(person) | run_starts(left_rank)
        edges, tier = np.append(np.flatnonzero(is_start), len(person)), np.cumsum(is_start) - 1
        ranking = np.lexsort((job.lots.order(len(person)), right_rank, place))
        self._graph = _Graph(
            *(person, place, weights, right_rank, edges[tier], edges[tier + 1]),
            np.cumsum(np.bincount(person, minlength=n)),
            offsets_from(np.bincount(place, minlength=m)),
            ranking,
            job.profile.seats.copy(),
            job.residual.minimums * (not job.residual.rules.leftovers),
            np.argsort(ranking),
        )
        whole = np.full(4 * (n + m), _NONE)
        self._state = _State(whole, *whole[: 4 * n].reshape(4, n), *whole[4 * n :].reshape(4, m))
        self._scratch = _Scratch(
            np.zeros(3, np.int64), np.zeros(n, np.int64), *np.zeros((3, m), np.int64)
        )
        _start(self._graph, self._state, np.flatnonzero(partners[person] == place))
        self._best = whole.copy()
        #: The least so far of: people lacking for the minimums, people unplaced, total weight.
        self.score = np.full(3, _ANY_RANK**2)

    def run(self, moves: int) -> None:
        self._scratch.counters[_RANDOM] = 1 + self._lots.pick(2**31 - 2)
        spare = self._state.whole.copy()
        _shake(self._graph, self._state, self._scratch, spare, self._best, self.score, moves)

    @property
    def best(self) -> Ints:
        n = len(self._graph.end)
        return np.append(self._graph.place, UNPLACED)[self._best[n : 2 * n]]


@helper
def _random(scratch: _Scratch, count: int) -> int:
    scratch.counters[_RANDOM] = scratch.counters[_RANDOM] * 48271 % 2147483647
    return scratch.counters[_RANDOM] % count


@helper
def _copy(source: Ints, destination: Ints) -> None:
    for index in range(len(source)):
        destination[index] = source[index]


@helper
def _seat(graph: _Graph, state: _State, pair: int) -> None:
    person, place = graph.person[pair], graph.place[pair]
    state.held[person], state.preceding[person] = pair, _NONE
    state.following[person] = state.first[place]
    if state.first[place] != _NONE:
        state.preceding[state.first[place]] = person
    state.first[place] = person
    state.size[place] += 1


@helper
def _unseat(graph: _Graph, state: _State, person: int) -> None:
    place = graph.place[state.held[person]]
    before, after = state.preceding[person], state.following[person]
    if before == _NONE:
        state.first[place] = after
    else:
        state.following[before] = after
    if after != _NONE:
        state.preceding[after] = before
    state.held[person] = _NONE
    state.size[place] -= 1


@helper
def _wait(scratch: _Scratch, person: int) -> None:
    scratch.seatless[scratch.counters[_DEPTH]] = person
    scratch.counters[_DEPTH] += 1


@helper
def _lower_bar(graph: _Graph, state: _State, place: int) -> None:
    state.bar[place] = _ANY_RANK
    while state.envier[place] < graph.offsets[place + 1]:
        pair = graph.ranking[state.envier[place]]
        if pair < state.tier[graph.person[pair]]:
            state.bar[place] = graph.right_rank[pair]
            return
        state.envier[place] += 1


@kernel
def _start(graph: _Graph, state: _State, made: Ints) -> None:
    _copy(graph.end, state.tier)
    for place in range(len(state.size)):
        state.size[place], state.envier[place] = 0, graph.offsets[place]
    for pair in made:
        state.tier[graph.person[pair]] = graph.tier_start[pair]
        _seat(graph, state, pair)
    for place in range(len(state.size)):
        _lower_bar(graph, state, place)


@helper
def _lift(graph: _Graph, state: _State, scratch: _Scratch, pair: int) -> None:
    """Raise an envier to the tier of the place that they envy."""
    person = graph.person[pair]
    former, state.tier[person] = state.tier[person], graph.tier_start[pair]
    if state.held[person] != _NONE:
        _unseat(graph, state, person)
    for passed in range(state.tier[person], former):
        _lower_bar(graph, state, graph.place[passed])
    _wait(scratch, person)


@helper
def _drop(graph: _Graph, state: _State, scratch: _Scratch, person: int) -> None:
    """Lower a seatless person by a tier. Members who no longer meet a bar lose their seats."""
    former = state.tier[person]
    state.tier[person] = graph.tier_end[former]
    if state.tier[person] < graph.end[person]:
        _wait(scratch, person)
    for pair in range(former, state.tier[person]):
        place = graph.place[pair]
        if graph.standing[pair] < state.envier[place]:
            state.envier[place], state.bar[place] = graph.standing[pair], graph.right_rank[pair]
            following = state.first[place]
            while following != _NONE:
                member, following = following, state.following[following]
                if graph.right_rank[state.held[member]] > state.bar[place]:
                    _unseat(graph, state, member)
                    _wait(scratch, member)


@helper
def _find_seat(graph: _Graph, state: _State, scratch: _Scratch, person: int) -> int:
    """Seat a person by shifting others, and return _NONE; or the number of places reached."""
    scratch.counters[_VISIT] += 1
    mover, front, count = person, 0, 0
    while True:
        for pair in range(state.tier[mover], graph.tier_end[state.tier[mover]]):
            place = graph.place[pair]
            if scratch.visit[place] == scratch.counters[_VISIT]:
                continue
            if graph.right_rank[pair] > state.bar[place]:
                continue
            if state.size[place] < graph.seats[place]:
                step = pair
                while graph.person[step] != person:
                    vacated = graph.place[state.held[graph.person[step]]]
                    _unseat(graph, state, graph.person[step])
                    _seat(graph, state, step)
                    step = scratch.entrance[vacated]
                _seat(graph, state, step)
                return _NONE
            scratch.visit[place], scratch.entrance[place] = scratch.counters[_VISIT], pair
            scratch.reached[count], count = place, count + 1
        mover = _NONE if mover == person else state.following[mover]
        if mover == _NONE:
            if front == count:
                return count
            mover, front = state.first[scratch.reached[front]], front + 1


@helper
def _displaced(graph: _Graph, state: _State, person: int) -> int:
    """How many would lose their seats if this person dropped a tier."""
    count = 0
    for pair in range(state.tier[person], graph.tier_end[state.tier[person]]):
        member = state.first[graph.place[pair]]
        while member != _NONE:
            count += graph.right_rank[state.held[member]] > graph.right_rank[pair]
            member = state.following[member]
    return count


@helper
def _whom_to_drop(graph: _Graph, state: _State, scratch: _Scratch, reached: int) -> int:
    """Of the worst members of a few places, the one whose envy would unseat fewest."""
    chosen, least = _NONE, _ANY_RANK
    for _ in range(1 + _random(scratch, _CANDIDATES)):
        member, worst, worst_key = state.first[scratch.reached[_random(scratch, reached)]], 0, -1
        while member != _NONE:
            key = graph.right_rank[state.held[member]] * 1024 + _random(scratch, 1024)
            if key > worst_key:
                worst, worst_key = member, key
            member = state.following[member]
        displaced = _displaced(graph, state, worst)
        if displaced < least:
            chosen, least = worst, displaced
    return chosen


@helper
def _settle(graph: _Graph, state: _State, scratch: _Scratch) -> bool:
    """Restore stability, or say that it took too long."""
    for _ in range(_MOST_STEPS):
        if scratch.counters[_DEPTH] == 0:
            for place in range(len(state.size)):
                if state.bar[place] < _ANY_RANK and state.size[place] < graph.seats[place]:
                    _lift(graph, state, scratch, graph.ranking[state.envier[place]])
                    break
            else:
                return True
        scratch.counters[_DEPTH] -= 1
        person = scratch.seatless[scratch.counters[_DEPTH]]
        reached = _find_seat(graph, state, scratch, person)
        if reached == _NONE:
            continue
        dropped = person
        if reached:
            dropped = _whom_to_drop(graph, state, scratch, reached)
            _unseat(graph, state, dropped)
            _wait(scratch, person)
        _drop(graph, state, scratch, dropped)
    return False


@helper
def _score(graph: _Graph, state: _State) -> tuple[int, int, int]:
    short = unplaced = cost = 0
    for place in range(len(state.size)):
        short += max(graph.minimums[place] - state.size[place], 0)
    for pair in state.held:
        if pair == _NONE:
            unplaced += 1
        else:
            cost += graph.weight[pair]
    return short, unplaced, cost


@kernel
def _shake(
    graph: _Graph,
    state: _State,
    scratch: _Scratch,
    spare: Ints,
    best: Ints,
    least: Ints,
    moves: int,
) -> None:
    present = _score(graph, state)
    for _ in range(moves):
        if present < (least[0], least[1], least[2]):
            least[0], least[1], least[2] = present
            _copy(state.whole, best)
        place = _random(scratch, len(state.size))
        if state.bar[place] == _ANY_RANK:
            continue
        scratch.counters[_DEPTH] = 0
        _lift(graph, state, scratch, graph.ranking[state.envier[place]])
        if _settle(graph, state, scratch):
            score = _score(graph, state)
            loss = 2 * (score[0] - present[0]) + score[1] - present[1]
            is_lucky = loss == 1 and _random(scratch, _ODDS_OF_A_LOSS) == 0
            if score <= present or loss <= 0 or is_lucky:
                present = score
                _copy(state.whole, spare)
                continue
        _copy(spare, state.whole)
