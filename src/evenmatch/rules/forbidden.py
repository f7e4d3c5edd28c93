"""Pairs that must not be made."""

from collections.abc import Iterator
from typing import Any

from evenmatch.core.intake.applying import Draft
from evenmatch.core.intake.named_pairs import each_pair, named, numbered
from evenmatch.core.intake.parts import is_listing
from evenmatch.core.options import Flag
from evenmatch.core.phrases import Phrase
from evenmatch.core.rule_table import FILE, Placed, Rule
from evenmatch.core.rules import Rules
from evenmatch.core.words import count


def _apply(draft: Draft, pairs: Any) -> None:
    if is_listing(pairs):
        draft.set(forbidden=numbered(pairs, "forbidden", draft))
    else:
        draft.faults.add(
            f"forbidden is a {type(pairs).__name__}. Give a list of (person, place) pairs."
        )


def _in_words(rules: Rules) -> str:
    number = len(rules.forbidden.person)
    return count(number, "forbidden pair") if number else ""


def _violations(placed: Placed) -> Iterator[str]:
    forbidden = placed.rules.forbidden
    for person, place in named(forbidden.among(placed.pairs.include(*forbidden)), placed.parts):
        yield f"{person!r} is placed at {place!r}, which is forbidden."


RULE = Rule(
    "forbidden",
    Flag("Pairs that must not be made.", FILE),
    apply=_apply,
    saved=lambda parts, rules: named(rules.forbidden, parts) or None,
    in_words=_in_words,
    is_on_lists=True,
    excludes=lambda rules, persons, places: rules.forbidden.include(persons, places),
    limits=lambda parts, rules, pairs: [
        each_pair(rules.forbidden, (0, 0), "forbidden from", parts, pairs)
    ],
    violations=_violations,
    reasons=lambda _, moves: [Phrase("the organiser forbade this pair")] * len(moves.person),
)
