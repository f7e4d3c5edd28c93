"""Polars' threads do not survive a fork, and in the child it waits for them for ever."""

import os
import sys
from contextlib import suppress
from functools import cache
from pathlib import Path

_PROCESS = Path("/proc/self")
#: Linux's flag for a process that was forked and has not started another program.
_FORKED_WITHOUT_EXEC = 0x40
_inherited_polars = False


def polars_is_usable() -> bool:
    """False in a process that was forked after anyone's code had started Polars' threads."""
    return "polars" not in sys.modules or _has_threads(os.getpid())


def require_polars() -> None:
    """To be called before any work that only Polars can do."""
    if not polars_is_usable():
        raise RuntimeError(
            "This needs Polars, which would hang here: this process was forked from one that had "
            "used it. Use the 'spawn' start method, as in "
            "multiprocessing.get_context('spawn').Pool()."
        )


@cache
def _has_threads(_process: int) -> bool:
    import polars as pl

    try:
        # The fork may have come before this module was imported, and only the system saw it.
        flags = int((_PROCESS / "stat").read_bytes().rpartition(b")")[2].split()[6])
        if not (_inherited_polars or flags & _FORKED_WITHOUT_EXEC):
            return True
        before = {*(_PROCESS / "task").iterdir()}
        pl.thread_pool_size()  # starts the threads, unless Polars believes that it has them
        threads = {*(_PROCESS / "task").iterdir()}
    except (OSError, IndexError, ValueError):  # not Linux, so the threads cannot be seen
        return not _inherited_polars
    return bool(threads - before) or any(map(_is_of_polars, threads))


def _is_of_polars(thread: Path) -> bool:
    pool = os.environ.get("POLARS_THREAD_NAME", "polars")
    with suppress(OSError):  # it has just ended
        return (thread / "comm").read_bytes().strip() == os.fsencode(f"{pool}-0")[:15]
    return False


def _note_fork() -> None:
    global _inherited_polars
    _inherited_polars = "polars" in sys.modules


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_note_fork)
