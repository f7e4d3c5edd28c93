"""The first page, and each step while it runs and once it is done."""

import asyncio
from importlib.resources import files

from fastapi import APIRouter, Request
from starlette.exceptions import HTTPException
from starlette.responses import HTMLResponse, JSONResponse, RedirectResponse, Response

from evenmatch.web.routes.shared import find, page, refusal

# Work that ends this soon shows no progress screen.
_QUIET_SECONDS = 1.0
_ASSETS = {
    "page.css": (
        "text/css",
        "report/report.css",
        "web/page.css",
        "web/check.css",
        "web/places.css",
    ),
    "page.js": (
        "text/javascript",
        "report/search.js",
        "web/page.js",
        "web/live.js",
        "web/places.js",
    ),
}
router = APIRouter()


@router.get("/")
def home() -> Response:
    return page("start")


@router.get("/assets/{name}")
def asset(name: str) -> Response:
    if name not in _ASSETS:
        raise HTTPException(404, "There is no such page.")
    kind, *parts = _ASSETS[name]
    texts = (
        (files(f"evenmatch.{package}") / "templates" / file).read_text("utf-8")
        for package, file in (part.split("/") for part in parts)
    )
    return Response("\n".join(texts), media_type=kind)


@router.get("/step/{token}")
async def show(request: Request, token: str) -> Response:
    step = find(request, token)
    is_finished = await asyncio.to_thread(step.finished.wait, _QUIET_SECONDS)
    if step.run.is_cancelled:
        return refusal(200, "You stopped this run.", step.position.back)
    if not is_finished:
        return page("working", step=step.position, activity=step.status)
    if step.screen is None:
        return refusal(200, step.problem, step.position.back)
    return HTMLResponse(step.screen.html)


@router.get("/step/{token}/status")
def status(request: Request, token: str) -> Response:
    step = find(request, token)
    is_done = step.finished.is_set() or step.run.is_cancelled
    return JSONResponse({"done": is_done, "status": step.status})


@router.post("/step/{token}/cancel")
def cancel(request: Request, token: str) -> Response:
    step = find(request, token)
    request.app.state.steps.cancel(step)
    return RedirectResponse(step.position.back, 303)
