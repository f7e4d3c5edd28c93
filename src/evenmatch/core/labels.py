"""Any number of labels for each person or place: kinds, groups, times."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, Self

import numpy as np

from evenmatch.core.arrays import Ints, frozen, offsets_from, spans
from evenmatch.core.names import Name, NameIndex


class Labels(NamedTuple):
    #: Submitted in the order in which they were first named.
    name_index: NameIndex
    #: Owner `i` has `labels[offsets[i] : offsets[i + 1]]`.
    offsets: Ints
    labels: Ints

    @classmethod
    def of(cls, by_owner: Mapping[Name, Sequence[Name]], owners: NameIndex) -> Self:
        names = NameIndex.of(list(dict.fromkeys(s for row in by_owner.values() for s in row)))
        rows = [sorted(names.numbers[s] for s in by_owner.get(owner, ())) for owner in owners.names]
        labels = np.array([label for row in rows for label in row], np.int64)
        lengths = np.array(list(map(len, rows)), np.int64)
        return cls(names, frozen(offsets_from(lengths)), frozen(labels))

    def of_each(self, owners: Ints) -> tuple[Ints, Ints]:
        """A row for each label of each of these owners: an index into `owners`, and the label."""
        starts = self.offsets[owners]
        lengths = self.offsets[1:][owners] - starts
        return np.repeat(np.arange(len(owners)), lengths), self.labels[spans(starts, lengths)]

    def named(self, owner: int) -> tuple[Name, ...]:
        return self.name_index.named(self.labels[self.offsets[owner] : self.offsets[owner + 1]])
