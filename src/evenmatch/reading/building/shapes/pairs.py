"""A row for each pair, or several pairs along each row."""

from collections.abc import Collection
from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from evenmatch.core.arrays import Array, Flags, Ints
from evenmatch.core.errors import InputError
from evenmatch.core.words import count
from evenmatch.reading.building import scales
from evenmatch.reading.building.answers import with_mended
from evenmatch.reading.building.framing import Frame
from evenmatch.reading.building.stated import EACH, Rows, Shape, StatedLists
from evenmatch.reading.report import Report
from evenmatch.reading.scheme.keys import Block
from evenmatch.reading.tables.table import BLANK, Cells, Table
from evenmatch.reading.tables.tallies import first_places, looked_up


class _Slot(NamedTuple):
    """The columns of one pair on a row."""

    place: list[int]
    value: int | None


def _slots(frame: Frame, block: Block) -> list[_Slot]:
    """Where headings have a *, the k-th column of places goes with the k-th of values."""
    pairs = block.pairs
    assert pairs is not None
    place, *more_parts = pairs.place_parts
    if more_parts or not frame.is_pattern(place):
        value = None if pairs.value is None else frame.column(pairs.value)
        return [_Slot(frame.columns(pairs.place_parts), value)]
    taken = frame.columns([*(block.name or ()), *(block.id or ()), *(block.unused or ())])
    values = [] if pairs.value is None else [*frame.matching(pairs.value, taken, may_be_empty=True)]
    places = [*frame.matching(place, [*taken, *values], may_be_empty=True)]
    if not places:
        raise InputError(f"{frame.table.source} has no column left for the places. Name one.")
    if values and len(values) != len(places):
        raise InputError(
            f"{frame.table.source} has {count(len(places), 'column')} like {place!r}, but "
            f"{len(values)} like {pairs.value!r}. Each place needs one value. Name any that are "
            "not meant under unused."
        )
    return [_Slot([column], value) for column, value in zip_longest(places, values)]


def _columns(frame: Frame, block: Block, _: Collection[int] = ()) -> list[int]:
    slots = _slots(frame, block)
    places = [column for slot in slots for column in slot.place]
    return places + [slot.value for slot in slots if slot.value is not None]


def _read(rows: Rows, block: Block, report: Report) -> StatedLists:
    frame, slots = rows.frame, _slots(rows.frame, block)
    table, places = frame.table, []
    for slot in slots:
        table, cells = table.joined(slot.place)
        places.append(cells)
    table, targets = with_mended(table, _interleaved(places), block, report)
    values = _values(table, slots, len(targets.row), block, report)
    names = _interleaved([rows.names] * len(slots))
    is_named = targets.code != BLANK
    is_listed = is_named & ~np.isnan(values)
    firsts, owner_of = _owners(table, names, is_listed)
    named, listed = _where(is_named), _where(is_listed)
    return StatedLists(
        table,
        block,
        _description(frame, slots, block),
        owners=names.take(firsts),
        targets=targets.take(named),
        owner_of=owner_of[listed],
        target_of=_where(is_listed[named]),
        values=values[listed],
        used=_columns(frame, block),
        rated=[slot.value for slot in slots if slot.value is not None],
    )


def _interleaved(columns: list[Cells]) -> Cells:
    """Row by row, from columns of one length."""
    if len(columns) == 1:
        return columns[0]
    return Cells(*(np.column_stack(parts).ravel() for parts in zip(*columns, strict=True)))


def _where(flags: Flags) -> Ints | slice:
    """An index that copies nothing if all are set, as they are in most large tables."""
    return EACH if flags.all() else np.flatnonzero(flags)


def _values(table: Table, slots: list[_Slot], size: int, block: Block, report: Report) -> Array:
    columns = [slot.value for slot in slots if slot.value is not None]
    if not columns:
        return np.arange(size)
    if table.whole:
        return scales.values_of_numbers(table.whole.numbers[columns[0]], block)
    cells = _interleaved([table.column(column) for column in columns])
    return scales.values_of(table, cells, block, report)


def _description(frame: Frame, slots: list[_Slot], block: Block) -> str:
    layout = "a row for each pair" if len(slots) == 1 else f"{len(slots)} pairs along each row"
    if (column := slots[0].value) is None:
        return f"{layout}, in order of preference"
    return (
        f"{layout}, with {scales.kind(block)} under {frame.shown(column)}; {scales.meaning(block)}"
    )


def _owners(table: Table, names: Cells, is_listed: Flags) -> tuple[Ints, Ints]:
    """Each owner's first row, and each row's owner. A row with no name matters if it lists."""
    keys = table.texts.keys
    firsts = first_places(names.code, keys)
    if (is_nameless := names.code[firsts] == BLANK).any():
        nameless = np.flatnonzero(is_listed & (names.code == BLANK))
        firsts = np.sort(np.append(firsts[~is_nameless], nameless[:1]))
    index_of = np.zeros(len(keys), np.int32)
    index_of[keys[names.code[firsts]]] = np.arange(len(firsts))
    return firsts, looked_up(index_of[keys], names.code)


SHAPE = Shape("pairs", lambda frame, block: len(_slots(frame, block)) > 1, _columns, _read)
