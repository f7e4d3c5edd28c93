"""The limits as one matrix, and a count of what a choice breaks that follows each small change."""

from typing import Any, NamedTuple

import numpy as np

from evenmatch.core.arrays import Flags, Ints, offsets_from
from evenmatch.core.limits import PLENTY, Limits
from evenmatch.runtime.kernels import helper
from evenmatch.solvers.linear.bundles import Bundles, meetings
from evenmatch.solvers.linear.model import matrix_of
from evenmatch.solvers.programme import Programme


class Table(NamedTuple):
    """The programme, for kernels."""

    #: By party, where its bundles start; by bundle, where its entries start.
    first_bundle: Ints
    first_entry: Ints
    #: By entry.
    group: Ints
    weight: Ints
    #: By group. Its home is the place that frees it, or one past the last, which is never empty.
    least: Ints
    most: Ints
    home: Ints
    #: By group, the group of a bond in which it counts as one when it is full, or -1.
    bond: Ints
    #: By bundle.
    place: Ints
    is_fixed: Flags
    is_filler: Flags


class Tally(NamedTuple):
    #: By bundle.
    is_made: Flags
    #: By group.
    total: Ints
    #: By place, its bundles, and how many groups with that home are under their least.
    size: Ints
    n_short: Ints
    #: Its one item is the number of limits that are broken.
    n_broken: Ints


class Groups:
    """The groups of all the limits, one after another, and then those that the bonds need."""

    def __init__(self, programme: Programme) -> None:
        self.bundles = bundles = Bundles(programme)
        self.nowhere = programme.n_places
        places_shared, bond, least_shared = meetings(programme)
        barred = bundles.first[bundles.is_barred]
        every = (
            *programme.limits,
            Limits(0 * barred, np.array([0]), np.array([0]), pair=barred),
            places_shared,
            Limits(bond[:0], least_shared, np.full(len(least_shared), PLENTY), pair=bond[:0]),
        )
        starts = offsets_from(np.array([len(limits.most) for limits in every]))
        entries, homes = [], []
        for start, limits in zip(starts, every, strict=False):
            bundle = bundles.of_pair if limits.pair is None else bundles.of_pair[limits.pair]
            weight = 1 if limits.weight is None else limits.weight
            entries.append((start + limits.group, bundle, weight))
            freed = limits.unless_empty
            homes.append(np.full(len(limits.most), -1) if freed is None else freed)
        self.matrix: Any = matrix_of((starts[-1], len(bundles)), *entries)
        #: The groups that count in a bond.
        self.meetings, bond_of = np.arange(starts[-3], starts[-2]), np.full(starts[-1], -1)
        bond_of[self.meetings] = starts[-2] + bond
        by_bundle, home = self.matrix.tocsc(), np.concatenate(homes, dtype=np.int64)
        #: By bundle: it counts as several somewhere, as friends and teams do.
        self.is_heavy = (
            np.bincount(self.matrix.indices[self.matrix.data > 1], minlength=len(bundles)) > 0
        )
        self.table = Table(
            offsets_from(np.bincount(bundles.party, minlength=programme.n_people)),
            by_bundle.indptr.astype(np.int64),
            by_bundle.indices.astype(np.int32, copy=False),
            by_bundle.data,
            np.concatenate([limits.least for limits in every], dtype=np.int64),
            np.concatenate([limits.most for limits in every], dtype=np.int64),
            np.where(home < 0, self.nowhere, home),
            bond_of,
            bundles.place.astype(np.int32),
            bundles.is_fixed,
            bundles.is_filler,
        )

    def tally(self, is_made: Flags) -> Tally:
        """Of a choice of bundles."""
        table, total = self.table, self.matrix @ is_made.astype(np.int64)
        np.add.at(total, table.bond[self.meetings], (total == table.most)[self.meetings])
        size = np.bincount(table.place[is_made], minlength=self.nowhere + 1)
        size[self.nowhere] = 1
        n_short = np.bincount(table.home[total < table.least], minlength=self.nowhere + 1)
        n_broken = np.count_nonzero(total > table.most) + n_short[size > 0].sum()
        return Tally(is_made.copy(), total, size, n_short, np.array([n_broken]))

    def allow(self, is_made: Flags) -> bool:
        return bool(is_made[self.table.is_fixed].all() and not self.tally(is_made).n_broken[0])


@helper
def has_room(table: Table, tally: Tally, bundle: int) -> bool:
    for entry in range(table.first_entry[bundle], table.first_entry[bundle + 1]):
        group = table.group[entry]
        if tally.total[group] + table.weight[entry] > table.most[group]:
            return False
    return True


@helper
def toggle(table: Table, tally: Tally, bundle: int) -> None:
    step, place = -1 if tally.is_made[bundle] else 1, table.place[bundle]
    tally.is_made[bundle] = step > 0
    if tally.size[place] == 0 or tally.size[place] + step == 0:
        tally.n_broken[0] += step * tally.n_short[place]
    tally.size[place] += step
    for entry in range(table.first_entry[bundle], table.first_entry[bundle + 1]):
        group, change = table.group[entry], step * table.weight[entry]
        if table.bond[group] >= 0 and tally.total[group] + max(change, 0) == table.most[group]:
            _count(table, tally, table.bond[group], step)
        _count(table, tally, group, change)


@helper
def _count(table: Table, tally: Tally, group: int, change: int) -> None:
    before, least, most = tally.total[group], table.least[group], table.most[group]
    tally.total[group] = after = before + change
    shorter = int(after < least) - int(before < least)
    tally.n_short[table.home[group]] += shorter
    tally.n_broken[0] += int(after > most) - int(before > most)
    if tally.size[table.home[group]] > 0:
        tally.n_broken[0] += shorter
