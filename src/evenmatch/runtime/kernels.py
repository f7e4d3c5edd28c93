"""Runs one kernel source in two ways: compiled by numba, or as plain Python.

Compiling takes seconds, so small inputs run as plain Python and numba is never imported.
There the arrays arrive as memoryviews, whose items are Python integers, so that a narrow
type cannot overflow in one way and not in the other. A kernel therefore only indexes, slices
and takes `len` of its one-dimensional arrays, and its caller allocates them.
"""

import functools
import inspect
import logging
import math
import sys
import threading
import time
import traceback
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, ParamSpec, TypeVar

import numpy as np

Arguments = ParamSpec("Arguments")
Returned = TypeVar("Returned")
Kind = TypeVar("Kind", bound=type)

# An array this long is worth compiling for.
LARGE = 100_000
# So are many small calls, once they have taken this many seconds between them.
PATIENCE = 2.0


class _Engine:
    """Decides which way kernels run, and compiles them."""

    def __init__(self) -> None:
        self.forced: bool | None = None
        self.plain_seconds, self.has_compiled = 0.0, False
        self.unregistered_helpers: list[Callable[..., Any]] = []
        self.spare_room: set[type] = set()
        self._dispatchers: dict[Callable[..., Any], Any] = {}
        self._lock = threading.Lock()
        self._can_cache = True
        self._announced = False

    def wants_compiled(self, arguments: tuple[Any, ...]) -> bool:
        if self.forced is not None:
            return self.forced
        return self.has_compiled or self.plain_seconds > PATIENCE or _is_large(arguments)

    def compiled(self, function: Callable[..., Any]) -> Callable[..., Any]:
        with self._lock:
            self.has_compiled = True
            if function not in self._dispatchers:
                self._dispatchers[function] = self._dispatcher(function)
            return self._dispatchers[function]

    def stop_keeping(self, function: Callable[..., Any], error: Exception) -> None:
        """The folder of compiled code is damaged, full or gone."""
        with self._lock:
            if self._can_cache:
                logging.getLogger("evenmatch").warning(
                    "The compiled code in %s cannot be used (%s), so it is compiled anew. Delete "
                    "that folder, or set NUMBA_CACHE_DIR to another.",
                    self._dispatchers[function].stats.cache_path,
                    error,
                )
            self._can_cache, self._announced = False, True
            self._dispatchers[function] = self._dispatcher(function)

    def _dispatcher(self, function: Callable[..., Any]) -> Any:
        import numba
        from numba.extending import register_jitable

        if numba.config.DISABLE_JIT:
            return functools.partial(_run_plain, function)
        if not self._dispatchers:
            self._listen_for_compiling()
        while self.unregistered_helpers:
            register_jitable(forceinline=True, _nrt=False)(self.unregistered_helpers.pop())
        # numba's cache watches only the kernel's own file, but its key includes this name.
        function.__qualname__ += _stamp_of_imports(function)
        # Kernels allocate nothing, so they can go without reference counting.
        jit = functools.partial(numba.njit, nogil=True, _nrt=False)
        try:
            return jit(cache=self._can_cache)(function)
        except RuntimeError:  # numba found no folder that it can write to
            self._can_cache = False
            return jit()(function)

    def _listen_for_compiling(self) -> None:
        from numba.core import event

        announce = self._announce

        class Listener(event.Listener):  # type: ignore[misc]
            def on_start(self, started: Any) -> None:
                if started.data["dispatcher"].py_func.__module__.startswith("evenmatch."):
                    announce()

            def on_end(self, _: Any) -> None:
                pass

        event.register("numba:compile", Listener())

    def _announce(self) -> None:
        if not self._announced:
            self._announced = True
            logging.getLogger("evenmatch").warning(
                "Compiling evenmatch's fast code, which takes a few seconds. %s",
                "It is kept for later runs."
                if self._can_cache
                else "To keep it for later runs, set NUMBA_CACHE_DIR to a writable folder.",
            )


_engine = _Engine()


def kernel(function: Callable[Arguments, Returned]) -> Callable[Arguments, Returned]:
    """Mark a loop over arrays, tuples of arrays and numbers, to be compiled when that pays."""

    @functools.wraps(function)
    def run(*arguments: Any) -> Any:
        if _engine.wants_compiled(arguments):
            try:
                return _engine.compiled(function)(*arguments)
            except Exception as error:
                if not _is_from_the_cache(error):  # the kernel may have changed its arrays
                    raise
                _engine.stop_keeping(function, error)
                return _engine.compiled(function)(*arguments)
        started = time.perf_counter()
        returned = _run_plain(function, *arguments)
        _engine.plain_seconds += time.perf_counter() - started
        return returned

    return run  # type: ignore[return-value]


def helper(function: Callable[Arguments, Returned]) -> Callable[Arguments, Returned]:
    """Mark a function that kernels call."""
    _engine.unregistered_helpers.append(function)
    return function


def not_a_measure_of_work(kind: Kind) -> Kind:
    """Mark a named tuple whose arrays are mostly spare room, however small the input."""
    _engine.spare_room.add(kind)
    return kind


def stay_compiled() -> None:
    """From now on, in this process. For work that is long, or timed, in small pieces."""
    _engine.plain_seconds = math.inf


def is_compiled() -> bool:
    """Whether kernels now run compiled, however small their input."""
    return _engine.wants_compiled(())


@contextmanager
def forcing(*, compiled: bool) -> Iterator[None]:
    """Run every kernel in one way, whatever its size. For tests and benchmarks."""
    before, _engine.forced = _engine.forced, compiled
    try:
        yield
    finally:
        _engine.forced = before


def start_afresh() -> None:
    """Choose the way as a new process would. For tests, which would else compile every kernel."""
    _engine.plain_seconds, _engine.has_compiled = 0.0, False


def _is_from_the_cache(error: Exception) -> bool:
    frames = (frame for frame, _ in traceback.walk_tb(error.__traceback__))
    return any(frame.f_globals.get("__name__") == "numba.core.caching" for frame in frames)


def _stamp_of_imports(function: Callable[..., Any]) -> str:
    """A checksum of the modules from which the kernel's module takes helpers and tuples."""
    modules = {getattr(value, "__module__", None) for value in function.__globals__.values()}
    ours = sorted(name for name in modules if str(name).startswith("evenmatch.") and name)
    sources = (Path(inspect.getfile(sys.modules[name])).read_bytes() for name in ours)
    return f"_{zlib.crc32(b''.join(sources)):08x}"


def _is_large(argument: Any) -> bool:
    if isinstance(argument, tuple):
        return type(argument) not in _engine.spare_room and any(map(_is_large, argument))
    return isinstance(argument, np.ndarray) and argument.size >= LARGE


def _run_plain(function: Callable[..., Any], *arguments: Any) -> Any:
    return function(*map(_as_views, arguments))


def _as_views(argument: Any) -> Any:
    if isinstance(argument, tuple):
        return type(argument)(*map(_as_views, argument))
    return argument.data if isinstance(argument, np.ndarray) else argument
