"""A list as it was read, in a line."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import groupby, islice, starmap
from typing import Any

import numpy as np

from evenmatch.core.joint_lists import joint_list_shown
from evenmatch.core.lists import Lists
from evenmatch.core.market import Market, model_of
from evenmatch.core.names import Name, NameIndex
from evenmatch.core.timetable import Session, Timetable
from evenmatch.core.words import shortened
from evenmatch.reading.building.stated import StatedLists
from evenmatch.rules.periods import in_period

#: Of the names in one list.
MOST_SHOWN = 8
_LONGEST_NAME = 40
_OWNERS_TO_SHOW, _OWNERS_TO_SEARCH = 12, 1000
_NO_SESSION = Session(None, ())
#: Each name and its rank, best first.
_Entries = list[tuple[Any, int]]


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


def in_a_period(line: str, period: object) -> str:
    return line if period is None else f"[{period}] {line}"


def stated_list(stated: StatedLists, owner: int, most: int = MOST_SHOWN) -> str:
    entries = np.flatnonzero(stated.owner_of == owner)
    entries = entries[np.argsort(stated.values[entries], kind="stable")]
    names = map(stated.table.texts.__getitem__, stated.targets_of(entries).code.tolist())
    return in_a_line(zip(names, stated.values[entries], strict=True), len(entries), most)


def list_in_words(stated: StatedLists) -> dict[str, str]:
    """By name, the first few lists that are not empty."""
    owners = np.flatnonzero(stated.has_list)[:_OWNERS_TO_SHOW].tolist()
    return {stated.table.text(stated.owners, owner): stated_list(stated, owner) for owner in owners}


def list_of(market: Market, is_right: bool, name: Name, most: int) -> str | None:
    """None, if nobody is called just that."""
    lists, owners, _ = _side(market, is_right)
    is_known = lists is not None and name in owners.numbers
    return _line(market, is_right, owners.numbers[name], most) if is_known else None


def lists_of(market: Market, is_right: bool, most: int = MOST_SHOWN) -> Iterator[tuple[Any, str]]:
    """Each name and its list, in the order submitted."""
    lists, owners, _ = _side(market, is_right)
    if lists is not None:
        for owner in owners.rows.tolist():
            yield owners.names[owner], _line(market, is_right, owner, most)


def someones_list(market: Market, is_right: bool) -> str:
    """The first that shows a preference, if any does."""
    lists, owners, _ = _side(market, is_right)
    if lists is None or len(lists.targets) == 0:
        return ""
    some = owners.rows[:_OWNERS_TO_SEARCH]
    lengths = lists.offsets[some + 1] - lists.offsets[some]
    some, lengths = some[lengths > 0], lengths[lengths > 0]
    if len(some) == 0:
        return ""
    owner = int(some[np.argmax(lists.ranks(some, lengths - 1) > 0)])
    return f"{owners.names[owner]}: {_line(market, is_right, owner, MOST_SHOWN)}"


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


def _line(market: Market, is_right: bool, owner: int, most: int) -> str:
    (lists, _, targets), model = _side(market, is_right), model_of(market)
    assert lists is not None
    if not is_right and (joint := joint_list_shown(model.rules, model.parts.people.names[owner])):
        return f"with {joint[0]}: {in_a_line(joint[1], len(joint[1]), most)}"
    start, end = lists.offsets[owner : owner + 2].tolist()
    timetable = None if is_right else model.rules.timetable
    shown = slice(start, end if timetable else min(end, start + most))
    ranks = lists.tiers[shown].tolist() if len(lists.tiers) else range(end - start)
    entries: _Entries = list(zip(targets.named(lists.targets[shown]), ranks, strict=False))
    scores = model.parts.scores[is_right]
    if timetable:
        by_activity = _by_activity(entries, timetable)
        if by_activity == entries and not scores and (line := _by_period(entries, timetable, most)):
            return line
        entries = by_activity
    length = len(entries) if timetable else end - start
    if scores:
        worth = scores.values[scores.offsets[owner] :]
        entries = [(f"{name} {{{worth[rank]:g}}}", rank) for name, rank in entries[:most]]
    return in_a_line(entries, length, most)


def _by_activity(entries: _Entries, timetable: Timetable) -> _Entries:
    """With each activity in the stead of its places, if that can be done for every one."""
    activities = timetable.activities
    sizes = dict(
        zip(activities.name_index.names, np.bincount(activities.labels).tolist(), strict=True)
    )
    own = (timetable.sessions.get(place, _NO_SESSION).activity for place, _ in entries)
    found = Counter(
        (activity if sizes.get(activity, 1) > 1 else place, rank)  # type: ignore[arg-type]
        for activity, (place, rank) in zip(own, entries, strict=True)
    )
    is_whole = all(times == sizes.get(name, 1) for (name, _), times in found.items())  # type: ignore[arg-type]
    return list(found) if is_whole else entries


def _by_period(entries: _Entries, timetable: Timetable, most: int) -> str:
    """Nothing, unless the k-th choices in each period make up tier k."""
    found: dict[Name, _Entries] = {time: [] for time in timetable.times.name_index.submitted}
    for place, rank in entries:
        activity, times = timetable.sessions.get(place, _NO_SESSION)
        if len(times) != 1:
            return ""
        own = found[times[0]]
        if rank > (own[-1][1] + 1 if own else 0):
            return ""
        own.append((activity if place == in_period(activity or "", times[0]) else place, rank))
    lines = ((in_a_line(own, len(own), most), time) for time, own in found.items() if own)
    return "; ".join(starmap(in_a_period, lines))
