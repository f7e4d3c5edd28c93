"""The rules that are a list of names: who has withdrawn, and which places may close."""

import re
from collections.abc import Iterator
from typing import Any

from evenmatch.core.intake.parts import is_listing
from evenmatch.core.names import Name
from evenmatch.reading import headings
from evenmatch.reading.building import rule_headings
from evenmatch.reading.building.rules.rule_tables import RuleTable, Test, names_place, names_someone
from evenmatch.reading.building.rules.source import Known, RuleSource, all_as_text
from evenmatch.reading.directory import UNKNOWN
from evenmatch.reading.scheme.keys import InFile
from evenmatch.reading.tables.cells import is_no_answer, is_tick, number

_DATE = re.compile(r"\d{1,4}[./-]\d\d?[./-]\d|\d\d? [A-Z][a-z]{2}")
_heads_status = headings.fits(r"(\w+ )?status")
_heads_staying = headings.fits(r"active|attending|coming|enrolled|taking part")


def tick_in(text: str) -> bool | None:
    """As `is_tick`, where 1 and 0 can mean nothing else, and a blank is a no."""
    if not text or is_no_answer(text):
        return False
    return {0.0: False, 1.0: True}.get(number(text), is_tick(text))


def _ticked(sheet: RuleTable, yes: Test, no: Test, word: str) -> tuple[list[int], list[bool]]:
    """The column that says which rows are meant, if there is one; and by row, whether it is."""
    table, faults = sheet.table, sheet.known.faults
    beside = table.columns if table.columns[1:] else []
    found = sheet.asked() or sheet.headed(yes, beside) or sheet.headed(no, beside)
    if not (
        found := [
            c
            for c in found
            if not sheet.hits(c, _is_name(sheet.known))[0] or sheet.all_are(c, _is_answer)
        ]
    ):
        ticked = (c for c in beside if table.filled[c] and sheet.all_are(c, _is_answer))
        if unclear := [c for c in ticked if table.words[c] or "0" in sheet.texts(c)]:
            raise sheet.refuse(
                f": it is not clear what a yes under {sheet.shown(unclear)} means. Head the column "
                f"{word!r}, or list only those that are meant."
            )
        return [], [True] * len(table.rows)
    column, ticks = found[0], []
    is_reversed = bool(no(sheet.heading(column)))
    for index, text in enumerate(sheet.texts(column)):
        # Under "Withdrawn", a date says when.
        if (tick := bool(_DATE.match(text)) or tick_in(text)) is None:
            faults.add(f"{sheet.where(index, column)}: {text!r} is not clear. Write yes or no.")
        ticks.append(bool(tick) != is_reversed)
    return [column], ticks


def _is_name(known: Known) -> Test:
    return lambda text: names_place(known)(text) or names_someone(known)(text)


def _is_answer(text: str) -> bool:
    return tick_in(text) is not None


def _may_close(source: InFile, known: Known) -> list[Name] | None:
    places, test = known.places.name_index.names, names_place(known)
    sheet = RuleTable.under_header(known.table(source), source, known, test, places)
    if not sheet.columns:
        return None
    yes, no = rule_headings.heads_closing, rule_headings.heads_running
    used, ticks = _ticked(sheet, yes, no, "May close")
    if not used and known.cells and known.cells.table.source == sheet.table.source:
        raise sheet.refuse(" does not say which places may close. Add a column 'May close'.")
    column = sheet.column_of(test) or sheet.columns[0]
    columns = [column] if sheet.table.headings or used else _with_names(sheet, test)
    sheet.use([*columns, *used])
    found = (sheet.place(name, index, c) for name, index, c in _names(sheet, columns, ticks, test))
    return [place for place in dict.fromkeys(found) if place is not None] or None


def _with_names(sheet: RuleTable, test: Test) -> list[int]:
    """In a single row, every cell is a name."""
    found = [column for column in sheet.columns if sheet.hits(column, test)[0]]
    is_row = len(sheet.table.rows) == 1 and not sheet.table.headings and found[1:]
    return sheet.columns if is_row else found or sheet.columns[:1]


def _names(
    sheet: RuleTable, columns: list[int], ticks: list[bool], test: Test
) -> Iterator[tuple[str, int, int]]:
    """Each with its row and its column. A cell may hold several."""
    for column in columns:
        for index, text in enumerate(sheet.texts(column)):
            parts = (
                [text]
                if test(text)
                else re.split(r"[;\n]" if re.search(r"[;\n]", text) else ",", text)
            )
            yield from ((p.strip(), index, column) for p in parts if p.strip() and ticks[index])


def _withdrawn(source: InFile, known: Known) -> list[Any] | None:
    is_person, is_place = known.written.in_full, names_place(known)

    def is_name(text: str) -> bool:
        return bool(is_place(text) or is_person(text))

    everyone = [*known.people.name_index.names, *known.places.name_index.names]
    sheet = RuleTable.under_header(known.table(source), source, known, _is_name(known), everyone)
    if not sheet.columns:
        return None
    if used := sheet.headed(_heads_status, sheet.asked() or sheet.columns)[:1]:
        ticks = list(map(rule_headings.says_withdrawn, sheet.texts(used[0])))
    else:
        used, ticks = _ticked(sheet, rule_headings.says_withdrawn, _heads_staying, "Withdrawn")
    columns, names = sheet.owners()
    if columns[1:]:
        cells = [(name, index, columns[0]) for index, name in enumerate(names) if ticks[index]]
    else:
        columns = _columns_of_leavers(sheet, columns[0], is_name, used)
        cells = list(_names(sheet, columns, ticks, is_name))
    sheet.use([*columns, *used])
    found = [
        name for name in dict.fromkeys(_sided(sheet, *cell) for cell in cells) if name is not None
    ]
    known.report.notes += [f"{sheet.table.source} withdraws nobody."] * (not cells)
    return found or None


def _columns_of_leavers(sheet: RuleTable, owners: int, test: Test, used: list[int]) -> list[int]:
    """A place beside someone's name may be only where they were."""
    found = [column for column in _with_names(sheet, test) if column not in used]
    is_place, has_people = (
        names_place(sheet.known),
        sheet.hits(owners, sheet.known.written.in_full)[0],
    )
    places = [column for column in found if column != owners and sheet.hits(column, is_place)[0]]
    if not sheet.table.headings and (len(sheet.table.rows) == 1 or not places):
        return found
    if owners not in found or not has_people:
        return found[:1]
    if places and not used:
        raise sheet.refuse(
            f": the places under {sheet.shown(places)} may have withdrawn, or be only where those "
            "people were. Put all who have withdrawn in one column, and delete the other."
        )
    return [owners]


def _sided(sheet: RuleTable, name: str, index: int, column: int) -> Any:
    """A name that is on both sides comes with the side that its heading gives."""
    known, heading = sheet.known, sheet.heading(column)
    people, places = known.people, known.places
    is_place, is_person = names_place(known)(name), bool(known.written.in_full(name))
    if is_place and is_person:
        is_place, is_person = headings.is_place(heading), headings.is_person(heading)
        if is_place == is_person:
            known.faults.add(
                f"{sheet.where(index, column)}: {name!r} is both a person and a place. Head the "
                "column 'Person' or 'Place'."
            )
            return None
    elif not is_person and not known.faults.hint(name, people.name_index.names):
        is_place = is_place or bool(known.faults.hint(name, places.name_index.names))
    if is_place:
        place = sheet.place(name, index, column)
        return ("right", place) if people.number_of(name) != UNKNOWN else place
    if (person := sheet.person(name, index, column)) == UNKNOWN:
        return None
    own = people.name_index.names[person]
    return ("left", own) if places.number_of(str(own)) != UNKNOWN else own


def _withdrawn_as_text(names: Any) -> Any:
    """TOML has no tuples."""
    each = all_as_text(names) if is_listing(names) else None
    return names if each is None else [tuple(n) if isinstance(n, list) else n for n in each]


MAY_CLOSE = RuleSource(
    "may_close",
    _may_close,
    sheet_words=("close", "optional"),
    names_sheet=headings.fits(r"(places that )?(may|can) close"),
    shares_sheet=True,
    title="places that may close",
    as_text=all_as_text,
    sample="Place\nMaps",
)
WITHDRAWN = RuleSource(
    "withdrawn",
    _withdrawn,
    sheet_words=("withdr",),
    names_sheet=headings.fits(r"withdraw(n|als?)( \w+)?|drop(ped)? ?outs?"),
    title="names of those withdrawn",
    as_text=_withdrawn_as_text,
    sample="Name\nBen",
)
