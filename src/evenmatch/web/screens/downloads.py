"""The files that a step offers."""

import io
from typing import NamedTuple

from evenmatch.core.market import Market, model_of
from evenmatch.core.result import Result
from evenmatch.web.parcels import Parcel
from evenmatch.web.plan import SCHEME, Plan
from evenmatch.web.screens.check import attempt_of, scheme_of
from evenmatch.web.screens.letters import TEMPLATE_FILE, template_of
from evenmatch.web.screens.result import report_of
from evenmatch.web.tables import as_csv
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
    if what == "capacities" and what not in plan.arguments:
        return Download("capacities.csv", _capacities(result.market))
    return Download(*files[what][:2]) if what in files else None


def _capacities(market: Market) -> bytes:
    """Those that were typed are in the scheme, but can also be had as a file for the flag."""
    places, capacities = model_of(market).parts.places, model_of(market).parts.capacities
    seats = (str(capacities[place]).replace("inf", "unlimited") for place in places.rows)
    return as_csv({"Place": places.submitted, "Capacity": seats})
