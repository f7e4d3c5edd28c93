"""A form's grid lets someone tick two boxes in a row, and writes both in one cell."""

from dataclasses import replace

import numpy as np

from evenmatch.core.words import listing
from evenmatch.reading.building.framing import keys_of
from evenmatch.reading.guessing.hints import Context, keys_in
from evenmatch.reading.guessing.profile import Profile
from evenmatch.reading.scheme.keys import Block
from evenmatch.reading.tables.cells import name_key
from evenmatch.reading.tables.table import Table

_MOST_NAMES, _MOST_TO_COMPARE = 100_000, 200


def with_ties_split(block: Block, profile: Profile, columns: list[int], context: Context) -> Block:
    table, known = profile.frame.table, context.around.cells
    if len(chosen := table.codes_in(columns)) > _MOST_NAMES:
        return block
    codes = dict(zip(table.texts.at(chosen), chosen.tolist(), strict=True))
    for separator in ";,":
        if not (several := [text for text in codes if separator in text]):
            continue
        names = known | keys_of(text for text in codes if separator not in text)
        ties = [
            text
            for text in several
            if name_key(text) not in known and _is_made_of(text, separator, names, several)
        ]
        if ties[1:] or (ties and not _is_one_name(table, columns, codes[ties[0]], separator)):
            whole = tuple(sorted({*several} - {*ties}))
            context.notes.append(f"{table.source}: read cells such as {listing(ties, 3)} as ties.")
            return replace(block, split=(separator,), ordered=False, whole=whole or None)
    return block


def _is_made_of(text: str, separator: str, names: set[str], several: list[str]) -> bool:
    """One of its parts may be a name that has the separator in it."""
    inner = [other for other in several[:_MOST_TO_COMPARE] if other != text and other in text]
    for rest in (text, *(text.replace(other, "") for other in inner)):
        if keys_of(part for part in rest.split(separator) if part.strip()) <= names:
            return True
    return False


def _is_one_name(table: Table, columns: list[int], code: int, separator: str) -> bool:
    """Whether "Art, Music" is a third place: it is often chosen, or chosen beside its parts."""
    cells = table.within(columns)
    rows = cells.row[cells.code == code]
    beside = keys_in(table, cells.take(np.isin(cells.row, rows)))
    return len(rows) >= 3 or bool(beside & keys_of(table.texts[code].split(separator)))
