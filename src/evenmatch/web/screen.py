"""What a step's work gives."""

from typing import Any, NamedTuple

from evenmatch.report.document import templates
from evenmatch.web.parcels import Parcel
from evenmatch.web.plan import Plan


class Position(NamedTuple):
    address: str
    #: The address of the step that led here.
    back: str


class Screen(NamedTuple):
    #: That of its template.
    name: str
    html: bytes
    plan: Plan
    #: What its buttons need.
    state: Parcel[Any]


def rendered(name: str, /, **shown: Any) -> bytes:
    page: str = templates("evenmatch.web").get_template(f"{name}.html").render(shown, screen=name)
    return page.encode(errors="replace")


def screen(name: str, step: Position, plan: Plan, state: object, /, **shown: Any) -> Screen:
    return Screen(name, rendered(name, step=step, plan=plan, **shown), plan, Parcel(state))
