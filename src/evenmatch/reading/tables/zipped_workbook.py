"""The sheets of .xlsx and .ods files, which fastexcel reads once their XML has been checked."""

import io
import re
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING
from zipfile import ZipFile

from evenmatch.reading.tables import ods_markup, shown, xlsx_markup
from evenmatch.reading.tables.coding import columns_table
from evenmatch.reading.tables.contents import MOST_CELLS_IN_SHEET, check_limit
from evenmatch.reading.tables.sheet_view import Sheet, SheetView

if TYPE_CHECKING:
    import fastexcel
    import polars as pl

# How fastexcel words a date, a time and a duration alike.
_LIKE_A_TIME = r"^[-+]?\d{4,}-\d\d-\d\d \d\d:\d\d:\d\d"
_MILLISECONDS_IN_DAY = 86_400_000


def zipped_sheets(data: bytes, path: Path) -> list[Sheet]:
    import fastexcel

    package = ZipFile(io.BytesIO(data))
    rewritten, views = _checked(package, path)
    book, sheets = fastexcel.read_excel(_repacked(package, rewritten) if rewritten else data), []
    is_ods = ods_markup.CONTENT in package.namelist()
    counts_from_1904 = xlsx_markup.counts_from_1904(package)
    for name in book.sheet_names:
        sheet = book.load_sheet(name, header_row=None, skip_rows=0, dtypes="string")
        numbers = [column.absolute_index for column in sheet.selected_columns]
        columns = sheet.to_polars().get_columns() if numbers else []
        is_hidden = sheet.visible != "visible"
        del sheet  # it holds every cell
        if not is_ods:
            columns = _with_times(columns, book, name, counts_from_1904)
        filled = {n: c for n, c in zip(numbers, columns, strict=True) if c.null_count() < len(c)}
        make = partial(columns_table, list(filled.values()), list(filled))
        sheets.append(Sheet(name, is_hidden, make, views.get(name, SheetView())))
    return sheets


def _checked(package: ZipFile, path: Path) -> tuple[dict[str, bytes], dict[str, SheetView]]:
    """The files that fastexcel needs rewritten, and the view of each sheet.

    A few bytes can stand for billions of cells, so that is checked before any are made.
    """
    views: dict[str, SheetView] = {}
    rewritten, sheet_names = {}, xlsx_markup.sheet_names(package)
    for name in package.namelist():
        xml = original = package.read(name)
        if name == ods_markup.CONTENT:
            xml = ods_markup.readable(xml)
            cells, views = ods_markup.extent_and_views(xml)
            _check_extent(cells, path)
        if re.search(rb"sheetData(?<=[<:]sheetData)", xml):
            xml = xlsx_markup.readable(xml)
            _check_extent(xlsx_markup.extent(xml), path)
            views[sheet_names.get(name, name)] = xlsx_markup.view_of(xml)
        if xml != original:
            rewritten[name] = xml
    return rewritten, views


def _check_extent(cells: int, path: Path) -> None:
    remedy = "Delete any stray cell far below or to the right, or save it as CSV."
    check_limit(f"{path} has a sheet that spans", cells, "cells", MOST_CELLS_IN_SHEET, remedy)


def _repacked(package: ZipFile, rewritten: dict[str, bytes]) -> bytes:
    stream = io.BytesIO()
    with ZipFile(stream, "w") as copy:
        for name in dict.fromkeys(package.namelist()):
            copy.writestr(name, rewritten.get(name) or package.read(name))
    return stream.getvalue()


def _with_times(
    columns: list["pl.Series"], book: "fastexcel.ExcelReader", name: str, counts_from_1904: bool
) -> list["pl.Series"]:
    """Read again as durations, the times give their counts of days, and text like them none."""
    import polars as pl

    timed = [index for index, texts in enumerate(columns) if texts.str.contains(_LIKE_A_TIME).any()]
    if not timed:
        return columns
    sheet = book.load_sheet(name, header_row=None, skip_rows=0, dtypes="duration")
    durations, columns = sheet.to_polars(), columns.copy()
    for index in timed:
        days = durations.to_series(index).dt.total_milliseconds() / _MILLISECONDS_IN_DAY
        rows = days.is_not_null().arg_true()
        texts = [shown.time_text(count, counts_from_1904) for count in days.gather(rows)]
        columns[index] = columns[index].scatter(rows, pl.Series(texts, dtype=pl.String))
    return columns
