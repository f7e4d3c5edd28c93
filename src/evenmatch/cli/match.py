"""evenmatch match"""

from pathlib import Path
from typing import Annotated

import typer

from evenmatch.cli import inputs
from evenmatch.cli.summary import Run, placements_table, summary
from evenmatch.cli.terminal import say, working
from evenmatch.files.writing import check_outputs, verify_and_write
from evenmatch.solve import match

_EACH_SIDES_BEST = ("left-optimal", "right-optimal")


def command(
    left: inputs.Left,
    right: inputs.Right = None,
    capacities: inputs.Capacities = None,
    method: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="One of `evenmatch methods`. The default is balanced, or left-optimal if a "
            "place has several seats.",
        ),
    ] = None,
    ties: Annotated[
        str,
        typer.Option(
            metavar="improve|lottery",
            help="Break ties by lot and then raise whoever can be raised, or only the lot.",
        ),
    ] = "improve",
    seed: inputs.Seed = 0,
    time_limit: Annotated[
        float, typer.Option(metavar="SECONDS", help="Stop searching after this long.")
    ] = 60,
    out: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE", help="Write a .csv or .json file. May be repeated."),
    ] = None,
    layout: inputs.Layout = None,
    numbers: inputs.Numbers = None,
    right_in: inputs.RightIn = None,
) -> None:
    """Match people to places, and say how well it went."""
    out = out or []
    with working():
        check_outputs(out, [Path(path) for path in (left, right, capacities) if path])
        reading = inputs.read_market(
            left, right, capacities, layout=layout, numbers=numbers, right_in=right_in
        )
        result = match(reading.market, method, seed=seed, ties=ties, time_limit=time_limit)
        others = [
            match(reading.market, other, seed=seed, ties=ties, time_limit=time_limit)
            for other in _EACH_SIDES_BEST
            if other != result.method
        ]
        verify_and_write(result, out)
        run = Run(reading, (left, right), result, others, was_default=method is None, written=out)
        text = summary(run) if out else f"{placements_table(result)}\n\n{summary(run)}"
    say(text)
