"""People of whom no two share a place."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from evenmatch.core.arrays import Flags, Ints, found_in, pair_keys
from evenmatch.core.errors import Faults
from evenmatch.core.intake.applying import Draft
from evenmatch.core.intake.groups import Groups, checked_group, each_group, members_of
from evenmatch.core.intake.parts import Parts
from evenmatch.core.limits import Limits
from evenmatch.core.names import Name
from evenmatch.core.options import Flag
from evenmatch.core.phrases import Phrase
from evenmatch.core.rule_table import FILE_OR_HEADING, Moves, Placed, Rule
from evenmatch.core.rules import Pairs, Rules
from evenmatch.core.words import count, listing


class _Apart(NamedTuple):
    stated: list[list[Name]]
    groups: Groups


def _checked(given: Any, faults: Faults) -> list[list[Name]]:
    return [checked_group(item, where, faults) for where, item in each_group(given, "apart")]


def _apply(draft: Draft, stated: list[list[Name]]) -> None:
    found = {members_of(names, "apart", draft) for names in stated}
    binding = sorted(members for members in found if members[1:])
    draft.keep("apart", _Apart(stated, Groups.of(binding, len(draft.parts.people))))


def _saved(_: Parts, rules: Rules) -> list[list[Name]] | None:
    return list(map(list, rules.own["apart"].stated if "apart" in rules.own else ())) or None


def _in_words(rules: Rules) -> str:
    number = len(rules.own["apart"].groups.members) if "apart" in rules.own else 0
    return f"{count(number, 'group')} kept apart" if number else ""


def _limits(parts: Parts, rules: Rules, pairs: Pairs) -> Iterator[Limits]:
    """A limit for each group and each place that two of them could have."""
    groups = rules.own["apart"].groups
    pair, group = groups.of_people.of_each(pairs.person)
    keys = pair_keys(group, pairs.place[pair])
    meetings, n_members = np.unique(keys, return_counts=True)
    meetings = meetings[n_members > 1]
    meeting, ones = found_in(meetings, keys), np.ones(len(meetings), np.int64)

    def words(which: Ints) -> str:
        named = np.unique(meetings[which] >> 32).tolist()
        return listing(named, 6, lambda group: f"{groups.named(group, parts)} stay apart")

    yield Limits(
        meeting[meeting >= 0],
        0 * ones,
        ones,
        most_words=words,
        pair=pair[meeting >= 0],
        most_eased=lambda group: f"letting {groups.named(group, parts)} share places",
        item=meetings >> 32,
    )


def _violations(placed: Placed) -> Iterator[str]:
    (people, places), held = placed.parts[:2], defaultdict(set)
    for person, place in zip(*(column.tolist() for column in placed.pairs), strict=True):
        held[person].add(place)
    for members in placed.rules.own["apart"].groups.members:
        there = defaultdict(list)
        for person in members:
            for place in sorted(held[person]):
                there[place].append(people.names[person])
        for place, names in there.items():
            if names[1:]:
                yield f"{listing(names)} must be apart, but share {places.names[place]!r}."


def _bars(placed: Placed, moves: Moves) -> Flags:
    of_people = placed.rules.own["apart"].groups.of_people
    pair, group = of_people.of_each(placed.pairs.person)
    taken = np.unique(pair_keys(group, placed.pairs.place[pair]))
    move, group = of_people.of_each(moves.person)
    meets = found_in(taken, pair_keys(group, moves.place[move])) >= 0
    return np.isin(np.arange(len(moves.person)), move[meets])


_REASON = Phrase("it has someone from whom they are kept apart")
RULE = Rule(
    "apart",
    Flag("People of whom no two share a place, by a file or a column.", FILE_OR_HEADING),
    _checked,
    _apply,
    saved=_saved,
    fingerprint=lambda _, rules: rules.own["apart"].groups.members,
    in_words=_in_words,
    limits=_limits,
    violations=_violations,
    bars=_bars,
    reasons=lambda _, moves: [_REASON] * len(moves.person),
)
