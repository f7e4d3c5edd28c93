"""A matching, with its measures and how it was made."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from evenmatch.core.arrays import Flags, Ints, frozen, inverse
from evenmatch.core.costs import NO_RANK, Costs, costs_of, ranks_by_person
from evenmatch.core.frozen_dict import FrozenDict
from evenmatch.core.lists import UNPLACED, count_placed
from evenmatch.core.market import Market
from evenmatch.core.names import OwnName
from evenmatch.core.trace import Step


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """A matching, as `match` and its kin give it. It is frozen, and is not built by hand.

    Two results are equal when they make the same pairs in the same market, whatever the method.

    >>> from evenmatch import match
    >>> result = match(Market.from_dicts({"Ana": ["X", "Y"], "Bo": ["X"], "Cy": []}))
    >>> result.pairs, result.unplaced, result.partners.tolist(), result.costs.left
    ({'Ana': 'Y', 'Bo': 'X'}, ('Cy',), [1, 0, -1], 1)
    """

    market: Market
    method: str
    seed: int
    #: Whether the method's objective is proved least. None if it has no objective.
    optimal: bool | None
    #: A proved lower bound on the objective, or None. With `ties="maximize"`, the most placeable.
    bound: float | None
    #: The method's counts. `time_limit_reached` is true if the limit cut the work short.
    stats: Mapping[str, Any]
    #: The steps taken, if they were asked for.
    trace: tuple[Step, ...] | None
    #: Each person's place, by number.
    _places: Ints
    #: The other arguments that `match` needs to repeat this result.
    _settings: Mapping[str, Any]

    @classmethod
    def _of(cls, market: Market, places: Ints, method: str, seed: int = 0) -> "Result":
        """A matching that did not come from `match`."""
        stats = FrozenDict(time_limit_reached=False)
        settings: Mapping[str, Any] = FrozenDict(ties="lottery", time_limit=None, options={})
        return cls(market, method, seed, None, None, stats, None, frozen(places), settings)

    @cached_property
    def partners(self) -> Ints:
        """For each of `market.left_names`, an index into `market.right_names`, or -1."""
        parts = self.market._parts
        row_of_place = np.append(inverse(parts.places.rows), UNPLACED)
        return frozen(row_of_place[self._places[parts.people.rows]])

    @cached_property
    def pairs(self) -> Mapping[OwnName, OwnName]:
        """Each placed person's place."""
        people, places = self.market._parts[:2]
        placed = people.rows[self.partners != UNPLACED]
        return FrozenDict(
            zip(people.named(placed), places.named(self._places[placed]), strict=True)
        )

    @cached_property
    def unplaced(self) -> tuple[OwnName, ...]:
        """The people who have no place."""
        people = self.market._parts.people
        return people.named(people.rows[self.partners == UNPLACED])

    @cached_property
    def leftovers(self) -> tuple[OwnName, ...]:
        """The people who were put into spare seats after everyone else. They are in `pairs`."""
        people = self.market._parts.people
        return people.named(people.rows[self._is_leftover[people.rows]])

    @cached_property
    def _is_leftover(self) -> Flags:
        rules = self.market._rules
        marked = (self._places != UNPLACED) & rules.leftovers
        if rules.leftovers:
            marked &= ranks_by_person(self.market._profile, self._places)[0] == NO_RANK
            marked[rules.pinned.person] = False
        return marked

    @cached_property
    def costs(self) -> Costs:
        """`left`, `right`, `egalitarian`, `sex_equality`, `balance` and `regret`."""
        return costs_of(self.market._profile, self._places)

    @cached_property
    def _n_placed(self) -> int:
        return count_placed(self._places)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Result)
            and np.array_equal(self._places, other._places)
            and self.market == other.market
        )

    def __hash__(self) -> int:
        return hash(self._places.astype(np.int64).tobytes())

    def __repr__(self) -> str:
        return (
            f"<Result of {self.method}: {self._n_placed} of {len(self._places)} placed, "
            f"costs {self.costs.left} left and {self.costs.right} right, optimal={self.optimal}>"
        )
