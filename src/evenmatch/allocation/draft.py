"""A draft: round after round, each person in turn takes their best place that still fits."""

from collections.abc import Iterator
from itertools import count
from typing import Any, NamedTuple

import numpy as np

from evenmatch.allocation.ordered import Redraw, Weights, drawn_order
from evenmatch.core.arrays import Flags, Ints, offsets_from, rows_of
from evenmatch.core.checks import true_or_false
from evenmatch.core.job import Assigned, Job
from evenmatch.core.lists import Lists
from evenmatch.core.options import Order
from evenmatch.core.rules import Pairs
from evenmatch.core.ties import break_ties, has_ties
from evenmatch.core.trace import NOBODY, PAIRED, Log, record
from evenmatch.runtime import progress
from evenmatch.runtime.kernels import kernel
from evenmatch.solvers.candidates import limits_on
from evenmatch.solvers.conflicts import conflict


class _Room(NamedTuple):
    """Entry `i` of the lists counts in the groups `groups[offsets[i] : offsets[i + 1]]`."""

    offsets: Ints
    groups: Ints
    #: By group.
    free: Ints


def draft(
    job: Job, *, order: Order = None, weights: Weights = None, redraw: Redraw = False
) -> Assigned:
    """Someone's pins are their picks in the first rounds."""
    is_tied, pinned = has_ties(job), job.model.rules.pinned
    left = (break_ties(job) if is_tied else job.profile).left
    listed = Pairs(rows_of(left.offsets), left.targets)
    room, is_taken = _room(job, listed), np.zeros(len(left.targets), np.bool_)
    pins, cursors = np.bincount(pinned.person, minlength=left.n_owners), left.offsets[:-1].copy()
    job.trace.add_pairs(*pinned)
    rounds = 0
    for round_, turns in enumerate(_orders(job, order, weights, true_or_false(redraw, "redraw"))):
        progress.report()
        is_drafting = cursors < left.offsets[1:]
        if not is_drafting.any():
            break
        turns = turns[is_drafting[turns] & (pins[turns] <= round_)]
        if _pick(left, room, turns, cursors, is_taken, round_ + 1, job.trace.log):
            rounds = round_ + 1
    job.trace.collect()
    stats = {"rounds": rounds} | {"ties_broken": True} if is_tied else {"rounds": rounds}
    return Assigned(listed.among(is_taken).plus(pinned), stats)


def _orders(job: Job, order: Any, weights: Any, redraw: bool) -> Iterator[Ints]:
    turns = drawn_order(job, order, weights)
    for _ in count():
        yield turns
        turns = drawn_order(job, None, weights) if redraw else turns[::-1]


def _room(job: Job, listed: Pairs) -> _Room:
    """What the rules' limits leave, once the pins are in."""
    n_listed = len(listed.person)
    pairs = Pairs(*(np.append(*both) for both in zip(listed, job.model.rules.pinned, strict=True)))
    entries, groups, free, first_group = [], [], [], 0
    for limits in limits_on(job.model, pairs):
        free.append(limits.most - limits.counts(np.arange(len(pairs.person)) >= n_listed))
        if (free[-1] < 0).any():
            raise conflict(job)
        members = np.arange(len(pairs.person)) if limits.pair is None else limits.pair
        entries.append(members[members < n_listed])
        groups.append(limits.group[members < n_listed].astype(np.int64) + first_group)
        first_group += len(limits.most)
    entry = np.concatenate(entries)
    offsets = offsets_from(np.bincount(entry, minlength=n_listed))
    by_entry = np.concatenate(groups)[np.argsort(entry, kind="stable")]
    return _Room(offsets, by_entry, np.concatenate(free))


@kernel
def _pick(
    left: Lists, room: _Room, turns: Ints, cursors: Ints, is_taken: Flags, round_: int, log: Log
) -> int:
    """One round, and its number of picks. What does not fit now never will."""
    picks, n = 0, len(cursors)
    for person in turns:
        while cursors[person] < left.offsets[person + 1]:
            entry = cursors[person]
            cursors[person] += 1
            groups, fits = room.groups[room.offsets[entry] : room.offsets[entry + 1]], True
            for group in groups:
                fits = fits and room.free[group] > 0
            if fits:
                for group in groups:
                    room.free[group] -= 1
                record(log, round_, PAIRED, person, n + left.targets[entry], NOBODY, NOBODY)
                is_taken[entry], picks = True, picks + 1
                break
    return picks
