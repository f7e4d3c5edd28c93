"""Who must be together, and who apart: from a column beside the lists, or from a file."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from evenmatch.core.intake.parts import by_name, is_listing
from evenmatch.reading import headings
from evenmatch.reading.building import rule_headings
from evenmatch.reading.building.rules import wishes
from evenmatch.reading.building.rules.answers import Answers, answers_beside
from evenmatch.reading.building.rules.group_tables import GroupTable
from evenmatch.reading.building.rules.source import Known, RuleSource, all_as_text
from evenmatch.reading.building.rules.wishes import Group
from evenmatch.reading.scheme.keys import FromColumns, InFile


def _from_column(rule: str, source: FromColumns, known: Known) -> list[Any] | None:
    columns = answers_beside(source.column, rule, known)
    holds = source.holds or wishes.what_it_holds(columns, rule, known)
    known.report.settled[rule] = replace(source, holds=holds)
    return _named(_from_answers(rule, holds, columns, known), {}, known)


def _from_answers(rule: str, holds: str, columns: Sequence[Answers], known: Known) -> list[Group]:
    if holds == "labels":
        return wishes.by_label(columns, rule, known)
    return (wishes.by_either_word if rule == "apart" else wishes.by_returned_wishes)(columns, known)


def _from_file(rule: str, source: InFile, known: Known) -> list[Any] | None:
    found = GroupTable(rule, source, known)
    if not found.sheet.columns:
        return None
    holds = source.holds or found.what_it_holds()
    known.report.settled[rule] = replace(source, holds=holds)
    if holds == "groups":
        return _named(*found.groups(), known)
    columns = found.answers(holds)
    if holds == "names" and not rule_headings.mentions_wish(columns[0].heading):  # nobody's wish
        found.insist_on_names(columns)
    groups = _from_answers(rule, holds, columns, known)
    if holds == "labels" and not groups:
        raise found.sheet.refuse(
            f": no two people share a label under {found.sheet.shown([columns[0].column])}. Give "
            "each one their group's label; or if those are people, correct their names."
        )
    if (
        holds == "names"
        and rule == "together"
        and not (groups or source.holds)
        and any(c.cells.code.any() for c in columns)
    ):
        raise found.sheet.refuse(
            f": no wish under {found.sheet.shown([columns[0].column])} is returned. To keep those "
            "people together all the same, head the column 'Must be with'."
        )
    return _named(groups, found.least_of(groups, columns[0].persons), known)


def _named(groups: list[Group], least: dict[int, int], known: Known) -> list[Any] | None:
    """`least` is by group."""
    names = known.people.name_index.names
    found: dict[object, Any] = {}
    for at, group in enumerate(groups):
        people = [names[person] for person in group]
        entry = {"people": people, "least": least[at]} if at in least else people
        found.setdefault((frozenset(group), least.get(at)), entry)
    return list(found.values()) or None


def _as_text(groups: Any) -> Any:
    def group(given: Any) -> Any:
        if (keys := by_name(given)) is None:
            return all_as_text(given)
        return {key: all_as_text(v) if key == "people" else v for key, v in keys.items()}

    return list(map(group, groups)) if is_listing(groups) else groups


def _source(rule: str, sheet_words: tuple[str, ...], sheet: str) -> RuleSource:
    return RuleSource(
        rule,
        partial(_from_file, rule),
        partial(_from_column, rule),
        sheet_words,
        names_sheet=headings.fits(sheet),
        title=f"people to keep {rule}",
        as_text=_as_text,
        sample="Person 1,Person 2\nAna,Ben",
    )


_KEEP = r"((keep|kept|must be|stay|to keep) )?"
TOGETHER = _source(
    "together",
    ("together", "friend"),
    rf"{_KEEP}together|friends?(hips?)?( (groups|pairs|requests))?",
)
APART = _source(
    "apart", ("apart", "separat"), rf"{_KEEP}(apart|separated?)|separations|not together"
)
