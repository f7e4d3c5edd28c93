"""A matching that a caller gives by name, checked and by number."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from evenmatch.core.arrays import Ints
from evenmatch.core.errors import Faults, InputError
from evenmatch.core.lists import UNPLACED
from evenmatch.core.market import model_of
from evenmatch.core.names import NameIndex, as_name
from evenmatch.core.result import Result, matching_of


def places_by_person(
    people: NameIndex, places: NameIndex, pairs: Any, label: str = "pairs"
) -> Ints:
    """A result or a mapping as an array. In one pool, each couple need be given only once."""
    if isinstance(pairs, Result):
        if model_of(pairs.market).parts.people is people:
            return matching_of(pairs).partners
        pairs = pairs.pairs
    if isinstance(pairs, list | tuple):  # as in a saved result
        with suppress(TypeError, ValueError):
            pairs = dict(pairs) if len(dict(pairs)) == len(pairs) else pairs
    if not isinstance(pairs, Mapping):
        raise InputError(
            f"{label} is a {type(pairs).__name__}. Give a Result, or a dict from person to place."
        )
    partners = np.full(len(people), UNPLACED)
    faults = Faults()
    for person, place in pairs.items():
        if person not in people.numbers:
            faults.add(
                f"{label}: {person!r} is not a person in this market. Correct or remove the pair."
                + faults.hint(person, people.names)
            )
        elif as_name(place) in places.numbers:
            partners[people.numbers[person]] = places.numbers[place]
        elif place is not None:
            faults.add(
                f"{label}[{person!r}]: {place!r} is not a place in this market. "
                f"Correct it, or use None for unplaced.{faults.hint(place, places.names)}"
            )
    faults.raise_any()
    if people is places:
        givers = np.flatnonzero(partners != UNPLACED)
        givers = givers[partners[partners[givers]] == UNPLACED]
        partners[partners[givers]] = givers
    return partners
