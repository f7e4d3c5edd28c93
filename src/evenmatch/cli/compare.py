"""evenmatch compare"""

from functools import partial
from pathlib import Path
from typing import Annotated, Any

import click

from evenmatch.analysis.comparing import compare
from evenmatch.cli.flags import Seed, Ties, TimeLimit, flag, unless_typed
from evenmatch.cli.inputs import Files
from evenmatch.cli.terminal import columns, say, working
from evenmatch.writing.atomic import save
from evenmatch.writing.csv_text import write_table
from evenmatch.writing.outputs import check_outputs

# Each measure is followed by its gap to the proved optimum, if it has one.
_HEADINGS = {
    "placed": "Placed",
    "pairs": "Pairs",
    "points": "Points",
    "least_points": "Least",
    "left": "Left",
    "right": "Right",
    "balance": "Balance",
    "sex_equality": "Sex-equality",
    "egalitarian": "Egalitarian",
    "regret": "Regret",
    "utilitarian_welfare": "Utilitarian",
    "egalitarian_welfare": "Egalitarian",
    "welfare_loss": "Loss",
    "pareto_efficient": "Efficient",
    "proposals": "Proposals",
    "rounds": "Rounds",
}


def command(
    context: click.Context,
    files: Files,
    methods: Annotated[
        list[str] | None,
        flag(
            "NAME,...",
            "The methods to run. May be repeated. The default is all that can take these files, "
            "except the counter-examples.",
        ),
    ] = None,
    ties: Ties = "improve",
    seed: Seed = 0,
    time_limit: TimeLimit = 60,
    out: Annotated[Path | None, flag("FILE", "Also write the table as .csv.")] = None,
) -> None:
    """Run methods side by side: costs, gaps, counts and time."""
    outputs = [out] if out else []
    with working():
        check_outputs(outputs, files.paths, [".csv"])
        market = files.read()
        names = [name.strip() for name in ",".join(methods).split(",")] if methods else None
        settings = unless_typed(context, market, seed=seed, ties=ties, time_limit=time_limit)
        table = compare(market, names, **settings)
        save(dict.fromkeys(outputs, partial(write_table, table)))
    rows = table.rows(named=True)
    shown = {key: heading for key, heading in _HEADINGS.items() if key in table.columns}
    cells = [
        [row["method"], *(_cell(row, key) for key in shown), f"{row['seconds']:.3f}"]
        for row in rows
    ]
    say(columns([["Method", *shown.values(), "Seconds"], *cells]))
    if any(row.get("balance_gap") is not None for row in rows):
        say("In brackets: how far above the proved optimum.")
    if "welfare_loss" in shown:
        say("Welfare is in Borda points: everyone's total, and the worst-off person's.")
    for row in rows:
        if row["note"] or row.get("stable") is False:
            say(f"{row['method']}: {row['note'] or 'The result is NOT stable.'}")


def _cell(row: dict[str, Any], key: str) -> str:
    if row[key] is None:
        return "-"
    if isinstance(row[key], bool):
        return "yes" if row[key] else "no"
    if key.endswith("points"):
        return f"{row[key]:,.12g}"
    if isinstance(row[key], float):
        return f"{row[key]:.1%}" if key == "welfare_loss" else f"{row[key]:,.0f}"
    gap = row.get(f"{key}_gap")
    return f"{row[key]:,}" if gap is None else f"{row[key]:,} (+{gap:,})"
