"""The forms that lead from one step to the next."""

import secrets

from fastapi import APIRouter, Request
from starlette.responses import Response

from evenmatch.web.routes.shared import form_of, shown, start, worked_out
from evenmatch.web.screens import adjusting, check, choose, letters, result
from evenmatch.web.screens.check.controls import TICKED

router = APIRouter(prefix="/step/{token}")


@router.post("/answer/{number}")
async def answer(request: Request, token: str, number: str) -> Response:
    step = shown(request, token, "check")
    options = await worked_out(request, step.address, check.options_of_answer, step.state, number)
    return start(request, step.plan.with_options(**options), step.address, check.first)


@router.post("/swap")
def swap(request: Request, token: str) -> Response:
    step = shown(request, token, "check")
    return start(request, step.plan, step.address, check.swapped)


@router.post("/edit")
async def edit(request: Request, token: str) -> Response:
    step = shown(request, token, "check")
    form = await form_of(request, step.address)
    return start(request, step.plan, step.address, check.edited, step.state, form)


@router.post("/compare")
async def compare(request: Request, token: str) -> Response:
    step = shown(request, token, "check")
    form = await form_of(request, step.address)
    # To scripts these two are boxes, which any value ticks.
    if form.get("scheme") is None:
        form.fields.update({box: [TICKED] for box in form.fields.keys() & {"leftovers"}})
        if form.get("unlisted") not in (None, "unacceptable"):
            form.fields["unlisted"] = ["last"]
    return start(request, step.plan, step.address, check.compared, step.state, form)


@router.post("/check")
def check_again(request: Request, token: str) -> Response:
    step = shown(request, token)
    return start(request, step.plan, step.address, check.first)


@router.post("/redraw")
def redraw(request: Request, token: str) -> Response:
    step = shown(request, token, "choose")
    return start(
        request, step.plan, step.back, choose.redrawn, step.state, secrets.randbelow(10**6)
    )


@router.post("/use/{method}")
def use(request: Request, token: str, method: str) -> Response:
    step = shown(request, token, "choose")
    return start(request, step.plan, step.address, choose.used, step.state, method)


@router.post("/adjust")
async def adjust(request: Request, token: str) -> Response:
    step = shown(request, token, "result")
    form = await form_of(request, step.address)
    typed = (form.get(name) or "" for name in ("action", "person", "place", "given_up"))
    change = await worked_out(request, step.address, adjusting.adjustment, step.state, *typed)
    return start(request, step.plan, step.address, adjusting.adjusted, step.state, change)


@router.post("/letters")
async def word_letters(request: Request, token: str) -> Response:
    step = shown(request, token, "result", "wording")
    plan = letters.with_template(step.plan, (await form_of(request, step.address)).get("template"))
    return start(request, plan, step.address, letters.shown, step.state)


@router.post("/result")
async def back_to_result(request: Request, token: str) -> Response:
    step = shown(request, token, "wording")
    plan = letters.with_template(step.plan, (await form_of(request, step.address)).get("template"))
    return start(request, plan, step.address, result.again, step.state)
