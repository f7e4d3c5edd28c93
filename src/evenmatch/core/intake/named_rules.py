"""Rules by name to rules by number, and back."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from evenmatch.core.arrays import frozen
from evenmatch.core.errors import Faults
from evenmatch.core.intake.dicts import checked_row, write_dict
from evenmatch.core.intake.even import even_sizes
from evenmatch.core.intake.filling import (
    lists_for_places,
    with_applicants_last,
    with_people,
    with_rest_last,
)
from evenmatch.core.intake.given_rules import GivenRules, is_listing
from evenmatch.core.intake.parts import Parts, by_name, checked_counts
from evenmatch.core.lists import Lists
from evenmatch.core.names import NameIndex, as_name
from evenmatch.core.rules import Pairs, Rules, Supervisors
from evenmatch.core.sorting import lists_from_entries


def apply_rules(
    parts: Parts, given: GivenRules, has_capacities: bool, faults: Faults
) -> tuple[Parts, Rules]:
    """The finished market. With supervisors, `parts.right` arrives holding their lists."""
    parts = with_people(parts, given.absent_from(parts.people.names))
    rules = Rules(
        checked_counts(given.minimums, parts.places, "minimums", "minimum", 0, faults),
        _supervisors(given, parts, faults),
        _pairs(_pins(given.pinned, faults), "pinned", parts, faults),
        _pairs(given.forbidden, "forbidden", parts, faults),
        given.may_close,
        given.leftovers,
    )
    merit = None if given.merit is None else _merit(given.merit, parts, faults)
    if given.may_close and (parts.right is not None or given.merit is not None):
        faults.add("may_close is for one-sided markets. To close a place, give it a capacity of 0.")
    faults.raise_any()

    parts, rules = _with_final_lists(parts, rules, given, merit)
    if given.even:
        most, least = even_sizes(parts, rules.pinned, has_capacities)
        parts = parts._replace(capacities=most)
        rules = replace(rules, minimums=tuple(map(max, least, rules.minimums)))
    return parts, rules


def write_rules(parts: Parts, rules: Rules) -> dict[str, Any]:
    """The arguments of `from_dicts` that the rules add or change."""
    people, places = parts[:2]
    name_index, caps, supervisor_of = rules.supervisors
    supervisors: dict[Any, Any] = {
        name_index.names[number]: {"capacity": caps[number], "places": []}
        for number in name_index.rows
    }
    for place in places.rows[supervisor_of[places.rows] < len(name_index)].tolist():
        supervisors[name_index.names[supervisor_of[place]]]["places"].append(places.names[place])
    pinned, forbidden = (
        list(zip(people.named(pairs.person), places.named(pairs.place), strict=True))
        for pairs in (rules.pinned, rules.forbidden)
    )
    least = ((places.names[place], rules.minimums[place]) for place in places.rows.tolist())
    named = {
        "supervisors": supervisors,
        "minimums": {place: minimum for place, minimum in least if minimum},
        "may_close": rules.may_close,
        "pinned": dict(pinned),
        "forbidden": forbidden,
        "leftovers": rules.leftovers,
    }
    named = {rule: value for rule, value in named.items() if value}
    if rules.shared_lists and rules.is_by_merit:
        merit = write_dict(rules.shared_lists, NameIndex.numbered(1), people)[0]
        return {"right": None, **named, "merit": merit}
    if rules.shared_lists:
        return {"right": write_dict(rules.shared_lists, name_index, people), **named}
    return named


def _with_final_lists(
    parts: Parts, rules: Rules, given: GivenRules, merit: Lists | None
) -> tuple[Parts, Rules]:
    people, places, left, right, _ = parts
    if given.unlisted_is_last[0]:
        # Who never answered must not compete with those who did.
        silent = np.zeros(len(people), np.bool_)
        silent[[people.numbers[name] for name in given.roster]] = True
        left = with_rest_last(left, len(places), spared=silent & (left.lengths == 0))
    if merit is not None:
        right, ranker_of = merit, np.zeros(len(places), np.int64)
    else:
        ranker_of = rules.supervisors.of_place if given.supervisors else np.arange(len(places))
    if right is not None and given.unlisted_is_last[1]:
        right = with_applicants_last(right, ranker_of, left)
    if right is not None and (merit is not None or given.supervisors):
        rules = replace(rules, shared_lists=right, is_by_merit=merit is not None)
        right = lists_for_places(right, ranker_of, left)
    return parts._replace(left=left, right=right), rules


def _supervisors(given: GivenRules, parts: Parts, faults: Faults) -> Supervisors:
    name_index, places = given.supervisor_index, parts.places
    of_place = np.full(len(places), len(name_index))
    for name, supervisor in given.supervisors.items():
        for place in supervisor.places:
            if place in places.numbers:
                of_place[places.numbers[place]] = name_index.numbers[name]
            else:
                faults.add(
                    f"supervisors[{name!r}]: {place!r} is not a place. Correct or remove it."
                    + faults.hint(place, places.names)
                )
    if given.supervisors and parts.right is not None:
        for place in places.named(np.flatnonzero(of_place == len(name_index))):
            faults.add(
                f"supervisors: {place!r} has no supervisor to rank its applicants. Give it one."
                + faults.hint(place, given.supervised_places)
            )
    capacities = tuple(given.supervisors[name].capacity for name in name_index.names)
    return Supervisors(name_index, capacities, frozen(of_place))


def _pins(pinned: Any, faults: Faults) -> list[tuple[Any, Any]]:
    pins = by_name(getattr(pinned, "pairs", pinned))
    if pins is None and pinned is not None:
        faults.add(
            f"pinned is a {type(pinned).__name__}. Give a dict from person to place, or a Result."
        )
    return [(person, place) for person, place in (pins or {}).items() if place is not None]


def _pairs(given: Any, label: str, parts: Parts, faults: Faults) -> Pairs:
    if given is not None and not is_listing(given):
        faults.add(f"{label} is a {type(given).__name__}. Give a list of (person, place) pairs.")
        given = None
    pairs = []
    for item in () if given is None else given:
        pair = tuple(item) if is_listing(item) and not isinstance(item, set | frozenset) else ()
        if len(pair) != 2:
            faults.add(f"{label}: {item!r} is not a pair. Write (person, place).")
            continue
        numbers = []
        for name, side, word in zip(pair, parts[:2], ("person", "place"), strict=True):
            if (checked := as_name(name)) is not None and checked in side.numbers:
                numbers.append(side.numbers[checked])
            else:
                faults.add(
                    f"{label}, {pair!r}: {name!r} is not a {word}. Correct or remove the pair."
                    + faults.hint(name, side.names)
                )
        if len(numbers) == 2:
            pairs.append((numbers[0], numbers[1]))
    return Pairs.of(pairs)


def _merit(merit: Any, parts: Parts, faults: Faults) -> Lists | None:
    """One list of everyone who chose a place."""
    if parts.right is not None:
        faults.add("merit stands in for the right side's lists. Leave one of the two out.")
        return None
    if isinstance(merit, Lists):  # from a file
        return merit
    if (scores := by_name(merit)) is not None:
        tiers = _by_score(scores, parts.people, faults)
    elif not is_listing(merit) or isinstance(merit, set | frozenset):
        faults.add(f"merit is {merit!r}. Give a list of people, best first, or a dict of scores.")
        return None
    else:
        tiers = dict(checked_row(list(merit), "merit", parts.people, "left", faults))
    persons = np.array(list(tiers), parts.left.targets.dtype)
    is_missing = parts.left.lengths > 0
    is_missing[persons] = False
    missing = parts.people.named(np.flatnonzero(is_missing))
    faults.extend((f"merit: {name!r} is missing. Add them." for name in missing), len(missing))
    return lists_from_entries(np.zeros_like(persons), persons, np.array(list(tiers.values())), 1)


def _by_score(scores: Mapping[Any, Any], people: NameIndex, faults: Faults) -> dict[int, float]:
    """By number, with the lowest best."""
    values, numbers = {}, people.numbers
    for person, score in scores.items():
        if (
            not isinstance(score, int | float | np.integer | np.floating)
            or not -1e300 < score < 1e300
        ):
            faults.add(f"merit[{person!r}]: {score!r} is not a score. Higher numbers are better.")
            score = 0
        if person in numbers:
            values[numbers[person]] = -float(score)
        else:
            hint = faults.hint(person, people.names)
            faults.add(f"merit: {person!r} is not in left. Correct or remove it.{hint}")
    return values
