"""The rotation poset, in time linear in the entries (after Gusfield, 1987).

A rotation is a ring of places. Each drops its worst member, who moves down their list to the
first place that would take them: the next in the ring. Stated so, it covers capacities without
making a copy of each seat. Every stable matching is the left's best with one closed set of
rotations applied.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from evenmatch.core.arrays import Flags, Ints, offsets_from, rows_of
from evenmatch.core.costs import Costs, costs_of, positions_of, ranks_at
from evenmatch.core.lists import UNPLACED, Lists, Profile
from evenmatch.lattice.extremes import first_welcome, left_end, right_end, worst_held
from evenmatch.lattice.poset import Poset
from evenmatch.lattice.tradeoff import Goal, Tradeoff
from evenmatch.runtime import progress
from evenmatch.runtime.kernels import helper, kernel
from evenmatch.runtime.threads import side_by_side


@dataclass(frozen=True)
class Rotations:
    """Rotation `r` makes the moves `offsets[r] ... offsets[r + 1] - 1`."""

    profile: Profile
    poset: Poset
    #: Each person's place in the left's best stable matching.
    start: Ints
    offsets: Ints
    #: Who makes each move, and the positions in their list that they leave and reach.
    movers: Ints
    old: Ints
    new: Ints

    def cost_changes(self) -> tuple[Ints, Ints]:
        """How much each rotation raises the left's cost, and lowers the right's."""
        old_left, old_right = ranks_at(self.profile, self.movers, self.old)
        new_left, new_right = ranks_at(self.profile, self.movers, self.new)
        return (
            np.add.reduceat(new_left - old_left, self.offsets[:-1]),
            np.add.reduceat(old_right - new_right, self.offsets[:-1]),
        )

    def tradeoff(self, goal: Goal, pinned: Costs) -> Tradeoff:
        costs = costs_of(self.profile, self.start) + pinned
        return Tradeoff(goal, self.poset, costs.left, costs.right, *self.cost_changes())

    def places_at(self, positions: Ints) -> Ints:
        """For each move, the place at its `old` or its `new` position."""
        left = self.profile.left
        return left.targets[left.offsets[self.movers] + positions].astype(np.int64)

    def leading_to(self, partners: Ints) -> Flags:
        """The closed set that gives this stable matching."""
        firsts = self.offsets[:-1]
        return positions_of(self.profile.left, partners)[self.movers[firsts]] >= self.new[firsts]

    def apply(self, chosen: Flags) -> Ints:
        """Each person's place once a closed set of rotations has been applied."""
        moves = chosen[rows_of(self.offsets)]
        reached = np.zeros(len(self.start), np.int64)
        np.maximum.at(reached, self.movers[moves], self.new[moves])
        moved = np.flatnonzero(reached)
        left = self.profile.left
        partners = self.start.copy()
        partners[moved] = left.targets[left.offsets[moved] + reached[moved]]
        return partners


class _Walk(NamedTuple):
    """The state of a walk from the left's best matching to the right's."""

    #: By person: the position of their place now, at the end, and of the next one to try.
    position: Ints
    last_position: Ints
    cursor: Ints
    #: By entry of the right lists: whether that pair is matched now. Empty with one seat each.
    held: Flags
    #: By place: the position of its worst member now and at the start; its latest rotation.
    worst: Ints
    first_worst: Ints
    latest: Ints
    #: By place: the position of whoever joined it last.
    newest: Ints
    #: `barred_by[bar_ends[place] - first_worst[place] + position]` is the rotation after which
    #: the place would no longer take the person at that position.
    bar_ends: Ints
    barred_by: Ints
    #: Room for those that one move depends on.
    bars: Ints
    #: Places on the way to a ring, and by place its index there or -1.
    path: Ints
    on_path: Ints


class _Found(NamedTuple):
    """Room for the walk's findings."""

    #: The numbers of rotations, moves and edges so far.
    counts: Ints
    move_ends: Ints
    movers: Ints
    old: Ints
    new: Ints
    before: Ints
    after: Ints
    #: By rotation: the latest rotation to be given an edge from it.
    linked_to: Ints


def find_rotations(profile: Profile) -> Rotations:
    progress.report("Finding each side's best stable matching")
    (start, _), (end, _) = side_by_side(
        lambda: left_end(profile), lambda: right_end(profile), len(profile.left.targets)
    )
    progress.report("Finding the rotations")
    walk = _start_walk(profile, start, end)
    found = _make_room(int((walk.last_position - walk.position).sum()), profile.left.targets.dtype)
    _walk(profile.left.unsigned, profile.right, walk, found)
    size, moves, edges = found.counts.tolist()
    before, after = (array[:edges].astype(np.int64) for array in (found.before, found.after))
    return Rotations(
        profile,
        Poset(size, before, after),
        start,
        np.concatenate([[0], found.move_ends[:size]]),
        *(array[:moves].astype(np.int64) for array in (found.movers, found.old, found.new)),
    )


def _make_room(steps: int, dtype: np.dtype[Any]) -> _Found:
    """Each step down a list makes at most one move and one edge; a rotation has two moves."""
    movers, old, new = (np.empty(steps, dtype) for _ in range(3))
    before, after = (np.empty(steps, np.int32) for _ in range(2))
    move_ends, linked_to = (np.empty(steps // 2, np.int32) for _ in range(2))
    return _Found(np.zeros(3, np.int64), move_ends, movers, old, new, before, after, linked_to)


def _start_walk(profile: Profile, start: Ints, end: Ints) -> _Walk:
    left, right, seats = profile
    placed = np.flatnonzero(start != UNPLACED)
    position, last_position = positions_of(left, start), positions_of(left, end)

    def standings(positions: Ints) -> Ints:
        return left.back[left.offsets[placed] + positions[placed]].astype(np.int64)

    def worst_members(partners: Ints, positions: Ints) -> Ints:
        worst = np.full(right.n_owners, -1, np.int64)
        np.maximum.at(worst, partners[placed], standings(positions))
        return worst

    held = np.zeros(len(right.targets) * (seats.max(initial=0) > 1), np.bool_)
    if len(held):
        held[right.offsets[start[placed]] + standings(position)] = True
    worst = worst_members(start, position)
    bar_offsets = offsets_from(worst - worst_members(end, last_position))
    return _Walk(
        position,
        last_position,
        cursor=position + 1,
        held=held,
        worst=worst,
        first_worst=worst.copy(),
        latest=np.full_like(worst, -1),
        newest=np.empty_like(worst),
        bar_ends=bar_offsets[1:] - 1,
        barred_by=np.empty(bar_offsets[-1], np.int32),
        bars=np.empty_like(worst),
        path=np.empty_like(worst),
        on_path=np.full_like(worst, -1),
    )


@kernel
def _walk(left: Lists, right: Lists, walk: _Walk, found: _Found) -> None:
    for origin in range(len(walk.worst)):
        depth = 0
        while walk.worst[origin] >= 0:
            if depth == 0:
                walk.path[0], walk.on_path[origin], depth = origin, 0, 1
            place = walk.path[depth - 1]
            person = right.targets[right.offsets[place] + walk.worst[place]]
            if walk.position[person] == walk.last_position[person]:
                # Only the origin can be finished: a place that would take someone is not.
                walk.on_path[origin] = -1
                break
            first, end = left.offsets[person] + walk.cursor[person], left.offsets[person + 1]
            entry = first_welcome(left, first, end, walk.worst)
            walk.cursor[person] = entry - left.offsets[person]
            following = left.targets[entry]
            ring_start = walk.on_path[following]
            if ring_start < 0:
                walk.path[depth], walk.on_path[following] = following, depth
                depth += 1
            else:
                _eliminate(left, right, walk, found, walk.path[ring_start:depth])
                depth = ring_start


@helper
def _eliminate(left: Lists, right: Lists, walk: _Walk, found: _Found, ring: Ints) -> None:
    """Record the ring as a rotation, with what must precede it, and apply it."""
    rotation = found.counts[0]
    found.linked_to[rotation] = rotation
    for place in ring:
        person = right.targets[right.offsets[place] + walk.worst[place]]
        start, old, new = left.offsets[person], walk.position[person], walk.cursor[person]
        if walk.latest[place] >= 0:
            _add_edge(found, walk.latest[place], rotation)
        # A place that the person passes over must already have stopped wanting them.
        between = slice(start + old + 1, start + new)
        passed, standings = left.targets[between], left.back[between]
        # Three plain loops, so that no branch waits on memory.
        count = 0
        for step in range(len(passed)):
            margin = walk.first_worst[passed[step]] - standings[step]
            walk.bars[count] = walk.bar_ends[passed[step]] - margin
            count += margin > 0
        for step in range(count):
            walk.bars[step] = walk.barred_by[walk.bars[step]]
        for step in range(count):
            _add_edge(found, walk.bars[step], rotation)
        move = found.counts[1]
        found.movers[move], found.old[move], found.new[move] = person, old, new
        found.counts[1] = move + 1
        walk.position[person], walk.cursor[person] = new, new + 1
        following, standing = left.targets[start + new], left.back[start + new]
        walk.newest[following] = standing
        if len(walk.held):
            walk.held[right.offsets[following] + standing] = True
    for place in ring:
        dropped = walk.worst[place]
        if len(walk.held):
            walk.held[right.offsets[place] + dropped] = False
            walk.worst[place] = worst_held(walk.held, right.offsets[place], dropped)
        else:
            walk.worst[place] = walk.newest[place]
        base = walk.bar_ends[place] - walk.first_worst[place] + 1
        barred = walk.barred_by[base + walk.worst[place] : base + dropped]
        for step in range(len(barred)):
            barred[step] = rotation
        walk.latest[place], walk.on_path[place] = rotation, -1
    found.move_ends[rotation] = found.counts[1]
    found.counts[0] = rotation + 1


@helper
def _add_edge(found: _Found, earlier: int, rotation: int) -> None:
    if found.linked_to[earlier] != rotation:
        found.linked_to[earlier] = rotation
        edge = found.counts[2]
        found.before[edge], found.after[edge] = earlier, rotation
        found.counts[2] = edge + 1
