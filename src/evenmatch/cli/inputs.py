"""The arguments of every command that reads a market."""

import math
from pathlib import Path
from typing import Annotated

import typer

from evenmatch.cli.terminal import note
from evenmatch.core.market import Market
from evenmatch.core.roster import Name
from evenmatch.files.cells import number
from evenmatch.files.matchings import read_matching
from evenmatch.files.reading import Reading, read_files

_EACH = "Two values, with a comma between, give each file its own."

Left = Annotated[Path, typer.Argument(metavar="LEFT", help="The people's preferences.")]
Right = Annotated[Path | None, typer.Argument(metavar="RIGHT", help="The places' preferences.")]
Capacities = Annotated[
    str | None,
    typer.Option(metavar="FILE|N", help="A file of places and seats, or one number for all."),
]
Layout = Annotated[
    str | None, typer.Option(metavar="choices|matrix", help=f"How a file is laid out. {_EACH}")
]
Numbers = Annotated[
    str | None, typer.Option(metavar="ranks|scores", help=f"What a matrix holds. {_EACH}")
]
RightIn = Annotated[
    str | None,
    typer.Option(metavar="rows|columns", help="Where the places' lists lie in their matrix."),
]
OnePool = Annotated[
    bool, typer.Option("--one-pool", help="The people in LEFT rank each other, to be put in twos.")
]
Ties = Annotated[
    str,
    typer.Option(
        metavar="improve|lottery",
        help="Break ties by lot and then raise whoever can be raised, or only the lot.",
    ),
]
TimeLimit = Annotated[
    float, typer.Option(metavar="SECONDS", help="Stop searching after this long.")
]
Seed = Annotated[int, typer.Option(metavar="N", help="Draws every lot.")]


def read_market(
    left: Path,
    right: Path | None,
    capacities: str | None,
    layout: str | None,
    numbers: str | None,
    right_in: str | None,
    one_pool: bool = False,
) -> Reading:
    seats = _file_or_number(capacities)
    reading = read_files(left, right, seats, layout, numbers, right_in, one_pool)
    for text in reading.notes:
        note(f"Note: {text}")
    return reading


def read_pairs(path: Path, market: Market) -> dict[Name, Name]:
    notes: list[str] = []
    pairs = read_matching(path, market, notes)
    for text in notes:
        note(f"Note: {text}")
    return pairs


def _file_or_number(capacities: str | None) -> Path | int | None:
    if capacities is None:
        return None
    value = number(capacities)
    if value.is_integer():
        return int(value)
    if not math.isnan(value):
        raise typer.BadParameter("Use a whole number or a file.", param_hint="--capacities")
    return Path(capacities)
