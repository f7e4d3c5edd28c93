"""The fewest people that each place must have."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from evenmatch.core.arrays import Flags, Ints
from evenmatch.core.intake.applying import Draft
from evenmatch.core.intake.parts import (
    Parts,
)
from evenmatch.core.limits import PLENTY, Limits
from evenmatch.core.names import Name
from evenmatch.core.options import Flag
from evenmatch.core.rule_table import FILE_OR_NUMBER, Moves, Placed, Rule
from evenmatch.core.rules import Pairs, Rules
from evenmatch.core.words import count, they_have


def _apply(draft: Draft, counts: Any) -> None:
    draft.set(minimums=draft.counts(counts, "minimums", "minimum", 0))


def _saved(parts: Parts, rules: Rules) -> dict[Name, int] | None:
    names, least = parts.places.names, rules.minimums
    return {
        names[place]: least[place] for place in parts.places.rows.tolist() if least[place]
    } or None


def _in_words(rules: Rules) -> str:
    if not (number := sum(map(bool, rules.minimums))):
        return ""
    return f"minimums at {count(number, 'place')}{', which may close' * rules.may_close}"


def _violations(placed: Placed) -> Iterator[str]:
    places, rules = placed.parts.places.names, placed.rules
    for place, least, size in zip(places, rules.minimums, placed.sizes.tolist(), strict=True):
        if size < least and (size or not rules.may_close):
            yield f"{place!r} is under its minimum of {least}, with {size}."


def _limits(parts: Parts, rules: Rules, pairs: Pairs) -> Iterator[Limits]:
    def needs(places: Ints) -> str:
        total = sum(rules.minimums[place] for place in places)
        needed = they_have(parts.places.named(places), "need", total, "person")
        return needed + ", unless closed" * rules.may_close

    least = rules.least_sizes(len(parts.people))
    closing = np.where(least > 1, np.arange(len(least)), -1) if rules.may_close else None
    least[least == 1] = not rules.may_close
    yield Limits(pairs.place, least, np.full_like(least, PLENTY), needs, unless_empty=closing)


def _bars(placed: Placed, moves: Moves) -> Flags:
    least, sizes = placed.rules.least_sizes(len(placed.parts.people)), placed.sizes
    least[least == 1] = not placed.rules.may_close
    is_closed = (sizes == 0) & (least > 1) & placed.rules.may_close
    # In a two-sided market nobody is held against stability.
    is_needed = (sizes <= least) & (placed.parts.right is None)
    return is_closed[moves.place] | np.append(is_needed, False)[moves.given_up]


def _reason(placed: Placed, _: int, place: int, given_up: int) -> str:
    rules = placed.rules
    if rules.may_close and placed.sizes[place] == 0 < rules.minimums[place] - 1:
        return f"it is closed, rather than run with fewer than {rules.minimums[place]:,}"
    return f"it has room, but {placed.parts.places.names[given_up]} needs them for its minimum"


RULE = Rule(
    "minimums",
    Flag("The fewest that each place must have.", FILE_OR_NUMBER),
    apply=_apply,
    saved=_saved,
    in_words=_in_words,
    limits=_limits,
    violations=_violations,
    bars=_bars,
    reason=_reason,
)
