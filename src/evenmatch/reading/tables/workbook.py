"""The tables in .xlsx, .xls and .ods files."""

import io
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from zipfile import ZipFile

from evenmatch.core.errors import InputError
from evenmatch.reading.tables.contents import MOST_UNPACKED_BYTES, ZIP_START, check_limit
from evenmatch.reading.tables.frames import refusing_damage
from evenmatch.reading.tables.old_workbook import old_sheets
from evenmatch.reading.tables.sheet_view import as_seen
from evenmatch.reading.tables.table import EmptyTableError, Table
from evenmatch.reading.tables.zipped_workbook import zipped_sheets
from evenmatch.runtime.forks import require_polars


def workbook_tables(data: bytes, path: Path, notes: list[str]) -> list[Table]:
    tables = []
    if data.startswith(ZIP_START):
        require_polars()
    with refusing_damage(path, "a workbook"):
        if data.startswith(ZIP_START):
            size = sum(member.file_size for member in ZipFile(io.BytesIO(data)).infolist())
            check_limit(f"{path} unpacks to", size, "bytes", MOST_UNPACKED_BYTES, "Save it as CSV.")
            sheets = zipped_sheets(data, path)
        else:
            sheets = old_sheets(data, path, notes)
        for name, is_hidden, make, view in sheets:
            with suppress(EmptyTableError):
                table = make(f"{path}, sheet {name!r}" if len(sheets) > 1 else str(path))
                if is_hidden:
                    notes.append(f"{table.source}: ignored, as it is hidden.")
                else:
                    tables.append(replace(as_seen(table, view), sheet=name))
    if not tables:
        raise InputError(f"{path} is empty. It needs a header, and a row for each name.")
    return tables
