"""Some rows of a file, each beside the list that was read from it and its faults."""

import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from evenmatch.core.arrays import Ints
from evenmatch.core.errors import InputError
from evenmatch.core.market import Market
from evenmatch.reading.building.blocks import read_block
from evenmatch.reading.building.stated import StatedLists
from evenmatch.reading.report import Report
from evenmatch.reading.showing import in_a_period, list_of, stated_list
from evenmatch.reading.tables.cells import name_key, tidy
from evenmatch.reading.tables.table import Table
from evenmatch.web.posting import Posted
from evenmatch.web.screens.check.panels import Panel

N_ROWS, N_COLUMNS, _MOST_FAULTY_ROWS, _MOST_NAMES = 30, 250, 60, 12
_WAYS: dict[str | None, int] = {"back": -1, "on": 1}


class Window(NamedTuple):
    """The part of a table that is in sight."""

    first_row: int = 0
    first_column: int = 0
    #: Only the rows that have this in a cell.
    sought: str = ""

    def moved(self, panel: str, posted: Posted) -> "Window":
        if (sought := posted.get(f"{panel}-sought")) not in (None, self.sought):
            return self._replace(first_row=0, sought=sought or "")
        down, across = (
            _WAYS.get(posted.get(f"{panel}-turn-{what}"), 0) for what in ("rows", "columns")
        )
        return self._replace(
            first_row=self.first_row + N_ROWS * down,
            first_column=self.first_column + N_COLUMNS * across,
        )


class AsRead(NamedTuple):
    name: str
    choices: str


class Row(NamedTuple):
    number: int
    #: Each cell's text, and whether it is at fault.
    cells: list[tuple[str, bool]]
    faults: list[str]
    as_read: AsRead | None
    is_left_out: bool


class Excerpt:
    """It takes out of `faults` those that it shows beside their rows."""

    def __init__(
        self, panel: Panel, table: Table, window: Window, market: Market | None, faults: list[str]
    ) -> None:
        self._panel, self._table, self._market = panel, table, market
        self._faults, self._marked = _faults_by_row(table, faults)
        rows = self._rows_with(window.sought)
        self.n_rows, self.n_columns = len(rows), len(table.columns)
        self.window = window = Window(
            _start(window.first_row, len(rows), N_ROWS),
            _start(window.first_column, self.n_columns, N_COLUMNS),
            window.sought,
        )
        self._rows = sorted({*rows[window.first_row :][:N_ROWS].tolist(), *self._faults})
        self.columns = columns_in_sight(panel, window)
        self._lists = self._read()
        #: Where the lists lie down the columns, no row has one.
        self.is_down_columns = getattr(panel.source, "lists_in", None) == "columns"

    def _rows_with(self, sought: str) -> Ints:
        table, frame = self._table, self._panel.frame
        rows = table.row_starts.row
        if key := name_key(tidy(sought)):
            has_it = np.fromiter((key in text for text in table.texts.name_keys), np.bool_)
            rows = np.unique(table.cells.row[has_it[table.cells.code]])
        return rows[rows != frame.table.header.row[0]] if frame else rows

    def _read(self) -> list[StatedLists]:
        panel, found = self._panel, []
        for block in panel.sources if panel.side != "places" else ():
            # A fault may have stopped the guess before it came to the scale.
            lacks_scale = not block.scale and (block.grid or (block.pairs and block.pairs.value))
            if block.shapes and not lacks_scale and panel.frame and panel.whole:
                label = panel.whole[1].sheet if block.name_from == "sheet" else panel.whole[0].stem
                unused = (*(block.unused or ()), *panel.frame.names_of(panel.beside))
                with suppress(InputError):
                    found.append(
                        read_block(
                            panel.frame, replace(block, unused=unused), Report(), label
                        ).lists
                    )
        return found

    def rows(self) -> Iterator[Row]:
        table, frame = self._table, self._panel.frame
        as_read = self._as_read(by_column=False) if not self.is_down_columns else {}
        read = self._lists[0].table if self._lists else frame and frame.table
        is_read = np.isin(self._rows, read.rows) if read else np.ones(len(self._rows), np.bool_)
        for row, counts in zip(self._rows, is_read.tolist(), strict=True):
            _, columns, codes = table.row_cells(row)
            texts = dict(
                zip(columns.tolist(), map(table.texts.__getitem__, codes.tolist()), strict=True)
            )
            cells = [(texts.get(c, ""), (row, c) in self._marked) for c in self.columns]
            yield Row(row + 1, cells, self._faults.get(row, []), as_read.get(row), not counts)

    def lists_down_columns(self) -> list[AsRead]:
        return [*self._as_read(by_column=True).values()][:N_ROWS] if self.is_down_columns else []

    def _as_read(self, by_column: bool) -> dict[int, AsRead]:
        """As in the market, if there is one: there the names have been matched and tidied."""
        wanted, found = (self.columns[: 2 * N_ROWS] if by_column else self._rows), defaultdict(list)
        names = {}
        for stated in self._lists:
            at = stated.owners.column if by_column else stated.owners.row
            for owner in np.flatnonzero(np.isin(at, wanted)).tolist():
                names[int(at[owner])] = stated.table.text(stated.owners, owner)
                found[int(at[owner])].append(
                    in_a_period(stated_list(stated, owner, _MOST_NAMES), stated.block.period)
                )
        market, is_right = self._market, self._panel.side == "right"
        return {
            at: AsRead(
                name,
                (market and list_of(market, is_right, name, _MOST_NAMES)) or "; ".join(found[at]),
            )
            for at, name in names.items()
        }


def columns_in_sight(panel: Panel, window: Window) -> list[int]:
    return panel.table.columns[window.first_column :][:N_COLUMNS] if panel.table else []


def _start(wanted: int, total: int, size: int) -> int:
    return min(max(wanted, 0), max(total - 1, 0) // size * size)


def _faults_by_row(
    table: Table, faults: list[str]
) -> tuple[dict[int, list[str]], set[tuple[int, int]]]:
    where = re.compile(rf"{re.escape(table.source)}, row (\d+)(?:, column (\d+))?: (.*)")
    beside: defaultdict[int, list[str]] = defaultdict(list)
    marked = set()
    for fault in list(faults):
        if (found := where.fullmatch(fault)) and len(beside) < _MOST_FAULTY_ROWS:
            row, column = int(found[1]) - 1, int(found[2] or 0) - 1
            row, column = (column, row) if table.is_turned else (row, column)
            if row >= 0 and len(table.row_cells(row).code):
                beside[row].append(found[3])
                marked.add((row, column))
                faults.remove(fault)
    return beside, marked
