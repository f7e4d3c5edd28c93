"""The kinds that each place is open to: beside its name, or ticked in a grid."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from evenmatch.core.names import Name
from evenmatch.reading import headings
from evenmatch.reading.building import rule_headings
from evenmatch.reading.building.rules.kind_meeting import Written
from evenmatch.reading.building.rules.listed import tick_in
from evenmatch.reading.building.rules.place_rows import place_table
from evenmatch.reading.building.rules.rule_tables import RuleTable, names_place
from evenmatch.reading.building.rules.source import Known, RuleSource
from evenmatch.reading.scheme.keys import InFile
from evenmatch.reading.tables.cells import is_no_answer, is_unlimited, whole_count


def _from_file(source: InFile, known: Known) -> dict[Name, list[Any]] | None:
    """A place may have several rows. One with no kinds is open to all."""
    sheet = place_table(source, known, names_place(known))
    if not sheet.columns:
        return None
    of_places = sheet.column_of(names_place(known)) or sheet.columns[0]
    places = [sheet.place(name, at, of_places) for at, name in enumerate(sheet.texts(of_places))]
    if ends := _ends_of_range(sheet):
        sheet.use([of_places, *ends])
        return {
            p: [r] for p, r in zip(places, _ranges(sheet, ends), strict=True) if p is not None and r
        } or None
    columns, is_grid = _columns(sheet, of_places)
    sheet.use([of_places, *columns])
    found: defaultdict[Any, list[Any]] = defaultdict(list)
    for column in columns:
        heading = sheet.heading(column)
        for index, (place, text) in enumerate(zip(places, sheet.texts(column), strict=True)):
            if not is_grid and text and not is_no_answer(text):
                found[place].append(Written.at(text, sheet.where(index, column), heading))
            elif is_grid and (tick := tick_in(text)) is None:
                known.faults.add(
                    f"{sheet.where(index, column)}: {text!r} is not clear. Write yes or no."
                )
            elif is_grid and text and not is_no_answer(text):
                found[place] += [Written.at(heading, sheet.where(index, column))] * bool(tick)
    if is_grid:
        known.report.notes.append(
            f"{sheet.table.source}: a blank is a no, but a place with only blanks is open to all."
        )
    return {
        place: kinds
        for place, kinds in found.items()
        if place is not None and not any(map(rule_headings.says_all, kinds))
    } or None


def _ends_of_range(sheet: RuleTable) -> dict[int, tuple[int, str]]:
    """By column, as for "Min year" and "Max year": its side, and what it bounds."""
    columns = sheet.asked() or sheet.table.columns
    ends = {c: bound for c in columns if (bound := rule_headings.year_bounded(sheet.heading(c)))}
    is_one_range = len({*ends.values()}) == len(ends) and len({w for _, w in ends.values()}) == 1
    return ends if is_one_range and not sheet.headed(rule_headings.heads_open_to, columns) else {}


def _ranges(sheet: RuleTable, ends: dict[int, tuple[int, str]]) -> Iterator[Written | None]:
    for index, texts in enumerate(zip(*map(sheet.texts, ends), strict=True)):
        given = {}
        for (column, (side, word)), text in zip(ends.items(), texts, strict=True):
            if text and (number := whole_count(text)) is not None:
                given[side], where = number, sheet.where(index, column)
                written = f"{word} {given.get(0, 0)}" + (f"-{given[1]}" if 1 in given else "+")
            elif text and not (is_no_answer(text) or is_unlimited(text)):
                problem = f"{text!r} is not a whole number. Give one, or a blank for no bound."
                sheet.known.faults.add(f"{sheet.where(index, column)}: {problem}")
        yield Written.at(written, where) if given else None


def _columns(sheet: RuleTable, of_places: int) -> tuple[list[int], bool]:
    """And whether they are a grid."""
    others = (
        headings.is_capacity, headings.is_comment, headings.is_supervisor, rule_headings.bound_in,
        rule_headings.heads_closing, rule_headings.heads_running,
    )  # fmt: skip
    rest = [
        column
        for column in sheet.table.columns
        if column != of_places and not any(test(sheet.heading(column)) for test in others)
    ]
    asked, filled = sheet.asked(), [column for column in rest if sheet.table.filled[column]]

    def is_ticked(column: int) -> bool:
        is_answer = sheet.table.mostly(column, lambda text: tick_in(text) is not None)
        heading = sheet.heading(column)
        is_worded = _heads_kinds(heading) or rule_headings.heads_open_to(heading)
        return is_answer and bool(heading) and not is_worded

    ticked = list(filter(is_ticked, asked or filled))
    if asked:
        return asked, ticked == asked
    worded = [column for column in rest if column not in ticked]
    found = sheet.headed(rule_headings.heads_open_to, worded) or sheet.headed(_heads_kinds, worded)
    if not found and ticked:
        return ticked, True
    found = [c for c in found or filled if not headings.mentions_refusal(sheet.heading(c))]
    # Several questions would have to hold at once, which a list of kinds cannot say.
    if len({rule_headings.stem(sheet.heading(column)) for column in found} - {""}) > 1 or not found:
        raise sheet.refuse(
            " has no one column that clearly says whom each place is open to. Head it 'Open to'."
        )
    return [c for c in filled if c in found or (c > found[0] and not sheet.heading(c))], False


def _heads_kinds(text: str) -> bool:
    return rule_headings.heads_years(text) or headings.plain(text) in ("kind", "kinds", "gender")


SOURCE = RuleSource(
    "open_to",
    _from_file,
    sheet_words=("open",),
    names_sheet=headings.fits(r"open ?(to|for)"),
    shares_sheet=True,
    title="kinds that each place is open to",
    sample="Place,Open to\nRobots,junior",
)
