"""`lottery`: everyone's chances under a random method."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Any, NamedTuple

import numpy as np

from evenmatch.allocation.rounding import decompose
from evenmatch.analysis.method_odds import MethodOdds
from evenmatch.core.arrays import Floats, frozen, inverse
from evenmatch.core.checks import checked_workers, real_number, whole_number
from evenmatch.core.errors import InputError
from evenmatch.core.job import Job
from evenmatch.core.lots import Lots
from evenmatch.core.market import Market, model_of
from evenmatch.core.odds import NO_ODDS, Odds
from evenmatch.core.result import Result, plain_result
from evenmatch.core.rules import FIRST_RULES
from evenmatch.solve import check_settings, checked_options, choose, match

_MOST_CELLS = 2**28


class _Part(NamedTuple):
    """One method's share of a lottery."""

    method: str
    weight: float
    options: dict[str, Any]
    odds: Odds
    #: None if the odds are exact.
    samples: int | None


@dataclass(frozen=True, eq=False, repr=False)
class Lottery:
    """What `lottery` returns."""

    market: Market
    _parts: tuple[_Part, ...]
    _settings: Mapping[str, Any]

    @property
    def exact(self) -> bool:
        """Whether the probabilities were worked out, rather than sampled."""
        return self.samples is None

    @property
    def samples(self) -> int | None:
        """How many runs the probabilities rest on (the fewest, in a hybrid); None if exact."""
        return min((part.samples for part in self._parts if part.samples), default=None)

    @cached_property
    def probabilities(self) -> Floats:
        """Left x right, in the order of `market.left_names` and `market.right_names`."""
        return self._matrix(self._odds)

    @cached_property
    def standard_errors(self) -> Floats:
        """The standard error of each probability: all 0 if they are exact."""
        return self._matrix(self._errors)

    def draw(self, seed: int = 0) -> Result:
        """One outcome. It is a real run of the method, so it keeps the method's guarantees.

        >>> odds = lottery(Market.from_dicts({"Ana": ["X"], "Bo": ["X"]}), "serial")
        >>> len(odds.draw(seed=7).pairs)
        1
        """
        seed, part = whole_number(seed, "seed"), self._parts[0]
        if len(self._parts) > 1:
            lots = Lots(seed)
            share, seed = lots.pick(2**53) / 2**53, lots.pick(2**53)
            edges = np.cumsum([part.weight for part in self._parts[:-1]])
            part = self._parts[int(np.searchsorted(edges, share, side="right"))]
        return match(self.market, part.method, seed=seed, **self._settings, **part.options)

    def decompose(self) -> list[tuple[float, Result]]:
        """Weights, and matchings within the capacities, that add up to the probabilities.

        They need not be outcomes of the method, so they need not be stable or efficient.

        >>> odds = lottery(Market.from_dicts({"Ana": ["X"], "Bo": ["X"]}), "serial")
        >>> sorted((round(weight, 9), result.unplaced) for weight, result in odds.decompose())
        [(0.5, ('Ana',)), (0.5, ('Bo',))]
        """
        if {"supervisors", "minimums"} & {*model_of(self.market).rules.in_force}:
            raise InputError("A decomposition cannot honour supervisors or minimums. Use draw.")
        sizes = map(len, model_of(self.market).parts[:2])
        parts = decompose(self._odds, *sizes)
        return [
            (weight, plain_result(self.market, places, "decomposition")) for weight, places in parts
        ]

    def __repr__(self) -> str:
        basis = "exact" if self.samples is None else f"{self.samples} samples"
        return f"<Lottery of {', '.join(part.method for part in self._parts)}: {basis}>"

    @cached_property
    def _odds(self) -> Odds:
        return reduce(Odds.plus, (part.odds.times(part.weight) for part in self._parts), NO_ODDS)

    @cached_property
    def _errors(self) -> Odds:
        variance = NO_ODDS
        for _, weight, _, odds, samples in self._parts:
            spread = odds._replace(chance=odds.chance * (1 - odds.chance))
            variance = variance.plus(spread.times(weight**2 / samples if samples else 0))
        return variance._replace(chance=np.sqrt(variance.chance))

    def _matrix(self, odds: Odds) -> Floats:
        people, places = model_of(self.market).parts[:2]
        if len(people) * len(places) > _MOST_CELLS:
            raise InputError(
                f"A table of {len(people):,} by {len(places):,} is too large. "
                "The command evenmatch lottery --out writes just the pairs that can occur."
            )
        matrix = np.zeros((len(people), len(places)))
        matrix[inverse(people.rows)[odds.person], inverse(places.rows)[odds.place]] = odds.chance
        return frozen(matrix)


def odds_of(found: Lottery) -> Odds:
    return found._odds


def errors_of(found: Lottery) -> Odds:
    """Each pair's standard error."""
    return found._errors


def lottery(
    market: Market,
    method: str | Mapping[str, float],
    *,
    samples: int | None = None,
    seed: int = 0,
    ties: str = "improve",
    time_limit: float | None = 60,
    scheduler: str | None = None,
    **options: Any,
) -> Lottery:
    """Each pair's probability under a method, or a hybrid given as `{name: weight}`.

    It is exact where the rule has a closed form or its orders can be listed, and otherwise rests
    on 10,000 runs. Giving `samples` always samples. The time limit, which is for each method,
    ends sampling early. `scheduler`, the address of a Dask scheduler, samples on its workers.

    >>> market = Market.from_dicts({"Ana": ["X", "Y"], "Bo": ["X"]})
    >>> odds = lottery(market, "serial")
    >>> odds.exact, odds.probabilities.tolist()
    (True, [[0.5, 0.5], [0.5, 0.0]])
    """
    check_settings(seed, ties, time_limit)
    if samples is not None:
        samples = whole_number(samples, "samples", 1)
    weights = _weights(method)
    records = [choose(market, name, ties) for name in weights]
    if model_of(market).parts.is_pool:
        raise InputError("A lottery needs people and places, and this is one pool.")
    if (rules := model_of(market).rules).needs_pairs:
        refused = " or ".join(rule for rule in rules.beyond_lists if rule not in FIRST_RULES)
        raise InputError(
            f"A lottery's odds are not worked out with {refused}. Use match, with a seed."
        )
    settings = {"ties": ties, "time_limit": time_limit}
    lots, parts = Lots(int(seed)), []
    for record, weight in zip(records, weights.values(), strict=True):
        # In a hybrid, an option goes to each method that has it.
        for_others = {o for other in records for o in other.options} - set(record.options)
        own = checked_options(record, {o: v for o, v in options.items() if o not in for_others})
        job = Job.on(market, lots.pick(2**53), time_limit)
        if weight:
            with checked_workers(scheduler, processes=1) as workers:
                odds, runs = MethodOdds(market, record, job, settings, own).odds(samples, workers)
            parts.append(_Part(record.name, weight, own, odds, runs))
    return Lottery(market, tuple(parts), settings)


def _weights(method: Any) -> dict[str, float]:
    given = {method: 1} if isinstance(method, str) else method
    if not isinstance(given, Mapping):
        raise InputError(f"method is {method!r}. Give a method's name, or {{name: weight}}.")
    weights = {
        name: real_number(w, f"The weight of {name}", most=1e15) for name, w in given.items()
    }
    if not any(weights.values()):
        raise InputError("No method has any weight. Give {name: weight}, with a weight above 0.")
    return {name: weights[name] / sum(weights.values()) for name in sorted(weights, key=str)}
