"""The `evenmatch` command: arguments in, output out."""

import atexit
import gc
import os
import sys
from importlib import import_module
from typing import Any

import click

from evenmatch.cli.terminal import run, stop
from evenmatch.runtime.lazy import on_first_call
from evenmatch.runtime.version import VERSION

with on_first_call():
    from evenmatch.cli.parsing import Command

#: Each is a module here, with a function `command`.
_COMMANDS = "match serve read explain verify compare lottery methods generate experiment".split()
_ABOUT = """Assign people to places from their ranked preferences.

Start with `evenmatch match people.csv places.csv`, or with `evenmatch serve` for a page in your
browser. The people are called the left side, and the places the right. `evenmatch COMMAND --help`
gives each command's flags.
"""


class _Commands(click.Group):
    """Imports only the command that is asked for."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return _COMMANDS

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        return Command(cmd_name, import_module(f"{__name__}.{cmd_name}").command)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except KeyboardInterrupt:  # Click would exit with 1, which here means not stable
            stop()


app = _Commands(
    "evenmatch",
    dict.fromkeys(_COMMANDS, click.Command(None)),  # for "Did you mean"
    help=_ABOUT,
    context_settings={"help_option_names": ["-h", "--help"]},
)
click.version_option(VERSION, message="evenmatch %(version)s", help="Show the version.")(app)


def _spare_the_process() -> None:
    # OpenBLAS's threads spin for a tenth of a second when NumPy loads, and we have no use for them.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # The collector would go through all that is imported: often at first, and again at the end.
    gc.set_threshold(20_000)
    atexit.register(gc.freeze)


def main() -> None:
    if "numpy" not in sys.modules:  # otherwise this is someone else's process
        _spare_the_process()
    # On Windows, Click would expand *, ~ and %NAME% even in a quoted heading.
    run(lambda: app.main(prog_name="evenmatch", windows_expand_args=False))
