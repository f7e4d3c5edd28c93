"""Whose each row is."""

import numpy as np

from evenmatch.reading.building.framing import Frame
from evenmatch.reading.report import Report
from evenmatch.reading.scheme.keys import Block
from evenmatch.reading.tables.table import Cells, Table
from evenmatch.runtime.lazy import on_first_call

with on_first_call():
    from evenmatch.reading.building.people import People


def written_names(frame: Frame, block: Block, label: str) -> tuple[Table, Cells]:
    """`label` is the name of the file or the sheet."""
    table = frame.table
    if columns := frame.columns(block.name or (None if block.name_from else block.id)):
        return table.joined(columns)
    texts = [label] * len(table.rows)
    if block.name_from not in ("file", "sheet"):
        texts = [f"{table.row_word.capitalize()} {row + 1}" for row in table.rows.tolist()]
    table, codes = table.with_texts(texts)
    return table, Cells(table.rows, np.zeros_like(table.rows), codes)


def identified(
    frame: Frame, table: Table, names: Cells, block: Block, report: Report
) -> tuple[Table, Cells, list[int]]:
    """The names that tell people apart, and the columns that had a say."""
    if block.id:
        mark_columns = [frame.columns(block.id)]
    else:
        mark_columns = [[column] for column in frame.columns([block.number, block.email])]
    if not mark_columns:
        return table, names, []
    marks = []
    for columns in mark_columns:
        table, cells = table.joined(columns)
        marks.append(cells.code)
    people = People(table, names.code, marks, is_certain=bool(block.id))
    renamed = people.new_names()
    report.note_each(people.notes, len(people.notes), f"{table.source}: and {{}} more like these.")
    had_say = renamed or people.has_repeats or block.id
    telling = [column for columns in mark_columns for column in columns] if had_say else []
    return *table.rewritten(names, renamed), telling
