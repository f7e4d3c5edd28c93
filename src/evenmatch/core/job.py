"""What a method is given, and what it gives back."""

import math
import time
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from evenmatch.core import progress
from evenmatch.core.arrays import Ints
from evenmatch.core.checks import real_number, whole_number
from evenmatch.core.costs import Costs, costs_of
from evenmatch.core.lists import UNPLACED, Profile
from evenmatch.core.market import Market
from evenmatch.core.opening import Opening
from evenmatch.core.roster import Roster
from evenmatch.core.trace import Trace
from evenmatch.core.verify import places_by_person


class Lots:
    """All the chance in one run.

    It uses only the generator's raw bits, which NumPy keeps the same from version to version,
    so that a saved seed repeats its result.
    """

    def __init__(self, seed: int) -> None:
        self._bits = np.random.PCG64(seed)

    def order(self, count: int) -> Ints:
        """The numbers below `count`, shuffled."""
        return np.argsort(self._bits.random_raw(count))

    def orders(self, rows: int, count: int) -> Ints:
        """So many rows of `order`."""
        return np.argsort(self._bits.random_raw((rows, count)), axis=1)

    def pick(self, count: int) -> int:
        """One of the numbers below `count`, however large, each exactly as likely."""
        bits = (count - 1).bit_length()
        while True:
            words = self._bits.random_raw(-(-bits // 64)).astype("<u8")
            number = int.from_bytes(words.tobytes(), "little") % (1 << bits)
            if number < count:
                return number

    def words(self, count: int) -> Ints:
        """Random numbers of 32 bits."""
        return (self._bits.random_raw(count) >> 32).astype(np.int64)

    def happens(self, chance: float) -> bool:
        return self.pick(2**53) < chance * 2**53


class Deadline:
    """A time limit that remembers whether it cut anything short."""

    def __init__(self, seconds: float) -> None:
        self._end = time.monotonic() + seconds
        self.was_hit = False

    @property
    def remaining(self) -> float:
        return max(0.0, self._end - time.monotonic())

    def stops_work(self) -> bool:
        """Whether time is up. Ask only if the answer will stop unfinished work."""
        progress.report()
        self.was_hit = self.was_hit or self.remaining == 0
        return self.was_hit


@dataclass(frozen=True)
class Job:
    #: Any ties have been put in order by lot. The ranks are still those submitted.
    profile: Profile
    lots: Lots
    deadline: Deadline
    people: Roster
    #: In one pool, the same roster as `people`.
    places: Roster
    trace: Trace
    is_one_sided: bool
    opening: Opening

    @classmethod
    def on(cls, market: Market, seed: int, time_limit: float | None, trace: bool = False) -> Self:
        seconds = math.inf if time_limit is None else real_number(time_limit, "time_limit")
        people, places = market._parts[:2]
        lots, steps = Lots(whole_number(seed, "seed")), Trace(people, places, bool(trace))
        return cls(
            market._opening.profile,
            lots,
            Deadline(seconds),
            people,
            places,
            steps,
            market._parts.right is None,
            market._opening,
        )

    def costs(self, partners: Ints) -> Costs:
        """What a matching will cost, with the pins."""
        return costs_of(self.profile, partners) + self.opening.pinned_costs

    def starting_places(self, start: Any) -> Ints:
        """The option `start`, without the pins and the forbidden pairs."""
        places = places_by_person(self.people, self.places, start, "start").copy()
        rules = self.opening.rules
        places[rules.pinned.person] = UNPLACED
        places[rules.forbidden.include(np.arange(len(places)), places)] = UNPLACED
        return places

    def with_seats(self, seats: Ints) -> Self:
        return replace(self, profile=self.profile._replace(seats=seats))

    def untraced(self) -> Self:
        return replace(self, trace=Trace(self.people, self.places, is_on=False))

    @property
    def is_pool(self) -> bool:
        return self.people is self.places


@dataclass(frozen=True)
class Outcome:
    #: Each person's place, by roster number.
    partners: Ints
    stats: Mapping[str, Any] = field(default_factory=dict)
    #: A proved lower bound on the method's objective, and whether `partners` meets it.
    bound: float | None = None
    optimal: bool | None = None
