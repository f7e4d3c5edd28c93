"""Files in, and files out."""

import asyncio
from urllib.parse import quote

from fastapi import APIRouter, Request
from starlette.exceptions import HTTPException
from starlette.responses import Response

from evenmatch.core.errors import InputError
from evenmatch.web.examples import example
from evenmatch.web.plan import Plan
from evenmatch.web.routes.shared import Refused, form_of, shown, start, worked_out
from evenmatch.web.screens import check, downloads, saved_work
from evenmatch.web.screens.downloads import Download
from evenmatch.web.uploads import plan_of

_WITH_A_RESULT = ("result", "wording")
router = APIRouter()


@router.post("/upload")
async def upload(request: Request) -> Response:
    files = (await form_of(request, "/")).files
    if any(map(saved_work.is_saved_work, files)):
        if files[1:]:
            raise Refused("Saved work holds all of its files. Add it by itself.", "/")
        return start(request, Plan(), "/", saved_work.opened, files[0])
    try:
        return start(request, await asyncio.to_thread(plan_of, files), "/", check.first)
    except InputError as error:
        raise Refused(error, "/") from None


@router.post("/example/{name}")
def try_example(request: Request, name: str) -> Response:
    return start(request, example(name), "/", check.first)


@router.get("/step/{token}/download/{what}")
async def download(request: Request, token: str, what: str) -> Response:
    step = shown(request, token, *_WITH_A_RESULT)
    return _attachment(
        await worked_out(request, step.address, downloads.of_result, step.plan, step.state, what)
    )


@router.get("/step/{token}/scheme")
async def download_scheme(request: Request, token: str) -> Response:
    step = shown(request, token)
    return _attachment(await worked_out(request, step.address, downloads.scheme, step.plan))


@router.get("/step/{token}/save")
async def save(request: Request, token: str) -> Response:
    step = shown(request, token)
    result = step.state if step.screen in _WITH_A_RESULT else None
    return _attachment(await worked_out(request, step.address, saved_work.saved, step.plan, result))


def _attachment(file: Download | None) -> Response:
    if file is None:
        raise HTTPException(404, "There is no such file.")
    name = quote(file.name, errors="replace")
    headers = {"Content-Disposition": f"attachment; filename*=UTF-8''{name}"}
    return Response(file.data, media_type="application/octet-stream", headers=headers)
