"""Opens the files and sheets that a scheme names."""

from contextlib import suppress
from pathlib import Path

from evenmatch.core.errors import InputError, did_you_mean
from evenmatch.core.words import listing
from evenmatch.reading.building.framing import Frame, framed
from evenmatch.reading.building.skipping import Skip, SkippedRows
from evenmatch.reading.report import Report
from evenmatch.reading.scheme.keys import ANY, Block, File, Scheme, Source
from evenmatch.reading.scheme.values import Column
from evenmatch.reading.tables.cells import name_key, tidy
from evenmatch.reading.tables.loader import Loader, fits
from evenmatch.reading.tables.table import LongChoice, Table, Wanted

_PLAIN_KEYS = {*"file encoding header name pairs scale no unused unknown latest email".split()}


class Framer:
    """Frames every table of one market, and so knows which rows nothing reads."""

    def __init__(self, loader: Loader, report: Report) -> None:
        self._loader, self._report, self._skipped = loader, report, SkippedRows()

    def frame(self, table: Table, source: Source) -> Frame:
        skips: list[Skip] = []
        frame = framed(table, source, skips)
        self._skipped.add(frame.table, source.table, skips)
        self._report.notes += table.notes
        return frame

    def one_frame(self, source: Source) -> Frame:
        return self.frame(one_table(self._loader, source), source)

    def notes(self) -> list[str]:
        return list(self._skipped.notes())


def opened(
    loader: Loader, source: File, only: LongChoice | None = None
) -> list[tuple[Path, Table]]:
    """Several, if the name of the file or of the sheet has a * in it."""
    return [
        (path, table)
        for path in loader.matching(Path(source.file))
        for table in sheets_named(loader.tables(path, source.encoding, only), source.sheet)
    ]


def long_columns(scheme: Scheme, file: str) -> LongChoice | None:
    """If the scheme reads this file only as plain pairs, a large one need not be held whole."""
    readers = [_plain_columns(part) for part in scheme.files() if part.file == file]
    if not all(readers):
        return None

    def wanted(headings: dict[int, str]) -> Wanted | None:
        frame = Frame(Table.of_rows([list(headings.values())], file))
        with suppress(InputError):
            found = [frame.columns(named) for named in readers]
            names = {column for columns in found for column in columns[:2]}
            numbers = {columns[2] for columns in found}
            marks = {column for columns in found for column in columns[3:]} - names
            if len(names) == 2 and not (names | marks) & numbers:
                return Wanted((found[0][0], found[0][1]), tuple(sorted(numbers)), tuple(marks))
        return None

    return wanted


def _plain_columns(part: File) -> list[Column]:
    """Those of the name, the place, the number and any email, if the part needs nothing else."""
    if not isinstance(part, Block) or not (part.name and part.pairs and part.pairs.value):
        return []
    named = [*part.name, *part.pairs.place_parts, part.pairs.value]
    is_plain = (
        part.given().keys() <= _PLAIN_KEYS
        and part.header in (None, (1,))
        and part.scale in ("ranks", "scores")
    )
    return [*named, *filter(None, [part.email])] if is_plain and len(named) == 3 else []


def one_table(loader: Loader, source: File) -> Table:
    (_, table), *more = opened(loader, source)
    if more:
        raise InputError(f"{source.file} stands for several tables, where one is needed. Name one.")
    return table


def sheets_named(tables: list[Table], name: str | None) -> list[Table]:
    sheets = [table.sheet for table in tables]
    if name is None and len(tables) > 1:
        raise InputError(
            f"{tables[0].source.rpartition(', sheet ')[0]} has the sheets {listing(sheets)}. Say "
            'which in the scheme, with sheet = "...".'
        )
    if name is None or not sheets[0]:
        return tables
    key = name_key(tidy(name))
    found = [table for table in tables if name_key(tidy(table.sheet)) == key]
    if not found and ANY in name:
        found = [table for table in tables if fits(name_key(table.sheet), key)]
    if not found:
        raise InputError(
            f"There is no sheet {name!r}. Use one of {listing(sheets)}.{did_you_mean(name, sheets)}"
        )
    return found
