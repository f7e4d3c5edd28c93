"""A result as data frames. Names are text, and choices count from 1."""

import math
from typing import TYPE_CHECKING

import numpy as np

from evenmatch.core.arrays import spans
from evenmatch.core.costs import NO_RANK
from evenmatch.core.lists import UNPLACED
from evenmatch.core.market import model_of
from evenmatch.core.names import NameIndex
from evenmatch.core.result import Result, matching_of

if TYPE_CHECKING:
    import polars as pl


def names_of(name_index: NameIndex) -> "pl.Series":
    """By number, and then a null, which the index -1 gives."""
    import polars as pl

    if isinstance(names := name_index.names, range):
        return (
            pl.int_range(names.start, names.stop, eager=True)
            .cast(pl.String)
            .extend_constant(None, 1)
        )
    return pl.Series([*map(str, name_index.names), None], dtype=pl.String)


def placements(result: Result) -> "pl.DataFrame":
    """A row for each pair and each person who has none: in the order submitted, and best first."""
    import polars as pl

    matching = matching_of(result)
    (people, places, _, right, *_), rules = matching.model.parts, matching.model.rules
    n_rows = np.maximum(matching.counts, 1)[people.rows]
    persons = np.repeat(people.rows, n_rows)
    nth = np.where(matching.is_placed[persons], spans(matching.offsets[people.rows], n_rows), -1)
    pair = np.append(matching.best_first, -1)[nth]
    held = np.append(matching.pairs.place, UNPLACED)[pair]
    left_choice, right_choice = (np.append(ranks, NO_RANK)[pair] + 1 for ranks in matching.ranks)
    table = pl.DataFrame(
        {
            "left": names_of(people).gather(persons),
            "right": names_of(places).gather(held),
            "left_choice": left_choice,
            "right_choice": right_choice,
        }
    )
    is_ranked = pl.col("left_choice") != NO_RANK + 1
    table = table.with_columns(pl.when(is_ranked).then(pl.col("left_choice", "right_choice")))
    if "supervisors" in rules.in_force:
        name_index, _, of_place = rules.supervisors
        supervisors = names_of(name_index).gather(np.append(of_place, len(name_index))[held])
        table = table.with_columns(supervisor=supervisors)
    if rules.sizes is not None:
        table = table.with_columns(size=rules.sizes[persons])
    if {"pinned", "leftovers", "withdrawn"} & {*rules.in_force}:
        marks = np.append(matching.is_pinned + 2 * matching.is_leftover, 0)[pair]
        marks[~matching.is_present[persons]] = 3
        words = pl.Series([None, "pinned", "leftover", "withdrawn"])
        table = table.with_columns(how=words.gather(marks))
    return table.drop("right_choice") if right is None else table


def demand(result: Result) -> "pl.DataFrame":
    """A row for each place, in the order submitted. A capacity with no limit is null."""
    import polars as pl

    _, places, left, _, capacities, _ = model_of(result.market).parts
    counts = {
        "first_choice_of": left.targets[left.all_ranks() == 0],
        "listed_by": left.targets,
    }
    table = pl.DataFrame(
        {
            "right": names_of(places)[:-1],
            "capacity": pl.Series(
                [None if c == math.inf else min(c, 2**53) for c in capacities], dtype=pl.Int64
            ),
            "placed": matching_of(result).sizes,
            **{name: np.bincount(which, minlength=len(places)) for name, which in counts.items()},
        }
    )
    return table[places.rows]


def by_place(result: Result) -> "pl.DataFrame":
    """A row for each member of each place, or one blank row, beside the place's own figures."""
    members = placements(result)
    order = [column for column in ("right_choice", "left_choice") if column in members.columns]
    members = members.sort(order, nulls_last=True, maintain_order=True)
    table = demand(result).join(members, "right", "left", maintain_order="left_right")
    return table.select(*members.columns[1::-1], *members.columns[2:], *table.columns[1:5])
