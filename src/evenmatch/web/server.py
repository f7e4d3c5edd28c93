"""Starts the page, on this machine alone."""

import socket
import threading
import webbrowser
from collections.abc import Callable

from evenmatch.core.errors import InputError

_LOOPBACK = "127.0.0.1"


def serve(port: int, opens_browser: bool, announce: Callable[[str], None]) -> None:
    """Until Ctrl-C. Port 0 takes any that is free."""
    try:
        import python_multipart  # noqa: F401
        import uvicorn

        from evenmatch.web.routes import make_app
    except ImportError:
        raise InputError('The page needs the web extra: pip install "evenmatch[web]"') from None
    with _listening(port) as listener:
        port = listener.getsockname()[1]
        address = f"http://{_LOOPBACK}:{port}/"
        config = uvicorn.Config(
            make_app(port),
            log_level="warning",
            access_log=False,
            ws="none",
            timeout_graceful_shutdown=1,
        )
        announce(address)
        if opens_browser:  # a browser in the terminal would not return
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
        uvicorn.Server(config).run([listener])


def _listening(port: int) -> socket.socket:
    try:
        return socket.create_server((_LOOPBACK, port))
    except OSError as error:
        reason = str(error.strerror or error).partition(" (while")[0]
        raise InputError(
            f"Port {port} cannot be used: {reason}. Give another with --port."
        ) from None
