"""People and places who have left. They keep their numbers and their ranks, and get nothing."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from evenmatch.core.arrays import Flags, Ints, frozen
from evenmatch.core.errors import InputError
from evenmatch.core.intake.applying import Draft
from evenmatch.core.intake.named_pairs import named
from evenmatch.core.intake.parts import Parts, is_listing
from evenmatch.core.limits import Limits
from evenmatch.core.names import as_name
from evenmatch.core.options import Flag
from evenmatch.core.phrases import Phrase
from evenmatch.core.rule_table import FILE, Moves, Placed, Rule
from evenmatch.core.rules import Loads, Pairs, Rules, Withdrawn
from evenmatch.core.words import count, listing

_SIDES = ("left", "right")


def _checked(names: Any, _: Any) -> list[Any]:
    if not is_listing(names):
        raise InputError(f"withdrawn is {names!r:.60}. Give a list of people or places.")
    return list(names)


def _apply(draft: Draft, names: list[Any]) -> None:
    sides, faults = draft.parts[:2], draft.faults
    gone = Withdrawn(*(np.zeros(len(side), np.bool_) for side in sides))
    for item in names:
        has_side = isinstance(item, tuple | list) and len(item) == 2 and item[0] in _SIDES
        name: Any = as_name(item[1] if has_side else item)
        meant = [name], draft.stands_for.get(name, [name])
        found = [k for k in (0, 1) if meant[k][0] in sides[k].numbers]
        found = [k for k in found if not has_side or item[0] == _SIDES[k]]
        if not found:
            hint = faults.hint(name, [*sides[0].names, *sides[1].names])
            faults.add(
                f"withdrawn: {item!r} is not a person or a place. Correct or remove it.{hint}"
            )
        elif found[1:]:
            faults.add(
                f"withdrawn: {name!r} is both a person and a place. "
                f"Write {('left', name)!r} or {('right', name)!r}."
            )
        else:
            gone[found[0]][[sides[found[0]].numbers[each] for each in meant[found[0]]]] = True
    if gone.people.any() or gone.places.any():
        _let_off(draft, Withdrawn(*map(frozen, gone)))


def _let_off(draft: Draft, gone: Withdrawn) -> None:
    """Their pins, minimums and least loads go with them."""
    rules = draft.rules
    pinned = rules.pinned.among(
        ~gone.people[rules.pinned.person] & ~gone.places[rules.pinned.place]
    )
    minimums = tuple(n * (not left) for n, left in zip(rules.minimums, gone.places, strict=True))
    loads = rules.loads and Loads.unless_usual(rules.loads.least * ~gone.people, rules.loads.most)
    draft.set(withdrawn=gone, pinned=pinned, minimums=minimums, loads=loads)


def _saved(parts: Parts, rules: Rules) -> list[Any] | None:
    sides = parts[:2]
    return rules.withdrawn and [
        (_SIDES[k], name) if name in sides[1 - k].numbers else name
        for k, is_gone in enumerate(rules.withdrawn)
        for name in sides[k].named(sides[k].rows[is_gone[sides[k].rows]])
    ]


def _in_words(rules: Rules) -> str:
    if rules.withdrawn is None:
        return ""
    people, places = (int(is_gone.sum()) for is_gone in rules.withdrawn)
    who = [count(people, "person", "people")] * bool(people) + [count(places, "place")] * bool(
        places
    )
    return f"{' and '.join(who)} withdrawn"


def _gone(rules: Rules) -> Withdrawn:
    assert rules.withdrawn is not None
    return rules.withdrawn


def _excludes(rules: Rules, persons: Ints, places: Ints) -> Flags:
    return _gone(rules).people[persons] | _gone(rules).places[places]


def _limits(parts: Parts, rules: Rules, pairs: Pairs) -> Iterator[Limits]:
    for side, is_gone, owners in zip(parts[:2], _gone(rules), pairs, strict=True):

        def words(which: Ints, side: Any = side) -> str:
            return (
                f"{listing(side.named(which), 4)} {'have' if which[1:].size else 'has'} withdrawn"
            )

        members, none = np.flatnonzero(is_gone[owners]), np.zeros(len(side), np.int64)
        yield Limits(owners[members], none, none, most_words=words, pair=members)


def _violations(placed: Placed) -> Iterator[str]:
    parts, rules, pairs, _ = placed
    for person, place in named(pairs.among(_gone(rules).people[pairs.person]), parts):
        yield f"{person!r} has withdrawn, but is placed at {place!r}."
    for person, place in named(pairs.among(_gone(rules).places[pairs.place]), parts):
        yield f"{person!r} is placed at {place!r}, which has been withdrawn."


def _reasons(placed: Placed, moves: Moves) -> list[Phrase]:
    has_left = _gone(placed.rules).people[moves.person].tolist()
    return [
        Phrase("they have withdrawn", "you have withdrawn")
        if gone
        else Phrase("it has been withdrawn", "this choice is no longer on offer")
        for gone in has_left
    ]


RULE = Rule(
    "withdrawn",
    Flag("People or places who have left.", FILE),
    _checked,
    _apply,
    saved=_saved,
    fingerprint=lambda _, rules: [np.flatnonzero(side).tolist() for side in _gone(rules)],
    in_words=_in_words,
    is_on_lists=True,
    excludes=_excludes,
    alike=lambda rules, _: _gone(rules).people.astype(np.int64),
    limits=_limits,
    violations=_violations,
    reasons=_reasons,
)
