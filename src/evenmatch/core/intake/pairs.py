"""Markets from a long table with a row for each pair."""

import logging
import re
from decimal import Decimal
from typing import Any

import numpy as np

from evenmatch.core.arrays import Array, Ints, pair_keys, run_starts
from evenmatch.core.errors import Faults, InputError, did_you_mean
from evenmatch.core.intake.encoding import encode
from evenmatch.core.intake.given_rules import GivenRules
from evenmatch.core.intake.parts import (
    Capacities,
    Parts,
    has_repeats,
    unchosen_places,
)
from evenmatch.core.lists import Lists, index_type
from evenmatch.core.names import NameIndex
from evenmatch.core.sorting import lists_from_entries
from evenmatch.core.words import listing
from evenmatch.runtime import progress
from evenmatch.runtime.forks import require_polars
from evenmatch.runtime.threads import side_by_side

_REQUIRED = ("left", "right", "left_rank")


def read_pairs(table: Any, capacities: Capacities, rules: GivenRules, faults: Faults) -> Parts:
    columns = _columns(table)
    size, right_faults = len(columns["left"]), Faults()
    progress.report("Numbering the names")
    (people, persons), (chosen, options) = side_by_side(
        lambda: encode(columns["left"], "left", faults),
        lambda: encode(columns["right"], "right", right_faults),
        size,
    )
    faults.absorb(right_faults)
    ranks = {
        label: _ranks(columns[label], label, faults)
        for label in ("left_rank", "right_rank")
        if label in columns
    }
    faults.raise_any()

    places = chosen
    if unchosen := unchosen_places(capacities, rules, chosen.names, faults):
        places = NameIndex.of([*chosen.submitted, *unchosen])
        options = np.sort(places.rows[: len(chosen)]).astype(np.int32)[options]
    dtype = index_type(len(people), len(places))
    persons, options = (numbers.astype(dtype, copy=False) for numbers in (persons, options))

    progress.report("Putting the lists in order")
    left, right = lists_from_entries(persons, options, ranks["left_rank"], len(people)), None
    if "right_rank" in ranks and rules.supervisors:
        right = _supervisors_lists(persons, options, ranks["right_rank"], people, places, rules)
    elif "right_rank" in ranks:
        right = lists_from_entries(options, persons, ranks["right_rank"], len(places))
    if len(left.targets) < size or has_repeats(left, len(places)):
        _check_pairs_differ(persons, options, people, places, faults)
    return Parts(people, places, left, right)


def _columns(table: Any) -> dict[str, Any]:
    wanted = "Give a data frame or a dict with left, right, left_rank and optionally right_rank."
    if type(table).__name__ == "LazyFrame":
        require_polars()
        table = table.collect()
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
    if others and "right_rank" not in columns:
        logging.getLogger("evenmatch").warning(
            "The table has no right_rank, so the market is one-sided. Ignored: %s.", listing(others)
        )
    if len(set(lengths.values())) > 1:
        raise InputError(f"The columns differ in length: {lengths}. Give each a value per row.")
    return columns


def _ranks(column: Any, label: str, faults: Faults) -> Array:
    """The column's numbers, with NaN where there is none."""
    # NumPy would turn a list of numbers and words into all words.
    is_mixed = isinstance(column, list | tuple) and not set(map(type, column)) <= {int, float}
    values = np.asarray(column, object if is_mixed else None)
    if values.ndim != 1 or values.dtype.kind not in "iuf":
        numbers = np.full(len(values), np.nan)
        for row, value in enumerate(values):
            if isinstance(value, int | float | np.integer | np.floating | Decimal):
                numbers[row] = value
            elif value is not None and str(value) != "<NA>":
                faults.add(
                    f"{label}, row {row}: {value!r} is not a number. "
                    "Give a rank, or leave it empty for unacceptable."
                )
        values = numbers
    return values


def _check_pairs_differ(
    persons: Ints, options: Ints, people: NameIndex, places: NameIndex, faults: Faults
) -> None:
    keys = pair_keys(persons, options)
    keys.sort()
    if run_starts(keys).all():
        return
    keys = pair_keys(persons, options)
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
    ranks: Array,
    people: NameIndex,
    places: NameIndex,
    rules: GivenRules,
) -> Lists:
    """A supervisor's rank of a person stands in the row of each of their places."""
    supervisors = rules.supervisor_index
    of_place = np.full(len(places), -1)
    for name, supervisor in rules.supervisors.items():
        of_place[[places.numbers[place] for place in supervisor.places]] = supervisors.numbers[name]
    rows = np.flatnonzero(~np.isnan(ranks) & (of_place >= 0)[options])
    keys = pair_keys(of_place[options[rows]], persons[rows])
    order = np.argsort(keys)
    rows, is_first = rows[order], run_starts(keys[order])
    faults, clashes = Faults(), np.flatnonzero(~is_first & run_starts(ranks[rows]))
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
    return lists_from_entries(of_place[options[rows]], persons[rows], ranks[rows], len(supervisors))
