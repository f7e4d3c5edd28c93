"""An entry may count as several people."""

from typing import Any

import numpy as np

from evenmatch.core.arrays import frozen
from evenmatch.core.intake.applying import Draft
from evenmatch.core.intake.parts import Parts, checked_count, checked_mapping
from evenmatch.core.limits import PLENTY
from evenmatch.core.names import Name
from evenmatch.core.options import Flag
from evenmatch.core.rule_table import FILE_OR_HEADING, Rule, bars_nothing
from evenmatch.core.rules import Rules
from evenmatch.core.words import count

_LARGEST = 10_000


def _apply(draft: Draft, given: dict[Any, Any]) -> None:
    sizes, faults = np.ones(len(draft.parts.people), np.int64), draft.faults
    for name, value in given.items():
        size = checked_count(value, f"sizes[{name!r}]", "size", faults, 1, _LARGEST)
        if (person := draft.person(name, "sizes")) is not None:
            sizes[person] = size
    if sizes.sum() >= PLENTY // 2:
        faults.add(f"sizes add up to {sizes.sum():,}. The limit is {PLENTY // 2:,}.")
    draft.set(sizes=frozen(sizes) if (sizes > 1).any() else None)


def _saved(parts: Parts, rules: Rules) -> dict[Name, int] | None:
    if rules.sizes is None:
        return None
    each = zip(parts.people.submitted, rules.sizes[parts.people.rows].tolist(), strict=True)
    return {person: size for person, size in each if size > 1}


def _in_words(rules: Rules) -> str:
    if rules.sizes is None:
        return ""
    several = rules.sizes[rules.sizes > 1]
    counting = "counts" if len(several) == 1 else "count"
    return f"{count(len(several), 'entry', 'entries')} that {counting} as {several.sum():,} people"


# The seats and each other rule weigh the pairs themselves.
RULE = Rule(
    "sizes",
    Flag("How many people each entry counts as, by a file or a column.", FILE_OR_HEADING),
    lambda value, _: checked_mapping(value, "sizes", '{"The Smiths": 4}'),
    _apply,
    saved=_saved,
    in_words=_in_words,
    bars=bars_nothing,
)
