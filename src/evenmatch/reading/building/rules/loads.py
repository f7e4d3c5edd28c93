"""How many places each person takes, from a file or from a column beside the lists."""

import re
import unicodedata

import numpy as np

from evenmatch.core.arrays import Ints, pair_keys
from evenmatch.core.errors import InputError
from evenmatch.core.intake.parts import by_name, is_listing
from evenmatch.core.names import Name
from evenmatch.core.words import count, listing
from evenmatch.reading import headings
from evenmatch.reading.building.answers import refuse_errors
from evenmatch.reading.building.beside import column_of, columns_beside
from evenmatch.reading.building.rules.source import Known, RuleSource
from evenmatch.reading.directory import UNKNOWN
from evenmatch.reading.person_tables import person_table
from evenmatch.reading.report import MOST_ALIKE, first_of_each
from evenmatch.reading.scheme.keys import File, FromColumn
from evenmatch.reading.tables.cells import is_no_answer, whole_count
from evenmatch.reading.tables.table import Cells, Table

#: The least, and the most if there is a limit.
Load = tuple[int, int | None]
_AT_MOST = r"up to|at most|no more than|max(?:imum|imal)?\.?(?: of)?|<=|≤|bis(?: zu)?|jusqu.à|hasta"
_LOAD = re.compile(
    rf"(?:(?:{_AT_MOST}) ?|(?P<least>at least |min(?:imum)?\.? |>= ?|≥ ?)|(?P<exact>exactly )"
    r"|(?:between )?(?P<low>\d{1,9}) ?(?:[-\u2010-\u2014]|\.\.|to|or|and|bis|à|a) ?)?"
    r"(?P<number>\d{1,9})(?:[.,]0)?(?: (?P<unit>[^\W\d_]+(?:\(s\))?))?"
)
_NO_UNIT = re.compile(
    r"plus|more|less|fewer|hours?|hrs?|percent|jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
)
_REMEDY = "Write the most, as 3, or the least and the most, as 2 to 4."


def load_in(text: str) -> Load | None:
    """None if it is not clear.

    >>> [load_in(text) for text in ("3.0", "2-3", "up to 4", "4 papers", "5+")]
    [(0, 3), (2, 3), (0, 4), (0, 4), None]
    """
    found = _LOAD.fullmatch(unicodedata.normalize("NFKC", text).casefold())
    unit = (found and found["unit"]) or ""
    if not found or _NO_UNIT.fullmatch(unit) or headings.mentions_minimum(unit):
        return None
    number = int(found["number"])
    if found["least"]:
        return number, None
    least = number if found["exact"] else int(found["low"] or 0)
    return (least, number) if least <= number else None


def takes_several(known: Known) -> bool:
    """Whether anyone may. A value that is no load is left for the rule to refuse."""
    given = [known.rules.get("loads", known.usual_load)]
    if (each := by_name(given[0])) is not None:
        given = [*each.values(), *[known.usual_load] * (len(each) < len(known.people.name_index))]
    mosts = ([0, *load][-1] if is_listing(load) else load for load in given)
    return any(most not in (0, 1) for most in mosts)


def _is_blank(text: str) -> bool:
    """But "none" might mean 0."""
    return not text or (is_no_answer(text) and text.casefold() != "none")


def _take(table: Table, cells: Cells, persons: Ints, loads: dict[int, Load], known: Known) -> None:
    """Adds to `loads`. In a long table, someone's rows must agree, or be blank."""
    texts = {code: table.texts[code] for code in table.distinct_codes(cells)}
    by_code = {code: load_in(text) for code, text in texts.items() if not _is_blank(text)}
    unclear = cells.take(np.isin(cells.code, [code for code in by_code if not by_code[code]]))
    found = first_of_each(table, unclear)
    wordings = (
        f"{table.where(unclear, index)}: {table.text(unclear, index)!r} is not a load. "
        f"{_REMEDY}{more}"
        for index, more in found
    )
    known.faults.extend(wordings, len(found), most=MOST_ALIKE)
    firsts = np.unique(pair_keys(persons + 1, cells.code), return_index=True)[1]
    for index in np.sort(firsts).tolist():
        person, load = int(persons[index]), by_code.get(int(cells.code[index]))
        if load and person != UNKNOWN and loads.setdefault(person, load) != load:
            known.faults.add(
                f"{table.where(cells, index)}: {known.people.name_index.names[person]!r} has the "
                f"load {table.text(cells, index)!r} here, and another before. Make them the same."
            )


def _by_name(loads: dict[int, Load], source: str, known: Known) -> dict[Name, Load]:
    people = known.people.name_index
    if absent := [people.names[person] for person in people.rows.tolist() if person not in loads]:
        known.report.notes.append(
            f"{source} has no load for {listing(absent)}, so each takes at most "
            f"{count(known.usual_load, 'place')}."
        )
    return {people.names[person]: load for person, load in loads.items()}


def _from_column(source: FromColumn, known: Known) -> dict[Name, Load]:
    """Of several blocks, some may lack it."""
    if any(block.lists.block.lists_in == "columns" for block in known.blocks):
        raise InputError(
            f"{known.people.source} has the people across the top, so no column holds their "
            "loads. Give those in a file of their own."
        )
    having = [block for block in known.blocks if columns_beside(block.frame, [source.column])]
    loads: dict[int, Load] = {}
    for block in having or known.blocks:
        table, column = block.lists.table, column_of(block.frame, source.column)
        refuse_errors(table, [column])
        cells = table.at(block.names.row, column)
        _take(table, cells, known.people.find(table, block.names), loads, known)
    return _by_name(loads, table.source, known)


def _from_file(source: File, known: Known) -> dict[Name, Load]:
    notes, loads = known.report.notes, dict[int, Load]()
    found = person_table(known.table(source), known.people, known.faults, notes)
    table, texts = found.table, {column: found.heading(column) for column in found.columns}
    least = [column for column, text in texts.items() if headings.heads_least(text)][:1]
    others = found._replace(columns=[column for column in found.columns if column not in least])
    used = least
    if others.columns or not least:
        headed = [column for column in others.columns if headings.may_head_loads(texts[column])]
        plain = [column for column in headed if headings.plain(texts[column]) in ("load", "loads")]
        fitting = [column for column in others.columns if table.mostly(column, load_in)]
        used = [*least, most := others.only_column(fitting, plain or headed, "load")]
        _take(table, table.column(most), found.persons, loads, known)
    refuse_errors(table, used)
    if least:
        _take_least(table, table.column(least[0]), found.persons, loads, known)
    found.note_unread(used, notes)
    return _by_name(loads, table.source, known)


def _take_least(
    table: Table, cells: Cells, persons: Ints, loads: dict[int, Load], known: Known
) -> None:
    for index, person in enumerate(persons.tolist()):
        if _is_blank(text := table.text(cells, index)) or person == UNKNOWN:
            continue
        least, most = whole_count(text), loads.get(person, (0, known.usual_load))[1]
        if least is None:
            problem = f"{text!r} is not a least load. Use a whole number, 0 or more."
        elif most is not None and least > most:
            problem = (
                f"the least, {least}, is above the most, {most}. Give a most of {least} or more."
            )
        else:
            loads[person] = least, most
            continue
        known.faults.add(f"{table.where(cells, index)}: {problem}")


SOURCE = RuleSource(
    "loads",
    _from_file,
    _from_column,
    sheet_words=("load",),
    sample="Name,Load\nAna,2",
)
