"""The limits as one matrix, and a count of what a choice breaks that follows each small change."""

from typing import Any, NamedTuple

import numpy as np

from evenmatch.core.arrays import Flags, Ints, offsets_from
from evenmatch.runtime.kernels import helper
from evenmatch.solvers.linear.model import matrix_of
from evenmatch.solvers.programme import Programme


class Table(NamedTuple):
    """The programme, for kernels."""

    #: By person, where their pairs start; by pair, where its entries start.
    first_pair: Ints
    first_entry: Ints
    #: By entry.
    group: Ints
    weight: Ints
    #: By group. Its home is the place that frees it, or one past the last, which is never empty.
    least: Ints
    most: Ints
    home: Ints
    #: By pair.
    place: Ints
    is_fixed: Flags
    is_filler: Flags


class Tally(NamedTuple):
    is_made: Flags
    #: By group.
    total: Ints
    #: By place, its pairs, and how many groups with that home are under their least.
    size: Ints
    n_short: Ints
    #: Its one item is the number of limits that are broken.
    n_broken: Ints


class Groups:
    """The groups of all the limits, one after another."""

    def __init__(self, programme: Programme) -> None:
        every, n_pairs, self.nowhere = programme.limits, len(programme.person), programme.n_places
        starts = offsets_from(np.array([len(limits.most) for limits in every]))
        entries, homes = [], []
        for start, limits in zip(starts, every, strict=False):
            pair = np.arange(n_pairs) if limits.pair is None else limits.pair
            entries.append((start + limits.group, pair, 1))
            freed = limits.unless_empty
            homes.append(np.full(len(limits.most), -1) if freed is None else freed)
        self.matrix: Any = matrix_of((starts[-1], n_pairs), *entries)
        by_pair, home = self.matrix.tocsc(), np.concatenate(homes, dtype=np.int64)
        self.table = Table(
            offsets_from(np.bincount(programme.person, minlength=programme.n_people)),
            by_pair.indptr.astype(np.int64),
            by_pair.indices.astype(np.int32, copy=False),
            by_pair.data,
            np.concatenate([limits.least for limits in every], dtype=np.int64),
            np.concatenate([limits.most for limits in every], dtype=np.int64),
            np.where(home < 0, self.nowhere, home),
            programme.place.astype(np.int32),
            programme.is_fixed.copy(),
            programme.is_filler.copy(),
        )

    def tally(self, is_made: Flags) -> Tally:
        table, total = self.table, self.matrix @ is_made.astype(np.int64)
        size = np.bincount(table.place[is_made], minlength=self.nowhere + 1)
        size[self.nowhere] = 1
        n_short = np.bincount(table.home[total < table.least], minlength=self.nowhere + 1)
        n_broken = np.count_nonzero(total > table.most) + n_short[size > 0].sum()
        return Tally(is_made.copy(), total, size, n_short, np.array([n_broken]))

    def allow(self, is_made: Flags) -> bool:
        return bool(is_made[self.table.is_fixed].all() and not self.tally(is_made).n_broken[0])


@helper
def has_room(table: Table, tally: Tally, pair: int) -> bool:
    for entry in range(table.first_entry[pair], table.first_entry[pair + 1]):
        group = table.group[entry]
        if tally.total[group] + table.weight[entry] > table.most[group]:
            return False
    return True


@helper
def toggle(table: Table, tally: Tally, pair: int) -> None:
    step, place = -1 if tally.is_made[pair] else 1, table.place[pair]
    tally.is_made[pair] = step > 0
    if tally.size[place] == 0 or tally.size[place] + step == 0:
        tally.n_broken[0] += step * tally.n_short[place]
    tally.size[place] += step
    for entry in range(table.first_entry[pair], table.first_entry[pair + 1]):
        group = table.group[entry]
        before, least, most = tally.total[group], table.least[group], table.most[group]
        tally.total[group] = after = before + step * table.weight[entry]
        shorter = int(after < least) - int(before < least)
        tally.n_short[table.home[group]] += shorter
        tally.n_broken[0] += int(after > most) - int(before > most)
        if tally.size[table.home[group]] > 0:
            tally.n_broken[0] += shorter
