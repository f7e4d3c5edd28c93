"""A matching, with its measures and how it was made."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from evenmatch.core.arrays import Flags, Ints, frozen, inverse
from evenmatch.core.choosing_again import ANYONE
from evenmatch.core.costs import Costs
from evenmatch.core.errors import InputError, did_you_mean
from evenmatch.core.frozen_dict import FrozenDict
from evenmatch.core.lists import UNPLACED
from evenmatch.core.market import Market, model_of
from evenmatch.core.matching import Matching
from evenmatch.core.names import OwnName, as_name
from evenmatch.core.trace import Step
from evenmatch.runtime.lazy import on_first_call

with on_first_call():
    from evenmatch.core.waiting import Cutoffs, WaitingLists

Made = TypeVar("Made")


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
    #: Whether the method's objective is proved best. None if it has no objective.
    optimal: bool | None
    #: A proved limit on the method's first objective, from below for ranks and from above for
    #: points; or None. With `ties="maximize"`, the most placeable.
    bound: float | None
    #: The method's counts. `time_limit_reached` is true if the limit cut the work short.
    stats: Mapping[str, Any]
    #: The steps taken, if they were asked for.
    trace: tuple[Step, ...] | None
    _matching: Matching
    _settings: Mapping[str, Any]

    @cached_property
    def assignments(self) -> Mapping[OwnName, tuple[OwnName, ...]]:
        """Each placed person's places, best first."""
        matching = self._matching
        people, places = matching.model.parts[:2]
        names = places.named(matching.pairs.place[matching.best_first])
        edges = matching.offsets.tolist()
        placed = people.rows[matching.is_placed[people.rows]].tolist()
        return FrozenDict((people.names[p], names[edges[p] : edges[p + 1]]) for p in placed)

    @cached_property
    def partners(self) -> Ints:
        """For each of `market.left_names`, an index into `market.right_names`, or -1.

        Like `pairs`, it raises `InputError` where someone may take several places.
        """
        if self._matching.model.rules.takes_several or self._matching.has_several:
            raise InputError(
                "People may take several places in this market, so a result has no pairs or "
                "partners. Use assignments, which gives each person a tuple of places."
            )
        people, places = self._matching.model.parts[:2]
        row_of_place = np.append(inverse(places.rows), UNPLACED)
        return frozen(row_of_place[self._matching.partners[people.rows]])

    @cached_property
    def pairs(self) -> Mapping[OwnName, OwnName]:
        """Each placed person's place."""
        people, places = self._matching.model.parts[:2]
        placed = people.rows[self.partners != UNPLACED]
        theirs = places.named(self._matching.partners[placed])
        return FrozenDict(zip(people.named(placed), theirs, strict=True))

    @cached_property
    def unplaced(self) -> tuple[OwnName, ...]:
        """The people who have no place, and have not withdrawn."""
        return self._people(~self._matching.is_placed & self._matching.is_present)

    @cached_property
    def leftovers(self) -> tuple[OwnName, ...]:
        """The people who were put into spare seats after everyone else. They count as placed."""
        return self._people(self._matching.has_leftover)

    @cached_property
    def costs(self) -> Costs:
        """`left`, `right`, `egalitarian`, `sex_equality`, `balance` and `regret`."""
        return self._matching.costs

    def waiting_list(self, place: Any) -> tuple[OwnName, ...]:
        """Those who may go there, and prefer it to a place that they hold or have load to spare.

        They are in the place's order or, one-sided, by their own rank for it; and then by lot. A
        position is no promise: a seat that comes free may be reserved, or break another rule.

        >>> from evenmatch import match
        >>> lists = {"Ana": ["X"], "Bo": ["X"], "Cy": ["X"]}
        >>> result = match(Market.from_dicts(lists, merit=["Cy", "Bo", "Ana"]))
        >>> result.waiting_list("X")
        ('Bo', 'Ana')
        """
        return self._matching.model.parts.people.named(
            waiting_lists_of(self).of(self._number(place))
        )

    def cutoff(self, place: Any, kind: Any = None) -> int | None:
        """The place's rank, from 0, of the last whom it took by its list; None if it has room.

        With reserves that is for its open seats, or for someone of this `kind`. It is -1 if nobody
        could have a seat, as when all are pinned.

        >>> from evenmatch import match
        >>> result = match(Market.from_dicts({"Ana": ["X", "Y"]}, {"X": ["Ana"], "Y": ["Ana"]}))
        >>> result.cutoff("X"), result.cutoff("Y")
        (0, None)
        """
        if self._matching.model.parts.right is None:
            raise InputError("Places have cut-offs only where they rank people. Give their lists.")
        cutoffs = cutoffs_of(self).of(self._number(place))
        rank = cutoffs.get(as_name(kind), cutoffs[None])
        return None if rank == ANYONE else rank

    def _number(self, place: Any) -> int:
        places = self._matching.model.parts.places
        if as_name(place) not in places.numbers:
            hint = did_you_mean(place, places.names)
            raise InputError(f"{place!r} is not a place in this market. Check the name.{hint}")
        return places.numbers[place]

    def _people(self, which: Flags) -> tuple[OwnName, ...]:
        people = self._matching.model.parts.people
        return people.named(people.rows[which[people.rows]])

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Result)
            and all(map(np.array_equal, self._matching.pairs, other._matching.pairs))
            and self.market == other.market
        )

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_kept"}

    def __hash__(self) -> int:
        return hash(np.array(self._matching.pairs, np.int64).tobytes())

    def __repr__(self) -> str:
        placed = f"{self._matching.n_placed} of {self._matching.n_present} placed"
        return (
            f"<Result of {self.method}: {placed}, "
            f"costs {self.costs.left} left and {self.costs.right} right, optimal={self.optimal}>"
        )


def matching_of(result: Result) -> Matching:
    return result._matching


def arguments_of(result: Result) -> Mapping[str, Any]:
    """The ties, time limit and options that `match` needs to repeat it."""
    return result._settings


def kept_with(result: Result, make: Callable[[Result], Made]) -> Made:
    """It is made once for each result."""
    kept: dict[Any, Any] = vars(result).setdefault("_kept", {})
    if make not in kept:
        kept[make] = make(result)
    return kept[make]


def waiting_lists_of(result: Result) -> WaitingLists:
    return kept_with(result, _waiting_lists)


def cutoffs_of(result: Result) -> Cutoffs:
    return kept_with(result, _cutoffs)


def _waiting_lists(result: Result) -> WaitingLists:
    return WaitingLists(result._matching, result.seed)


def _cutoffs(result: Result) -> Cutoffs:
    return Cutoffs(result._matching)


def with_matching(result: Result, matching: Matching) -> Result:
    return replace(result, trace=None, _matching=matching)


def plain_result(market: Market, made: Ints | Matching, method: str, seed: int = 0) -> Result:
    """A matching, or each person's place, that did not come from `match`."""
    matching = made if isinstance(made, Matching) else Matching.of_partners(model_of(market), made)
    stats = FrozenDict(time_limit_reached=False)
    settings: Mapping[str, Any] = FrozenDict(ties="lottery", time_limit=None, options={})
    return Result(market, method, seed, None, None, stats, None, matching, settings)
