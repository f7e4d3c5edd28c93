"""What the routes have in common."""

import asyncio
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple, TypeVar

from fastapi import Request
from starlette.exceptions import HTTPException
from starlette.responses import HTMLResponse, RedirectResponse, Response

from evenmatch.core.errors import InputError
from evenmatch.web.parcels import Parcel
from evenmatch.web.plan import Plan
from evenmatch.web.posting import Posted, posted
from evenmatch.web.screen import Screen, rendered
from evenmatch.web.steps import Step
from evenmatch.web.workers import Problem, Run

Value = TypeVar("Value")

_GONE = "This step is no longer kept. Start again with your files, or your saved work."
_SECONDS_BETWEEN_LOOKS = 0.2


class Refused(HTTPException):
    def __init__(self, reason: object, back: str) -> None:
        super().__init__(400, str(reason))
        self.back = back


class Shown(NamedTuple):
    """A step whose work is done."""

    screen: str
    address: str
    back: str
    plan: Plan
    state: Parcel[Any]


def page(screen: str, status: int = 200, **shown: Any) -> HTMLResponse:
    return HTMLResponse(rendered(screen, **shown), status)


def refusal(status: int, reason: str, back: str = "/") -> Response:
    return page("problem", status, problem=reason, back=back)


def find(request: Request, token: str) -> Step:
    step: Step | None = request.app.state.steps.find(token)
    if step is None:
        raise HTTPException(404, _GONE)
    return step


def shown(request: Request, token: str, *screens: str) -> Shown:
    """It must be one of `screens`, if any are named."""
    step = find(request, token)
    if step.screen is None or step.screen.name not in (screens or [step.screen.name]):
        raise HTTPException(404, _GONE)
    return Shown(step.screen.name, *step.position, step.screen.plan, step.screen.state)


def start(
    request: Request, plan: Plan, back: str, work: Callable[..., Screen], *more: Any
) -> Response:
    """`work` is given the new step's position, the plan, and `more`."""
    step = request.app.state.steps.start(work, plan, back, *more)
    return RedirectResponse(step.position.address, 303)


async def form_of(request: Request, back: str) -> Posted:
    try:
        return await asyncio.to_thread(
            posted, request.headers.get("content-type", ""), await request.body()
        )
    except InputError as error:
        raise Refused(error, back) from None


async def worked_out(
    request: Request, back: str, task: Callable[..., Value], *arguments: Any
) -> Value:
    """For work that makes no step. It stops if the browser gives up."""
    workers, run = request.app.state.workers, Run(partial(task, *arguments))
    answer = asyncio.ensure_future(asyncio.to_thread(workers.finish, run))
    try:
        while (await asyncio.wait([answer], timeout=_SECONDS_BETWEEN_LOOKS))[1]:
            if await request.is_disconnected():
                workers.cancel(run)
        value: Value = answer.result()
    except Problem as problem:
        raise Refused(problem, back) from None
    finally:
        workers.cancel(run)
    return value
