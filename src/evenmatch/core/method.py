"""The record that describes a method."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import Any, Literal

import numpy as np

from evenmatch.core.arrays import Ints
from evenmatch.core.job import Assigned, Job, Outcome
from evenmatch.core.lists import UNPLACED
from evenmatch.core.odds import Odds
from evenmatch.core.rule_table import RULES

Served = Literal["left", "right", "both"]
MarketKind = Literal["one-to-one", "capacities", "one-sided", "one-pool"]
#: From a job, a row for each order and the method's options: a row of places for each order,
#: and the counts of the last.
Batch = Callable[..., tuple[Ints, dict[str, int]]]
# These come after a method, or before it.
_TAKEN_BY_ALL = ("leftovers", "even")


@dataclass(frozen=True)
class Procedure:
    """How a method runs, and what the package must know of it besides its guarantees."""

    #: For one place each, once a lot has broken the ties. None if `assign` does for every market.
    solve: Callable[..., Outcome] | None
    #: For one pool or any set of pairs, with the ties as submitted and the same options.
    assign: Callable[..., Assigned] | None = None
    #: What its paper and others call it, for someone who looks for it by that name.
    called: tuple[str, ...] = ()
    #: Whether the optimiser runs it, under every rule that is not for two sides alone.
    is_optimum: bool = False
    #: Whether it is there to show how a procedure can miss the stability that it aims at.
    is_counter_example: bool = False
    #: Whether `ties="improve"` may change what it gives.
    may_improve: bool = True
    #: For explanations: how an unstable method gives out a place's seats, after "Its seats went".
    seats_go: str = "to others by its procedure"
    #: The rules that it honours, besides those that all do.
    takes: tuple[str, ...] = ()
    #: For lotteries: what it leaves to chance, ties apart. "priorities" is the order, but only
    #: where places have no lists.
    chance: Literal["none", "order", "priorities", "more"] = "more"
    #: For lotteries: a way to run many orders of the people at once, or its odds in closed form.
    batch: Batch | None = None
    odds: Callable[[Job], Odds] | None = None

    @cached_property
    def parameters(self) -> tuple[inspect.Parameter, ...]:
        function: Any = self.solve or self.assign
        return tuple(inspect.signature(function, eval_str=True).parameters.values())[1:]

    def run(self, job: Job, options: Mapping[str, Any]) -> Outcome:
        """A method that records no steps is traced as one round."""
        assert self.solve is not None
        outcome = self.solve(job, **options)
        if job.trace.is_on and not job.trace.steps:
            job.trace.add_changes(np.full_like(outcome.partners, UNPLACED), outcome.partners)
        return outcome


@dataclass(frozen=True)
class Method:
    """What a method does, the markets that it takes, and what it guarantees."""

    name: str
    description: str
    paper: str
    _procedure: Procedure = field(repr=False)
    #: What it proves best: an attribute of `Result.costs`, or "concession"; or, after the
    #: rounds, "total", "greedy", "generous", "max-min" or "blend"; or "blocking", for the fewest
    #: blocking pairs. None if nothing.
    objective: str | None = None
    markets: tuple[MarketKind, ...] = ("one-to-one", "capacities")
    stable: bool = True
    #: Whether no person could do better without another doing worse. With ties, once improved.
    #: Like `strategy_proof`, it is claimed only for one place each.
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
            self.markets != ("one-sided",) and ("stable" if self.stable else "not always stable"),
            self.objective and "proved best",
            self.efficient and "Pareto efficient",
            self.strategy_proof and f"strategy-proof for the {self.strategy_proof}",
        )
        return tuple(claim for claim in claims if claim)

    @cached_property
    def rules(self) -> tuple[str, ...]:
        """The rules that it honours. It refuses a market that has another."""
        if self.markets == ("one-pool",):
            return ()
        taken = {*_TAKEN_BY_ALL, *self._procedure.takes, *["minimums"] * self.stable}
        taken |= {name for name, rule in RULES.items() if rule.is_on_lists}
        binding = (name for name, rule in RULES.items() if rule.in_words)
        if self._procedure.is_optimum:
            taken |= {name for name, rule in RULES.items() if not rule.is_two_sided}
        return tuple(name for name in binding if name in taken)

    @property
    def options(self) -> tuple[str, ...]:
        """The further arguments that `match` takes for this method."""
        return tuple(option.name for option in self._procedure.parameters)


def method(name: str, description: str, paper: str, solve: Any, **traits: Any) -> Method:
    """A record, from the fields of `Method` and of `Procedure` together."""
    own = {key.name: traits.pop(key.name) for key in fields(Procedure) if key.name in traits}
    return Method(name, description, paper, Procedure(solve, **own), **traits)


def procedure_of(record: Method) -> Procedure:
    return record._procedure


def is_counter_example(record: Method) -> bool:
    return record._procedure.is_counter_example


def aims_at_stability(record: Method) -> bool:
    return record.stable or record.objective == "blocking" or is_counter_example(record)


def served_by(record: Method, options: Mapping[str, Any]) -> Served:
    return options.get("proposers", record.serves)
