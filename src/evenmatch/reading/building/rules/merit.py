"""A column of the people's file that stands for every place's ranking."""

import numpy as np

from evenmatch.core.lists import Lists, index_type
from evenmatch.core.names import Name
from evenmatch.core.sorting import lists_from_entries
from evenmatch.reading.building.answers import refuse_errors
from evenmatch.reading.building.beside import column_of
from evenmatch.reading.building.rules.source import Known, RuleSource, lists_as_text
from evenmatch.reading.building.scoring import keeps_scores
from evenmatch.reading.directory import UNKNOWN
from evenmatch.reading.scheme.keys import FromColumn


def _from_column(merit: FromColumn, known: Known) -> Lists | dict[Name, float] | None:
    """One list of the people; or their scores, if those are the points."""
    if not merit.scale:  # the guesser has said why
        return None
    people, faults = known.people, known.faults
    merits = np.full(len(people.name_index), np.nan)
    for block in known.blocks:
        stated, column = block.lists, column_of(block.frame, merit.column)
        refuse_errors(table := stated.table, [column])
        cells = table.at(stated.owners.row, column)
        values, persons = table.texts.numbers[cells.code], people.find(table, stated.owners)
        has_choices = np.bincount(stated.owner_of, minlength=len(values)) > 0
        for index in np.flatnonzero(np.isnan(values) & has_choices).tolist():
            shown = repr(text) if (text := table.text(cells, index)) else "a blank"
            faults.add(f"{table.where(cells, index)}: {shown} is not a merit. Give a number.")
        given = ~np.isnan(values) & (persons != UNKNOWN)
        merits[persons[given]] = values[given]
    best = "lowest" if merit.scale == "ranks" else "highest"
    known.descriptions.append(f"the column {block.frame.shown(column)}; {best} is best")
    if merit.scale == "scores" and keeps_scores(known.rules):
        scored = np.flatnonzero(~np.isnan(merits))
        return dict(zip(people.name_index.named(scored), merits[scored].tolist(), strict=True))
    dtype = index_type(len(merits), len(known.places.name_index))
    everyone, sign = np.arange(len(merits), dtype=dtype), 1 if merit.scale == "ranks" else -1
    return lists_from_entries(np.zeros_like(everyone), everyone, sign * merits, 1)


SOURCE = RuleSource("merit", from_column=_from_column, as_text=lists_as_text)
