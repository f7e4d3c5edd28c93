"""A rule's table of places, turned if they are across the top."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from evenmatch.core.names import Name
from evenmatch.reading import headings
from evenmatch.reading.building import rule_headings
from evenmatch.reading.building.rules.rule_tables import RuleTable, Test, names_place
from evenmatch.reading.building.rules.source import Known
from evenmatch.reading.building.schedule import Schedule
from evenmatch.reading.scheme.keys import InFile
from evenmatch.reading.tables.cells import number

#: As a place, it stands for all of them.
_EVERY = ("every",)


def place_table(source: InFile, known: Known, is_data: Test) -> RuleTable:
    table, is_place = known.table(source), names_place(known)
    below = table.without_titles([])
    across = [text for text in below.headings.values() if is_place(text)]
    down = map(below.texts.__getitem__, below.row_starts.code[1:].tolist())
    if len(across) > 1 and len(below.rows) and not any(map(is_place, down)):
        table = table.without_titles(known.report.notes).turned()
    return RuleTable.under_header(table, source, known, is_data, known.places.name_index.names)


class PlaceRows(NamedTuple):
    """A table of counts, each row of which is for a place or for all of them."""

    sheet: RuleTable
    #: None if every row is for all.
    of_places: int | None
    #: The other columns, or those that the scheme names.
    rest: list[int]

    @classmethod
    def of(cls, source: InFile, known: Known, is_count: Test) -> "PlaceRows | None":
        def is_place(text: str) -> bool:
            return bool(names_place(known)(text) or _says_all(text))

        has_places = any(
            is_place(text) for text in known.table(source).texts if not number(text) >= 0
        )
        sheet = place_table(source, known, is_place if has_places else is_count)
        if not sheet.columns:
            return None
        of_places, every = _of_places(sheet, is_place), sheet.table.columns
        if not sheet.table.headings:  # a column of blanks still has its position
            every = list(range(every[0], every[-1] + 1))
        return cls(sheet, of_places, [c for c in sheet.asked() or every if c != of_places])

    def places_beside(self, used: list[int]) -> list[Any]:
        """By row, a holder; or None, with a fault. The columns that are not `used` are noted."""
        sheet, column = self.sheet, self.of_places
        sheet.use(used if column is None else [*used, column])
        if column is None:
            return [_EVERY] * len(sheet.table.rows)
        is_place = names_place(sheet.known)
        return [
            _EVERY if _says_all(text) and not is_place(text) else sheet.place(text, at, column)
            for at, text in enumerate(sheet.texts(column))
        ]


def holders_by_place(known: Known) -> Iterator[tuple[Name, tuple[Any, ...]]]:
    """What a row may name that holds for each place, from the widest."""
    schedule = Schedule(known.rules)
    for place in schedule.final(known.places.name_index.submitted):
        yield place, (_EVERY, schedule.activity_of(place) or place, place)


def _says_all(text: str) -> bool:
    return text == "*" or rule_headings.says_all(text)


def _of_places(sheet: RuleTable, is_place: Test) -> int | None:
    headed = sheet.headed(_heads_places, sheet.columns)
    column = sheet.column_of(is_place)
    if column is not None and (sheet.table.words[column] or column == sheet.columns[0]):
        is_of_kinds = rule_headings.heads_kinds(sheet.heading(column))
        return None if is_of_kinds and not sheet.table.is_turned else column
    return headed[0] if headed else None


def _heads_places(text: str) -> bool:
    return headings.is_thing(text) or headings.plain(text) in ("place", "places")
