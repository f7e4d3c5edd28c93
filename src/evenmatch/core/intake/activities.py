"""Turns the names of activities, in lists, into the places that they stand for."""

from collections.abc import Mapping

import numpy as np

from evenmatch.core.arrays import Ints, offsets_from, pair_keys, rows_of, spans
from evenmatch.core.errors import InputError
from evenmatch.core.intake.parts import Parts
from evenmatch.core.lists import MOST_ENTRIES, Lists, index_type
from evenmatch.core.names import Name, NameIndex
from evenmatch.core.scores import Scores
from evenmatch.core.sorting import lists_from_entries


def with_places(
    parts: Parts, places: NameIndex, stands_for: Mapping[Name, list[Name]], has_rankers: bool
) -> Parts:
    """The market on these places. What is said of a place outweighs what is said of its activity.

    With `has_rankers`, the lists on the right are not the places', and stay as they are.
    """
    old, n = parts.places, len(parts.people)
    dtype = index_type(n, len(places))
    meant = [[places.numbers[p] for p in stands_for.get(name, [name])] for name in old.names]
    lengths = np.array(list(map(len, meant)), np.int64)
    flat = np.array([place for row in meant for place in row], np.int64)

    copies = lengths[parts.left.targets]
    if (size := int(copies.sum())) > MOST_ENTRIES:
        raise InputError(
            f"With each activity's places, the lists would hold {size:,} choices. The limit is "
            f"{MOST_ENTRIES:,}. Shorten the lists, or use fewer periods."
        )
    entries = np.repeat(np.arange(len(copies)), copies)
    targets = flat[spans(offsets_from(lengths)[parts.left.targets], copies)]
    keys = pair_keys(rows_of(parts.left.offsets)[entries], targets)
    is_activity = np.array([name in stands_for for name in old.names], np.bool_)
    is_by_activity = is_activity[parts.left.targets[entries]]
    kept = ~is_by_activity | ~np.isin(keys, keys[~is_by_activity])
    left, left_scores = _gathered(
        parts.left, parts.scores[0], entries[kept], keys[kept] >> 32, targets[kept].astype(dtype), n
    )

    right, right_scores = parts.right, parts.scores[1]
    if right is not None:
        source = np.arange(right.n_owners)
        if not has_rankers:
            source, ranker = np.zeros(len(places), np.int64), rows_of(offsets_from(lengths))
            # The last to be written stays: lists that say something, and then the place's own.
            order = np.lexsort((~is_activity[ranker], right.lengths[ranker] > 0))
            source[flat[order]] = ranker[order]
        entries = spans(right.offsets[source], right.lengths[source])
        owners, persons = rows_of(offsets_from(right.lengths[source])), right.targets[entries]
        right, right_scores = _gathered(
            right, right_scores, entries, owners, persons.astype(dtype), len(source)
        )
    return Parts(parts.people, places, left, right, scores=(left_scores, right_scores))


def _gathered(
    lists: Lists, scores: Scores | None, entries: Ints, owners: Ints, targets: Ints, n_owners: int
) -> tuple[Lists, Scores | None]:
    """New lists, each entry of which takes its standing from one of these old `entries`."""
    ranks = lists.all_ranks()[entries]
    if scores is not None:
        values = scores.at(rows_of(lists.offsets)[entries], ranks)
        scores = Scores.of_entries(owners, values, n_owners)
    return lists_from_entries(owners, targets, ranks, n_owners), scores
