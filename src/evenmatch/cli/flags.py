"""The flags that several commands have, and two ways to declare one."""

from typing import Annotated, Any

import typer

from evenmatch.core.market import Market
from evenmatch.reading.scheme.settings import settings_of

Ties = Annotated[
    str,
    typer.Option(
        metavar="improve|lottery|maximize|strong|super",
        help="Break ties by lot and then raise whoever can be raised; or only the lot; or search "
        "for the stable matching that places most; or "
        "ask for strong or super stability.",
    ),
]
TimeLimit = Annotated[
    float, typer.Option(metavar="SECONDS", help="Stop searching after this long.")
]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Run on the workers of this Dask scheduler.")
]
Seed = Annotated[int, typer.Option(metavar="N", help="Draws every lot.")]


def unless_typed(context: typer.Context, market: Market, **settings: Any) -> dict[str, Any]:
    """The settings, with a scheme's [match] in place of each whose flag was not typed."""
    return settings | {
        name: value
        for name, value in settings_of(market).items()
        if name in settings and getattr(context.get_parameter_source(name), "name", "") == "DEFAULT"
    }


def flag(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text)


def switch(name: str, text: str) -> Any:
    return typer.Option(name, help=text)
