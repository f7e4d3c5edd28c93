"""A result as tables. Names are text, and choices count from 1."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from evenmatch.core.arrays import Ints, spans
from evenmatch.core.costs import NO_RANK
from evenmatch.core.lists import UNPLACED
from evenmatch.core.market import model_of
from evenmatch.core.names import Name, NameIndex
from evenmatch.core.result import Result, matching_of
from evenmatch.runtime.forks import require_polars

if TYPE_CHECKING:
    import polars as pl

#: The code of a cell that holds nothing.
BLANK = UNPLACED


class Column(NamedTuple):
    """Texts or counts, some of which may be blank."""

    #: Each row's count, or the index of its text.
    codes: Ints
    #: None for counts.
    texts: Sequence[Name] | None = None

    def values(self) -> list[str | int | None]:
        codes, texts = self.codes.tolist(), self.texts
        return [None if c == BLANK else c if texts is None else str(texts[c]) for c in codes]

    def series(self) -> "pl.Series":
        require_polars()
        import polars as pl

        if self.texts is None:
            return pl.Series(self.codes).replace(BLANK, None)
        return _texts_and_null(self.texts).gather(self.codes)


def names_of(name_index: NameIndex) -> "pl.Series":
    """By number, and then a null, which the index -1 gives."""
    return _texts_and_null(name_index.names)


def _texts_and_null(names: Sequence[Name]) -> "pl.Series":
    require_polars()
    import polars as pl

    if isinstance(names, range):
        numbers = pl.int_range(names.start, names.stop, eager=True)
        return numbers.cast(pl.String).extend_constant(None, 1)
    return pl.Series([*map(str, names), None], dtype=pl.String)


def placement_columns(result: Result) -> dict[str, Column]:
    """A row for each pair and each person who has none: in the order submitted, and best first."""
    matching = matching_of(result)
    (people, places, _, right, *_), rules = matching.model.parts, matching.model.rules
    n_rows = np.maximum(matching.counts, 1)[people.rows]
    persons = np.repeat(people.rows, n_rows)
    nth = np.where(matching.is_placed[persons], spans(matching.offsets[people.rows], n_rows), -1)
    pair = np.append(matching.best_first, -1)[nth]
    held = np.append(matching.pairs.place, UNPLACED)[pair]
    table = {"left": Column(persons, people.names), "right": Column(held, places.names)}
    ranks = [np.append(own, NO_RANK)[pair] for own in matching.ranks[: 1 if right is None else 2]]
    for heading, own in zip(("left_choice", "right_choice"), ranks, strict=False):
        table[heading] = Column(np.where(ranks[0] == NO_RANK, BLANK, own + 1))
    if "supervisors" in rules.in_force:
        name_index, _, of_place = rules.supervisors
        supervisors = np.append(np.where(of_place < len(name_index), of_place, BLANK), BLANK)
        table["supervisor"] = Column(supervisors[held], name_index.names)
    if rules.sizes is not None:
        table["size"] = Column(rules.sizes[persons])
    if {"pinned", "leftovers", "withdrawn"} & {*rules.in_force}:
        marks = np.append(matching.is_pinned + 2 * matching.is_leftover, 0)[pair]
        marks[~matching.is_present[persons]] = 3
        table["how"] = Column(marks - 1, ("pinned", "leftover", "withdrawn"))
    return table


def placements(result: Result) -> "pl.DataFrame":
    import polars as pl

    return pl.DataFrame({name: c.series() for name, c in placement_columns(result).items()})


def demand(result: Result) -> "pl.DataFrame":
    """A row for each place, in the order submitted. A capacity with no limit is null."""
    require_polars()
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
