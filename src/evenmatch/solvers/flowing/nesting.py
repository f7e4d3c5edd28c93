"""Finds the network in a programme's limits, if there is one.

Groups that nest are a tree. With one tree on the people's side and one on the places', flow goes
from the root down the first, along a pair, and up the second to the root again.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from evenmatch.core.arrays import Flags, Ints, inverse, offsets_from
from evenmatch.core.limits import Limits
from evenmatch.solvers.flowing.kinds import kinds_of, without_fillers
from evenmatch.solvers.programme import Programme

# A pair that is in more groups of one kind than this is taken as a sign that they cross.
_DEEPEST = 8


class Trees(NamedTuple):
    """A node for each group: the people, the places, and the rest. The root comes last."""

    #: By node, except the root. Each stands for the arc between it and its parent too.
    parent: Ints
    is_of_places: Flags
    least: Ints
    #: No more than it has members.
    most: Ints
    #: By pair, its smallest group on each side.
    tail: Ints
    head: Ints
    #: The nodes that count each person's pairs and each place's. Those of the people never
    #: count fillers, and those of the places do not if so asked.
    rounds: Ints
    sizes: Ints

    @property
    def root(self) -> int:
        return len(self.parent)

    @property
    def takes_several(self) -> bool:
        return bool(self.most[self.rounds].max(initial=0) > 1)


def trees_of(programme: Programme, *, real_sizes: bool) -> Trees | None:
    """None if the groups cross, or a place that stays empty is freed of a `least`."""
    kinds = kinds_of(programme)
    if kinds is None:
        return None
    counted = [np.arange(programme.n_people), programme.n_people + np.arange(programme.n_places)]
    for side in range(1 + real_sizes) if programme.is_filler.any() else ():
        kind, owners = without_fillers(programme, side)
        counted[side][owners] = sum(len(kind.counts) for kind in kinds) + np.arange(len(owners))
        kinds.append(kind)
    firsts = offsets_from(np.array([len(kind.counts) for kind in kinds])).tolist()
    counts, root = np.concatenate([kind.counts for kind in kinds]), firsts[-1]
    parent, is_of_places = np.full(root, root), np.zeros(root, np.bool_)
    is_of_places[firsts[1] : firsts[2]] = True
    ends = [
        np.require(programme.loads.group, np.int32, ["C", "W"]),
        np.add(programme.seats.group, firsts[1], dtype=np.int32),
    ]
    if len(kinds) > 2:
        # Of groups with the same members, a person or a place goes on top.
        by_size = np.append(root - 1 - np.argsort(counts[::-1], kind="stable"), root)
        standing = inverse(by_size).astype(np.int32)
        chains = [[standing[end]] for end in ends]
        for kind, first, end in zip(kinds[2:], firsts[2:], firsts[3:], strict=False):
            layers = _layers(kind.limits, standing[first:end], len(programme.person), root)
            for side in kind.sides if layers else ():
                if _are_nested(longer := _merged(chains[side], layers), root):
                    chains[side], is_of_places[first:end] = longer, side
                    break
            else:
                return None
        above = np.full(root + 1, root, np.int32)
        for chain in chains:
            for inner, outer in pairwise(chain):
                above[inner] = outer
        parent = by_size[above[standing[:root]]]
        ends = [by_size.astype(np.int32)[chain[0]] for chain in chains]
    least = np.concatenate([kind.limits.least for kind in kinds], dtype=np.int64).clip(0)
    most = np.minimum(np.concatenate([kind.limits.most for kind in kinds]), counts)
    return Trees(parent, is_of_places, least, most, ends[0], ends[1], *counted)


def _layers(limits: Limits, standing: Ints, n_pairs: int, root: int) -> list[Ints]:
    """Arrays that between them give each pair's groups. There are none if a pair counts twice."""
    groups, pairs = standing[limits.group], limits.pair
    if pairs is None:
        return [groups]
    layers: list[Ints] = []
    while len(layers) < _DEEPEST:
        layers.append(layer := np.full(n_pairs, root, np.int32))
        layer[pairs] = groups
        if (taken := np.count_nonzero(layer != root)) == len(pairs):
            return layers
        is_left = layer[pairs] != groups
        if taken + np.count_nonzero(is_left) < len(pairs):
            break
        groups, pairs = groups[is_left], pairs[is_left]
    return []


def _merged(chain: list[Ints], layers: list[Ints]) -> list[Ints]:
    """By pair, its smallest group, its next smallest, and so on."""
    for layer in layers:
        longer = []
        for link in chain:
            longer.append(np.minimum(link, layer))
            layer = np.maximum(link, layer)
        chain = [*longer, layer]
    return chain


def _are_nested(chain: list[Ints], root: int) -> bool:
    """They are if all the members of each group agree on the next larger one."""
    above = np.full(root + 1, root, np.int32)
    steps = list(pairwise(chain))
    for inner, outer in steps:
        above[inner] = outer
    return all((above[inner] == outer).all() for inner, outer in steps) and bool(
        (above[chain[-1]] == root).all()
    )
