"""Parts of one job, two at a time."""

from collections import deque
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
    waiting, results = deque(enumerate(parts)), {}

    def take_turns() -> None:
        try:
            while True:
                try:
                    number, part = waiting.popleft()
                except IndexError:
                    return
                results[number] = work(part)
        finally:
            waiting.clear()  # after an error or an interrupt, the other thread stops too

    side_by_side(take_turns, take_turns, entries)
    return [results[number] for number in range(len(parts))]


def shares(count: int, entries: int | None = None) -> list[slice]:
    """So many items, cut into a part for each thread that they, or their entries, pay for."""
    if (count if entries is None else entries) < _WORTH_A_THREAD:
        return [slice(0, count)]
    return [slice(0, count // 2), slice(count // 2, count)]
