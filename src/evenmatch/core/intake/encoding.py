"""A column of names to an index and numbers, with no Python object for each row."""

from typing import TYPE_CHECKING, Any

import numpy as np

from evenmatch.core.arrays import Flags, Ints, frozen
from evenmatch.core.errors import Faults
from evenmatch.core.intake.hashing import factorize_by_hashes
from evenmatch.core.names import Name, NameIndex, as_name
from evenmatch.runtime.forks import polars_is_usable
from evenmatch.runtime.kernels import kernel

if TYPE_CHECKING:
    import polars as pl

# From this many, hashing pays for its kernel.
_MANY_ITEMS = 300_000


def encode(column: Any, label: str, faults: Faults) -> tuple[NameIndex, Ints]:
    """The names, submitted in order of first appearance, and each row's number."""
    import polars as pl

    series = _as_series(column)
    if series is not None and series.dtype in (pl.Categorical, pl.Enum):
        series = series.cast(pl.String)
    if series is not None and len(series) and not series.null_count():
        if series.dtype.is_integer() and (counted := _from_counts(series)):
            return counted
        if series.dtype == pl.String or series.dtype.is_integer():
            return _by_sorting(series)
    found: dict[Name, int] = {}
    codes = np.zeros(len(column), np.int64)
    for row, value in enumerate(column if series is None else series):
        if (name := as_name(value)) is None:
            faults.add(f"{label}, row {row}: {value!r} is not a name. Use a string or an integer.")
        else:
            codes[row] = found.setdefault(name, len(found))
    name_index = NameIndex.of(list(found))
    return name_index, np.append(name_index.rows, 0)[codes]


def _as_series(column: Any) -> "pl.Series | None":
    """The column for Polars, or None if its values are not all of one type."""
    if not polars_is_usable():
        return None
    import polars as pl

    if isinstance(column, pl.Series):
        return column
    values = column.to_numpy() if hasattr(column, "to_numpy") else column
    if isinstance(values, np.ndarray) and values.dtype.kind != "O":
        return pl.Series(values) if values.ndim == 1 and values.dtype.isnative else None
    values = list(values)
    if set(map(type, values)) in ({str}, {int}):
        try:
            return pl.Series(values)
        except (TypeError, OverflowError, UnicodeError):
            pass
    return None


def _from_counts(series: "pl.Series") -> tuple[NameIndex, Ints] | None:
    """For integers in a narrow range, such as row numbers."""
    least, most = int(series.min()), int(series.max())  # type: ignore[arg-type]
    if most - least > 2 * len(series) or max(most, -least) >= 2**62:
        return None
    values = series.to_numpy()
    values = values if values.dtype in (np.int32, np.int64) else values.astype(np.int64)
    is_seen, firsts = np.zeros(most - least + 1, np.bool_), np.empty(most - least + 1, np.int64)
    count = _first_appearances(values, least, is_seen, firsts)
    if count == len(is_seen):
        return NameIndex(
            range(least, most + 1), frozen(firsts)
        ), values - least if least else values
    numbers = np.cumsum(is_seen, dtype=np.int32) - 1
    names = tuple((np.flatnonzero(is_seen) + least).tolist())
    return NameIndex(names, frozen(numbers[firsts[:count]].astype(np.int64))), numbers[
        values - least
    ]


def factorize(series: "pl.Series") -> tuple["pl.Series", Ints]:
    """The distinct values in order, and each item's index among them. There must be no nulls."""
    is_new = series.ne_missing(series.shift())
    has_runs = 2 * is_new.sum() < len(series)
    items = series.filter(is_new) if has_runs else series
    distinct, numbers = (_factorize_few if len(items) < _MANY_ITEMS else factorize_by_hashes)(items)
    if has_runs:
        numbers = numbers.repeat(np.diff(is_new.arg_true().to_numpy(), append=len(series)))
    return distinct, numbers


def _factorize_few(items: "pl.Series") -> tuple["pl.Series", Ints]:
    import polars as pl

    distinct = items.unique().sort()  # UTF-8 sorts as Python's strings do
    is_text = items.dtype == pl.String
    codes = items.cast(pl.Enum(distinct)).to_physical() if is_text else items.rank("dense") - 1
    return distinct, codes.cast(pl.Int32).to_numpy()


def _by_sorting(series: "pl.Series") -> tuple[NameIndex, Ints]:
    names, numbers = factorize(series)
    rows = np.empty(len(names), np.int64)
    _first_appearances(numbers, 0, np.zeros(len(names), np.bool_), rows)
    return NameIndex(tuple(names.to_list()), frozen(rows)), numbers


@kernel
def _first_appearances(values: Ints, least: int, is_seen: Flags, firsts: Ints) -> int:
    count = 0
    for value in values:
        if not is_seen[value - least]:
            is_seen[value - least], firsts[count] = True, value - least
            count += 1
    return count
