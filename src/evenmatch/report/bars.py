"""The report's bar charts, as SVG. Templates draw them far sooner than Matplotlib can load."""

import re
import unicodedata
from typing import Any

from evenmatch.core.market import model_of
from evenmatch.core.result import Result
from evenmatch.report.facts import choices_received
from evenmatch.report.tables import demand

MOST_PLACES = 60
_LONGEST_LABEL, _MOST_TICKS = 22, 6


def choices_bars(result: Result, side: int) -> dict[str, Any]:
    """What choices.svg needs."""
    labels, counts = choices_received(result, side)
    return {"side": side, "bars": list(zip(labels, counts, strict=True)), "most": max(counts)}


def demand_bars(result: Result) -> dict[str, Any]:
    """What demand.svg needs. A place with more seats than there are people has no mark for them."""
    table = demand(result).sort("first_choice_of", descending=True, maintain_order=True)
    model = model_of(result.market)
    rows, everyone = (
        table[:MOST_PLACES].rows(named=True),
        model.rules.headcount(len(model.parts.people)),
    )
    for row in rows:
        name = re.sub(r"[\x00-\x1f]", " ", row["right"])
        row["label"] = name if len(name) <= _LONGEST_LABEL else f"{name[: _LONGEST_LABEL - 1]}…"
        row["seats"] = row["capacity"] if (row["capacity"] or 0) <= everyone else None
    most = max(
        row[figure] or 1 for row in rows for figure in ("first_choice_of", "placed", "seats")
    )
    steps = (k * 10**power for power in range(12) for k in (1, 2, 5))
    ticks = range(0, most + 1, next(step for step in steps if most < step * _MOST_TICKS))
    return {"rows": rows, "most": most, "ticks": ticks, "letters": max(map(_width, rows))}


def _width(row: dict[str, Any]) -> float:
    """In ordinary letters, since no font is at hand to measure."""
    return sum(
        1.8 if unicodedata.east_asian_width(letter) in "WF" else 1.3 if letter.isupper() else 1
        for letter in row["label"]
    )
