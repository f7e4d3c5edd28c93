"""Each person's kinds, from files and from columns beside the lists."""

from typing import Any

from evenmatch.reading import headings
from evenmatch.reading.building.rule_headings import is_no_kind
from evenmatch.reading.building.rules.answers import Answers, answers_beside
from evenmatch.reading.building.rules.kind_meeting import HeldKinds, held_kinds
from evenmatch.reading.building.rules.rule_tables import RuleTable
from evenmatch.reading.building.rules.source import Known, RuleSource
from evenmatch.reading.scheme.keys import InFile, sources_in

_MANY = 50


def _read(given: Any, known: Known) -> HeldKinds | None:
    columns = []
    for source in sources_in(given):
        if isinstance(source, InFile):
            columns += _in_file(source, known)
        else:
            columns += answers_beside(source.column, "kinds", known)
    return held_kinds(columns, known)


def _in_file(source: InFile, known: Known) -> list[Answers]:
    """Someone may have several rows."""
    sheet = RuleTable.of_people(source, known)
    if not sheet.columns:
        return []
    owners, names = sheet.owners()
    columns = sheet.asked() or [
        column
        for column in sheet.columns
        if column not in owners and _may_hold_kinds(sheet, column)
    ]
    if not columns:
        raise sheet.refuse(
            " has no kinds. Give each person a row, with their kinds beside the name."
        )
    sheet.use([*owners, *columns])
    return sheet.answers(columns, sheet.persons(owners[0], names))


def _may_hold_kinds(sheet: RuleTable, column: int) -> bool:
    """Not other people's names, nor what differs for everyone, as an address does."""
    table = sheet.table
    is_unique = table.distinct(column) == table.filled[column] > _MANY
    has_names = table.words[column] and table.mostly(column, sheet.known.written.in_full)
    return not (is_no_kind(sheet.heading(column)) or has_names or (is_unique and table.columns[2:]))


SOURCE = RuleSource(
    "kinds",
    _read,
    _read,
    sheet_words=("kind",),
    names_sheet=headings.fits("kinds"),
    sample="Name,Level\nAna,junior",
)
