"""evenmatch verify"""

from pathlib import Path
from typing import Annotated

import typer

from evenmatch.cli import inputs
from evenmatch.cli.terminal import NOT_STABLE, say, working
from evenmatch.core.market import model_of
from evenmatch.core.result import Result, matching_of
from evenmatch.core.verify import Verdict, verify
from evenmatch.core.words import count, listing
from evenmatch.report.facts import efficiency


def command(
    files: inputs.Files,
    matching: Annotated[
        Path,
        typer.Option(
            metavar="FILE", help="A saved .json result, or a table of left and right names."
        ),
    ],
) -> None:
    """Check that a matching is stable, and list what is not."""
    with working():
        market = files.read()
        result = inputs.given_matching(matching, market)
        verdict = verify(market, result)
    _report(verdict, result)
    if verdict.overrides:
        say("\n  ".join(["The pins override the lists:", *verdict.overrides]))
    if not verdict.stable:
        raise typer.Exit(NOT_STABLE)


def _report(verdict: Verdict, result: Result) -> None:
    market, pairs = result.market, result.assignments
    is_pool = model_of(market).parts.is_pool
    if verdict.stable and model_of(market).parts.right is None:
        placed = f"{len(pairs):,} of {matching_of(result).n_present:,} are placed"
        say(f"Valid: {placed}, and nobody wants a free seat. {efficiency(verdict)}".rstrip())
        return
    if verdict.stable:
        say(
            f"Stable: {len(pairs):,} of {matching_of(result).n_present:,} are placed, and no "
            f"{'two' if is_pool else 'person and place'} would both rather be together."
        )
        return
    say(
        f"Not stable: {count(len(verdict.blocking_pairs), 'blocking pair')} and "
        f"{count(len(verdict.violations), 'violation')}."
    )
    for violation in verdict.violations:
        say(f"  {violation}")
    for person, place in verdict.blocking_pairs:
        now = (
            f"{'with' if is_pool else 'at'} {listing(pairs[person])}"
            if person in pairs
            else "unplaced"
        )
        if model_of(market).parts.right is None:
            say(f"  {person!r} ({now}) would rather have a free seat at {place!r}.")
        else:
            say(f"  {person!r} ({now}) and {place!r} would both rather be together.")
