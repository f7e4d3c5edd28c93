"""A long table in which a column says which period each row is for."""

from dataclasses import replace

import numpy as np

from evenmatch.core.arrays import pair_keys
from evenmatch.reading import headings
from evenmatch.reading.building.framing import keys_of
from evenmatch.reading.guessing.blocks import Guess
from evenmatch.reading.guessing.hints import Context
from evenmatch.reading.guessing.rankings import is_ranking
from evenmatch.reading.period_names import is_period
from evenmatch.reading.questions import Answer
from evenmatch.reading.scheme.keys import Block

_MOST_PERIODS, _MOSTLY = 60, 0.75


def blocks_by_period(guess: Guess, context: Context) -> list[Block]:
    """Nothing, unless someone's ranks start again in each, or the periods were asked for."""
    block, profile, columns, _ = guess
    frame, table, asked = profile.frame, profile.frame.table, context.around.periods
    is_own = block.pairs and block.name and not (block.where or block.period or table.whole)
    if not is_own or context.hints.is_right or context.around.is_pool:
        return []
    names = frame.columns(block.name)
    found = [
        column
        for column in profile.columns
        if column not in (*names, *columns) and table.filled[column] == len(table.rows)
        if 1 < table.distinct(column) <= _MOST_PERIODS
        if headings.heads_times(profile.heading(column)) or profile.mostly(column, is_period)
    ]
    if len(found) != 1:
        return []
    named, owners = table.joined(names)
    cells = table.column(found[0])
    owner, period = named.texts.keys[owners.code], table.texts.keys[cells.code]
    lists = np.unique(pair_keys(owner, period), return_inverse=True)[1]
    ranks = table.texts.numbers[table.column(columns[-1]).code]
    are_ranks = block.scale == "ranks" and not np.isnan(ranks).any()
    apart, whole = (
        are_ranks and is_ranking(each, ranks, may_tie=False).mean() for each in (lists, owner)
    )
    periods = [table.texts[code] for code in dict.fromkeys(period.tolist())]
    if not (apart >= _MOSTLY > whole or keys_of(asked) == keys_of(periods)):
        place = table.texts.keys[table.column(columns[0]).code]
        if len(np.unique(pair_keys(lists, place))) > len(np.unique(pair_keys(owner, place))):
            flag = Answer({"periods": ",".join(periods)}, "").flags
            context.notes.append(
                f"{table.source}: {frame.shown(found[0])} was not read as periods. If everyone "
                f"takes a place in each, give {flag}."
            )
        return []
    heading = str(frame.name_of(found[0]))
    return [replace(block, where={heading: (text,)}, period=text) for text in periods]
