"""Points out a column that asks how many places each person takes, where no rule reads it."""

from collections.abc import Iterator, Sequence

from evenmatch.reading import headings
from evenmatch.reading.guessing.blocks import Guess
from evenmatch.reading.questions import Answer
from evenmatch.runtime.lazy import on_first_call

with on_first_call():
    from evenmatch.reading.building.rules.loads import load_in

_MOST_COLUMNS, _LONGEST_TO_TYPE = 20_000, 60


def notes_on_loads(guesses: Sequence[Guess], is_two_sided: bool) -> Iterator[str]:
    """Beside one of two sides, a bare "Capacity" more likely means that they are swapped."""
    asks = headings.asks_load if is_two_sided else headings.may_head_loads
    for block, profile, columns, _ in guesses:
        found = [
            column
            for column in profile.columns[:_MOST_COLUMNS]
            if asks(profile.heading(column)) and profile.mostly(column, load_in)
        ]
        if not found or found[1:] or block.lists_in == "columns":
            continue
        named = profile.frame.name_of(found[0])
        is_short = isinstance(named, str) and len(named) <= _LONGEST_TO_TYPE
        flag = Answer({"loads": named if is_short else f"#{found[0] + 1}"}, "").flags
        fate = "is read as part of the lists" if found[0] in columns else "is not read"
        yield (
            f"{profile.table.source}: {profile.frame.shown(found[0])} {fate}. If it says how many "
            f"places each person takes, give {flag}."
        )
