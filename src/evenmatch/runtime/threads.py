"""Parts of one job, two at a time."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

Part = TypeVar("Part")
Returned = TypeVar("Returned")
Other = TypeVar("Other")

_WORTH_A_THREAD = 500_000


def side_by_side(
    one: Callable[[], Returned], other: Callable[[], Other], entries: int
) -> tuple[Returned, Other]:
    """Run two independent jobs, in two threads if there are enough entries to pay for that."""
    if entries < _WORTH_A_THREAD:
        return one(), other()
    with ThreadPoolExecutor(1) as pool:
        second = pool.submit(other)
        return one(), second.result()


def for_each(
    work: Callable[[Part], Returned], parts: Sequence[Part], entries: int
) -> list[Returned]:
    """The results for independent parts, in order. `entries` is their size in all."""
    if entries < _WORTH_A_THREAD or len(parts) < 2:
        return list(map(work, parts))
    with ThreadPoolExecutor(2) as pool:
        return list(pool.map(work, parts))


def shares(entries: int) -> list[slice]:
    """The entries, cut into a part for each thread that they pay for."""
    if entries < _WORTH_A_THREAD:
        return [slice(0, entries)]
    return [slice(0, entries // 2), slice(entries // 2, entries)]
