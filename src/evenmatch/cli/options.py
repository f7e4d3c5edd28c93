"""The flags that stand for the methods' own options."""

import csv
from pathlib import Path
from typing import Annotated, Any

import typer

from evenmatch.cli.inputs import read_pairs
from evenmatch.core.market import Market

Proposers = Annotated[str | None, typer.Option(metavar="left|right", help="da, ada: who proposes.")]
Order = Annotated[
    str | None,
    typer.Option(
        metavar="NAME,...",
        help="The first turns. Write left:NAME or right:NAME for a name that is on both sides.",
    ),
]
Repeat = Annotated[
    str | None, typer.Option(metavar="NAME,...", help="The turns that follow --order, for ever.")
]
Sequence = Annotated[
    str | None,
    typer.Option(metavar="in-turn|random|stronger-side", help="Or a rule for those turns."),
]
Start = Annotated[
    Path | None, typer.Option(metavar="FILE", help="dacc, ttc: the matching to start from.")
]
Objective = Annotated[
    str | None, typer.Option(metavar="balanced|sex-equal", help="What a heuristic aims at.")
]
Limit = Annotated[
    int | None, typer.Option(metavar="N", help="power-balance, hybrid, hms: rounds of proposals.")
]
K = Annotated[int | None, typer.Option(metavar="N", help="hms: stopping points to search from.")]
M = Annotated[int | None, typer.Option(metavar="N", help="hybrid, hms: steps in each search.")]
P = Annotated[
    float | None, typer.Option(metavar="X", help="bils, ibils: the chance of a random step.")
]
Drop = Annotated[
    str | None,
    typer.Option(metavar="first-in|last-in", help="pls ... tlqg: whom a full place gives up."),
]
Sequential = Annotated[
    bool | None, typer.Option("--sequential", help="boston: one applicant at a time.")
]
Epsilon = Annotated[float | None, typer.Option(metavar="X", help="approx: the guarantee.")]


def method_options(market: Market, **flags: Any) -> dict[str, Any]:
    """The flags that were given, as `match` takes them."""
    options = {name: value for name, value in flags.items() if value is not None}
    for name in {"order", "repeat"} & set(options):
        items = next(csv.reader([" ".join(options[name].split())], skipinitialspace=True), [])
        options[name] = [_turn(item.strip(), market) for item in items]
    if "start" in options:
        options["start"] = read_pairs(options["start"], market)
    return options


def _turn(item: str, market: Market) -> str | tuple[str, str]:
    side, colon, name = item.partition(":")
    is_name = any(item in roster.numbers for roster in market._parts[:2])
    return (side, name) if colon and side in ("left", "right") and not is_name else item
