"""Checks of single arguments."""

import math
from collections.abc import Collection
from typing import Any

import numpy as np

from evenmatch.core.errors import InputError, did_you_mean
from evenmatch.core.names import is_integer


def whole_number(value: Any, label: str, least: int = 0, most: float = math.inf) -> int:
    if not is_integer(value) or not least <= value <= most:
        raise InputError(f"{label} is {value!r}. Use a whole number{_range(least, most)}.")
    return int(value)


def real_number(value: Any, label: str, least: float = 0, most: float = math.inf) -> float:
    is_number = is_integer(value) or isinstance(value, float | np.floating)
    if not is_number or not least <= value <= most:
        raise InputError(f"{label} is {value!r}. Use a number{_range(least, most)}.")
    return float(value)


def true_or_false(value: Any, label: str) -> bool:
    if not isinstance(value, bool):
        raise InputError(f"{label} is {value!r}. Use True or False.")
    return value


def one_of(value: Any, label: str, allowed: Collection[str]) -> str:
    if not isinstance(value, str) or value not in allowed:
        raise InputError(
            f"{label} is {value!r}. Use one of: {', '.join(allowed)}.{did_you_mean(value, allowed)}"
        )
    return value


def _range(least: float, most: float) -> str:
    return f", {least} or more" if most == math.inf else f" from {least} to {most:,}"
