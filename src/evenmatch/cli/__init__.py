"""The `evenmatch` command: arguments in, output out."""

import atexit
import gc

import typer

from evenmatch.cli import (
    compare,
    experiment,
    explain,
    generate,
    lottery,
    match,
    methods,
    read,
    serve,
    verify,
)
from evenmatch.cli.flag_groups import with_groups_spread
from evenmatch.cli.once import EachFlagOnce
from evenmatch.cli.terminal import run
from evenmatch.runtime.version import VERSION

app = typer.Typer(
    name="evenmatch",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
_WITH_MARKETS = read, match, verify, explain, compare, lottery
for module in (*_WITH_MARKETS, generate, experiment, methods, serve):
    app.command(module.__name__.rpartition(".")[2], cls=EachFlagOnce)(
        with_groups_spread(module.command)
    )


def _show_version(asked: bool) -> None:
    if asked:
        print(f"evenmatch {VERSION}")
        raise typer.Exit


@app.callback()
def _options(
    version: bool = typer.Option(
        False, "--version", callback=_show_version, is_eager=True, help="Show the version."
    ),
) -> None:
    """Assign people to places from their ranked preferences."""


def main() -> None:
    # The collector would go through all that was imported, to free memory that is about to go.
    atexit.register(gc.freeze)
    run(lambda: app(prog_name="evenmatch"))
