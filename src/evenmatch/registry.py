"""One record for each method. The API, the command, the docs and the tests all read it."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Literal

from evenmatch.core.job import Outcome
from evenmatch.core.result import FrozenDict
from evenmatch.stable import fairest, one_side
from evenmatch.stable.improve import Served

MarketKind = Literal["one-to-one", "capacities", "one-sided"]


@dataclass(frozen=True)
class Method:
    """What a method does, the markets that it takes, and what it guarantees."""

    name: str
    description: str
    paper: str
    _solve: Callable[..., Outcome] = field(repr=False)
    #: What it minimises: an attribute of `Result.costs`, or "concession". None if nothing.
    objective: str | None = None
    markets: tuple[MarketKind, ...] = ("one-to-one", "capacities")
    stable: bool = True
    #: Whether no person could do better without another doing worse.
    efficient: bool = False
    #: The side whose members gain nothing by a false list, if ties are settled by lottery alone.
    strategy_proof: Literal["left"] | None = None
    #: Whom `ties="improve"` raises, and never harms.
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


_RECORDS = (
    Method(
        "left-optimal",
        "Gives every person the best place that any stable matching gives them.",
        "Gale and Shapley 1962",
        one_side.left_optimal,
        objective="left",
        strategy_proof="left",
        serves="left",
    ),
    Method(
        "right-optimal",
        "Gives every place the best people that any stable matching gives it.",
        "Gale and Shapley 1962",
        one_side.right_optimal,
        objective="right",
        serves="right",
    ),
    Method(
        "balanced",
        "Makes the worse-off side's cost as low as it can be.",
        "Feder 1995",
        fairest.balanced,
        objective="balance",
    ),
    Method(
        "sex-equal",
        "Makes the two sides' costs as close as they can be.",
        "Gusfield and Irving 1989",
        fairest.sex_equal,
        objective="sex_equality",
    ),
    Method(
        "egalitarian",
        "Makes the two sides' total cost as low as it can be.",
        "Irving, Leather and Gusfield 1987",
        fairest.egalitarian,
        objective="egalitarian",
    ),
    Method(
        "min-regret",
        "Makes the worst choice that anyone receives as good as it can be.",
        "Gusfield 1987",
        fairest.min_regret,
        objective="regret",
    ),
    Method(
        "equal-concession",
        "Minimises the larger share of the way from its best to its worst that a side goes.",
        "evenmatch",
        fairest.equal_concession,
        objective="concession",
    ),
)
_BY_NAME = FrozenDict((record.name, record) for record in _RECORDS)


def methods() -> Mapping[str, Method]:
    """Every method's record, by name.

    >>> methods()["balanced"].objective
    'balance'
    """
    return _BY_NAME
