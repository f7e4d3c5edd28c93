"""evenmatch match"""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from evenmatch.cli import inputs, options
from evenmatch.cli.summary import Run, placements_table, summary
from evenmatch.cli.terminal import NOT_STABLE, note, say, working
from evenmatch.cli.trace_table import trace_table
from evenmatch.comparing import benchmarks
from evenmatch.core.errors import NoSolution
from evenmatch.files.writing import check_outputs, verify_and_write
from evenmatch.registry import methods
from evenmatch.solve import match


def command(
    files: inputs.Files,
    method: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="One of `evenmatch methods`. The default is balanced, or left-optimal if a "
            "place has several seats or a supervisor, or utilitarian without RIGHT.",
        ),
    ] = None,
    ties: inputs.Ties = "improve",
    seed: inputs.Seed = 0,
    time_limit: inputs.TimeLimit = 60,
    out: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE", help="Write a .csv or .json file. May be repeated."),
    ] = None,
    trace: Annotated[bool, typer.Option("--trace", help="Print each step.")] = False,
    proposers: options.Proposers = None,
    order: options.Order = None,
    repeat: options.Repeat = None,
    sequence: options.Sequence = None,
    start: options.Start = None,
    objective: options.Objective = None,
    limit: options.Limit = None,
    k: options.K = None,
    m: options.M = None,
    p: options.P = None,
    epsilon: options.Epsilon = None,
    drop: options.Drop = None,
    sequential: options.Sequential = None,
) -> None:
    """Match people to places, and say how well it went."""
    out = out or []
    if method == "roommates" and files.right is None:
        files = replace(files, one_pool=True)
    try:
        with working():
            check_outputs(out, [*files.paths, *filter(None, [start])])
            reading = files.read()
            given = options.method_options(
                reading.market,
                proposers=proposers,
                order=order,
                repeat=repeat,
                sequence=sequence,
                start=start,
                objective=objective,
                limit=limit,
                k=k,
                m=m,
                p=p,
                epsilon=epsilon,
                drop=drop,
                sequential=sequential,
            )
            result = match(
                reading.market,
                method,
                seed=seed,
                ties=ties,
                time_limit=time_limit,
                trace=trace,
                **given,
            )
            others = benchmarks(result)
            verdict = verify_and_write(result, out)
            run = Run(reading, result, others, verdict, method is None, out)
            parts = [
                trace_table(result.trace) if result.trace else "",
                "" if out else placements_table(result),
                summary(run),
            ]
    except NoSolution as error:
        if error.trace:
            say(trace_table(error.trace))
        raise
    if dropped := result.stats.get("dropped_from_start"):
        note(f"Note: these people can no longer keep their place in {start}: {', '.join(dropped)}.")
    say("\n\n".join(filter(None, parts)))
    # Boston and top trading cycles aim at efficiency, so for them blocking pairs are no failure.
    if not verdict.stable and not methods()[result.method].efficient:
        raise typer.Exit(NOT_STABLE)
