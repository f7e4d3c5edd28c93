"""evenmatch serve"""

from contextlib import suppress
from typing import Annotated

from evenmatch.cli.flags import flag, switch
from evenmatch.web.server import serve


def command(
    port: Annotated[
        int, flag("N", "The port to listen on. The default is any free one.", (0, 65535))
    ] = 0,
    no_browser: Annotated[
        bool, switch("--no-browser", "Print the address, and open no browser.")
    ] = False,
) -> None:
    """Do it in your browser, without flags.

    The page runs on this computer, and nothing leaves it.
    """

    def announce(address: str) -> None:
        print(f"evenmatch is at {address}\nPress Ctrl-C to stop. Nothing is kept.", flush=True)

    with suppress(KeyboardInterrupt):
        serve(port, not no_browser, announce)
