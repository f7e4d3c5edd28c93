"""One ranking of the people, which stands for every place's."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from evenmatch.core.arrays import Array, Ints
from evenmatch.core.errors import Faults
from evenmatch.core.intake.applying import Draft
from evenmatch.core.intake.parts import Parts, by_name, is_listing
from evenmatch.core.lists import Lists
from evenmatch.core.names import NameIndex
from evenmatch.core.options import Flag
from evenmatch.core.rule_table import Rule
from evenmatch.core.rules import Rules
from evenmatch.core.scores import Scores
from evenmatch.core.sorting import lists_from_entries
from evenmatch.runtime.lazy import on_first_call

with on_first_call():
    from evenmatch.core.intake.dicts import checked_row, write_dict

_LARGEST_SCORE = 1e300


def _apply(draft: Draft, merit: Any) -> None:
    if (ranking := _ranking(merit, draft.parts, draft.faults)) is not None:
        scores = _scores(merit, draft.faults) if draft.given.keeps_scores else None
        draft.parts = draft.parts._replace(right=ranking, scores=(draft.parts.scores[0], scores))
        draft.set(ranker_of=np.zeros(len(draft.parts.places), np.int64), is_by_merit=True)


def _scores(merit: Any, faults: Faults) -> Scores | None:
    if (given := by_name(merit)) is None:
        return None
    values = np.array([] if faults else list(given.values()), np.float64)
    return Scores.of_entries(np.zeros(len(values), np.int64), values, 1)


def _ranking(merit: Any, parts: Parts, faults: Faults) -> Lists | None:
    """One list of everyone who chose a place."""
    if parts.right is not None:
        faults.add("merit stands in for the right side's lists. Leave one of the two out.")
        return None
    if isinstance(merit, Lists):  # from a file
        return merit
    if (scores := by_name(merit)) is not None:
        persons, values = _by_score(scores, parts.people, faults)
    elif not is_listing(merit) or isinstance(merit, set | frozenset):
        faults.add(f"merit is {merit!r}. Give a list of people, best first, or a dict of scores.")
        return None
    else:
        persons, values = _by_order(list(merit), parts.people, faults)
    persons = persons.astype(parts.left.targets.dtype)
    is_missing = parts.left.lengths > 0
    is_missing[persons] = False
    missing = parts.people.named(np.flatnonzero(is_missing))
    faults.extend((f"merit: {name!r} is missing. Add them." for name in missing), len(missing))
    return lists_from_entries(np.zeros_like(persons), persons, values, 1)


def _by_order(merit: list[Any], people: NameIndex, faults: Faults) -> tuple[Ints, Array]:
    """The people's numbers, and their tiers."""
    persons = people.numbers_of(merit)
    if persons is not None and np.bincount(persons).max(initial=0) <= 1:
        return persons, np.arange(len(persons))
    return _as_columns(checked_row(merit, "merit", people, "left", faults))  # a tie or a fault


def _by_score(scores: Mapping[Any, Any], people: NameIndex, faults: Faults) -> tuple[Ints, Array]:
    """The people's numbers, and values of which the lowest is best."""
    if set(map(type, scores.values())) <= {int, float, np.int64, np.float64}:
        with suppress(OverflowError):
            persons, given = people.numbers_of(scores), np.fromiter(scores.values(), np.float64)
            if persons is not None and (np.abs(given) < _LARGEST_SCORE).all():
                return persons, -given
    values, numbers = {}, people.numbers
    for person, score in scores.items():
        if (
            not isinstance(score, int | float | np.integer | np.floating)
            or not -_LARGEST_SCORE < score < _LARGEST_SCORE
        ):
            faults.add(f"merit[{person!r}]: {score!r} is not a score. Higher numbers are better.")
            score = 0
        if person in numbers:
            values[numbers[person]] = -float(score)
        else:
            hint = faults.hint(person, people.names)
            faults.add(f"merit: {person!r} is not in left. Correct or remove it.{hint}")
    return _as_columns(values)


def _as_columns(values: Mapping[int, float]) -> tuple[Ints, Array]:
    return np.array(list(values), np.int64), np.array(list(values.values()))


def _saved(parts: Parts, rules: Rules) -> Any:
    if not (rules.shared_lists and rules.is_by_merit):
        return None
    return write_dict(rules.shared_lists, NameIndex.numbered(1), parts.people, parts.scores[1])[0]


class Heading(str):
    """What follows the flag. Several of these cannot be taken for a list of people."""


RULE = Rule(
    "merit",
    Flag(
        "The column that is every place's ranking: numbers, times, or row-order. Repeat it "
        "to break ties.",
        "HEADING",
    ),
    from_text=Heading,
    repeats=True,
    apply=_apply,
    saved=_saved,
)
