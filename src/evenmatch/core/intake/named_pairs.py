"""A rule's pairs, by name and by number."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from evenmatch.core.arrays import Ints, pair_keys
from evenmatch.core.intake.applying import Draft
from evenmatch.core.intake.parts import Parts, is_listing
from evenmatch.core.limits import Limits
from evenmatch.core.names import Name, as_name
from evenmatch.core.rules import Pairs
from evenmatch.core.words import listing


def named(pairs: Pairs, parts: Parts) -> list[tuple[Name, Name]]:
    return list(zip(parts.people.named(pairs.person), parts.places.named(pairs.place), strict=True))


def numbered(given: Iterable[Any], label: str, draft: Draft) -> Pairs:
    """An activity stands for each of its places."""
    (people, places), faults, pairs = draft.parts[:2], draft.faults, []
    for item in given:
        pair = tuple(item) if is_listing(item) and not isinstance(item, set | frozenset) else ()
        if len(pair) != 2:
            faults.add(f"{label}: {item!r} is not a pair. Write (person, place).")
            continue
        person, place = (as_name(name) for name in pair)
        theirs: Any = [place] if place is None else draft.stands_for.get(place, [place])
        checks = (pair[0], person, people, "person"), (pair[1], theirs[0], places, "place")
        wrong = [check for check in checks if check[1] not in check[2].numbers]
        for name, _, side, word in wrong:
            faults.add(
                f"{label}, {pair!r}: {name!r} is not a {word}. Correct or remove the pair."
                + faults.hint(name, side.names)
            )
        if not wrong:
            pairs += [(people.numbers[pair[0]], places.numbers[name]) for name in theirs]
    return Pairs.of(pairs)


def each_pair(
    ruled: Pairs, bounds: tuple[int, int], verb: str, parts: Parts, pairs: Pairs
) -> Limits:
    """The least and the most of each of the `ruled` pairs, among the candidate `pairs`."""
    members = np.flatnonzero(ruled.include(*pairs))
    group = np.searchsorted(pair_keys(*ruled), pair_keys(*(column[members] for column in pairs)))

    def words(groups: Ints) -> str:
        found = named(Pairs(ruled.person[groups], ruled.place[groups]), parts)
        return listing(found, 4, lambda pair: f"{pair[0]!r} is {verb} {pair[1]!r}")

    def eased(group: int) -> str:
        return f"dropping the rule that {words(np.array([group]))}"

    least, most = (np.full(len(ruled.person), bound) for bound in bounds)
    return Limits(group, least, most, words, words, members, least_eased=eased, most_eased=eased)
