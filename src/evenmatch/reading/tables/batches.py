"""A large table's rows, a batch at a time, so that the work stays in the processor's cache."""

from collections import deque
from collections.abc import Callable, Collection, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TYPE_CHECKING, NamedTuple, TypeVar

if TYPE_CHECKING:
    import polars as pl

Made = TypeVar("Made")

_MOST_AHEAD = 4


class IrregularError(Exception):
    """The file has something that Polars and the slower reader could take differently."""


class Batch(NamedTuple):
    #: Reads its rows, with these columns as numbers and the others as text.
    read: Callable[[Collection[int]], "pl.DataFrame"]
    #: The share of the table that it and those before it hold.
    done: float


def worked_ahead(
    work: Callable[[Batch], Made], batches: Iterable[Batch]
) -> Iterator[tuple[Batch, Made]]:
    """In order, while other threads prepare the next few."""
    waiting: deque[tuple[Batch, Future[Made]]] = deque()

    def beyond(most: int) -> Iterator[tuple[Batch, Made]]:
        while len(waiting) > most:
            batch, made = waiting.popleft()
            yield batch, made.result()

    with ThreadPoolExecutor(2) as pool:
        for batch in batches:
            waiting.append((batch, pool.submit(work, batch)))
            yield from beyond(_MOST_AHEAD)
        yield from beyond(0)
