"""Someone's several places along a row: in several columns, or in one cell."""

import numpy as np

from evenmatch.reading import headings
from evenmatch.reading.directory import UNKNOWN, Directory
from evenmatch.reading.ordinals import heads_a_choice
from evenmatch.reading.tables.table import BLANK, Cells, Table
from evenmatch.rules.periods import in_period


def place_columns(table: Table, of_people: int, places: Directory) -> list[int]:
    """Those that mostly hold places. Where places are numbered, a rank would pass for one."""

    def holds_places(column: int) -> bool:
        heading = table.headings.get(column, "")
        tests = headings.mentions_order, headings.mentions_score, headings.is_attribute
        is_number = not table.words[column] and any(test(heading) for test in tests)
        if is_number or (heads_a_choice(heading) and column > of_people + 1):
            return False
        named, cells = places_in(table, table.within([column]), places)
        known = np.count_nonzero(places.find(named, cells) != UNKNOWN)
        is_unheaded = not heading and table.words[column] > 0
        return bool(2 * known >= len(cells.row) or is_unheaded or (known and table.words[column]))

    columns = [column for column in table.columns if column != of_people]
    found = list(filter(holds_places, columns))
    # Under "Place 2", a name that is not known is a slip, and no remark.
    alike = {_stem(table, column) for column in found} - {""}
    return [
        c for c in columns if c in found or _stem(table, c) in alike or _is_period(table, c, places)
    ]


def _stem(table: Table, column: int) -> str:
    return table.headings.get(column, "").rstrip("0123456789")


def _is_period(table: Table, column: int, places: Directory) -> bool:
    ending = in_period("", table.headings.get(column, "")).casefold()
    return any(str(name).casefold().endswith(ending) for name in places.name_index.names)


def places_in(table: Table, cells: Cells, places: Directory) -> tuple[Table, Cells]:
    """A cell for each name in these, which are of one column.

    Under the heading "am", Archery is the place "Archery (am)", if there is one.
    """
    if len(cells.row) == 0:
        return table, cells
    heading = table.headings.get(int(cells.column[0]), "")

    def is_place(text: str) -> bool:
        return places.number_of(text) != UNKNOWN

    def names(code: int) -> list[str]:
        text = table.texts[code]
        ways = [[text], table.texts.lines.get(code, [])]
        ways += [[part.strip() for part in text.split(mark) if part.strip()] for mark in ";|,"]
        for way in ways:
            way = [timed if is_place(timed := in_period(t, heading)) else t for t in way]
            if any(map(is_place, way)):
                return way
        return [text]

    by_code = {code: names(code) for code in table.distinct_codes(cells) if code != BLANK}
    found = [by_code.get(code, []) for code in cells.code.tolist()]
    table, codes = table.with_texts([name for row in found for name in row])
    return table, cells.take(np.repeat(np.arange(len(found)), [*map(len, found)])).with_codes(codes)
