"""Markets from a long table with a row for each pair."""

import re
from typing import TYPE_CHECKING, Any

import numpy as np

from evenmatch.core.arrays import Array, Flags, Ints, run_starts
from evenmatch.core.errors import Faults, InputError, did_you_mean
from evenmatch.core.intake.given_rules import GivenRules
from evenmatch.core.intake.parts import (
    Capacities,
    Parts,
    checked_capacities,
    unchosen_places,
)
from evenmatch.core.lists import Lists, index_type, lists_from_entries
from evenmatch.core.roster import Name, Roster, as_name

if TYPE_CHECKING:
    import polars as pl

_REQUIRED = ("left", "right", "left_rank")


def read_pairs(table: Any, capacities: Capacities, rules: GivenRules, faults: Faults) -> Parts:
    columns = _columns(table)
    left_names, left_codes = _encode(columns["left"], "left", faults)
    right_names, right_codes = _encode(columns["right"], "right", faults)
    ranks = {
        label: _ranks(columns[label], label, faults)
        for label in ("left_rank", "right_rank")
        if label in columns
    }
    faults.raise_any()

    unchosen = unchosen_places(capacities, rules.supervised_places, right_names, faults)
    people = Roster.of(left_names)
    places = Roster.of(right_names + unchosen)
    dtype = index_type(len(people), len(places))
    persons = people.rows.astype(dtype)[left_codes]
    options = places.rows.astype(dtype)[right_codes]
    _check_pairs_differ(persons, options, people, places, faults)
    checked = checked_capacities(capacities, places, faults)
    faults.raise_any()

    left = _lists(persons, options, *ranks["left_rank"], len(people))
    right = None
    if "right_rank" in ranks and rules.supervisors:
        right = _supervisors_lists(persons, options, ranks["right_rank"], people, places, rules)
    elif "right_rank" in ranks:
        right = _lists(options, persons, *ranks["right_rank"], len(places))
    return Parts(people, places, left, right, checked)


def _columns(table: Any) -> dict[str, Any]:
    wanted = "Give a data frame or a dict with left, right, left_rank and optionally right_rank."
    try:
        labels = list(table.keys() if hasattr(table, "keys") else table.columns)
        columns = {label: table[label] for label in (*_REQUIRED, "right_rank") if label in labels}
        lengths = {label: len(column) for label, column in columns.items()}
    except (AttributeError, TypeError):
        raise InputError(f"The table, a {type(table).__name__}, has no columns. {wanted}") from None
    others = [label for label in labels if label not in columns]
    if missing := [label for label in _REQUIRED if label not in columns]:
        raise InputError(
            *(f"The table has no column {m!r}. {wanted}{did_you_mean(m, others)}" for m in missing)
        )
    misspelt = [label for label in others if re.fullmatch(r"(?i)right.?ranks?", str(label))]
    if misspelt and "right_rank" not in columns:  # the market would silently be one-sided
        raise InputError(f"The table has a column {misspelt[0]!r}. Did you mean 'right_rank'?")
    if len(set(lengths.values())) > 1:
        raise InputError(f"The columns differ in length: {lengths}. Give each a value per row.")
    return columns


def _as_series(column: Any) -> "pl.Series | None":
    """The column for Polars, or None if its values are not all of one type."""
    import polars as pl

    if isinstance(column, pl.Series):
        return column
    values = column.to_numpy() if hasattr(column, "to_numpy") else column
    if isinstance(values, np.ndarray) and values.dtype.kind != "O":
        return pl.Series(values) if values.ndim == 1 else None
    values = list(values)
    if set(map(type, values)) in ({str}, {int}):
        try:
            return pl.Series(values)
        except (TypeError, OverflowError, UnicodeError):
            pass
    return None


def _encode(column: Any, label: str, faults: Faults) -> tuple[list[Name], Ints]:
    """The column's names in order of first appearance, and each row's index among them."""
    import polars as pl

    series = _as_series(column)
    if series is not None and series.dtype in (pl.Categorical, pl.Enum):
        series = series.cast(pl.String)
    if series is not None and len(series) and not series.null_count():  # noqa: SIM102
        if series.dtype == pl.String or series.dtype.is_integer():
            names = series.unique(maintain_order=True)
            indices = pl.int_range(len(names), dtype=pl.Int32, eager=True)
            return names.to_list(), series.replace_strict(names, indices).to_numpy()

    found: dict[Name, int] = {}
    codes = np.zeros(len(column), np.int64)
    for row, value in enumerate(column if series is None else series):
        if (name := as_name(value)) is None:
            faults.add(f"{label}, row {row}: {value!r} is not a name. Use a string or an integer.")
        else:
            codes[row] = found.setdefault(name, len(found))
    return list(found), codes


def _ranks(column: Any, label: str, faults: Faults) -> tuple[Array, Flags]:
    """The column's numbers, and which rows have one."""
    # NumPy would turn a list of numbers and words into all words.
    is_mixed = isinstance(column, list | tuple) and not set(map(type, column)) <= {int, float}
    values = np.asarray(column, object if is_mixed else None)
    if values.ndim != 1 or values.dtype.kind not in "iuf":
        numbers = np.full(len(values), np.nan)
        for row, value in enumerate(values):
            if isinstance(value, int | float | np.integer | np.floating):
                numbers[row] = value
            elif value is not None and str(value) != "<NA>":
                faults.add(
                    f"{label}, row {row}: {value!r} is not a number. "
                    "Give a rank, or leave it empty for unacceptable."
                )
        values = numbers
    return values, ~np.isnan(values)


def _check_pairs_differ(
    persons: Ints, options: Ints, people: Roster, places: Roster, faults: Faults
) -> None:
    keys = persons.astype(np.int64) * len(places) + options
    if run_starts(np.sort(keys)).all():
        return
    order = np.argsort(keys, kind="stable")
    rows = np.sort(order[~run_starts(keys[order])])
    faults.extend(
        (
            f"row {row}: the pair {people.names[persons[row]]!r}, {places.names[options[row]]!r} "
            "is repeated. Keep one row for each pair."
            for row in rows
        ),
        len(rows),
    )


def _supervisors_lists(
    persons: Ints,
    options: Ints,
    ranks: tuple[Array, Flags],
    people: Roster,
    places: Roster,
    rules: GivenRules,
) -> Lists:
    """A supervisor's rank of a person stands in the row of each of their places."""
    supervisors = rules.supervisor_roster
    of_place = np.full(len(places), -1)
    for name, supervisor in rules.supervisors.items():
        of_place[[places.numbers[place] for place in supervisor.places]] = supervisors.numbers[name]
    rows = np.flatnonzero(ranks[1] & (of_place >= 0)[options])
    keys = (of_place[options[rows]] << 32) + persons[rows]
    order = np.argsort(keys)
    rows, is_first = rows[order], run_starts(keys[order])
    faults, clashes = Faults(), np.flatnonzero(~is_first & run_starts(ranks[0][rows]))
    faults.extend(
        (
            f"rows {other} and {row}: the supervisor {supervisors.names[of_place[options[row]]]!r} "
            f"gives {people.names[persons[row]]!r} two ranks. Use one for all their places."
            for other, row in zip(rows[clashes - 1], rows[clashes], strict=True)
        ),
        len(clashes),
    )
    faults.raise_any()
    rows = rows[is_first]
    return lists_from_entries(
        of_place[options[rows]], persons[rows], ranks[0][rows], len(supervisors)
    )


def _lists(owners: Ints, targets: Ints, ranks: Array, given: Flags, n_owners: int) -> Lists:
    if not given.all():
        owners, targets, ranks = owners[given], targets[given], ranks[given]
    return lists_from_entries(owners, targets, ranks, n_owners)
