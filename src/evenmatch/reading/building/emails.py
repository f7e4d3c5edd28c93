"""Where to write to each person."""

from collections.abc import Iterable, Sequence

from evenmatch.core.frozen_dict import FrozenDict
from evenmatch.core.names import Name, NameIndex
from evenmatch.reading import headings
from evenmatch.reading.building.blocks import ReadBlock
from evenmatch.reading.tables.cells import name_key
from evenmatch.reading.tables.table import Cells, Table

# A letter that went to one of these would tell them another's outcome.
_is_anothers = headings.has(
    r"(friend|partner|buddy|buddie|teammate|team mate|roommate|room mate|classmate|referee)s?"
    r"|their|with|apart|together|freund\w*|amie?s?|amig[oa]s?"
)


def emails_in(blocks: Sequence[ReadBlock]) -> dict[str, str]:
    """By the key of each name, from the rows that count."""
    found: dict[str, str] = {}
    for read in blocks:
        table, block = read.lists.table, read.lists.block
        if table.whole or block.lists_in == "columns":
            continue
        named = read.frame.columns([block.email, *(block.id or ()), *(block.name or ())])
        unused = read.frame.columns(block.unused)
        headed = [column for column in headed_as_emails(table) if column not in unused]
        found = emails_beside(table, read.names, [*named, *headed]) | found
    return found


def headed_as_emails(table: Table) -> list[int]:
    return [column for column, text in table.headings.items() if headings.is_email(text)]


def emails_beside(table: Table, names: Cells, columns: Iterable[int]) -> dict[str, str]:
    """By the key of each name, from the first of these columns that holds their own."""
    for column in columns:
        heading, texts = table.headings.get(column, ""), table.texts
        if "@" not in heading and (_is_anothers(heading) or headings.is_supervisor(heading)):
            continue
        if headings.is_email(heading) or table.mostly(column, _has_address):
            codes = zip(names.code.tolist(), table.at(names.row, column).code.tolist(), strict=True)
            if found := {texts.name_keys[n]: texts[e] for n, e in codes if _has_address(texts[e])}:
                return found
    return {}


def by_person(emails: dict[str, str], people: NameIndex) -> FrozenDict[Name, str]:
    keyed = ((name, name_key(str(name))) for name in (people.submitted if emails else ()))
    return FrozenDict((name, emails[key]) for name, key in keyed if key in emails)


def _has_address(text: str) -> bool:
    """A cell may hold two, or one with a name before it."""
    return "@" in text[1:-1]
