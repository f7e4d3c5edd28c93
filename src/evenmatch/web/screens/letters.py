"""The screen on which the letters are worded."""

from dataclasses import replace

from evenmatch.core.errors import InputError
from evenmatch.core.result import Result
from evenmatch.report.letters import DEFAULT_TEMPLATE, FIELDS, letters
from evenmatch.web.parcels import Parcel
from evenmatch.web.plan import Plan
from evenmatch.web.screen import Position, Screen, screen

TEMPLATE_FILE = "letter.txt"
_MOST_SHOWN = 3


def with_template(plan: Plan, typed: str | None) -> Plan:
    """An empty one is the usual one again."""
    if typed is None:
        return plan
    return replace(plan, letter=None if typed.strip() in ("", DEFAULT_TEMPLATE.strip()) else typed)


def template_of(plan: Plan) -> str:
    return plan.letter or DEFAULT_TEMPLATE


def shown(step: Position, plan: Plan, kept: Parcel[Result]) -> Screen:
    result, faults, some = kept.opened(), tuple[str, ...](), []
    try:
        some = letters(result, template_of(plan), _MOST_SHOWN)
    except InputError as error:
        faults = error.faults
    flags = ["--letters", "letters.html", "--letters", "letters.xlsx"]
    flags += ["--letter-template", TEMPLATE_FILE] * bool(plan.letter)
    return screen(
        "wording", step, plan, result,
        template=template_of(plan), fields=FIELDS, letters=some, faults=faults,
        flags=" ".join(flags), template_file=TEMPLATE_FILE,
    )  # fmt: skip
