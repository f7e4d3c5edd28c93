"""`Lattice`: all the stable matchings of a market."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from evenmatch.core.arrays import Ints
from evenmatch.core.errors import InputError
from evenmatch.core.job import Job
from evenmatch.core.lists import UNPLACED
from evenmatch.core.market import Market, model_of
from evenmatch.core.names import OwnName
from evenmatch.core.residual import with_pins
from evenmatch.core.result import Result, plain_result
from evenmatch.core.ties import has_ties
from evenmatch.core.verify import verify
from evenmatch.lattice.counting import Census
from evenmatch.lattice.listing import each_closed_set
from evenmatch.lattice.normal_form import normal_form
from evenmatch.lattice.rotations import find_rotations
from evenmatch.solve import KIND_WORDS, kind_of
from evenmatch.stable.both_sides.mutual import mutual_outcomes
from evenmatch.stable.both_sides.reaching import order_reaching

Pair = tuple[OwnName, OwnName]


class Lattice:
    """All the stable matchings of a two-sided market without ties.

    Iterating gives each as a `Result`, lazily, starting with the left's best. Work that is cut
    short by its `time_limit` (seconds, or None) raises `TimeoutError`.

    >>> market = Market.from_dicts(
    ...     {"Ana": ["X", "Y"], "Bo": ["Y", "X"]}, {"X": ["Bo", "Ana"], "Y": ["Ana", "Bo"]}
    ... )
    >>> [result.pairs for result in Lattice(market)]
    [{'Ana': 'X', 'Bo': 'Y'}, {'Ana': 'Y', 'Bo': 'X'}]
    """

    def __init__(self, market: Market) -> None:
        if (kind := kind_of(market)) not in ("one-to-one", "capacities"):
            raise InputError(f"This is {KIND_WORDS[kind]}. Only two sides make a lattice.")
        if refused := model_of(market).rules.beyond_lists:
            raise InputError(f"A Lattice cannot honour {' or '.join(refused)}. Use match.")
        if has_ties(Job.on(market, 0, None)):
            raise InputError(
                "With ties the stable matchings are not a lattice. Put the ties in order, or use "
                "match, which breaks them by lot."
            )
        self.market = market
        self._people, self._places = model_of(market).parts[:2]
        self._rotations = find_rotations(model_of(market).residual.profile)
        self._census: Census | None = None

    def __iter__(self) -> Iterator[Result]:
        for chosen in each_closed_set(self._rotations.poset):
            yield self._result(self._rotations.apply(chosen))

    def count(self, *, time_limit: float | None = 60) -> int:
        """The exact number of stable matchings, found without listing them.

        >>> from evenmatch import generate
        >>> lattice = Lattice(generate.uniform(3, seed=0))
        >>> lattice.count()
        2
        """
        return self._counted(Job.on(self.market, 0, time_limit)).total

    def sample(self, seed: int = 0, *, time_limit: float | None = 60) -> Result:
        """One stable matching, each exactly as likely. Only the first call has to count.

        >>> from evenmatch import generate
        >>> lattice = Lattice(generate.uniform(3, seed=0))
        >>> lattice.sample(seed=1).pairs in [result.pairs for result in lattice]
        True
        """
        job = Job.on(self.market, seed, time_limit)
        census = self._counted(job)
        chosen = census.closed_set(job.lots.pick(census.total))
        return self._result(self._rotations.apply(chosen), "uniform", int(seed))

    @cached_property
    def rotations(self) -> tuple[tuple[Pair, ...], ...]:
        """Each rotation, as a ring of pairs in which every person moves to the next pair's place.

        They can be applied to the left's best matching in this order.
        """
        pairs = self._named(self._rotations.movers, self._rotations.places_at(self._rotations.old))
        return tuple(tuple(pairs[a:b]) for a, b in pairwise(self._rotations.offsets.tolist()))

    @cached_property
    def precedence(self) -> tuple[tuple[int, int], ...]:
        """Indices (i, j) where rotation i must come before j. The whole order follows from them."""
        _, before, after = self._rotations.poset
        return tuple(zip(before.tolist(), after.tolist(), strict=True))

    def stable_pairs(self) -> frozenset[Pair]:
        """The (person, place) pairs that are in some stable matching.

        >>> from evenmatch import generate
        >>> lattice = Lattice(generate.uniform(3, seed=0))
        >>> sorted(lattice.stable_pairs())
        [(0, 2), (1, 0), (1, 1), (2, 0), (2, 1)]
        """
        rotations = self._rotations
        start = with_pins(rotations.start, model_of(self.market).rules)
        placed = np.flatnonzero(start != UNPLACED)
        later = self._named(rotations.movers, rotations.places_at(rotations.new))
        return frozenset(self._named(placed, start[placed]) + later)

    def normal_form(self) -> Market:
        """The market that is left by iterated deletion of unattractive alternatives (IDUA).

        It has the same stable matchings. Its ranks count only the entries that remain.

        >>> from evenmatch import generate
        >>> lattice = Lattice(generate.uniform(3, seed=0))
        >>> lattice.normal_form().to_dicts()["left"]
        {0: [2], 1: [1, 0], 2: [0, 1]}
        """
        left, right = normal_form(self._rotations.profile)
        rules = replace(
            model_of(self.market).rules, shared_lists=None, ranker_of=None, is_by_merit=False
        )
        return Market(model_of(self.market).parts._replace(left=left, right=right), rules)

    def order_reaching(self, pairs: Result | Mapping[Any, Any]) -> list[Any]:
        """An `order` with which `dacc` ends at this stable matching, with no compensation.

        >>> from evenmatch import generate, match
        >>> lattice = Lattice(generate.uniform(3, seed=0))
        >>> *_, last = lattice
        >>> match(lattice.market, "dacc", order=lattice.order_reaching(last)).pairs == last.pairs
        True
        """
        if not verify(self.market, pairs).stable:
            raise InputError("These pairs are not stable, so no order reaches them. See verify.")
        job = Job.on(self.market, 0, None)
        return order_reaching(job, job.starting_places(pairs))

    def mutual_outcomes(self, *, time_limit: float | None = 60) -> list[Result]:
        """Every matching that the method `mutual` can give. For small markets.

        >>> from evenmatch import generate
        >>> lattice = Lattice(generate.uniform(3, seed=0))
        >>> [result.pairs for result in lattice.mutual_outcomes()]
        [{0: 2, 1: 1, 2: 0}]
        """
        outcomes = mutual_outcomes(Job.on(self.market, 0, time_limit))
        return [self._result(partners) for partners in outcomes]

    def _result(self, partners: Ints, method: str = "lattice", seed: int = 0) -> Result:
        return plain_result(
            self.market, with_pins(partners, model_of(self.market).rules), method, seed
        )

    def _counted(self, job: Job) -> Census:
        self._census = self._census or Census(self._rotations.poset, job.deadline)
        return self._census

    def _named(self, persons: Ints, places: Ints) -> list[Pair]:
        return list(zip(self._people.named(persons), self._places.named(places), strict=True))
