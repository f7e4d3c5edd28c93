"""A table with people down, places across, and yes or no in the cells."""

import numpy as np

from evenmatch.core.names import Name
from evenmatch.core.words import count
from evenmatch.reading.building.rules.source import Known, RuleSource
from evenmatch.reading.directory import UNKNOWN, Directory
from evenmatch.reading.report import Report
from evenmatch.reading.scheme.keys import File
from evenmatch.reading.tables.table import Table

_NO, _YES = ("0", "no", "n", "false", "f"), ("1", "yes", "y", "true", "t", "x")


def _add_to_forbidden(source: File, known: Known) -> None:
    table = known.table(source)
    if not len(known.faults):
        barred = _ineligible_pairs(table, known.people, known.places, known.report)
        known.rules["forbidden"] = [*known.rules.get("forbidden", ()), *barred]


def _ineligible_pairs(
    table: Table, people: Directory, places: Directory, report: Report
) -> list[tuple[Name, Name]]:
    table, faults = table.without_titles(report.notes), report.faults
    down = table.column(table.columns[0])
    across = table.header.take(table.header.column > table.columns[0])
    cells = table.within(across.column.tolist())
    person_of = people.find_once(table, down, faults)[np.searchsorted(down.row, cells.row)]
    place_of = places.find_once(table, across, faults)[np.searchsorted(across.column, cells.column)]
    barred = []
    for index, (person, place) in enumerate(zip(person_of, place_of, strict=True)):
        text = table.text(cells, index).casefold()
        if text not in (*_NO, *_YES):
            faults.add(f"{table.where(cells, index)}: {text!r} is not clear. Write yes or no.")
        elif text in _NO and UNKNOWN not in (person, place):
            barred.append((people.name_index.names[person], places.name_index.names[place]))
    report.notes.append(f"{table.source} forbids {count(len(barred), 'pair')}. A blank allows one.")
    return barred


SOURCE = RuleSource(
    "eligible",
    _add_to_forbidden,
    sheet_words=("eligib",),
    claims="eligib",
    title="eligibility",
    sample="Name,Robots,Maps\nAna,no,yes",
)
