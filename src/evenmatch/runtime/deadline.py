"""The time limit."""

import time

from evenmatch.runtime import progress


class Deadline:
    """A time limit that remembers whether it cut anything short."""

    def __init__(self, seconds: float) -> None:
        self._end, self._in_hand = time.monotonic() + seconds, 0.0
        self.was_hit = False

    @property
    def remaining(self) -> float:
        return max(0.0, self._end - self._in_hand - time.monotonic())

    def keep_in_hand(self, seconds: float) -> None:
        """For work that must follow: it ends so much sooner, but by a tenth at most."""
        self._in_hand = max(self._in_hand, min(seconds, self.remaining / 10))

    def stops_work(self) -> bool:
        """Whether time is up. Ask only if the answer will stop unfinished work."""
        progress.report()
        self.was_hit = self.was_hit or self.remaining == 0
        return self.was_hit
