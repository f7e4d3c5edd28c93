"""Keeps the scores behind the lists, where they are the points."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from evenmatch.core.arrays import Array, Ints, frozen, offsets_from
from evenmatch.core.rules import SCORES
from evenmatch.core.scores import Scores
from evenmatch.reading.building.scales import LAST
from evenmatch.reading.building.sides import Side
from evenmatch.reading.building.stated import StatedLists

#: Lists of this length are sorted more quickly one by one than all together.
_LONG = 100


def keeps_scores(rules: Mapping[str, Any]) -> bool:
    return isinstance(points := rules.get("points"), str) and points == SCORES


def are_scores(side: Side) -> bool:
    return all(stated.block.scale == "scores" and stated.rated for stated in side)


def scores_of(owners: Ints, values: Array, n_owners: int) -> Scores:
    """From the entries' values, of which the lowest is best."""
    if len(values) < _LONG * max(n_owners, 1):
        offsets, scores = Scores.of_entries(owners, -values, n_owners)
    else:
        ends = np.cumsum(np.bincount(owners, minlength=n_owners))
        rows = np.split(values[np.argsort(owners, kind="stable")], ends[:-1])
        levels = [-np.unique(row) for row in rows]
        offsets, scores = offsets_from(np.array([*map(len, levels)])), np.concatenate(levels)
    # A blank that is tied last scores as an unlisted place does: 0, or else 1 below the rest.
    scores, last = scores + 0.0, np.flatnonzero(scores == -LAST)
    above = np.where(np.isin(last, offsets), 1, scores[last - 1])
    scores[last] = np.where(above > 0, 0, above - 1)
    return Scores(frozen(offsets), frozen(scores))


def notes_on_zeros(side: Side) -> Iterator[str]:
    for stated in side:
        if stated.block.no is None and _has_zero(stated):
            yield (
                f"{stated.table.source}: a score of 0 is unacceptable. To keep it as a choice that "
                "is worth 0, give --no blank, or no = [] in a scheme."
            )


def _has_zero(stated: StatedLists) -> bool:
    table = stated.table
    if table.whole:
        return any((table.whole.numbers[column] == 0).any() for column in stated.rated)
    codes = table.distinct_codes(table.within(stated.rated))
    return stated.block.blank in (0, "0") or bool((table.texts.numbers[codes] == 0).any())
