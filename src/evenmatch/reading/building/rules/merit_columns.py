"""What one column of merit says of each person: a number, a time, or where their row stands."""

from typing import NamedTuple

import numpy as np

from evenmatch.core.arrays import Flags, Floats
from evenmatch.reading.building.answers import refuse_errors
from evenmatch.reading.building.beside import merit_column
from evenmatch.reading.building.blocks import ReadBlock
from evenmatch.reading.building.dates import is_date, seconds_by_order
from evenmatch.reading.building.rules.source import Known
from evenmatch.reading.directory import UNKNOWN
from evenmatch.reading.report import MOST_ALIKE
from evenmatch.reading.scheme.keys import DATES, Merit
from evenmatch.reading.tables.table import BLANK, Cells, Table


class MeritColumn(NamedTuple):
    #: By person, with NaN for none. There is a row for each order that its dates may have.
    values: Floats
    #: None for the order of the rows.
    shown: str | None
    #: Those of DATES in which it was read.
    orders: set[str]


def merit_column_at(merit: Merit, at: int, known: Known) -> MeritColumn:
    values = np.full((len(DATES), len(known.people.name_index)), np.nan)
    shown, orders, sources = None, set[str](), [block.lists.table.source for block in known.blocks]
    for block in known.blocks:
        stated, column = block.lists, merit_column(block.frame, merit.column[at])
        table, owners = stated.table, stated.owners
        persons = known.people.find(table, owners)
        if column is None:
            line = owners.column if stated.block.lists_in == "columns" else owners.row
            position = line + sources.index(table.source) * 2.0**32
            for row in values:
                np.fmin.at(row, persons[persons != UNKNOWN], position[persons != UNKNOWN])
            continue
        refuse_errors(table, [column])
        cells, shown = table.at(owners.row, column), block.frame.shown(column)
        found = _read(block, column, cells, merit, at, known)
        orders.update(filter(None, found))
        for row, order in zip(values, DATES, strict=True):
            own = found[order if order in found else next(iter(found))]
            given = ~np.isnan(own) & (persons != UNKNOWN)
            row[persons[given]] = own[given]
    return MeritColumn(values, shown, orders)


def _read(
    block: ReadBlock, column: int, cells: Cells, merit: Merit, at: int, known: Known
) -> dict[str, Floats]:
    """By cell, under each order that the dates may have."""
    stated, table = block.lists, block.lists.table
    found, remedy = {"": table.texts.numbers[cells.code]}, "Give a number."
    if table.mostly(column, is_date):
        said = merit.dates or (stated.block.latest if stated.block.latest in DATES else None)
        codes, which = np.unique(cells.code, return_inverse=True)
        texts = table.texts.at(codes)
        found = {order: each[which] for order, each in seconds_by_order(texts, said).items()}
        read_so = f" The dates were read {next(iter(found))}." * (
            len(found) == 1 and "" not in found
        )
        remedy = f"Give a time, such as 2026-09-14 09:30.{read_so}"
    is_unread = np.isnan(next(iter(found.values())))
    is_unread &= stated.has_list
    if at:  # a blank there may never be needed
        is_given = table.texts.is_word | ~np.isnan(table.texts.numbers)
        is_unread &= is_given[cells.code] & (cells.code != BLANK)
    _blame(table, cells, is_unread, remedy, known)
    return found


def _blame(table: Table, cells: Cells, is_unread: Flags, remedy: str, known: Known) -> None:
    def wording(index: int) -> str:
        shown = repr(text) if (text := table.text(cells, index)) else "a blank"
        return f"{table.where(cells, index)}: {shown} is not a merit. {remedy}"

    unread = np.flatnonzero(is_unread).tolist()
    known.faults.extend(map(wording, unread), len(unread), most=MOST_ALIKE)
