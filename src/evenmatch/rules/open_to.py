"""A place may take only people of certain kinds."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from evenmatch.core.arrays import Flags, Ints
from evenmatch.core.intake.applying import Draft
from evenmatch.core.intake.kinds import checked_kinds, kind_numbers
from evenmatch.core.intake.named_pairs import named
from evenmatch.core.intake.parts import Parts, checked_mapping
from evenmatch.core.limits import Limits
from evenmatch.core.names import Name
from evenmatch.core.options import Flag
from evenmatch.core.phrases import in_both_voices
from evenmatch.core.rule_table import FILE, Placed, Rule
from evenmatch.core.rules import Pairs, Rules
from evenmatch.core.words import count, listing


class _OpenTo(NamedTuple):
    #: By the number of each place that is not open to all.
    kinds: dict[int, list[Name]]
    is_limited: Flags
    #: Each kind, as a pair's person, with each place that is open to it.
    welcome: Pairs


def _apply(draft: Draft, given: dict[Any, Any]) -> None:
    kinds = {
        place: checked_kinds(theirs, f"open_to[{name!r}]", draft.faults)
        for name, theirs in draft.by_place(given).items()
        if (place := draft.place(name, "open_to")) is not None and theirs is not None
    }
    numbers = kind_numbers((kind for row in kinds.values() for kind in row), "open_to", draft)
    welcome = Pairs.of([(numbers[kind], place) for place, row in kinds.items() for kind in row])
    if kinds:
        is_limited = np.isin(np.arange(len(draft.parts.places)), list(kinds))
        draft.keep("open_to", _OpenTo(kinds, is_limited, welcome))


def _saved(parts: Parts, rules: Rules) -> dict[Name, list[Name]] | None:
    own = rules.own.get("open_to")
    return own and {parts.places.names[place]: list(row) for place, row in own.kinds.items()}


def _fingerprint(parts: Parts, rules: Rules) -> dict[Name, list[Name]]:
    return {place: sorted(row, key=repr) for place, row in (_saved(parts, rules) or {}).items()}


def _in_words(rules: Rules) -> str:
    own = rules.own.get("open_to")
    return f"{count(len(own.kinds), 'place')} open only to some" if own else ""


def _excludes(rules: Rules, persons: Ints, places: Ints) -> Flags:
    own = rules.own["open_to"]
    asked = np.flatnonzero(is_excluded := own.is_limited[places])
    if rules.kinds is not None:
        row, kind = rules.kinds.of_each(persons[asked])
        is_excluded[asked[row[own.welcome.include(kind, places[asked[row]])]]] = False
    return is_excluded


def _alike(rules: Rules, n_people: int) -> Ints:
    classes = np.zeros(n_people, np.int64)
    if rules.kinds is not None:
        person, kind = rules.kinds.of_each(np.arange(n_people))
        order = np.argsort(kind, kind="stable")
        for number in np.unique(rules.own["open_to"].welcome.person):
            first, end = np.searchsorted(kind, [number, number + 1], sorter=order)
            having = person[order[first:end]]
            classes[having] = np.unique(classes[having], return_inverse=True)[1] + classes.max() + 1
    return classes


def _whom(rules: Rules, place: int) -> str:
    kinds = rules.own["open_to"].kinds[place]
    return f"only to {listing(kinds, shown=str, last='or')}" if kinds else "to nobody"


def _limits(parts: Parts, rules: Rules, pairs: Pairs) -> Iterator[Limits]:
    def words(places: Ints) -> str:
        names = parts.places.names
        return listing(places.tolist(), 4, lambda p: f"{names[p]!r} is open {_whom(rules, p)}")

    members = np.flatnonzero(_excludes(rules, *pairs))
    none = np.zeros(len(parts.places), np.int64)
    yield Limits(
        pairs.place[members],
        none,
        none,
        most_words=words,
        pair=members,
        most_eased=lambda place: f"opening {parts.places.names[place]!r} to everyone",
    )


def _violations(placed: Placed) -> Iterator[str]:
    parts, rules, pairs, _ = placed
    limited, kinds = (
        pairs.among(rules.own["open_to"].is_limited[pairs.place]),
        rules.own.get("kinds"),
    )
    for (person, name), place in zip(named(limited, parts), limited.place.tolist(), strict=True):
        if {*(kinds or {}).get(person, ())}.isdisjoint(rules.own["open_to"].kinds[place]):
            yield f"{person!r} is placed at {name!r}, which is open {_whom(rules, place)}."


RULE = Rule(
    "open_to",
    Flag("The kinds of people that each place is open to.", FILE),
    lambda value, _: checked_mapping(value, "open_to", '{"Latin": ["Year 2"]}'),
    _apply,
    saved=_saved,
    fingerprint=_fingerprint,
    in_words=_in_words,
    is_on_lists=True,
    excludes=_excludes,
    alike=_alike,
    limits=_limits,
    violations=_violations,
    reasons=lambda placed, moves: [
        in_both_voices(f"it is open {_whom(placed.rules, p)}") for p in moves.place
    ],
)
