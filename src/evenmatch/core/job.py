"""What a method is given, and what it gives back."""

import time
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from evenmatch.core.arrays import Ints
from evenmatch.core.lists import Profile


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

    def pick(self, count: int) -> int:
        """One of the numbers below `count`."""
        return int(self._bits.random_raw()) * count >> 64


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
        self.was_hit = self.was_hit or self.remaining == 0
        return self.was_hit


@dataclass(frozen=True)
class Job:
    #: Any ties have been put in order by lot. The ranks are still those submitted.
    profile: Profile
    lots: Lots
    deadline: Deadline


@dataclass(frozen=True)
class Outcome:
    #: Each person's place, by roster number.
    partners: Ints
    stats: Mapping[str, Any] = field(default_factory=dict)
    #: A proved lower bound on the method's objective, and whether `partners` meets it.
    bound: float | None = None
    optimal: bool | None = None
