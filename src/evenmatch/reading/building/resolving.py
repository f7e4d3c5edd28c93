"""Turns stated lists into numbers, checking their names against both sides."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from evenmatch.core.arrays import Array, Flags, Ints, pair_keys, run_starts
from evenmatch.core.intake.parts import has_repeats
from evenmatch.core.lists import Lists, index_type
from evenmatch.core.names import Name
from evenmatch.core.scores import Scores
from evenmatch.core.sorting import lists_from_entries
from evenmatch.core.words import count, listing
from evenmatch.reading.building.scoring import are_scores, notes_on_zeros, scores_of
from evenmatch.reading.building.sides import Side, source_of, targets_named
from evenmatch.reading.building.stated import StatedLists
from evenmatch.reading.building.unknown_names import account_for_unknown
from evenmatch.reading.directory import UNKNOWN, Directory, blame_repeats
from evenmatch.reading.report import Report
from evenmatch.reading.tables.tallies import looked_up

_WORTH_A_KERNEL = 1_000_000


class Resolved(NamedTuple):
    lists: Lists
    #: If they were asked for, and the side has them.
    scores: Scores | None


class _Entries(NamedTuple):
    owners: Ints
    targets: Ints
    values: Array

    def without(self, which: Flags) -> "_Entries":
        return _Entries(*(part[~which] for part in self)) if which.any() else self


def resolved_lists(
    side: Side, owners: Directory, targets: Directory | None, report: Report, scored: bool = False
) -> Resolved:
    """The lists by number. They are whole only if no fault was found. `scored` keeps scores."""
    # If the other file could not be read, this one can still be checked for repeats.
    targets = targets or targets_named(side)
    found = [_entries(stated, owners, targets, report) for stated in side]
    sizes = len(owners.name_index), len(targets.name_index)
    if len(found) == 1 and len(found[0].values) >= _WORTH_A_KERNEL:
        # Finished lists show in one pass that nothing repeats, which spares a sort.
        entries = found[0].without(found[0].targets == UNKNOWN)
        if not has_repeats(lists := _lists(entries, sizes, report), sizes[1]):
            return Resolved(lists, _scores(side, entries, sizes[0], report) if scored else None)
    found = [_without_repeats(*block, report) for block in zip(side, found, strict=True)]
    entries = found[0] if len(found) == 1 else _added_up(side, found, owners, report)
    scores = _scores(side, entries, sizes[0], report) if scored else None
    return Resolved(_lists(entries, sizes, report), scores)


def _scores(side: Side, entries: _Entries, n_owners: int, report: Report) -> Scores | None:
    if len(report.faults) or not are_scores(side):
        return None
    report.notes += notes_on_zeros(side)
    return scores_of(entries.owners, entries.values, n_owners)


def _lists(entries: _Entries, sizes: tuple[int, int], report: Report) -> Lists:
    dtype, kept = index_type(*sizes), slice(0 if len(report.faults) else None)
    return lists_from_entries(
        entries.owners[kept].astype(dtype, copy=False),
        entries.targets[kept].astype(dtype, copy=False),
        entries.values[kept],
        sizes[0],
    )


def _entries(
    stated: StatedLists, owners: Directory, targets: Directory, report: Report
) -> _Entries:
    """One for each that is stated, even if its target is UNKNOWN."""
    table, faults = stated.table, report.faults
    owner_numbers = owners.find_once(table, stated.owners, faults)
    target_numbers = targets.find(table, stated.targets)
    if stated.targets_are_shared:
        blame_repeats(table, stated.targets, target_numbers, "List it once.", faults)
    entry_owners = looked_up(owner_numbers, stated.owner_of)
    entries = _Entries(entry_owners, target_numbers[stated.target_of], stated.values)
    if (is_unknown := target_numbers == UNKNOWN).any():
        account_for_unknown(stated, is_unknown, targets, report)
    if targets is owners:
        is_self = (entries.owners == entries.targets) & (entries.targets != UNKNOWN)
        for owner in np.unique(stated.owner_of[is_self]).tolist():
            faults.add(
                f"{table.where(stated.owners, owner)}: {table.text(stated.owners, owner)!r} lists "
                "themself. Leave that choice blank."
            )
    return entries


def _without_repeats(stated: StatedLists, entries: _Entries, report: Report) -> _Entries:
    """Nor those that name nothing known."""
    is_dropped = entries.targets == UNKNOWN
    if not stated.targets_are_shared and (is_repeat := _repeats(entries)).any():
        is_dropped |= is_repeat
        report.notes.append(_note_on_repeats(stated, is_repeat))
    return entries.without(is_dropped)


def _note_on_repeats(stated: StatedLists, is_repeat: Flags) -> str:
    table, cells = stated.table, stated.targets_of(is_repeat)
    note = (
        f"{table.where(cells, 0)}: {table.text(cells, 0)!r} is chosen again, and counts once, at "
        "its best."
    )
    if len(cells.row) == 1:
        return note
    lists = count(len(np.unique(stated.owner_of[is_repeat])), "list")
    return f"{note} In all, that goes for {len(cells.row):,} repeated choices, in {lists}."


def _repeats(entries: _Entries) -> Flags:
    """Each choice that its owner has made higher up."""
    keys = pair_keys(entries.owners, entries.targets + 1)
    is_repeat = np.zeros(len(keys), np.bool_)
    if run_starts(np.sort(keys)).all():
        return is_repeat
    order = np.lexsort((entries.values, keys))
    is_repeat[order] = ~run_starts(keys[order])
    return is_repeat & (entries.targets != UNKNOWN) & (entries.owners != UNKNOWN)


def _added_up(side: Side, found: list[_Entries], owners: Directory, report: Report) -> _Entries:
    """Someone who is in several blocks gets one list."""
    # By owner. The last is for UNKNOWN.
    n_blocks, n_scored = np.zeros((2, len(owners.name_index) + 1), np.int32)
    for stated, entries in zip(side, found, strict=True):
        with_lists = np.unique(entries.owners)
        n_blocks[with_lists] += 1
        n_scored[with_lists] += stated.block.scale == "scores"

    def names(which: Flags) -> Sequence[Name]:
        return owners.name_index.named(np.flatnonzero(which[:-1]))

    source = source_of(side)
    is_by_period = all(stated.block.period for stated in side)
    if not is_by_period and (joined := names(n_blocks > 1)):
        report.notes.append(
            f"{source}: joined the lists of {count(len(joined), 'name')} found in more than one "
            f"block: {listing(joined)}."
        )
    if mixed := names((n_scored > 0) & (n_scored < n_blocks)):
        report.faults.add(
            f"{source}: scores cannot be put in one order with ranks, as for {listing(mixed)}. "
            "Give the blocks one kind of scale."
        )
    entries = _Entries(*map(np.concatenate, zip(*found, strict=True)))
    if (is_repeat := _repeats(entries)).any():
        choices = count(int(is_repeat.sum()), "choice is", "choices are")
        report.notes.append(
            f"{source}: {choices} in several blocks. Each counts once, at its best."
        )
    return entries.without(is_repeat)
