"""Irving's first phase, with ties: it takes out pairs, and leaves the same stable matchings.

Whoever is someone's only first choice can have them, so is never with anyone worse.
"""

import numpy as np

from evenmatch.core.arrays import Flags, Ints, spans
from evenmatch.core.lists import Lists, is_tied
from evenmatch.runtime.kernels import helper, kernel
from evenmatch.stable.pool.graph import Graph


def cut_down(lists: Lists) -> Graph:
    first, second, end = lists.offsets[:-1].copy(), lists.offsets[:-1] + 1, lists.offsets[1:].copy()
    _cut(lists, first, second, end, np.arange(len(end)), np.ones(len(end), np.bool_))
    entries = spans(first, np.maximum(end - first, 0))
    targets, back = lists.targets[entries], lists.back[entries]
    return Graph.of(lists, entries[(back >= 0) & (lists.offsets[targets] + back < end[targets])])


@helper
def _remains(lists: Lists, end: Ints, entry: int) -> bool:
    other = lists.targets[entry]
    return lists.back[entry] >= 0 and lists.offsets[other] + lists.back[entry] < end[other]


@kernel
def _cut(lists: Lists, first: Ints, second: Ints, end: Ints, stack: Ints, waits: Flags) -> None:
    """By person: the entries of their two best remaining choices, and where their list ends."""
    depth = len(stack)
    while depth > 0:
        depth -= 1
        person = stack[depth]
        waits[person] = False
        best = first[person]
        while best < end[person] and not _remains(lists, end, best):
            best += 1
        rival = max(second[person], best + 1)
        while rival < end[person] and not _remains(lists, end, rival):
            rival += 1
        first[person], second[person] = best, rival
        if best >= end[person] or (rival < end[person] and is_tied(lists, best, rival)):
            continue
        chosen = lists.targets[best]
        offer = lists.offsets[chosen] + lists.back[best]
        while end[chosen] - 1 > offer and not is_tied(lists, offer, end[chosen] - 1):
            end[chosen] -= 1
            dropped = lists.targets[end[chosen]]
            if not waits[dropped]:
                waits[dropped], stack[depth] = True, dropped
                depth += 1
