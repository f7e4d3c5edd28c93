"""Keeps other sites away from the page, and the page away from other sites."""

from collections.abc import Callable

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

MOST_UPLOAD_BYTES = 50_000_000
_HEADERS = {
    # The charts carry their styles inline.
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self' "
    "'unsafe-inline'; img-src data:; connect-src 'self'; form-action 'self'; "
    "frame-ancestors 'none'; base-uri 'none'",
    "Cache-Control": "no-store",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


class Guards:
    def __init__(self, app: ASGIApp, port: int, refusal: Callable[[int, str], Response]) -> None:
        self._app, self._refusal = app, refusal
        names = "127.0.0.1", "localhost"
        self._hosts = {f"{name}:{port}" for name in names} | (set(names) if port == 80 else set())

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        status, reason = self._objection(scope["method"], Headers(scope=scope))
        # A browser shows no answer until it has sent everything.
        while status == 413 and (await receive()).get("more_body"):
            pass
        app = self._refusal(status, reason) if status else self._app
        return await app(scope, receive, send_with_headers)

    def _objection(self, method: str, headers: Headers) -> tuple[int, str]:
        host = headers.get("host", "").lower()
        if host not in self._hosts:
            return 403, "This page answers only at the address that evenmatch printed."
        is_sent_here = headers.get("sec-fetch-site", "none") in ("none", "same-origin")
        is_foreign = headers.get("origin", f"http://{host}") != f"http://{host}"
        if is_foreign or (method != "GET" and not is_sent_here):
            return 403, "Another site sent this request, so it was refused."
        # The server holds a request to its stated length.
        if "transfer-encoding" in headers:
            return 411, "A request must state its length."
        if int(headers.get("content-length", 0)) > MOST_UPLOAD_BYTES:
            return 413, (
                f"The files come to more than {MOST_UPLOAD_BYTES / 1e6:g} MB, which is the limit "
                "here. The command evenmatch match takes larger ones."
            )
        return 0, ""
