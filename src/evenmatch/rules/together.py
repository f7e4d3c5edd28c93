"""People who get the same places, or at least some of them."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from evenmatch.core.arrays import Flags, Ints, found_in, pair_keys
from evenmatch.core.errors import Faults
from evenmatch.core.intake.applying import Draft
from evenmatch.core.intake.groups import Groups, checked_group, each_group, members_of
from evenmatch.core.intake.parts import Parts, checked_count
from evenmatch.core.limits import ALL, PLENTY, Bonds
from evenmatch.core.names import Name
from evenmatch.core.options import Flag
from evenmatch.core.phrases import Phrase
from evenmatch.core.rule_table import FILE_OR_HEADING, NOTHING, Placed, Rule
from evenmatch.core.rules import Rules
from evenmatch.core.words import count, listing

_Stated = list[tuple[list[Name], int]]


class _Together(NamedTuple):
    stated: _Stated
    groups: Groups
    #: By group, or ALL.
    least: Ints


def _checked(given: Any, faults: Faults) -> _Stated:
    stated = []
    for where, item in each_group(given, "together"):
        people, least = item, ALL
        if isinstance(item, Mapping) and {"people"} <= set(item) <= {"people", "least"}:
            people = item["people"]
            if item.get("least") is not None:
                least = min(checked_count(item["least"], where, "least", faults), PLENTY)
        elif isinstance(item, Mapping):
            faults.add(f'{where}: {item!r:.60} is no group. Write {{"people": [...], "least": 1}}.')
            continue
        stated.append((checked_group(people, where, faults), least))
    return stated


def _apply(draft: Draft, stated: _Stated) -> None:
    found = {(members_of(names, "together", draft), least) for names, least in stated}
    binding = sorted((members, least) for members, least in found if members[1:] and least)
    groups = Groups.of([members for members, _ in binding], len(draft.parts.people))
    draft.keep("together", _Together(stated, groups, np.array([n for _, n in binding], np.int64)))


def _saved(_: Parts, rules: Rules) -> list[Any] | None:
    stated = rules.own["together"].stated if "together" in rules.own else ()
    return [[*p] if n == ALL else {"people": [*p], "least": n} for p, n in stated] or None


def _in_words(rules: Rules) -> str:
    number = len(rules.own["together"].least) if "together" in rules.own else 0
    return f"{count(number, 'group')} kept together" if number else ""


def _bonds(parts: Parts, rules: Rules) -> Bonds:
    _, groups, least = rules.own["together"]

    def clause(group: int) -> str:
        how = "" if least[group] == ALL else f" for {count(least[group], 'place')}"
        return f"{groups.named(group, parts)} stay together{how}"

    group, person = groups.flat
    return Bonds(
        group,
        person,
        least,
        lambda which: listing(which.tolist(), 6, clause),
        lambda group: f"letting {groups.named(group, parts)} go separately",
    )


def _violations(placed: Placed) -> Iterator[str]:
    (_, groups, least), held = placed.rules.own["together"], defaultdict(set)
    for person, place in zip(*(column.tolist() for column in placed.pairs), strict=True):
        held[person].add(place)
    for group, members in enumerate(groups.members):
        shared = set.intersection(*(held[person] for person in members))
        if least[group] == ALL and any(held[person] != shared for person in members):
            yield f"{groups.named(group, placed.parts)} must be together, but their places differ."
        elif len(shared) < least[group]:
            yield (
                f"{groups.named(group, placed.parts)} must be together for "
                f"{count(least[group], 'place')}, but share {len(shared)}."
            )


def _breaks(placed: Placed, persons: Ints, lost: Ints, gained: Ints) -> Flags:
    """Whether each person would break a group by giving up one place and taking another."""
    _, groups, least = placed.rules.own["together"]
    pair, group = groups.of_people.of_each(placed.pairs.person)
    keys, there = np.unique(pair_keys(group, placed.pairs.place[pair]), return_counts=True)
    missing = np.bincount(groups.flat[0])[keys >> 32] - there
    n_shared = np.bincount(keys[missing == 0] >> 32, minlength=len(least))
    row, group = groups.of_people.of_each(persons)
    loses = found_in(keys[missing == 0], pair_keys(group, lost[row])) >= 0
    gains = found_in(keys[missing == 1], pair_keys(group, gained[row])) >= 0
    is_broken = (least[group] == ALL) | (loses & ~gains & (n_shared <= least)[group])
    return np.isin(np.arange(len(persons)), row[is_broken])


_REASON = Phrase("they are kept together with others", "you were to stay together with others")
RULE = Rule(
    "together",
    Flag("People who get the same places, by a file or a column of wishes.", FILE_OR_HEADING),
    _checked,
    _apply,
    saved=_saved,
    fingerprint=lambda _, rules: [
        rules.own["together"].groups.members,
        rules.own["together"].least.tolist(),
    ],
    in_words=_in_words,
    bonds=_bonds,
    violations=_violations,
    bars=lambda placed, moves: _breaks(placed, moves.person, moves.given_up, moves.place),
    holds=lambda placed: _breaks(placed, *placed.pairs, np.full_like(placed.pairs.place, NOTHING)),
    reasons=lambda _, moves: [_REASON] * len(moves.person),
)
