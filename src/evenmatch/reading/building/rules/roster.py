"""A file that names everyone, including those who never answered."""

import numpy as np

from evenmatch.core.errors import did_you_mean
from evenmatch.core.words import count, listing
from evenmatch.reading import headings
from evenmatch.reading.building.emails import emails_in_roster
from evenmatch.reading.building.rules.source import Known, RuleSource, lists_as_text
from evenmatch.reading.directory import UNKNOWN, Directory
from evenmatch.reading.scheme.keys import File
from evenmatch.reading.tables.table import Cells, Table

_MOST_HINTS = 10


def _from_file(source: File, known: Known) -> list[str]:
    table, answered, notes = known.table(source), known.people, known.report.notes
    cells = _names(table, answered)
    everyone = Directory.of(table, cells)
    everyone.find_once(table, cells, known.faults)
    known.report.emails.append(emails_in_roster(table, cells))
    if absent := everyone.not_in(answered):
        never = count(len(absent), "person", "people")
        notes.append(f"{table.source} adds {never} who gave no answer: {listing(absent)}.")
    # A misspelling would make two people of one.
    strangers = answered.not_in(everyone)
    notes += [
        f"{name!r} is in {answered.source}, but not in {table.source}.{did_you_mean(name, absent)}"
        for name in strangers[:_MOST_HINTS]
    ]
    if len(strangers) > _MOST_HINTS:
        notes.append(f"So are {len(strangers) - _MOST_HINTS:,} more.")
    return [str(answered.spelling(str(name))) for name in everyone.name_index.submitted]


def _names(table: Table, answered: Directory) -> Cells:
    """The column with the most of those who answered, from below any header."""
    known = table.cells.take(answered.find(table, table.cells) != UNKNOWN)
    if len(known.row):
        column = int(np.bincount(known.column).argmax())
    else:
        column = max(table.columns, key=lambda column: _like_names(table, column))
    cells = table.cells.take(table.cells.column == column)
    # A header stands above the first known name, or with none, at the top.
    end = known.row[known.column == column][0] if len(known.row) else cells.row[0] + 1
    above = table.cells.take(table.cells.row < end)
    headers = [r for r, _, code in zip(*above, strict=True) if headings.is_known(table.texts[code])]
    return cells.take(cells.row > max(headers, default=-1))


def _like_names(table: Table, column: int) -> tuple[bool, bool]:
    heading = table.headings.get(column, "")
    return headings.is_plain_name(heading) or headings.is_person(heading), table.words[column] > 0


SOURCE = RuleSource(
    "roster",
    _from_file,
    sheet_words=("roster",),
    claims="roster",
    as_text=lists_as_text,
    sample="Name\nAna\nBen",
)
