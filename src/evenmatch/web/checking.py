"""The screen that shows how the files were read."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from evenmatch.core.errors import InputError
from evenmatch.core.market import Market, model_of
from evenmatch.reading.drafts import commented_scheme
from evenmatch.reading.questions import Question
from evenmatch.reading.scheme.parsing import is_scheme
from evenmatch.reading.showing import someones_list
from evenmatch.reading.tables.loader import Loader
from evenmatch.reading.tables.table import Table
from evenmatch.web.plan import Plan

_FIRST_ROWS, _MOST_ROWS, _MOST_COLUMNS = 6, 60, 12
_MOST_PREVIEWS, MOST_PLACES_TO_EDIT = 12, 500


class Preview(NamedTuple):
    source: str
    #: Each row's number, its cells with whether each is at fault, and its faults.
    rows: list[tuple[int, list[tuple[str, bool]], list[str]]]
    is_cut: bool


def view(plan: Plan) -> dict[str, Any]:
    market, guessed_scheme = None, ""
    try:
        attempt = plan.attempt()
        if attempt.has_draft and not plan.has_scheme:
            guessed_scheme = commented_scheme(attempt, Path())
        market, faults = attempt.market, attempt.faults
    except InputError as error:  # the scheme itself is at fault
        faults = error.faults
    asked = [fault for fault in faults if isinstance(fault, Question)]
    others = [fault for fault in faults if not isinstance(fault, Question)]
    n_faults = len(others)
    previews = [_preview(table, others) for table in islice(_tables(plan), _MOST_PREVIEWS)]
    return {
        "market": market,
        "question": asked[0] if asked else None,
        "n_faults": n_faults,
        "faults": others,
        "previews": previews,
        "can_swap": "right" in plan.files and not plan.has_scheme,
        "guessed_scheme": guessed_scheme,
        **(_summary(market) if market else {}),
    }


def _tables(plan: Plan) -> Iterator[Table]:
    loader = Loader([], provided=plan.contents)
    for file in plan.all_files.values():
        if not (file.is_made_here or is_scheme(Path(file.name))):
            with suppress(InputError):
                yield from loader.tables(Path(file.name))


def with_capacities(plan: Plan, market: Market, typed: list[str]) -> Plan:
    """`typed` has a number or a blank for each place. The rules beside the old ones are kept."""
    places, capacities = model_of(market).parts.places, model_of(market).parts.capacities
    typed = [text or "unlimited" for text in typed]
    now = ["unlimited" if capacities[p] == math.inf else str(capacities[p]) for p in places.rows]
    if typed == now or len(typed) != len(places):
        return plan
    columns: dict[str, list[Any]] = {"Place": list(places.submitted), "Capacity": typed}
    rules = model_of(market).rules
    if "minimums" in rules.in_force:
        columns["Minimum"] = [rules.minimums[place] for place in places.rows]
    if "supervisors" in rules.in_force:
        names = [*rules.supervisors.name_index.names, None]
        columns["Supervisor"] = [
            names[number] for number in rules.supervisors.of_place[places.rows]
        ]
    return plan.with_table("capacities", columns)


def _summary(market: Market) -> dict[str, Any]:
    people, places, left, _, capacities, _ = model_of(market).parts
    firsts = np.bincount(left.targets[left.all_ranks() == 0], minlength=len(places))
    seats = [(places.names[p], capacities[p], int(firsts[p])) for p in places.rows.tolist()]
    return {
        "n_people": len(people),
        "n_places": len(places),
        "n_seats": sum(capacities),
        "seats": seats
        if len(seats) <= MOST_PLACES_TO_EDIT and not model_of(market).parts.is_pool
        else [],
        "origin": model_of(market).origin,
        "examples": [someones_list(market, is_right) for is_right in (False, True)],
    }


def _preview(table: Table, faults: list[str]) -> Preview:
    """Takes out of `faults` those that it shows beside their rows."""
    where = re.compile(rf"{re.escape(table.source)}, row (\d+)(?:, column (\d+))?: (.*)")
    beside: defaultdict[int, list[str]] = defaultdict(list)
    marked = set()
    for fault in list(faults):
        if (found := where.fullmatch(fault)) and len(beside) < _MOST_ROWS:
            beside[int(found[1]) - 1].append(found[3])
            marked.add((int(found[1]) - 1, int(found[2] or 0) - 1))
            faults.remove(fault)
    all_rows = [int(table.header.row[0]), *table.rows.tolist()]
    rows = sorted({*all_rows[:_FIRST_ROWS], *beside})
    columns = sorted(
        {*table.columns[:_MOST_COLUMNS], *(column for _, column in marked if column >= 0)}
    )
    some = table.cells.take(np.isin(table.cells.row, rows))
    texts = {
        (r, c): table.texts[code]
        for r, c, code in zip(*(part.tolist() for part in some), strict=True)
    }
    shown = [
        (
            row + 1,
            [(texts.get((row, c), ""), (row, c) in marked) for c in columns],
            beside.get(row, []),
        )
        for row in rows
    ]
    return Preview(
        table.source, shown, len(rows) < len(all_rows) or len(columns) < len(table.columns)
    )
