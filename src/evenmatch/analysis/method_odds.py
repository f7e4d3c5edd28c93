"""Works out one method's odds: in closed form, by listing its orders, or by sampling."""

import logging
import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from itertools import islice, permutations
from typing import Any

import numpy as np

from evenmatch.allocation.ordered import ORDER_OPTIONS
from evenmatch.core.arrays import Ints
from evenmatch.core.errors import OutOfTimeError
from evenmatch.core.job import Job
from evenmatch.core.market import Market, model_of
from evenmatch.core.method import Method, procedure_of
from evenmatch.core.odds import NO_ODDS, Odds
from evenmatch.core.residual import with_pins
from evenmatch.core.result import matching_of
from evenmatch.core.ties import has_ties
from evenmatch.registry import methods
from evenmatch.runtime import progress
from evenmatch.runtime.workers import Workers
from evenmatch.solve import match

_DEFAULT_SAMPLES = 10_000
# The most members whose orders are all listed: by a kernel in batches, and one run at a time.
_MOST_IN_BATCHES, _MOST_ONE_BY_ONE = 9, 8
_PEOPLE_IN_A_BATCH = 500_000
_RUNS_IN_A_BATCH, _MOST_IN_A_SHARE = 100, 2500


@dataclass(frozen=True)
class MethodOdds:
    market: Market
    record: Method
    job: Job
    settings: Mapping[str, Any]
    options: Mapping[str, Any]

    def odds(self, samples: int | None, workers: Workers) -> tuple[Odds, int | None]:
        """The odds, and the number of samples behind them: None if they are exact."""
        # Lots among ties are a further source of chance, and a partial order is part drawn.
        is_plain = not has_ties(self.job)
        is_plain &= all(self.options.get(option) is None for option in ("order", "weights"))
        # So are the leftovers' seats, and a search for the minimums.
        is_plain &= not {"leftovers", "minimums"} & {*model_of(self.market).rules.in_force}
        if samples is None and is_plain and (exact := self._exact()) is not None:
            return exact, None
        wanted = samples or _DEFAULT_SAMPLES
        odds, runs = self._sampled(
            wanted, is_plain and procedure_of(self.record).batch is not None, workers
        )
        if runs < wanted:
            logging.getLogger("evenmatch").warning(
                "The time limit ended the sampling of %s after %s of %s runs.",
                *(self.record.name, f"{runs:,}", f"{wanted:,}"),
            )
        return odds, runs

    def _exact(self) -> Odds | None:
        procedure, people, places = procedure_of(self.record), self.job.people, self.job.places
        if procedure.odds:
            pinned = model_of(self.market).rules.pinned
            return procedure.odds(self.job).plus(Odds(*pinned, np.ones(len(pinned.person))))
        if procedure.chance == "none" or (
            procedure.chance == "priorities" and self._priorities_decide
        ):
            return self._tally(_counted(self.one_by_one(iter([{}]))), 1)[0]
        if procedure.batch and len(people) <= _MOST_IN_BATCHES:
            members, batches = len(people), self.in_orders(self._all_orders())
        elif procedure.chance == "order" and (self.job.profile.seats == 1).all():
            everyone = [*(("left", n) for n in people.names), *(("right", n) for n in places.names)]
            if (members := len(everyone)) > _MOST_ONE_BY_ONE:
                return None
            batches = self.one_by_one({"order": order} for order in permutations(everyone))
        else:
            return None
        odds, runs = self._tally(_counted(batches), math.factorial(members))
        if runs < math.factorial(members):
            raise OutOfTimeError("The time limit came before all orders were run. Give samples.")
        return odds

    @property
    def _priorities_decide(self) -> bool:
        """Whether the places' lists leave nothing to the order."""
        needs_order = self.options.get("sequential") or self.options.get("start") is not None
        return not self.job.is_one_sided and not needs_order

    @property
    def _batch_size(self) -> int:
        return _PEOPLE_IN_A_BATCH // max(len(self.job.people), 1) + 1

    def _all_orders(self) -> Iterator[Ints]:
        orders = permutations(range(len(self.job.people)))
        while batch := list(islice(orders, self._batch_size)):
            yield np.array(batch, np.int64)

    def _sampled(self, wanted: int, in_batches: bool, workers: Workers) -> tuple[Odds, int]:
        """Each share has its own seed, so the odds do not depend on who works it out."""
        most = min(self._batch_size, _MOST_IN_A_SHARE if in_batches else _RUNS_IN_A_BATCH)
        given = self.market, self.record.name, self.settings, self.options, in_batches
        calls = (
            (size, partial(_share, *given, size, self.job.lots.pick(2**53)))
            for size in _sizes(wanted, most)
        )
        return self._tally(workers.run(calls), wanted)

    def in_orders(self, batches: Iterator[Ints]) -> Iterator[Ints]:
        batch = procedure_of(self.record).batch
        assert batch is not None
        options = {name: value for name, value in self.options.items() if name not in ORDER_OPTIONS}
        for orders in batches:
            yield with_pins(
                batch(self.job, orders, **options)[0],
                model_of(self.market).rules,
            )

    def one_by_one(self, arguments: Iterator[dict[str, Any]]) -> Iterator[Ints]:
        """Each run's places, in batches that end when time is up."""
        batch = []
        for varying in arguments:
            given = {**self.settings, **self.options, **varying}
            batch.append(matching_of(match(self.market, self.record.name, **given)).partners)
            if (
                len(batch) >= min(_RUNS_IN_A_BATCH, self._batch_size)
                or not self.job.deadline.remaining
            ):
                yield np.array(batch)
                batch = []
        if batch:
            yield np.array(batch)

    def _tally(self, shares: Iterable[tuple[int, Odds]], wanted: int) -> tuple[Odds, int]:
        counts, runs = NO_ODDS, 0
        for size, share in shares:  # whole counts add up alike in any order
            counts, runs = counts.plus(share), runs + size
            progress.report(f"Running {self.record.name}: {runs:,} of {wanted:,}")
            if runs < wanted and self.job.deadline.stops_work():
                break
        return counts._replace(chance=counts.chance / runs), runs


def _counted(batches: Iterator[Ints]) -> Iterator[tuple[int, Odds]]:
    return ((len(partners), Odds.counted(partners)) for partners in batches)


def _sizes(wanted: int, most: int) -> Iterator[int]:
    """Shares start small, so that a slow method cannot overrun the time limit by much."""
    size = 1
    while wanted:
        yield size
        wanted -= size
        size = min(4 * size, most, wanted)


def _share(
    market: Market,
    method: str,
    settings: Mapping[str, Any],
    options: Mapping[str, Any],
    in_batches: bool,
    size: int,
    seed: int,
) -> Odds:
    """How often each pair occurs in so many runs."""
    job = Job.on(market, seed, None)
    method_odds = MethodOdds(market, methods()[method], job, settings, options)
    if in_batches:
        batches = method_odds.in_orders(iter([job.lots.orders(size, len(job.people))]))
    else:
        batches = method_odds.one_by_one({"seed": job.lots.pick(2**53)} for _ in range(size))
    return Odds.counted(np.concatenate(list(batches)))
