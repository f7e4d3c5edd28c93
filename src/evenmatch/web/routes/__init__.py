"""Each address of the page. A form starts a step, and is answered by the way to it."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from fastapi import FastAPI, Request
from starlette.exceptions import HTTPException
from starlette.responses import Response

from evenmatch.web.guards import Guards
from evenmatch.web.routes import buttons, files, showing
from evenmatch.web.routes.shared import Refused, refusal
from evenmatch.web.steps import Steps
from evenmatch.web.workers import Workers

ROUTERS = (showing.router, buttons.router, files.router)


def make_app(port: int) -> FastAPI:
    workers = Workers()

    @asynccontextmanager
    async def with_workers(_: FastAPI) -> AsyncIterator[None]:
        workers.get_ready()
        try:
            yield
        finally:
            workers.end()

    # FastAPI's own pages of documentation load scripts from elsewhere.
    app = FastAPI(openapi_url=None, docs_url=None, redoc_url=None, lifespan=with_workers)
    app.state.workers, app.state.steps = workers, Steps(workers)
    for router in ROUTERS:
        app.include_router(router)
    app.add_middleware(Guards, port=port, refusal=refusal)
    app.exception_handler(HTTPException)(_refused)
    return app


def _refused(_: Request, error: HTTPException) -> Response:
    return refusal(
        error.status_code, error.detail, error.back if isinstance(error, Refused) else "/"
    )
