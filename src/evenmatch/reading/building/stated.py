"""What every shape reads a table into."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from evenmatch.core.arrays import Array, Flags, Ints
from evenmatch.reading.building.framing import Frame
from evenmatch.reading.report import Report
from evenmatch.reading.scheme.keys import Block
from evenmatch.reading.tables.table import Cells, Table
from evenmatch.reading.tables.tallies import occurring

EACH = slice(None)


@dataclass(frozen=True)
class StatedLists:
    """A block's lists as its file states them, before the names are matched across files.

    Entry `k` says that `owners[owner_of[k]]` lists `targets[target_of[k]]`. A target may be in
    no list.
    """

    table: Table
    block: Block
    #: How the file was read, in a few words.
    description: str
    owners: Cells
    targets: Cells
    owner_of: Ints
    #: EACH, if entry `k` has target `k`.
    target_of: Ints | slice
    #: Lower is better, and equal is a tie.
    values: Array
    #: The columns that were read.
    used: Collection[int]
    #: Whether a target is written once for all lists, as in a grid, or once in each.
    targets_are_shared: bool = False
    #: The columns of ranks, scores or words.
    rated: Sequence[int] = ()

    def targets_of(self, entries: Array) -> Cells:
        if isinstance(self.target_of, slice):
            return self.targets.take(entries)
        return self.targets.take(self.target_of[entries])

    @cached_property
    def has_list(self) -> Flags:
        """By owner."""
        return occurring(self.owner_of, len(self.owners.row))


class Rows(NamedTuple):
    """The rows that count, and whose each is."""

    frame: Frame
    names: Cells
    #: The columns that the block names for something other than its shape.
    taken: Collection[int]


class Shape(NamedTuple):
    #: Its key in a scheme.
    key: str
    #: Whether someone has one row, so that a second is a revised answer or a namesake.
    has_row_each: Callable[[Frame, Block], bool]
    #: The columns that it reads, given those that are taken.
    columns: Callable[[Frame, Block, Collection[int]], list[int]]
    read: Callable[[Rows, Block, Report], StatedLists]
