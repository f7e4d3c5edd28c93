"""evenmatch verify"""

from pathlib import Path
from typing import Annotated

import typer

from evenmatch.cli import inputs
from evenmatch.cli.summary import count, efficiency
from evenmatch.cli.terminal import NOT_STABLE, say, working
from evenmatch.core.verify import verify


def command(
    left: inputs.Left,
    matching: Annotated[
        Path,
        typer.Option(
            metavar="FILE", help="A saved .json result, or a table of left and right names."
        ),
    ],
    right: inputs.Right = None,
    capacities: inputs.Capacities = None,
    layout: inputs.Layout = None,
    numbers: inputs.Numbers = None,
    right_in: inputs.RightIn = None,
    one_pool: inputs.OnePool = False,
) -> None:
    """Check that a matching is stable, and list what is not."""
    with working():
        market = inputs.read_market(
            left, right, capacities, layout, numbers, right_in, one_pool
        ).market
        pairs = inputs.read_pairs(matching, market)
        verdict = verify(market, pairs)
    if one_pool:
        pairs = {partner: person for person, partner in pairs.items()} | pairs
    if verdict.stable and market._parts.right is None:
        placed = f"{len(pairs):,} of {len(market.left_names):,} are placed"
        say(f"Valid: {placed}, and nobody wants a free seat. {efficiency(verdict)}")
        return
    if verdict.stable:
        say(
            f"Stable: {len(pairs):,} of {len(market.left_names):,} are placed, and no "
            f"{'two' if one_pool else 'person and place'} would both rather be together."
        )
        return
    say(
        f"Not stable: {count(len(verdict.blocking_pairs), 'blocking pair')} and "
        f"{count(len(verdict.violations), 'violation')}."
    )
    for violation in verdict.violations:
        say(f"  {violation}")
    for person, place in verdict.blocking_pairs:
        now = f"{'with' if one_pool else 'at'} {pairs[person]!r}" if person in pairs else "unplaced"
        if market._parts.right is None:
            say(f"  {person!r} ({now}) would rather have a free seat at {place!r}.")
        else:
            say(f"  {person!r} ({now}) and {place!r} would both rather be together.")
    raise typer.Exit(NOT_STABLE)
