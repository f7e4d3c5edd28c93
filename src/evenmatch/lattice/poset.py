"""A partial order whose closed sets are the stable matchings."""

from typing import NamedTuple

import numpy as np

from evenmatch.core.arrays import Array, Flags, Ints, offsets_from
from evenmatch.runtime.kernels import kernel


class Poset(NamedTuple):
    """Elements `0 ... size - 1`, where `before[k]` must precede `after[k]`.

    The numbering is a linear extension and the edges are sorted by `after`. A set is *closed*
    when it holds everything that precedes its members.
    """

    size: int
    before: Ints
    after: Ints

    def restricted(self, kept: Flags) -> "Poset":
        """The order among the kept elements, which must include all that lie between them."""
        numbers = np.cumsum(kept) - 1
        edges = kept[self.before] & kept[self.after]
        return Poset(int(kept.sum()), numbers[self.before[edges]], numbers[self.after[edges]])

    def reversed(self) -> "Poset":
        """The opposite order, in which element `i` has the number `size - 1 - i`."""
        order = np.argsort(-self.before, kind="stable")
        return Poset(
            self.size, self.size - 1 - self.after[order], self.size - 1 - self.before[order]
        )

    def predecessors(self) -> tuple[Ints, Ints]:
        """Each element's direct predecessors, as offsets and a flat array."""
        return offsets_from(np.bincount(self.after, minlength=self.size)), self.before

    def closure(self, elements: Flags) -> Flags:
        """The least closed set that holds these elements."""
        return self.most_after(elements) > 0

    def successors(self) -> tuple[Ints, Ints]:
        """Each element's direct successors, as offsets and a flat array."""
        offsets = offsets_from(np.bincount(self.before, minlength=self.size))
        narrow = self.before.astype(np.min_scalar_type(self.size))  # 16 bits get a radix sort
        return offsets, self.after[np.argsort(narrow, kind="stable")]

    def most_before(self, values: Array) -> Ints:
        """For each element, the greatest value among it and all that precede it."""
        values = values.astype(np.int64)
        _spread(self.before, self.after, values, 0)
        return values

    def most_after(self, values: Array) -> Ints:
        """For each element, the greatest value among it and all that follow it."""
        values = values.astype(np.int64)
        _spread(self.after[::-1].copy(), self.before[::-1].copy(), values, 0)
        return values

    def heights(self) -> Ints:
        """For each element, the length of the longest chain before it."""
        heights = np.zeros(self.size, np.int64)
        _spread(self.before, self.after, heights, 1)
        return heights

    def components(self) -> Ints:
        """For each element, the least element connected with it."""
        roots = np.arange(self.size)
        _join(self.before, self.after, roots)
        return roots


@kernel
def _spread(sources: Ints, destinations: Ints, values: Ints, step: int) -> None:
    for edge in range(len(sources)):
        values[destinations[edge]] = max(values[destinations[edge]], values[sources[edge]] + step)


@kernel
def _join(before: Ints, after: Ints, roots: Ints) -> None:
    for edge in range(len(before)):
        one, other = before[edge], after[edge]
        while roots[one] != roots[other]:
            if roots[one] < roots[other]:
                one, other = other, one
            above = roots[one]
            roots[one] = roots[other]
            if above == one:
                break
            one = above
    for element in range(len(roots)):
        roots[element] = roots[roots[element]]
