"""evenmatch match"""

from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from evenmatch.cli import inputs, options
from evenmatch.cli.summary import Run, placements_table, summary
from evenmatch.cli.terminal import NOT_STABLE, note, say, working
from evenmatch.cli.trace_table import trace_table
from evenmatch.core.errors import NoSolution
from evenmatch.core.market import Market
from evenmatch.files.writing import check_outputs, verify_and_write
from evenmatch.registry import methods
from evenmatch.solve import kind_of, match

# Past this many choices, the one-sided optimum takes too long to find just for comparison.
_MOST_ENTRIES_TO_COMPARE = 500_000


def command(
    left: inputs.Left,
    right: inputs.Right = None,
    capacities: inputs.Capacities = None,
    method: Annotated[
        str | None,
        typer.Option(
            metavar="NAME",
            help="One of `evenmatch methods`. The default is balanced, or left-optimal if a "
            "place has several seats, or utilitarian without RIGHT.",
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
    layout: inputs.Layout = None,
    numbers: inputs.Numbers = None,
    right_in: inputs.RightIn = None,
    one_pool: inputs.OnePool = False,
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
    out, one_pool = out or [], one_pool or (method == "roommates" and right is None)
    try:
        with working():
            check_outputs(out, [Path(path) for path in (left, right, capacities, start) if path])
            reading = inputs.read_market(
                left, right, capacities, layout, numbers, right_in, one_pool
            )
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
            run_method = partial(match, reading.market, seed=seed, ties=ties, time_limit=time_limit)
            result = run_method(method, trace=trace, **given)
            others = [run_method(o) for o in _benchmarks(reading.market) if o != result.method]
            verdict = verify_and_write(result, out)
            run = Run(reading, (left, right), result, others, verdict, method is None, out)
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


def _benchmarks(market: Market) -> tuple[str, ...]:
    """The methods with which the summary compares a result."""
    if kind_of(market) == "one-sided":
        is_quick = len(market._profile.left.targets) <= _MOST_ENTRIES_TO_COMPARE
        return ("utilitarian",) if is_quick else ()
    return () if kind_of(market) == "one-pool" else ("left-optimal", "right-optimal")
