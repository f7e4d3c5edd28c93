"""`verify`: what blocks or breaks any matching."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from evenmatch.core.arrays import Ints
from evenmatch.core.audit import Audit
from evenmatch.core.errors import Faults, InputError
from evenmatch.core.lists import UNPLACED
from evenmatch.core.market import Market
from evenmatch.core.result import Result
from evenmatch.core.roster import Name, Roster, as_name


@dataclass(frozen=True, eq=False, repr=False)
class Verdict:
    """What `verify` found."""

    #: The acceptable (person, place) pairs who would both strictly rather be together.
    blocking_pairs: tuple[tuple[Name, Name], ...]
    #: A sentence for each unacceptable pair, each place over its capacity and each rule broken.
    violations: tuple[str, ...]
    _audit: Audit

    @property
    def stable(self) -> bool:
        """Whether the matching is valid and nothing blocks it."""
        return not self.blocking_pairs and not self.violations

    @cached_property
    def pareto_efficient(self) -> bool | None:
        """Whether it is valid, and no person could do better without another doing worse.

        None where it is not checked: in one pool, and where minimums meet `may_close` or
        `leftovers`.
        """
        rules = self._audit.rules
        if self._audit.is_pool or (any(rules.minimums) and (rules.may_close or rules.leftovers)):
            return None
        return not self.violations and not self._audit.has_improving_trade()

    @cached_property
    def overrides(self) -> tuple[str, ...]:
        """A sentence for each pin outside the lists, and each pair that only a pin keeps apart."""
        return self._audit.overrides()

    def __repr__(self) -> str:
        return (
            f"<Verdict: stable={self.stable}, {len(self.blocking_pairs)} blocking pairs, "
            f"{len(self.violations)} violations>"
        )


def verify(market: Market, pairs: Result | Mapping[Any, Any]) -> Verdict:
    """Check a `Result`, or a mapping from person to place, against `market`.

    >>> market = Market.from_dicts({"Ana": ["X", "Y"]}, {"X": ["Ana"], "Y": ["Ana"]})
    >>> verify(market, {"Ana": "Y"}).blocking_pairs
    (('Ana', 'X'),)
    """
    if not isinstance(market, Market):
        raise InputError(f"market is a {type(market).__name__}. Give a Market, then the pairs.")
    audit = Audit(market, places_by_person(*market._parts[:2], pairs))
    return Verdict(audit.blocking_pairs(), audit.violations(), audit)


def places_by_person(people: Roster, places: Roster, pairs: Any, label: str = "pairs") -> Ints:
    """A result or a mapping as an array. In one pool, each couple need be given only once."""
    if isinstance(pairs, Result):
        if pairs.market._parts.people is people:
            return pairs._places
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
