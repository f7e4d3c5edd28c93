"""A place first takes its best so many of each kind, and then its best of everyone."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from evenmatch.core.admissions import Admissions
from evenmatch.core.arrays import Flags, frozen, inverse, offsets_from
from evenmatch.core.choosing_again import ANYONE, surely_admitted
from evenmatch.core.errors import Faults
from evenmatch.core.intake.applying import Draft
from evenmatch.core.intake.kinds import kind_numbers
from evenmatch.core.intake.named_pairs import named
from evenmatch.core.intake.parts import Parts, checked_count, checked_mapping, checked_names
from evenmatch.core.limits import PLENTY
from evenmatch.core.method import Method
from evenmatch.core.names import Name
from evenmatch.core.options import Flag
from evenmatch.core.reserves import Reserves
from evenmatch.core.rule_table import FILE, Placed, Rule, bars_nothing
from evenmatch.core.rules import Pairs, Rules
from evenmatch.core.scanning import entries_before
from evenmatch.core.words import count

_EXAMPLE, _MOST_AT_A_PLACE = '{"local": 5}', 100
_Stated = dict[Any, dict[Name, int]]


def _checked(given: Any, faults: Faults) -> _Stated:
    checked: _Stated = {}
    for place, by_kind in checked_mapping(given, "reserves", f'{{"North": {_EXAMPLE}}}').items():
        where = f"reserves[{place!r}]"
        if not isinstance(by_kind, Mapping):
            faults.add(f"{where}: {by_kind!r:.60} does not go by kind. Write {_EXAMPLE}.")
        elif len(by_kind) > _MOST_AT_A_PLACE:
            faults.add(f"{where} has {len(by_kind):,} kinds. The limit is {_MOST_AT_A_PLACE}.")
        else:
            checked[place] = {
                kind: checked_count(by_kind[kind], f"{where}[{kind!r}]", "number of seats", faults)
                for kind in checked_names(by_kind, where, faults)
            }
    return checked


def _apply(draft: Draft, given: _Stated) -> None:
    rows: list[dict[Name, int]] = [{} for _ in draft.parts.places.names]
    for name, row in draft.by_place(given).items():
        if (place := draft.place(name, "reserves")) is not None:
            rows[place] = {kind: seats for kind, seats in row.items() if seats}
    names = [kind for row in rows for kind in row]
    numbers = kind_numbers(names, "reserves", draft)
    if names and draft.parts.right is None:
        draft.faults.add("reserves need the places' lists, or merit. For one side, use quotas.")
    if names:
        seats = [min(seats, PLENTY) for row in rows for seats in row.values()]
        offsets = offsets_from(np.array(list(map(len, rows))))
        arrays = offsets, np.array([numbers[kind] for kind in names]), np.array(seats)
        draft.set(reserves=Reserves(frozen(arrays[0]), frozen(arrays[1]), frozen(arrays[2]), names))


def _finish(draft: Draft, _: _Stated) -> None:
    parts, faults = draft.parts, Faults()
    for place, row in (_saved(parts, draft.rules) or {}).items():
        if (total := sum(row.values())) > (
            capacity := parts.capacities[parts.places.numbers[place]]
        ):
            faults.add(
                f"reserves[{place!r}] add up to {total:,}, but it has {count(capacity, 'seat')}. "
                "Lower them, or raise the capacity."
            )
    faults.raise_any()


def _saved(parts: Parts, rules: Rules) -> _Stated | None:
    if (own := rules.reserves) is None:
        return None
    seats = own.seats.tolist()
    return {
        parts.places.names[place]: {own.kind_names[k]: seats[k] for k in own.of(place)}
        for place in parts.places.rows.tolist()
        if own.of(place)
    }


def _fingerprint(parts: Parts, rules: Rules) -> dict[Name, list[Any]]:
    return {place: list(row.items()) for place, row in (_saved(parts, rules) or {}).items()}


def _in_words(rules: Rules) -> str:
    if rules.reserves is None:
        return ""
    places = count(int(np.count_nonzero(np.diff(rules.reserves.offsets))), "place")
    return f"{count(int(rules.reserves.seats.sum()), 'reserved seat')} at {places}"


def _refusal(_: Parts, rules: Rules, __: Method) -> str:
    has_both = rules.reserves is not None and "supervisors" in rules.in_force
    return "honour reserves and supervisors together" * has_both


def _blocking(placed: Placed, is_leftover: Flags, exempt: Flags) -> list[tuple[Name, Name]]:
    """The person prefers the place; and it, choosing again from its people and them, takes them."""
    (people, places, left, right, *_), rules, pairs, _ = placed
    assert right is not None
    own_rank, rank_there = left.ranks_of(*pairs), right.ranks_of(pairs.place, pairs.person)
    most = rules.loads_for(len(people)).most
    counts = np.bincount(pairs.person, minlength=len(people))
    bar = (counts < most) * (ANYONE - 1)
    np.maximum.at(
        bar, pairs.person, np.where(is_leftover | (own_rank < 0), ANYONE - 1, own_rank) * ~exempt
    )
    wishes = Pairs(*entries_before(left, bar)[:2])
    ranks = right.ranks_of(wishes.place, wishes.person)
    order = np.flatnonzero((ranks >= 0) & ~pairs.include(*wishes) & ~rules.excludes(*wishes))
    order = order[np.argsort(wishes.place[order], kind="stable")]
    standing = np.where(exempt, -1, np.where(rank_there < 0, ANYONE - 1, rank_there))
    admissions = Admissions(placed, standing, ~is_leftover)
    edges, found = np.searchsorted(wishes.place[order], np.arange(len(places) + 1)), [order[:0]]
    for place in np.flatnonzero(np.diff(edges)).tolist():
        theirs = order[edges[place] : edges[place + 1]]
        fits = admissions.fits(wishes.person[theirs], place)
        found.append(theirs[surely_admitted(admissions.bars(place), ranks[theirs], fits)])
    blocking = wishes.among(np.concatenate(found))
    in_order = np.lexsort((blocking.place, inverse(people.rows)[blocking.person]))
    return named(blocking.among(in_order), placed.parts)


RULE = Rule(
    "reserves",
    Flag("Seats that each place first gives to its best people of a kind.", FILE),
    _checked,
    _apply,
    _finish,
    saved=_saved,
    fingerprint=_fingerprint,
    in_words=_in_words,
    is_two_sided=True,
    refusal=_refusal,
    bars=bars_nothing,
    blocking=_blocking,
)
