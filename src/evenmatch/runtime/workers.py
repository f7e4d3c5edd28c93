"""Runs independent calls in this process, on the local cores, or on a Dask cluster."""

import logging
import os
import pkgutil
import signal
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, CancelledError, Future, wait
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from itertools import islice
from typing import Any, TypeVar

from evenmatch.runtime import progress
from evenmatch.runtime.version import VERSION

Label = TypeVar("Label")
Value = TypeVar("Value")

_SECONDS_TO_CONNECT = 10


class WorkersError(Exception):
    """Each of its arguments is a fault, with its remedy."""


@dataclass(frozen=True)
class Workers:
    #: None to run each call here.
    _executor: Any = None
    #: How many calls can run at once, just now.
    _size: Callable[[], int] = lambda: 1
    _failures: tuple[type[BaseException], ...] = (BrokenExecutor, CancelledError)

    @classmethod
    @contextmanager
    def start(cls, scheduler: str | None, processes: int | None) -> Iterator["Workers"]:
        """Without a scheduler, so many local processes; by default one for each core."""
        if scheduler is not None:
            with _connected(scheduler) as client:
                from distributed import KilledWorker

                _check_versions(client)
                executor, failures = (
                    client.get_executor(pure=False),
                    (KilledWorker, CancelledError, OSError),
                )
                yield cls(executor, lambda: sum(client.nthreads().values()), failures)
        elif processes == 1:
            yield cls()
        else:
            with _local(processes) as (executor, size):
                yield cls(executor, lambda: size)

    def run(
        self, calls: Iterable[tuple[Label, Callable[[], Value]]]
    ) -> Iterator[tuple[Label, Value]]:
        """Each call's label and value, in the order in which they finish."""
        if self._executor is None:
            yield from ((label, call()) for label, call in calls)
            return
        waiting = iter(calls)
        running: dict[Future[Value], Label] = {}
        try:
            while True:
                if (size := self._size()) == 0:
                    progress.report("Waiting for a worker: start one with `dask worker`")
                for label, call in islice(waiting, max(3 * size + 1 - len(running), 0)):
                    running[self._executor.submit(call)] = label
                if not running:
                    return
                for future in wait(running, 0.5, FIRST_COMPLETED).done:
                    yield running.pop(future), future.result()
        except self._failures as error:
            raise WorkersError(
                f"The workers were lost ({type(error).__name__}). They may have run out of memory. "
                "Run it again, with fewer of them."
            ) from None


@contextmanager
def _local(processes: int | None) -> Iterator[tuple[Any, int]]:
    # Unlike the standard pool, loky needs no main guard in the user's script.
    from multiprocessing import Pipe

    import loky

    size = processes or loky.cpu_count()
    # Nothing is ever sent. The system closes our end however this process ends.
    lifeline, ours = Pipe(duplex=False)
    with lifeline, ours:
        executor = loky.ProcessPoolExecutor(size, initializer=_start_worker, initargs=(lifeline,))
        try:
            yield executor, size
        finally:
            executor.shutdown(kill_workers=True)


def _start_worker(lifeline: Any) -> None:
    """It leaves the terminal to its parent, and does not outlive it."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    logging.getLogger("evenmatch").setLevel(logging.ERROR)

    def end_with_the_parent() -> None:
        with suppress(EOFError, OSError):
            lifeline.recv_bytes()
        os._exit(1)

    threading.Thread(target=end_with_the_parent, daemon=True).start()


def _check_versions(client: Any) -> None:
    """The scheduler unpacks each task too, so it needs evenmatch as the workers do."""
    question = pkgutil.resolve_name, "evenmatch:__version__"
    try:
        versions = {"The scheduler": client.run_on_scheduler(*question)}
    except ImportError:
        versions = {"The scheduler": None}
    answers = client.run(*question, on_error="return")
    versions |= {f"The worker {address}": answer for address, answer in answers.items()}
    faults = [
        f"{who} has {f'evenmatch {version}' if isinstance(version, str) else 'no evenmatch'}. "
        f"Install evenmatch {VERSION} there, and start it again."
        for who, version in versions.items()
        if version != VERSION and not isinstance(version, OSError)  # one that has just left
    ]
    if faults:
        raise WorkersError(*faults)


def _connected(scheduler: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise WorkersError(
            'A scheduler needs the cluster extra: pip install "evenmatch[cluster]"'
        ) from None
    if not isinstance(scheduler, str) or not scheduler:
        raise WorkersError(
            f"scheduler is {scheduler!r}. Give the address that `dask scheduler` prints."
        )
    try:
        return Client(scheduler, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError) as error:
        raise WorkersError(
            f"No scheduler answers at {scheduler} ({error}). Start one with `dask scheduler`, and "
            "give the address that it prints."
        ) from None
