"""What each choice is worth, for the methods that add choices up."""

import hashlib
from itertools import pairwise
from typing import Any

import numpy as np

from evenmatch.core.errors import Faults, InputError
from evenmatch.core.intake.applying import Draft
from evenmatch.core.intake.parts import Parts, is_listing
from evenmatch.core.names import is_integer
from evenmatch.core.options import Flag
from evenmatch.core.points import MOST_POINTS
from evenmatch.core.rule_table import Rule, bars_nothing
from evenmatch.core.rules import SCORES, Rules
from evenmatch.core.words import shortened

_REMEDY = f'Give what each choice is worth, best first, as [10, 6, 3]; or "{SCORES}".'


def _checked(points: Any, _: Faults) -> tuple[float, ...] | str:
    if isinstance(points, str) and points == SCORES:
        return SCORES
    values = [*points] if is_listing(points) and not isinstance(points, set | frozenset) else []
    if not values or not all(is_integer(v) or isinstance(v, float | np.floating) for v in values):
        raise InputError(f"points is {points!r:.80}. {_REMEDY}")
    if not all(abs(value) <= MOST_POINTS for value in values):
        raise InputError(f"points is {points!r:.80}. Use numbers within {MOST_POINTS:,} of 0.")
    if any(later > earlier for earlier, later in pairwise(values)):
        raise InputError(
            f"points is {points!r:.80}, in which a later choice is worth more. {_REMEDY}"
        )
    rounded = (round(float(value), 6) for value in values)
    return tuple(int(value) if value.is_integer() else value for value in rounded)


def _apply(draft: Draft, points: tuple[float, ...] | str) -> None:
    draft.set(points=points)
    sides = ("left", "right")[: 1 + (draft.parts.right is not None)]
    for side, scores in zip(sides, draft.parts.scores, strict=False) if points == SCORES else ():
        if scores is None:
            draft.faults.add(
                f'points is "{SCORES}", but the {side} side has ranks, not scores. Give it scores, '
                "or say what each choice is worth, as in 10,6,3."
            )
        elif not (np.abs(scores.values) <= MOST_POINTS).all():
            draft.faults.add(
                f"points: the {side} side has a score of {np.abs(scores.values).max():g}. Use "
                f"scores within {MOST_POINTS:,} of 0."
            )


def _from_text(text: str) -> Any:
    try:
        return SCORES if text.strip() == SCORES else [float(part) for part in text.split(",")]
    except ValueError:
        raise ValueError(f"Use numbers from the best choice, as in 10,6,3; or {SCORES}.") from None


def _saved(_: Parts, rules: Rules) -> Any:
    return list(rules.points) if isinstance(rules.points, tuple) else rules.points


def _fingerprint(parts: Parts, rules: Rules) -> Any:
    # Adding 0 makes -0.0 and 0.0 alike.
    values = [(scores.values + 0).astype("<f8") for scores in parts.scores if scores is not None]
    return [rules.points, *(hashlib.sha256(side.data).hexdigest() for side in values)]


def _in_words(rules: Rules) -> str:
    if isinstance(rules.points, tuple):
        return f"points of {shortened(', '.join(map(str, rules.points)))}"
    return "scores as points" * (rules.points is not None)


RULE = Rule(
    "points",
    Flag("What each choice is worth, the last repeating; or the scores as given.", "N,...|scores"),
    _checked,
    _apply,
    from_text=_from_text,
    saved=_saved,
    fingerprint=_fingerprint,
    is_on_lists=True,
    in_words=_in_words,
    bars=bars_nothing,
)
