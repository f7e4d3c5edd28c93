"""Each person's kinds, from files and from columns beside the lists."""

from typing import Any

from evenmatch.reading import headings
from evenmatch.reading.building.rules.answers import Answers, answers_beside
from evenmatch.reading.building.rules.kind_meeting import HeldKinds, held_kinds, meet_kinds
from evenmatch.reading.building.rules.rule_tables import RuleTable
from evenmatch.reading.building.rules.source import Known, RuleSource
from evenmatch.reading.scheme.keys import InFile, sources_in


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
    others = headings.is_known, headings.is_comment, headings.is_given_name, headings.is_family_name
    columns = sheet.asked() or [
        column
        for column in sheet.columns
        if column not in owners and not any(test(sheet.heading(column)) for test in others)
    ]
    if not columns:
        raise sheet.refuse(" has no kinds. Add a column beside the names, such as 'Year'.")
    sheet.use([*owners, *columns])
    return sheet.answers(columns, sheet.persons(owners[0], names))


SOURCE = RuleSource(
    "kinds",
    _read,
    _read,
    sheet_words=("kind",),
    names_sheet=headings.fits("kinds"),
    finish=meet_kinds,
)
