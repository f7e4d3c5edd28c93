"""Columns that nothing reads, and people who list nothing. Neither goes unannounced."""

from collections import defaultdict
from collections.abc import Sequence
from functools import partial

import numpy as np

from evenmatch.core.errors import Faults
from evenmatch.core.words import count, listing
from evenmatch.reading.building.blocks import ReadBlock
from evenmatch.reading.building.framing import Frame
from evenmatch.reading.building.sides import Side, source_of
from evenmatch.reading.report import MOST_ALIKE, Report, first_of_each
from evenmatch.reading.tables.cells import name_key, name_keys

_MOST_STRAYS = 3


def account_for_columns(blocks: Sequence[ReadBlock], report: Report) -> None:
    by_table = defaultdict(list)
    for block in blocks:
        table = block.frame.table
        by_table[table.source, table.is_turned, int(table.cells.row[0])].append(block)
    for readers in by_table.values():
        used = {column for block in readers for column in block.lists.used}
        filled = {c for b in readers for c in np.flatnonzero(b.frame.table.filled).tolist()}
        if not (unused := sorted(filled - used)):
            continue
        report.note_unused(readers[0].frame.table, unused, partial(_in_words, readers[0].frame))
        meant = {c for block in readers for c in block.frame.columns(block.lists.block.unused)}
        suspects = [c for c in unused if c not in meant and c > min(used, default=0)]
        _blame_strays(readers[0], suspects, report.faults)


def _in_words(frame: Frame, columns: list[int]) -> str:
    word = ("row" if frame.table.is_turned else "column") + "s" * (len(columns) > 1)
    return f"the {word} {listing(columns, MOST_ALIKE, frame.shown)}"


def _blame_strays(block: ReadBlock, columns: list[int], faults: Faults) -> None:
    """A choice under no heading, or what a comma in a name has pushed past the last one."""
    table, lists = block.frame.table, block.lists
    headless = [column for column in columns if column not in table.headings]
    if not (table.headings and headless):
        return
    cells = table.within(headless)
    chosen = {name_key(lists.table.texts[c]) for c in lists.table.distinct_codes(lists.targets)}
    codes = [code for code in table.distinct_codes(cells) if name_key(table.texts[code]) in chosen]
    is_choice = np.isin(cells.code, codes) & np.isin(cells.column - 1, list(lists.used))
    is_pushed = (cells.column == table.header.column[-1] + 1) & (not table.sheet)
    strays = cells.take(is_choice | is_pushed)
    found = first_of_each(table, strays)
    wordings = (
        f"{table.where(strays, index)}: {table.text(strays, index)!r} is under no heading. Head "
        "the column, or put quotation marks round a name that has a comma. To leave it out, give "
        f"--unused {strays.column[index] + 1}.{more}"
        for index, more in found
    )
    faults.extend(wordings, len(found), most=_MOST_STRAYS)


def note_empty_lists(side: Side, report: Report) -> None:
    """A stray line, such as a footer, reads as someone who chose nothing."""
    silent = _owners(side, have_lists=False)
    if silent and len(side) > 1:  # they may have a list in another block
        others = _owners(side, have_lists=True)
        silent = {key: name for key, name in silent.items() if key not in others}
    if silent:
        people = f"{count(len(silent), 'person', 'people')}: " if len(silent) > 1 else ""
        names = listing(list(silent.values()))
        report.notes.append(f"{source_of(side)} has no choices for {people}{names}.")


def _owners(side: Side, have_lists: bool) -> dict[str, str]:
    """By key."""
    found: dict[str, str] = {}
    for stated in side:
        codes = stated.owners.code[stated.has_list == have_lists]
        names = list(filter(None, stated.table.texts.at(codes)))
        found.update(zip(name_keys(names), names, strict=True))
    return found
