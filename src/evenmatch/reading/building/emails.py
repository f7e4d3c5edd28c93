"""Where to write to each person. A blank is better than somebody else's address."""

from collections.abc import Iterable, Sequence

from evenmatch.core.frozen_dict import FrozenDict
from evenmatch.core.names import Name, NameIndex
from evenmatch.reading import headings
from evenmatch.reading.building.blocks import ReadBlock
from evenmatch.reading.tables.cells import name_key
from evenmatch.reading.tables.table import BLANK, Cells, Table

_is_anothers = headings.has(
    r"(friend|partner|buddy|buddie|(team|room|class) ?mate|referee|mentor|supervisor|lecturer"
    r"|advis[eo]r|tutor|teacher|manager|amie?|amig[oa])s?|(freund|betreuer|lehr(er|kraft))\w*"
    r"|their|apart|together|(work|share|be|pair|paired|placed) with"
)
_CELLS_TO_SAMPLE, _TEXTS_TO_SAMPLE = 100_000, 200
#: On average. Parents answer for several children, but a tutor's address stands beside a class.
_MOST_SHARING = 4


def emails_in(blocks: Sequence[ReadBlock]) -> dict[str, str]:
    """By the key of each name, from the rows that count."""
    found: dict[str, str] = {}
    for read in blocks:
        table, block, frame = read.lists.table, read.lists.block, read.frame
        if table.whole or block.lists_in == "columns":
            continue
        identity = frame.columns([*(block.id or ()), *(block.name or ())])
        headed = [column for column, text in table.headings.items() if headings.is_email(text)]
        unused = frame.columns(block.unused) if headed else []
        columns = [*frame.columns([block.email]), *identity, *sorted({*headed} - {*unused})]
        found = _beside(table, read.names, identity, columns) | found
    return found


def emails_in_roster(table: Table, names: Cells) -> dict[str, str]:
    """Its header, if it has one, is the row above the first name."""
    if not len(names.row):
        return {}
    above = table.cells.row[table.cells.row < names.row[0]]
    table = table.only(table.cells.row >= above[-1]) if len(above) else table.under_empty_header()
    return _beside(table, names, [int(names.column[0])], table.columns)


def by_person(emails: dict[str, str], people: NameIndex) -> FrozenDict[Name, str]:
    keyed = ((name, name_key(str(name))) for name in (people.submitted if emails else ()))
    return FrozenDict((name, emails[key]) for name, key in keyed if key in emails)


def _beside(
    table: Table, names: Cells, identity: list[int], columns: Iterable[int]
) -> dict[str, str]:
    """From the first of these columns that holds their own."""
    # Beside "Teacher's name", "Teacher's email" is their own.
    own_words = {word for c in identity for word in _words(table, c)}
    for column in columns:
        heading = " ".join(word for word in _words(table, column) if word not in own_words)
        if _is_anothers(heading) or not _may_hold_addresses(table, column):
            continue
        texts, codes = table.texts, table.at(names.row, column).code
        each = zip(names.code[codes != BLANK].tolist(), codes[codes != BLANK].tolist(), strict=True)
        found = {texts.name_keys[name]: texts[code] for name, code in each}
        emails = {key: text for key, text in found.items() if _has_address(text)}
        if 2 * len(emails) > len(found) and len(emails) <= _MOST_SHARING * len({*emails.values()}):
            return emails
    return {}


def _words(table: Table, column: int) -> list[str]:
    return headings.plain(table.headings.get(column, "")).split()


def _may_hold_addresses(table: Table, column: int) -> bool:
    """It looks only at the first cells, so that a large file without any costs nothing."""
    first = table.cells.take(slice(_CELLS_TO_SAMPLE))
    codes = first.code[first.column == column][:_TEXTS_TO_SAMPLE].tolist()
    return any(_has_address(table.texts[code]) for code in codes)


def _has_address(text: str) -> bool:
    """A cell may hold two, or one with a name before it."""
    return "@" in text[1:-1]
