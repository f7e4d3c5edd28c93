"""evenmatch experiment"""

import textwrap
from pathlib import Path
from typing import Annotated

import typer

from evenmatch.cli.flags import Scheduler, flag, switch
from evenmatch.cli.terminal import say, working
from evenmatch.study.experiments import STUDIES, experiment


def command(
    name: Annotated[str, typer.Argument(metavar="NAME", help=f"One of: {', '.join(STUDIES)}.")],
    out: Annotated[
        Path | None, flag("FOLDER", "Where to write, and to resume from. The default is NAME.")
    ] = None,
    full: Annotated[
        bool, switch("--full", "The paper's own size, instead of a quick one.")
    ] = False,
    samples: Annotated[int | None, flag("N", "The markets at each point.")] = None,
    largest: Annotated[int | None, flag("N", "The size of the largest market.")] = None,
    scheduler: Scheduler = None,
    workers: Annotated[
        int | None, flag("N", "Local processes. The default is one for each core.")
    ] = None,
) -> None:
    """Rerun a paper's study, and set our numbers beside its own."""
    out = out or Path(name)
    with working():
        found = experiment(
            name,
            out,
            full=full,
            samples=samples,
            largest=largest,
            scheduler=scheduler,
            workers=workers,
        )
    for claim, paper, ours, agrees in found.iter_rows():
        say(f"{'new' if agrees is None else 'agrees' if agrees else 'DIFFERS':9}{claim}")
        for label, text in (("paper", paper), ("ours", ours)):
            say(
                textwrap.fill(
                    text, 80, initial_indent=f"{'':9}{label:7}", subsequent_indent=" " * 16
                )
            )
    say(f"\n{STUDIES[name].paper}: the results and the figures are in {out}.")
