"""Joint lists by name: their checks, and the list that each partner has through theirs."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from evenmatch.core.arrays import frozen, offsets_from, pair_keys, rows_of
from evenmatch.core.errors import Faults
from evenmatch.core.intake.applying import Draft
from evenmatch.core.intake.parts import checked_mapping, is_listing
from evenmatch.core.joint_lists import Entry, JointLists, StatedCouples
from evenmatch.core.lists import UNPLACED, Lists, strict_lists
from evenmatch.core.names import Name, as_name

_EXAMPLE = '{("Ana", "Bo"): [("X", "Y"), ("X", None)]}'
# A rank must fit the narrowest type of a list.
_LONGEST = 30_000


def checked_couples(given: Any, faults: Faults) -> StatedCouples:
    stated: dict[tuple[Name, Name], list[list[Entry]]] = {}
    couple_of: dict[Name, tuple[Name, Name]] = {}
    for key, row in checked_mapping(given, "couples", _EXAMPLE).items():
        names = [*map(as_name, key)] if isinstance(key, tuple) else []
        first, second = names if len(names) == 2 else (None, None)
        if first is None or second is None or first == second:
            faults.add(f"couples: {key!r:.60} is not two people. Write {_EXAMPLE}.")
            continue
        couple = first, second
        for name in couple:
            if couple_of.setdefault(name, couple) != couple:
                faults.add(
                    f"couples: {name!r} is in two couples, {couple_of[name]!r} and {couple!r}. "
                    "Keep one."
                )
        stated[couple] = _checked_tiers(row, f"couples[{couple!r}]", faults)
    return stated


def _in_order(value: Any) -> list[Any] | None:
    return list(value) if is_listing(value) and not isinstance(value, set | frozenset) else None


def _checked_tiers(row: Any, where: str, faults: Faults) -> list[list[Entry]]:
    if (items := _in_order(row)) is None:
        faults.add(f"{where}: {row!r:.60} is not a list. Give pairs of places, best first.")
        return []
    if len(items) > _LONGEST:
        faults.add(f"{where} has {len(items):,} choices. The limit is {_LONGEST:,}.")
        return []
    seen: set[Entry] = set()
    tiers = (
        list(_checked_tier(item, f"{where}, choice {number}", seen, faults))
        for number, item in enumerate(items, 1)
    )
    return list(filter(None, tiers))


def _checked_tier(item: Any, where: str, seen: set[Entry], faults: Faults) -> Iterator[Entry]:
    """An entry, or a list of entries that are tied."""
    is_tie = isinstance(item, list | tuple | set | frozenset) and all(map(is_listing, item))
    for given in item if is_tie else [item]:
        places = _in_order(given) or []
        if len(places) != 2 or any(p is not None and as_name(p) is None for p in places):
            faults.add(
                f"{where}: {given!r:.60} is not a pair of places. Give one for each partner, or "
                "None to leave that one unplaced."
            )
        elif (entry := (as_name(places[0]), as_name(places[1]))) == (None, None):
            faults.add(f"{where}: it places neither partner, which is always last. Remove it.")
        elif entry in seen:
            faults.add(f"{where}: {entry!r} is repeated. List it once.")
        else:
            seen.add(entry)
            yield entry


def numbered_couples(stated: StatedCouples, draft: Draft) -> JointLists:
    people, places = (side.numbers for side in draft.parts[:2])

    def number(place: Name | None, couple: tuple[Name, Name], rank: int) -> int:
        if place is not None and place not in places:
            draft.place(place, f"couples[{couple!r}], choice {rank + 1}")
        return UNPLACED if place is None else places.get(place, UNPLACED)

    return JointLists.of(
        {
            (people[couple[0]], people[couple[1]]): [
                (rank, number(one, couple, rank), number(other, couple, rank))
                for rank, tier in enumerate(tiers)
                for one, other in tier
            ]
            for couple, tiers in stated.items()
        }
    )


def with_partners_lists(left: Lists, joint: JointLists) -> Lists:
    """Each partner lists their places, at the rank of the first entry that has each."""
    is_place = joint.places != UNPLACED
    persons, places = joint.people[:, joint.couple][is_place], joint.places[is_place]
    ranks = np.broadcast_to(joint.ranks, is_place.shape)[is_place]
    firsts = np.unique(pair_keys(persons, places), return_index=True)[1]
    firsts = firsts[np.argsort(ranks[firsts], kind="stable")]
    owners = np.append(rows_of(left.offsets), persons[firsts])
    order, dtype = np.argsort(owners, kind="stable"), left.targets.dtype
    offsets = offsets_from(np.bincount(owners, minlength=left.n_owners))
    lists = strict_lists(offsets, np.append(left.targets, places[firsts])[order].astype(dtype))
    tiers = np.append(left.all_ranks(), ranks[firsts])[order].astype(dtype)
    return lists._replace(tiers=frozen(tiers))
