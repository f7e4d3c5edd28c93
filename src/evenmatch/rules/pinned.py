"""Pairs that must be made."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from evenmatch.core.intake.applying import Draft
from evenmatch.core.intake.named_pairs import each_pair, named, numbered
from evenmatch.core.intake.parts import Parts, by_name, is_listing
from evenmatch.core.names import Name, as_name
from evenmatch.core.options import Flag
from evenmatch.core.rule_table import FILE, Placed, Rule, bars_nothing
from evenmatch.core.rules import Rules
from evenmatch.core.words import count, listing


def _apply(draft: Draft, pinned: Any) -> None:
    if (pins := by_name(getattr(pinned, "assignments", pinned))) is None:
        draft.faults.add(
            f"pinned is a {type(pinned).__name__}. Give a dict from person to place, or a Result."
        )
        return
    pairs = [
        (person, place)
        for person, held in pins.items()
        for place in (held if is_listing(held) else [held])
        if place is not None
    ]
    for person, place in pairs if draft.stands_for else ():
        if len(its := draft.stands_for.get(as_name(place), ())) > 1:  # type: ignore[arg-type]
            draft.faults.add(
                f"pinned[{person!r}]: {place!r} runs as {listing(its, 4)}. Pin one of those."
            )
    draft.set(pinned=numbered(pairs, "pinned", draft))


def _saved(parts: Parts, rules: Rules) -> dict[Name, Any] | None:
    pins = defaultdict(list)
    for person, place in named(rules.pinned, parts):
        pins[person].append(place)
    return {person: held if held[1:] else held[0] for person, held in pins.items()} or None


def _in_words(rules: Rules) -> str:
    number = len(rules.pinned.person)
    return count(number, "pin") if number else ""


def _violations(placed: Placed) -> Iterator[str]:
    pinned = placed.rules.pinned
    for person, place in named(pinned.among(~placed.pairs.include(*pinned)), placed.parts):
        yield f"{person!r} is pinned to {place!r}, but is not there."


RULE = Rule(
    "pinned",
    Flag("Pairs that must be made, or an earlier result.", FILE),
    apply=_apply,
    saved=_saved,
    in_words=_in_words,
    is_on_lists=True,
    limits=lambda parts, rules, pairs: [each_pair(rules.pinned, (1, 1), "pinned to", parts, pairs)],
    violations=_violations,
    bars=bars_nothing,
)
