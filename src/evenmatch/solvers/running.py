"""Runs a solver so that it keeps to the time limit and stops on Ctrl-C."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

from evenmatch.runtime.deadline import Deadline

Returned = TypeVar("Returned")


def run(solve: Callable[[], Returned], stop: Callable[[], object], deadline: Deadline) -> Returned:
    with ThreadPoolExecutor(1) as pool:
        solving = pool.submit(solve)
        try:
            while wait([solving], 0.05).not_done:
                if deadline.stops_work():
                    stop()
        finally:
            while not solving.done():
                stop()
                wait([solving], 0.05)
    return solving.result()
