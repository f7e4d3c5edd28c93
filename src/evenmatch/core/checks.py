"""Checks of single arguments."""

import math
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from evenmatch.core.errors import InputError, did_you_mean
from evenmatch.core.names import is_integer
from evenmatch.runtime.lazy import on_first_call
from evenmatch.runtime.workers import WorkersError

with on_first_call():
    from evenmatch.runtime.workers import Workers


def whole_number(value: Any, label: str, least: int = 0, most: float = math.inf) -> int:
    if not is_integer(value) or not least <= value <= most:
        raise InputError(f"{label} is {value!r}. Use a whole number{_range(least, most)}.")
    return int(value)


def real_number(value: Any, label: str, least: float = 0, most: float = math.inf) -> float:
    is_number = is_integer(value) or isinstance(value, float | np.floating)
    if not is_number or not least <= value <= most:
        raise InputError(f"{label} is {value!r}. Use a number{_range(least, most)}.")
    return float(value)


def true_or_false(value: Any, label: str, word: str | None = None) -> Any:
    """Or else this one word, if there is one."""
    if not isinstance(value, bool) and not (isinstance(value, str) and value == word):
        others = f", or {word!r}" if word else ""
        raise InputError(f"{label} is {value!r}. Use True or False{others}.")
    return value


def one_of(value: Any, label: str, allowed: Collection[str]) -> str:
    if not isinstance(value, str) or value not in allowed:
        raise InputError(
            f"{label} is {value!r}. Use one of: {', '.join(allowed)}.{did_you_mean(value, allowed)}"
        )
    return value


@contextmanager
def checked_workers(scheduler: str | None, processes: int | None) -> Iterator[Workers]:
    """What goes wrong with them is the caller's to mend, so it is an `InputError`."""
    if scheduler is None and processes is not None:
        whole_number(processes, "workers", 1, 1024)
    try:
        with Workers.start(scheduler, processes) as workers:
            yield workers
    except WorkersError as error:
        raise InputError(*error.args) from None


def _range(least: float, most: float) -> str:
    return f", {least} or more" if most == math.inf else f" from {least} to {most:,}"
