"""A first choice of pairs, which keeps every `most` but perhaps not every `least`."""

from typing import NamedTuple

import numpy as np

from evenmatch.core.arrays import Flags, Ints
from evenmatch.core.lots import Lots
from evenmatch.runtime.kernels import helper, kernel
from evenmatch.solvers.flowing.nesting import Trees


class _Lists(NamedTuple):
    """By person, the next pair to try and the end of their pairs; then by pair."""

    upcoming: Ints
    end: Ints
    is_filler: Flags
    is_made: Flags


def flows_of(trees: Trees, is_made: Flags) -> Ints:
    """By node, how many of its pairs are made."""
    made, flows = np.flatnonzero(is_made), np.zeros(trees.root, np.int64)
    nodes = np.concatenate([trees.tail[made], trees.head[made]])
    while len(nodes := nodes[nodes < trees.root]):
        flows += np.bincount(nodes, minlength=trees.root)
        nodes = trees.parent[nodes]
    return flows


def fill_in_turns(
    trees: Trees, offsets: Ints, is_filler: Flags, is_made: Flags, flows: Ints, lots: Lots
) -> None:
    """Add to `is_made` and `flows`. People take turns at the first of their pairs that fits."""
    lists = _Lists(offsets[:-1].copy(), offsets[1:], is_filler, is_made)
    room = trees.most - flows
    _take_turns(lots.order(len(lists.end)), lists, trees.tail, trees.head, trees.parent, room)
    flows[:] = trees.most - room


@helper
def _has_room(node: int, parent: Ints, room: Ints) -> bool:
    while node < len(parent):
        if room[node] <= 0:
            return False
        node = parent[node]
    return True


@helper
def _enter(node: int, parent: Ints, room: Ints) -> None:
    while node < len(parent):
        room[node] -= 1
        node = parent[node]


@kernel
def _take_turns(
    line: Ints, lists: _Lists, tail: Ints, head: Ints, parent: Ints, room: Ints
) -> None:
    waiting = len(line)
    while waiting:
        staying = 0
        for turn in range(waiting):
            person = line[turn]
            if room[person] <= 0:
                continue
            for pair in range(lists.upcoming[person], lists.end[person]):
                if room[head[pair]] <= 0 or lists.is_made[pair] or lists.is_filler[pair]:
                    continue
                above, below = tail[pair], head[pair]
                if _has_room(below, parent, room) and _has_room(above, parent, room):
                    _enter(above, parent, room)
                    _enter(below, parent, room)
                    lists.is_made[pair], lists.upcoming[person] = True, pair + 1
                    line[staying], staying = person, staying + 1
                    break
        waiting = staying
