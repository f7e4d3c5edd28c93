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
from evenmatch.core.phrases import Phrase
from evenmatch.core.rule_table import FILE_OR_NUMBER, NOTHING, Moves, Placed, Rule
from evenmatch.core.rules import Pairs, Rules
from evenmatch.core.words import count, they_have


def _apply(draft: Draft, counts: Any) -> None:
    minimums = draft.counts(counts, "minimums", "minimum", 0)
    draft.set(minimums=minimums, given_minimums=minimums)


def _saved(parts: Parts, rules: Rules) -> dict[Name, int] | None:
    names, least = parts.places.names, rules.minimums
    return {
        names[place]: least[place] for place in parts.places.rows.tolist() if least[place]
    } or None


def _in_words(rules: Rules) -> str:
    if not (number := sum(map(bool, rules.minimums))):
        return ""
    closing = int(rules.closable[np.array(rules.minimums) > 0].sum())
    which = "" if not closing else "which" if closing == number else f"of which {closing:,}"
    return f"minimums at {count(number, 'place')}{which and f', {which} may close'}"


def _violations(placed: Placed) -> Iterator[str]:
    places, rules = placed.parts.places.names, placed.rules
    each = zip(places, rules.minimums, placed.sizes.tolist(), rules.closable.tolist(), strict=True)
    for place, least, size, may_close in each:
        if size < least and (size or not may_close):
            yield f"{place!r} is under its minimum of {least}, with {size}."


def _needs(parts: Parts, rules: Rules) -> Iterator[tuple[Flags, Flags]]:
    yield np.ones(len(parts.people), np.bool_), rules.least_sizes(len(parts.people)) > 0


def _limits(parts: Parts, rules: Rules, pairs: Pairs) -> Iterator[Limits]:
    def needs(places: Ints) -> str:
        total = sum(rules.minimums[place] for place in places)
        needed = they_have(parts.places.named(places), "need", total, "person")
        return needed + ", unless closed" * bool(rules.closable[places].any())

    least = rules.least_sizes(len(parts.people))
    least[(least == 1) & rules.closable] = 0
    closing = np.where((least > 1) & rules.closable, np.arange(len(least)), -1)
    yield Limits(
        pairs.place,
        least,
        np.full_like(least, PLENTY),
        needs,
        unless_empty=closing if rules.may_close else None,
        weight=rules.sizes_of(pairs.person),
        least_eased=lambda place: f"lowering the minimum of {parts.places.names[place]!r} by one",
    )


def _stays_closed(placed: Placed, moves: Moves) -> Flags:
    rules, least = placed.rules, placed.rules.least_sizes(len(placed.parts.people))
    is_closed = (placed.sizes == 0) & rules.closable
    return is_closed[moves.place] & (rules.heads(moves.person) < least[moves.place])


def _bars(placed: Placed, moves: Moves) -> Flags:
    rules, least = placed.rules, placed.rules.least_sizes(len(placed.parts.people))
    rest = placed.sizes[moves.given_up] - rules.heads(moves.person)
    is_needed = (rest < least[moves.given_up]) & ((rest > 0) | ~rules.closable[moves.given_up])
    # In a two-sided market nobody is held against stability.
    is_needed &= (moves.given_up != NOTHING) & (placed.parts.right is None)
    return _stays_closed(placed, moves) | is_needed


def _reasons(placed: Placed, moves: Moves) -> list[Phrase]:
    names, minimums = placed.parts.places.names, placed.rules.minimums
    return [
        Phrase(
            f"it is closed, rather than run with fewer than {minimums[place]:,}",
            f"it is not running, as it needs at least {minimums[place]:,} people",
        )
        if is_closed
        else Phrase(
            f"it has room, but {names[given_up]} needs them for its minimum",
            f"{names[given_up]} would have too few people without you",
        )
        for (_, place, given_up), is_closed in zip(
            moves.each(), _stays_closed(placed, moves), strict=True
        )
    ]


RULE = Rule(
    "minimums",
    Flag("The fewest that each place must have.", FILE_OR_NUMBER),
    apply=_apply,
    saved=_saved,
    in_words=_in_words,
    needs=_needs,
    limits=_limits,
    violations=_violations,
    bars=_bars,
    reasons=_reasons,
)
