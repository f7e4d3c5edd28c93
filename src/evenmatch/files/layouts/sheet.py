"""What every layout reads a table into, and what the layouts share."""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass, field

import numpy as np

from evenmatch.core.arrays import Array, Ints
from evenmatch.core.errors import Faults
from evenmatch.files.cells import is_capacity_heading, is_minimum_heading
from evenmatch.files.table import Cells, Table

_NAME_HEADING = re.compile(r"((your|full|\w+'s|student|mentee|mentor|project)[ _])*name:?")
_TIME_HEADING = re.compile(r"timestamp|date|time|submitted( at| on)?|(start|completion) time")


@dataclass(frozen=True)
class Sheet:
    """One side's lists as a file states them, before the names are matched across files.

    Entry `k` says that `owners[owner_of[k]]` lists `targets[target_of[k]]`.
    """

    table: Table
    #: How the file was read, in a few words.
    description: str
    owners: Cells
    targets: Cells
    owner_of: Ints
    target_of: Ints
    #: Lower is better, and equal is a tie.
    values: Array
    #: The columns that were read.
    used: Collection[int]
    #: Whether a target is written once for all lists, as in a matrix, or once in each.
    targets_are_shared: bool = False
    #: A cell for each owner, if the file has a column of capacities.
    capacities: Cells | None = None


@dataclass
class Context:
    """What a layout may know beyond its table, and where it reports."""

    faults: Faults
    notes: list[str] = field(default_factory=list)
    #: The options of `read` for this file.
    layout: str | None = None
    numbers: str | None = None
    lists_in: str | None = None
    is_right: bool = False
    #: The left side's sheet, while the right side's is being read.
    left: Sheet | None = None


@dataclass(frozen=True)
class Layout:
    name: str
    #: What such a file looks like, for the error when no layout fits.
    shape: str
    recognises: Callable[[Table, Context], bool]
    read: Callable[[Table, Context], Sheet]


def name_column(table: Table, taken: Collection[int] = ()) -> int | None:
    """The column headed "Name", or else the first that is not a time or a capacity."""
    candidates = {}
    for column in sorted({*np.flatnonzero(table.filled).tolist(), *table.headings} - {*taken}):
        heading = table.headings.get(column, "").casefold()
        if _NAME_HEADING.fullmatch(heading):
            return column
        if not _TIME_HEADING.fullmatch(heading) and not is_capacity_heading(heading):
            candidates[column] = heading
    columns = list(candidates)
    # Data frames are saved with row numbers in a first column that has no heading.
    unheaded_count = len(columns) > 1 and not candidates[columns[0]] and not table.words[columns[0]]
    if unheaded_count and table.words[columns[1]] == len(table.rows):
        return columns[1]
    return columns[0] if columns else None


def minimum_columns(table: Table, context: Context, names: int) -> set[int]:
    """They count only beside a column of capacities."""
    if capacity_column(table, context, names) is None:
        return set()
    return {
        c for c, heading in table.headings.items() if c != names and is_minimum_heading(heading)
    }


def capacity_column(table: Table, context: Context, names: int) -> int | None:
    for column, heading in table.headings.items():
        if context.is_right and column != names and is_capacity_heading(heading):
            return column
    return None
