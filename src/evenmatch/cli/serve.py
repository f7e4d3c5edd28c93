"""evenmatch serve"""

from contextlib import suppress
from typing import Annotated

import typer

from evenmatch.cli.flags import switch
from evenmatch.web.server import serve


def command(
    port: Annotated[
        int, typer.Option(metavar="N", min=0, max=65535, help="The default is any free one.")
    ] = 0,
    no_browser: Annotated[bool, switch("--no-browser", "Only print the address.")] = False,
) -> None:
    """Open a page that does all this without flags. Nothing leaves this computer."""

    def announce(address: str) -> None:
        print(f"evenmatch is at {address}\nPress Ctrl-C to stop. Nothing is kept.", flush=True)

    with suppress(KeyboardInterrupt):
        serve(port, not no_browser, announce)
