"""evenmatch lottery"""

import math
from functools import partial
from pathlib import Path
from typing import Annotated

import click

from evenmatch.analysis.lotteries import Lottery, errors_of, lottery
from evenmatch.cli.flags import (
    Scheduler,
    Seed,
    Ties,
    TimeLimit,
    flag,
    unless_typed,
)
from evenmatch.cli.inputs import Files
from evenmatch.cli.method_flags import MethodOptions
from evenmatch.cli.terminal import columns, say, working
from evenmatch.core.errors import InputError
from evenmatch.reading.tables.cells import number
from evenmatch.writing.atomic import save
from evenmatch.writing.csv_text import write_table
from evenmatch.writing.odds_tables import decomposition_table, odds_table
from evenmatch.writing.outputs import check_outputs

_SAMPLES = "Estimate from so many runs. The default is exact chances if it can, or else 10,000."


def command(
    context: click.Context,
    files: Files,
    method: Annotated[
        str,
        flag("NAME[=WEIGHT],...", "A method, or a mix of several such as serial=0.3,ttc=0.7."),
    ],
    samples: Annotated[
        int | None,
        flag("N", _SAMPLES),
    ] = None,
    ties: Ties = "improve",
    seed: Seed = 0,
    time_limit: TimeLimit = 60,
    out: Annotated[Path | None, flag("FILE", "Write the chances as .csv.")] = None,
    decompose: Annotated[
        Path | None,
        flag("FILE", "Write weighted matchings that add up to the chances, as .csv."),
    ] = None,
    scheduler: Scheduler = None,
    *,
    options: MethodOptions,
) -> None:
    """Give everyone's chances under a random method."""
    tables = {
        path: make for path, make in ((out, odds_table), (decompose, decomposition_table)) if path
    }
    with working():
        if out and out == decompose:
            raise InputError(f"--out and --decompose both name {out}. Give each its own file.")
        check_outputs(list(tables), [*files.paths, *options.paths], [".csv"])
        market = files.read()
        settings = unless_typed(context, market, seed=seed, ties=ties, time_limit=time_limit)
        found = lottery(
            market,
            _weights(method),
            samples=samples,
            scheduler=scheduler,
            **settings,
            **options.for_market(market, method),
        )
        save({path: partial(write_table, make(found)) for path, make in tables.items()})
        text = "" if out else f"{_chances(found)}\n\n"
    say(text + _basis(found, settings["seed"]))
    if tables:
        say(f"Written: {', '.join(map(str, tables))}")


def _weights(method: str) -> dict[str, float]:
    weights: dict[str, float] = {}
    for item in method.split(","):
        name, equals, text = map(str.strip, item.partition("="))
        if name in weights or math.isnan(weight := number(text) if equals else 1):
            raise InputError(
                f"--method: {item!r} is repeated or unclear. Write serial=0.3,tlqg=0.7."
            )
        weights[name] = weight
    return weights


def _chances(found: Lottery) -> str:
    rows = [
        (left, "(unplaced)" if right is None else right, f"{chance:.1%}")
        for left, right, chance, _ in odds_table(found).iter_rows()
    ]
    return columns([("Left", "Right", "Chance"), *rows], text_columns=2)


def _basis(found: Lottery, seed: int) -> str:
    if found.samples is None:
        return "These chances are exact."
    largest = errors_of(found).chance.max(initial=0)
    return (
        f"These chances are from {found.samples:,} runs with seed {seed}. "
        f"The largest standard error is {100 * largest:.2f} points."
    )
