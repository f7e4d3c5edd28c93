"""evenmatch compare"""

from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

from evenmatch.cli import inputs
from evenmatch.cli.terminal import columns, say, working
from evenmatch.comparing import compare
from evenmatch.files.saving import save
from evenmatch.files.writing import check_outputs, write_table

# Each measure is followed by its gap to the proved optimum, if it has one.
_HEADINGS = {
    "placed": "Placed",
    "left": "Left",
    "right": "Right",
    "balance": "Balance",
    "sex_equality": "Difference",
    "egalitarian": "Total",
    "regret": "Regret",
    "proposals": "Proposals",
    "rounds": "Rounds",
}


def command(
    left: inputs.Left,
    right: inputs.Right = None,
    capacities: inputs.Capacities = None,
    methods: Annotated[
        list[str] | None,
        typer.Option(
            "--methods",
            "--method",
            metavar="NAME,...",
            help="The default is every stable method that takes the market.",
        ),
    ] = None,
    ties: inputs.Ties = "improve",
    seed: inputs.Seed = 0,
    time_limit: inputs.TimeLimit = 60,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also write the table as .csv.")
    ] = None,
    layout: inputs.Layout = None,
    numbers: inputs.Numbers = None,
    right_in: inputs.RightIn = None,
    one_pool: inputs.OnePool = False,
) -> None:
    """Run methods side by side: costs, gaps, counts and time."""
    outputs = [out] if out else []
    with working():
        check_outputs(outputs, [Path(path) for path in (left, right, capacities) if path], [".csv"])
        market = inputs.read_market(
            left,
            right,
            capacities,
            layout=layout,
            numbers=numbers,
            right_in=right_in,
            one_pool=one_pool,
        ).market
        names = [name.strip() for name in ",".join(methods).split(",")] if methods else None
        table = compare(market, names, seed=seed, ties=ties, time_limit=time_limit)
        save(dict.fromkeys(outputs, partial(write_table, table)))
    rows = table.rows(named=True)
    cells = [
        [row["method"], *(_cell(row, key) for key in _HEADINGS), f"{row['seconds']:.3f}"]
        for row in rows
    ]
    say(columns([["Method", *_HEADINGS.values(), "Seconds"], *cells]))
    if any(row["balance_gap"] is not None for row in rows):
        say("In brackets: how far above the proved optimum.")
    for row in rows:
        if row["note"] or row["stable"] is False:
            say(f"{row['method']}: {row['note'] or 'The result is NOT stable.'}")


def _cell(row: dict[str, Any], key: str) -> str:
    if row[key] is None:
        return "-"
    gap = row.get(f"{key}_gap")
    return f"{row[key]:,}" if gap is None else f"{row[key]:,} (+{gap:,})"
