"""A matching that a caller gives by name, checked and by number."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from evenmatch.core.errors import Faults, InputError
from evenmatch.core.lists import UNPLACED
from evenmatch.core.matching import Matching
from evenmatch.core.model import Model
from evenmatch.core.names import as_name
from evenmatch.core.result import Result, matching_of
from evenmatch.core.rules import Pairs

_SEVERAL = (list, tuple, set, frozenset)


def matching_from(model: Model, given: Any, label: str = "pairs") -> Matching:
    """From a result, a mapping from each person to their place or places, or a list of pairs.

    In one pool, each couple need be given only once.
    """
    if isinstance(given, Result):
        if matching_of(given).model is model:
            return matching_of(given)
        given = given.assignments
    if isinstance(given, list | tuple):  # as in a saved result
        with suppress(TypeError, ValueError):
            given = _grouped(given, model.rules.takes_several)
    if not isinstance(given, Mapping):
        raise InputError(
            f"{label} is a {type(given).__name__}. Give a Result, or a dict from person to place."
        )
    matching = Matching.of_pairs(model, _numbered(model, given, label))
    if not model.parts.is_pool:
        return matching
    if matching.has_several:
        raise InputError(f"{label} gives someone several partners. Give each person one.")
    partners, givers = matching.partners.copy(), matching.pairs.person
    givers = givers[partners[partners[givers]] == UNPLACED]
    partners[partners[givers]] = givers
    return Matching.of_partners(model, partners)


def _grouped(pairs: Any, may_repeat: bool) -> Any:
    grouped: dict[Any, list[Any]] = {}
    for person, place in pairs:
        grouped.setdefault(person, []).extend(place if isinstance(place, _SEVERAL) else [place])
    return grouped if may_repeat or len(grouped) == len(pairs) else pairs


def _numbered(model: Model, given: Mapping[Any, Any], label: str) -> Pairs:
    (people, places), faults = model.parts[:2], Faults()
    persons, theirs = [], []
    for person, held in given.items():
        if person not in people.numbers:
            faults.add(
                f"{label}: {person!r} is not a person in this market. Correct or remove the pair."
                + faults.hint(person, people.names)
            )
            continue
        for place in held if isinstance(held, _SEVERAL) else (held,):
            if as_name(place) in places.numbers:
                persons.append(people.numbers[person])
                theirs.append(places.numbers[place])
            elif place is not None:
                faults.add(
                    f"{label}[{person!r}]: {place!r} is not a place in this market. "
                    f"Correct it, or use None for unplaced.{faults.hint(place, places.names)}"
                )
    faults.raise_any()
    return Pairs.in_order(np.array(persons, np.int64), np.array(theirs, np.int64))
