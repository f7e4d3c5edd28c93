"""Imports that wait until they are needed, so that a run loads only its own part of the package.

    with on_first_call():
        from evenmatch.solvers.shortage import meeting_minimums

The type checker and the linters see an ordinary import. At run time the name is a stand-in, which
can only be called, or give stand-ins for its attributes. So constants, exceptions, base classes
and whatever a kernel uses are imported as usual.
"""

import builtins
import sys
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import reduce
from typing import Any, TypeVar

Value = TypeVar("Value")

_hooking = threading.RLock()


class StandIn:
    """For what `from module import path[0]` gives, and the further attributes in `path`."""

    __slots__ = ("_module", "_path")

    def __init__(self, module: str, *path: str) -> None:
        self._module, self._path = module, path

    @property
    def __wrapped__(self) -> Any:
        """The thing itself, under the name by which `inspect` looks for it."""
        return reduce(getattr, self._path, __import__(self._module, fromlist=self._path[:1]))

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        return self.__wrapped__(*arguments, **keywords)

    def __getattr__(self, name: str) -> "StandIn":
        if name.startswith("_"):  # pickle and the like probe for these
            raise AttributeError(name)
        return StandIn(self._module, *self._path, name)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, StandIn) and repr(self) == repr(other)

    def __hash__(self) -> int:
        return hash(repr(self))

    def __repr__(self) -> str:
        return f"<stand-in for {'.'.join((self._module, *self._path))}>"


class Records(Mapping[str, Value]):
    """A table that is given stand-ins, and imports each record when it is looked up."""

    def __init__(self, **stand_ins: Value) -> None:
        self._stand_ins: dict[str, Any] = stand_ins

    def __getitem__(self, name: str) -> Value:
        return self._stand_ins[name].__wrapped__

    def __contains__(self, name: object) -> bool:
        return name in self._stand_ins

    def __iter__(self) -> Iterator[str]:
        return iter(self._stand_ins)

    def __len__(self) -> int:
        return len(self._stand_ins)


@contextmanager
def on_first_call() -> Iterator[None]:
    """Each `from ... import ...` in this block, at a module's top level, gives stand-ins."""
    asker = sys._getframe(2).f_globals  # noqa: SLF001 - past this frame and contextlib's

    def hook(name: str, globals: Any = None, *rest: Any, **keywords: Any) -> Any:
        if globals is not asker:  # another thread
            return usual(name, globals, *rest, **keywords)
        if name == asker["__name__"]:
            raise ImportError("A stand-in would hide the package's module. Import from the module.")
        return StandIn(name)

    with _hooking:
        usual: Any = builtins.__import__
        builtins.__import__ = hook
        try:
            yield
        finally:
            builtins.__import__ = usual
