"""Runs a round of searches on all the cores, with a result that does not depend on their number."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

from evenmatch.runtime.deadline import Deadline

Found = TypeVar("Found")


class _Share(Deadline):
    """The time of one task, which can be called off."""

    is_called_off = False

    @property
    def remaining(self) -> float:
        return 0.0 if self.is_called_off else super().remaining


def run_round(
    tasks: Sequence[Callable[[Deadline], Found]], take: Callable[[Found], bool], deadline: Deadline
) -> None:
    """Hand `take` the tasks' results in order, until it says that they are enough.

    A task ends by a count of its own work. It returns early only if its deadline says so.
    """
    shares = [_Share(deadline.remaining) for _ in tasks]
    with ThreadPoolExecutor(min(len(tasks), cores())) as pool:
        try:
            running = [pool.submit(task, share) for task, share in zip(tasks, shares, strict=True)]
            for task, share in zip(running, shares, strict=True):
                while wait([task], 0.05).not_done:
                    deadline.stops_work()  # where a listener can stop the run
                deadline.was_hit |= share.was_hit
                if take(task.result()):
                    return
        finally:
            for share in shares:
                share.is_called_off = True


def cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
