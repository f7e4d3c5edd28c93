"""Blocks that each hold one period's question."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from evenmatch.core.arrays import offsets_from, spans
from evenmatch.core.errors import InputError
from evenmatch.core.words import listing
from evenmatch.reading.building.framing import keys_of
from evenmatch.reading.building.schedule import Schedule
from evenmatch.reading.building.sides import Side, source_of, targets_named
from evenmatch.reading.building.stated import StatedLists
from evenmatch.reading.directory import Directory
from evenmatch.reading.questions import Answer
from evenmatch.reading.scheme.keys import Block
from evenmatch.reading.tables.cells import is_no_answer, name_key


def periods_of(blocks: Sequence[Block]) -> list[str]:
    first: dict[str, str] = {}
    for period in filter(None, (block.period for block in blocks)):
        first.setdefault(name_key(period), period)
    return list(first.values())


def in_their_periods(side: Side, schedule: Schedule) -> list[StatedLists]:
    """With each choice of an activity turned into its place in that block's period."""
    if not (periods := periods_of([stated.block for stated in side])):
        return list(side)
    known = Directory(map(str, times := schedule.times), "")
    if not keys_of(periods) <= keys_of(times):
        remedy = "Name them in the same way in both"
        if len(times) == len(periods):
            flag = Answer({"periods": ",".join(map(str, times))}, "").flags
            remedy = f"If they are the same, give them in the order of the questions, as {flag}"
        raise InputError(
            f"{source_of(side)} has questions for {listing(periods)}, but the "
            f"{'times in the timetable' if schedule.sessions else 'periods'} are {listing(times)}. "
            f"{remedy}."
        )
    activities = targets_named(side)
    return [
        _in_period(stated, str(known.spelling(period)), activities, schedule)
        if (period := stated.block.period)
        else stated
        for stated in side
    ]


def _in_period(
    stated: StatedLists, period: str, activities: Directory, schedule: Schedule
) -> StatedLists:
    """An activity may have several places in one period, which are then tied."""
    table, codes = stated.table, stated.table.distinct_codes(stated.targets)
    meant = [
        [text]
        if not text or (is_no_answer(text) and not stated.targets_are_shared)
        else schedule.places_at(str(activities.spelling(text)), period)
        for text in map(table.texts.__getitem__, codes)
    ]
    table, names = table.with_texts([name for row in meant for name in row])
    lengths = np.array([*map(len, meant)], np.int64)
    which = np.searchsorted(codes, stated.targets.code)
    copies = lengths[which]
    targets = stated.targets.take(np.repeat(np.arange(len(copies)), copies))
    entries = np.repeat(np.arange(len(stated.values)), copies[stated.target_of])
    return replace(
        stated,
        table=table,
        targets=targets.with_codes(names[spans(offsets_from(lengths)[which], copies)]),
        owner_of=stated.owner_of[entries],
        target_of=spans(offsets_from(copies)[:-1][stated.target_of], copies[stated.target_of]),
        values=stated.values[entries],
    )
