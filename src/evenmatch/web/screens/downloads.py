"""The files that a step offers."""

import io
from typing import NamedTuple

from evenmatch.core.market import Market, model_of
from evenmatch.core.result import Result
from evenmatch.web.parcels import Parcel
from evenmatch.web.plan import SCHEME, Plan
from evenmatch.web.screens.check import attempt_of, scheme_of
from evenmatch.web.screens.letters import TEMPLATE_FILE, template_of
from evenmatch.web.screens.result import report_of, set_pairs
from evenmatch.writing.csv_text import write_table
from evenmatch.writing.letters import LETTER_WRITERS
from evenmatch.writing.outputs import WRITERS


class Download(NamedTuple):
    name: str
    data: bytes


def scheme(plan: Plan) -> Download:
    return Download(SCHEME, scheme_of(plan, attempt_of(plan)).encode(errors="replace"))


def of_result(plan: Plan, kept: Parcel[Result], what: str) -> Download | None:
    result, stream = kept.opened(), io.BytesIO()
    if writer := WRITERS.get(f".{what}"):
        writer(report_of(plan, result), stream)
        return Download(f"result.{what}", stream.getvalue())
    if what.startswith("letters.") and (
        of_letters := LETTER_WRITERS.get(what.removeprefix("letters"))
    ):
        of_letters(result, template_of(plan), stream)
        return Download(what, stream.getvalue())
    if what == TEMPLATE_FILE:
        return Download(what, template_of(plan).encode(errors="replace"))
    files = {file.role: file for file in reversed(plan.files)}
    files |= {f"file{number}": file for number, file in enumerate(plan.files)}
    if what not in plan.arguments and (columns := _stated(result.market, what)):
        return Download(f"{what}.csv", _as_csv(columns))
    return Download(*files[what][:2]) if what in files else None


def _stated(market: Market, what: str) -> dict[str, list[str]]:
    """What the page has changed is in its scheme, but can also be had as a file for a flag."""
    if pairs := set_pairs(market).get(what):
        return {"left": [str(p) for p, _ in pairs], "right": [str(q) for _, q in pairs]}
    if what != "capacities":
        return {}
    places, capacities = model_of(market).parts.places, model_of(market).parts.capacities
    seats = [str(capacities[place]).replace("inf", "unlimited") for place in places.rows]
    return {"Place": list(map(str, places.submitted)), "Capacity": seats}


def _as_csv(columns: dict[str, list[str]]) -> bytes:
    import polars as pl

    write_table(pl.DataFrame(columns, dict.fromkeys(columns, pl.String)), stream := io.BytesIO())
    return stream.getvalue()
