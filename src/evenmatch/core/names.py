"""One side's names."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self, TypeAlias

import numpy as np

from evenmatch.core.arrays import Ints, frozen, inverse

Name: TypeAlias = str | int
#: A name on its way back to the caller, who knows which kind they gave and need not check.
OwnName: TypeAlias = Any
_SURROGATE = re.compile("[\ud800-\udfff]")


@dataclass(frozen=True, eq=False)
class NameIndex:
    """Numbers a side in the order of its sorted names.

    Methods see only these numbers, so the order of the rows cannot affect a result.
    """

    #: The names by number.
    names: Sequence[Name]
    #: The number of each row, in the order submitted.
    rows: Ints

    @classmethod
    def of(cls, submitted: Sequence[Name]) -> Self:
        keys: Sequence[Any] = submitted
        if len(set(map(type, submitted))) > 1:
            keys = [(isinstance(name, str), name) for name in submitted]
        order = sorted(range(len(keys)), key=keys.__getitem__)
        names = tuple(map(submitted.__getitem__, order))
        return cls(names, frozen(inverse(np.array(order, np.int64))))

    @classmethod
    def numbered(cls, count: int) -> Self:
        return cls(range(count), frozen(np.arange(count)))

    def __len__(self) -> int:
        return len(self.names)

    @cached_property
    def numbers(self) -> dict[Name, int]:
        return dict(zip(self.names, range(len(self.names)), strict=True))

    @cached_property
    def submitted(self) -> tuple[Name, ...]:
        return self.named(self.rows)

    def numbers_of(self, names: Collection[object]) -> Ints | None:
        """Quickly; or None, unless all are here, as plain strings and integers."""
        types = set(map(type, names))
        try:
            if types == {int} and isinstance(self.names, range):
                given = np.fromiter(names, np.int64, len(names))
                is_here = self.names.start <= given.min() and given.max() < self.names.stop
                return given - self.names.start if is_here else None
            if types <= {int, str}:
                plain: Any = names
                return np.fromiter(map(self.numbers.__getitem__, plain), np.int64, len(names))
        except (KeyError, OverflowError):
            pass
        return None

    def named(self, numbers: Ints) -> tuple[Name, ...]:
        return tuple(map(self.names.__getitem__, numbers.tolist()))


def as_name(value: object) -> Name | None:
    """`value` as a plain string or integer, or None if it cannot be a name."""
    if isinstance(value, str):
        # Half of a surrogate pair is no letter, and no file could hold it.
        return str.__str__(value) if value.isascii() or not _SURROGATE.search(value) else None
    if is_integer(value):
        return int(value)  # type: ignore[call-overload]
    return None


def is_integer(value: object) -> bool:
    return isinstance(value, int | np.integer) and not isinstance(value, bool)
