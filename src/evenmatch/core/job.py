"""What a method is given, and what it gives back."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from evenmatch.core.arrays import Ints
from evenmatch.core.checks import real_number, whole_number
from evenmatch.core.costs import Costs, costs_of
from evenmatch.core.errors import InputError
from evenmatch.core.given_pairs import matching_from
from evenmatch.core.lists import UNPLACED, Profile
from evenmatch.core.lots import Lots
from evenmatch.core.market import Market, model_of
from evenmatch.core.matching import LeastLosses
from evenmatch.core.model import Model
from evenmatch.core.names import NameIndex
from evenmatch.core.residual import Residual
from evenmatch.core.rules import Pairs
from evenmatch.core.trace import Trace
from evenmatch.runtime.deadline import Deadline


@dataclass(frozen=True)
class Job:
    #: Any ties have been put in order by lot. The ranks are still those submitted.
    profile: Profile
    lots: Lots
    deadline: Deadline
    trace: Trace
    model: Model

    @classmethod
    def on(cls, market: Market, seed: int, time_limit: float | None, trace: bool = False) -> Self:
        seconds = math.inf if time_limit is None else real_number(time_limit, "time_limit")
        model, lots = model_of(market), Lots(whole_number(seed, "seed"))
        steps = Trace(model.parts.people, model.parts.places, bool(trace))
        return cls(model.residual.profile, lots, Deadline(seconds), steps, model)

    @property
    def people(self) -> NameIndex:
        return self.model.parts.people

    @property
    def places(self) -> NameIndex:
        """In one pool, the same index as `people`."""
        return self.model.parts.places

    @property
    def is_one_sided(self) -> bool:
        return self.model.parts.right is None

    @property
    def residual(self) -> Residual:
        return self.model.residual

    def costs(self, partners: Ints) -> Costs:
        """What a matching will cost, with the pins."""
        return costs_of(self.profile, partners) + self.residual.pinned_costs

    def starting_places(self, start: Any) -> Ints:
        """The option `start`, without the pins and the excluded pairs."""
        matching = matching_from(self.model, start, "start")
        if matching.has_several:
            raise InputError("start gives someone several places. Give each person one at most.")
        places = matching.partners.copy()
        rules = self.residual.rules
        places[rules.pinned.person] = UNPLACED
        places[matching.pairs.person[rules.excludes(*matching.pairs)]] = UNPLACED
        return places

    def untraced(self) -> Self:
        return replace(self, trace=Trace(self.people, self.places, is_on=False))

    @property
    def is_pool(self) -> bool:
        return self.people is self.places


@dataclass(frozen=True)
class Outcome:
    """One place each at most, without the pins."""

    #: Each person's place, by number.
    partners: Ints
    stats: Mapping[str, Any] = field(default_factory=dict)
    #: A proved lower bound on the method's objective, and whether `partners` meets it.
    bound: float | None = None
    optimal: bool | None = None


@dataclass(frozen=True)
class Assigned:
    """Any set of pairs, with the pins. It is `Outcome` for markets and methods beyond that."""

    pairs: Pairs
    stats: Mapping[str, Any] = field(default_factory=dict)
    bound: float | None = None
    optimal: bool | None = None
    #: Leftovers that would make up what the pairs lack of a minimum, or of any other rule.
    fillers: Pairs = field(default_factory=lambda: Pairs.of([]))
    least_losses: LeastLosses | None = None
