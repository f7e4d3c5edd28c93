"""A list as it was read, in a line."""

from collections.abc import Iterable, Iterator
from itertools import groupby, islice
from typing import Any

import numpy as np

from evenmatch.core.lists import Lists
from evenmatch.core.market import Market, model_of
from evenmatch.core.names import NameIndex
from evenmatch.core.words import shortened
from evenmatch.reading.building.stated import StatedLists

#: Of the names in one list.
MOST_SHOWN = 8
_LONGEST_NAME = 40
_OWNERS_TO_SHOW, _OWNERS_TO_SEARCH = 12, 1000


def in_a_line(entries: Iterable[tuple[Any, Any]], length: int, most: int = MOST_SHOWN) -> str:
    """From each name and its rank, best first. Equals are joined by =.

    >>> in_a_line([("Lab", 0), ("Gym", 1), ("Art", 1)], 3)
    'Lab > Gym = Art'
    """
    tiers = groupby(islice(entries, most), key=lambda entry: entry[1])
    text = " > ".join(
        " = ".join(shortened(str(name), _LONGEST_NAME) for name, _ in tier) for _, tier in tiers
    )
    return f"{text}, and {length - most:,} more" if length > most else text or "nothing"


def list_in_words(stated: StatedLists) -> dict[str, str]:
    """By name, the first few lists that are not empty."""
    table, found = stated.table, {}
    for owner in np.flatnonzero(np.bincount(stated.owner_of))[:_OWNERS_TO_SHOW].tolist():
        entries = np.flatnonzero(stated.owner_of == owner)
        entries = entries[np.argsort(stated.values[entries], kind="stable")]
        names = (
            (table.text(stated.targets, stated.target_of[e]), stated.values[e]) for e in entries
        )
        found[table.text(stated.owners, owner)] = in_a_line(names, len(entries))
    return found


def lists_of(market: Market, is_right: bool, most: int = MOST_SHOWN) -> Iterator[tuple[Any, str]]:
    """Each name and its list, in the order submitted."""
    lists, owners, targets = _side(market, is_right)
    if lists is not None:
        for owner in owners.rows.tolist():
            yield owners.names[owner], _line(lists, owner, targets, most)


def someones_list(market: Market, is_right: bool) -> str:
    """The first that shows a preference, if any does."""
    lists, owners, targets = _side(market, is_right)
    if lists is None or len(lists.targets) == 0:
        return ""
    some = owners.rows[:_OWNERS_TO_SEARCH]
    lengths = lists.offsets[some + 1] - lists.offsets[some]
    some, lengths = some[lengths > 0], lengths[lengths > 0]
    if len(some) == 0:
        return ""
    owner = int(some[np.argmax(lists.ranks(some, lengths - 1) > 0)])
    return f"{owners.names[owner]}: {_line(lists, owner, targets, MOST_SHOWN)}"


def _side(market: Market, is_right: bool) -> tuple[Lists | None, NameIndex, NameIndex]:
    people, places, left, right, *_ = model_of(market).parts
    if not is_right:
        return left, people, places
    rules = model_of(market).rules
    if rules.shared_lists:
        owners = (
            NameIndex.of(["Every place"]) if rules.is_by_merit else rules.supervisors.name_index
        )
        return rules.shared_lists, owners, people
    return None if model_of(market).parts.is_pool else right, places, people


def _line(lists: Lists, owner: int, targets: NameIndex, most: int) -> str:
    start, end = lists.offsets[owner : owner + 2].tolist()
    shown = slice(start, min(end, start + most))
    ranks = lists.tiers[shown].tolist() if len(lists.tiers) else range(most)
    return in_a_line(
        zip(targets.named(lists.targets[shown]), ranks, strict=False), end - start, most
    )
