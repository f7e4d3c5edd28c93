"""evenmatch experiment"""

import textwrap
from pathlib import Path
from typing import Annotated

from evenmatch.cli.flags import Scheduler, argument, flag, switch
from evenmatch.cli.terminal import say, working
from evenmatch.study.experiments import STUDIES, experiment


def command(
    name: Annotated[str, argument("NAME", f"One of: {', '.join(STUDIES)}.")],
    out: Annotated[
        Path | None, flag("FOLDER", "Where to write, and to resume from. The default is NAME.")
    ] = None,
    full: Annotated[
        bool, switch("--full", "Run it at the paper's own size, which takes minutes to hours.")
    ] = False,
    samples: Annotated[
        int | None, flag("N", "How many random markets to run for each setting.")
    ] = None,
    largest: Annotated[int | None, flag("N", "The size of the largest market.")] = None,
    scheduler: Scheduler = None,
    workers: Annotated[
        int | None, flag("N", "How many processes to run here. The default is one for each core.")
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
