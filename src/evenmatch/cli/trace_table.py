"""Prints a trace as the papers do: a row for each proposal, with the matches after it."""

from collections.abc import Sequence

from evenmatch.cli.terminal import columns
from evenmatch.core.names import Name
from evenmatch.core.trace import Step

# With more pairs than this, a row shows only what changed.
_MOST_PAIRS_SHOWN = 8


def trace_table(steps: Sequence[Step]) -> str:
    rows = [["Round", "Who", "With", "Step", "Ends", "Matches"]]
    matches: dict[tuple[Name, Name], None] = {}
    are_few = True
    for step in steps:
        for pair in step.broken:
            matches.pop(pair, None)
        if step.formed:
            matches[step.formed] = None
        are_few = are_few and len(matches) <= _MOST_PAIRS_SHOWN
        rows.append(
            [
                f"{step.round}{'*' * step.out_of_turn}",
                str(step.actor),
                "" if step.target is None else str(step.target),
                step.action,
                _pairs(step.broken),
                _pairs(tuple(matches)) if are_few else "",
            ]
        )
    table = columns(rows if are_few else [row[:-1] for row in rows], text_columns=len(rows[0]))
    if any(step.out_of_turn for step in steps):
        return f"{table}\n* out of turn: a compensation chain, or the closing Compromise"
    return table


def _pairs(pairs: Sequence[tuple[Name, Name]]) -> str:
    return ", ".join(f"{left}+{right}" for left, right in pairs)
