"""The pairs of one pool who accept each other, and the parts of it that no pair joins."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from evenmatch.core.arrays import Flags, Ints, frozen, inverse, offsets_from, row_at, rows_of, spans
from evenmatch.core.lists import UNPLACED, UNRETURNED, Lists
from evenmatch.core.lots import Lots


@dataclass(frozen=True)
class Graph:
    """Its people are numbered from 0. A matching of it is an array of partners."""

    #: Every entry is given back, and `tiers` holds the ranks as submitted.
    lists: Lists
    #: Their numbers in the market.
    people: Ints

    @classmethod
    def whole(cls, lists: Lists) -> Self:
        return cls.of(lists, np.flatnonzero(lists.back != UNRETURNED))

    @classmethod
    def of(cls, lists: Lists, entries: Ints) -> Self:
        """From some entries, in order, that include each pair both ways round."""
        owners, targets = row_at(lists.offsets, entries), lists.targets[entries]
        offsets = np.searchsorted(entries, lists.offsets)
        numbers = np.empty(len(lists.targets), np.int32)
        numbers[entries] = np.arange(len(entries)) - offsets[owners]
        back = numbers[lists.offsets[targets] + lists.back[entries]]
        ranks = lists.ranks(owners, entries - lists.offsets[owners])
        return cls(_lists(offsets, targets, ranks, back), np.arange(lists.n_owners))

    @property
    def size(self) -> int:
        return len(self.people)

    @property
    def n_pairs(self) -> int:
        return len(self.lists.targets) // 2

    @cached_property
    def owners(self) -> Ints:
        return rows_of(self.lists.offsets)

    @cached_property
    def twins(self) -> Ints:
        """By entry, the same pair's other entry."""
        return self.lists.offsets[self.lists.targets] + self.lists.back

    @cached_property
    def totals(self) -> Ints:
        """By entry, the two ranks of its pair."""
        return self.lists.tiers.astype(np.int64) + self.lists.tiers[self.twins]

    @cached_property
    def has_ties(self) -> bool:
        return bool((np.diff(self.lists.tier_numbers()) == 0).any())

    @cached_property
    def most_pairs(self) -> int:
        """No matching has more: it is the most that a matching in halves can have."""
        from scipy.sparse.csgraph import maximum_bipartite_matching

        if self.lists.lengths.min() >= self.size // 2:  # by Dirac's theorem
            return self.size // 2
        return int(np.count_nonzero(maximum_bipartite_matching(self._matrix()) >= 0)) // 2

    @cached_property
    def part_of(self) -> Ints:
        """By person."""
        from scipy.sparse.csgraph import connected_components

        return connected_components(self._matrix(), connection="strong")[1]

    def parts(self, wanted: Flags) -> Iterator["Graph"]:
        """Those that have a wanted person, the smallest first."""
        lists, sizes = self.lists, np.bincount(self.part_of)
        by_part, starts = np.argsort(self.part_of, kind="stable"), offsets_from(sizes)
        numbers = inverse(by_part) - starts[self.part_of]
        parts = np.unique(self.part_of[wanted])
        for part in parts[np.lexsort((by_part[starts[parts]], sizes[parts]))]:
            people = by_part[starts[part] : starts[part + 1]]
            lengths = lists.offsets[people + 1] - lists.offsets[people]
            entries = spans(lists.offsets[people], lengths)
            columns = numbers[lists.targets[entries]], lists.tiers[entries], lists.back[entries]
            yield Graph(_lists(offsets_from(lengths), *columns), self.people[people])

    def drawn(self, lots: Lots) -> "Graph":
        """With the ties in the order of one lottery, which makes odd rings rarer than several."""
        if not self.has_ties:
            return self
        lists = self.lists
        order = np.argsort(lists.tier_numbers() * self.size + lots.order(self.size)[lists.targets])
        back = inverse(order)[self.twins] - lists.offsets[lists.targets]
        columns = lists.targets[order], lists.tiers, back[order]
        return Graph(_lists(lists.offsets, *columns), self.people)

    def held(self, partners: Ints) -> Flags:
        """By entry, whether its pair is together."""
        return self.lists.targets == partners[self.owners]

    def ranks_held(self, partners: Ints) -> Ints:
        """By person. Being alone is worse than any rank."""
        ranks, held = np.full(self.size, np.iinfo(np.int32).max), self.held(partners)
        ranks[self.owners[held]] = self.lists.tiers[held]
        return ranks

    def blocking(self, partners: Ints) -> Flags:
        """By entry."""
        would_move = self.lists.tiers < self.ranks_held(partners)[self.owners]
        return would_move & would_move[self.twins]

    def total_rank(self, partners: Ints) -> int:
        return int(self.lists.tiers[self.held(partners)].sum())

    def write(self, partners: Ints, market_partners: Ints) -> None:
        market_partners[self.people] = np.append(self.people, UNPLACED)[partners]

    def _matrix(self) -> Any:
        from scipy.sparse import csr_array

        offsets, targets = self.lists.offsets.astype(np.int32), self.lists.targets.copy()
        return csr_array((np.ones(len(targets), np.int8), targets, offsets), (self.size,) * 2)


def count_pairs(partners: Ints) -> int:
    return int(np.count_nonzero(partners != UNPLACED)) // 2


def _lists(offsets: Ints, *columns: Ints) -> Lists:
    return Lists(frozen(offsets), *(frozen(column.astype(np.int32)) for column in columns))
