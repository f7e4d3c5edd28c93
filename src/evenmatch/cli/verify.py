"""evenmatch verify"""

import sys
from pathlib import Path
from typing import Annotated, Any

from evenmatch.cli import inputs
from evenmatch.cli.flags import flag
from evenmatch.cli.terminal import NOT_STABLE, say, working
from evenmatch.core.market import model_of
from evenmatch.core.result import Result, matching_of
from evenmatch.core.stronger_audit import STABLE_AS
from evenmatch.core.verify import Verdict, standard_of, verify
from evenmatch.core.words import count, listing
from evenmatch.reading.formats.saved_json import saved_result
from evenmatch.reading.tables.loader import Loader
from evenmatch.report.facts import efficiency

_NO_PAIR = {
    "weak": "would both rather be together",
    "strong": "could be together so that one gains and the other does not lose",
    "super": "could be together so that neither loses",
}
_PAIR = {
    "weak": "would both rather be together",
    "strong": "could be together: one would gain, and the other would not lose",
    "super": "could be together: neither would lose",
}


def command(
    files: inputs.Files,
    matching: Annotated[
        Path,
        flag(
            "FILE",
            "The matching to check: a saved .json result, or a table with a person and a place "
            "on each row.",
        ),
    ],
    ties: Annotated[
        str | None,
        flag(
            "weak|strong|super",
            "A pair blocks if both would gain; or if one would gain and the other not lose; "
            "or if neither would lose. The default is weak, or what a saved result was made with.",
        ),
    ] = None,
) -> None:
    """Check that a matching is stable, and list what is not.

    It is stable if it keeps the rules, and no person and place would both rather be together. If it
    is not, the exit code is 1.
    """
    with working():
        market = files.read()
        result = inputs.given_matching(matching, market)
        ties = _saved_standard(matching) if ties is None else ties
        verdict = verify(market, result, ties=ties)
    _report(verdict, result, ties)
    if verdict.overrides:
        say("\n  ".join(["The pins override the lists:", *verdict.overrides]))
    if not verdict.stable:
        sys.exit(NOT_STABLE)


def _saved_standard(path: Path) -> str:
    saved = saved_result(path, Loader([])) if path.suffix.lower() == ".json" else {}
    return standard_of(saved.get("ties"))


def _report(verdict: Verdict, result: Result, ties: str) -> None:
    market, pairs = result.market, result.assignments
    is_pool = model_of(market).parts.is_pool
    if verdict.stable and model_of(market).parts.right is None:
        placed = f"{len(pairs):,} of {matching_of(result).n_present:,} are placed"
        say(f"Valid: {placed}, and nobody wants a free seat. {efficiency(verdict)}".rstrip())
        return
    if verdict.stable:
        say(
            f"{STABLE_AS[ties].capitalize()}: {len(pairs):,} of {matching_of(result).n_present:,} "
            f"are placed, and no {'two' if is_pool else 'person and place'} {_NO_PAIR[ties]}."
        )
        return
    say(
        f"Not {STABLE_AS[ties]}: {count(len(verdict.blocking_pairs), 'blocking pair')} and "
        f"{count(len(verdict.violations), 'violation')}."
    )
    for violation in verdict.violations:
        say(f"  {violation}")
    for person, place in verdict.blocking_pairs:
        if isinstance(person, tuple):
            say(f"  {_couple_blocks(result, person, place)}")
        elif model_of(market).parts.right is None:
            say(f"  {_placed(result, person)} would rather have a free seat at {place!r}.")
        else:
            say(f"  {_placed(result, person)} and {place!r} {_PAIR[ties]}.")


def _placed(result: Result, person: Any) -> str:
    if person not in result.assignments:
        return f"{person!r} (unplaced)"
    word = "with" if model_of(result.market).parts.is_pool else "at"
    return f"{person!r} ({word} {listing(result.assignments[person])})"


def _couple_blocks(result: Result, couple: Any, places: Any) -> str:
    wishes = " and ".join(
        f"{person!r} {'unplaced' if place is None else f'at {place!r}'}"
        for person, place in zip(couple, places, strict=True)
    )
    return (
        f"The couple {_placed(result, couple[0])} and {_placed(result, couple[1])} would rather "
        f"have {wishes}, and no place would refuse."
    )
