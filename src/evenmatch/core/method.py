"""The record that describes a method."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from evenmatch.core.job import Outcome

Served = Literal["left", "right", "both"]
MarketKind = Literal["one-to-one", "capacities", "one-sided", "one-pool"]


@dataclass(frozen=True)
class Method:
    """What a method does, the markets that it takes, and what it guarantees."""

    name: str
    description: str
    paper: str
    _solve: Callable[..., Outcome] = field(repr=False)
    #: What it proves least: an attribute of `Result.costs`, or "concession". None if nothing.
    objective: str | None = None
    markets: tuple[MarketKind, ...] = ("one-to-one", "capacities")
    stable: bool = True
    #: Whether no person could do better without another doing worse.
    efficient: bool = False
    #: The side whose members gain nothing by a false list, if ties are settled by lottery alone.
    #: For a method with the option `proposers`, it holds while they are the left.
    strategy_proof: Literal["left"] | None = None
    #: Whom `ties="improve"` raises, and never harms. The option `proposers` overrides it.
    serves: Served = "both"

    @property
    def guarantees(self) -> tuple[str, ...]:
        """What it guarantees, in words."""
        claims = (
            "stable" if self.stable else "not always stable",
            self.objective and "proved best",
            self.efficient and "Pareto efficient",
            self.strategy_proof and f"strategy-proof for the {self.strategy_proof}",
        )
        return tuple(claim for claim in claims if claim)

    @property
    def options(self) -> tuple[str, ...]:
        """The further arguments that `match` takes for this method."""
        return tuple(inspect.signature(self._solve).parameters)[1:]

    def _served(self, options: Mapping[str, Any]) -> Served:
        return options.get("proposers", self.serves)
