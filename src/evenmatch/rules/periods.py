"""Shorthand for a timetable in which every activity runs in every period."""

import csv
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from evenmatch.core.arrays import frozen
from evenmatch.core.errors import Faults, InputError
from evenmatch.core.intake.applying import Draft
from evenmatch.core.intake.parts import checked_names, is_listing
from evenmatch.core.names import Name
from evenmatch.core.options import Flag
from evenmatch.core.rule_table import Rule
from evenmatch.core.rules import Loads
from evenmatch.core.timetable import Session
from evenmatch.rules.timetable import apply_timetable

_MOST_PERIODS, _MOST_PLACES = 1000, 1_000_000


def in_period(activity: Name, period: Name) -> str:
    """The name of an activity's place."""
    return f"{activity} ({period})"


def activity_of(name: Name, periods: Sequence[Name]) -> Name:
    """`name`, less any period at its end."""
    for ending in (in_period("", period) for period in periods):
        if isinstance(name, str) and name.endswith(ending) and name != ending:
            return name.removesuffix(ending)
    return name


def _checked(periods: Any, faults: Faults) -> list[Name]:
    if not is_listing(periods) or isinstance(periods, set | frozenset) or not (given := [*periods]):
        raise InputError(f'periods is {periods!r}. Give their names in order, as ["am", "pm"].')
    if len(given) > _MOST_PERIODS:
        raise InputError(f"periods: there are {len(given):,}. The limit is {_MOST_PERIODS:,}.")
    names = checked_names(given, "periods", faults)
    if len(set(map(str, names))) < len(names):
        faults.add("periods: a number and a text are written alike. Give each name once.")
    return names


def _from_text(text: str) -> list[str]:
    names = next(csv.reader([" ".join(text.split())], skipinitialspace=True), [])
    if len(names) == 1 and names[0].isascii() and names[0].isdigit():
        return [str(number + 1) for number in range(min(int(names[0][:9]), _MOST_PERIODS + 1))]
    if not names or not all(map(str.strip, names)):
        raise ValueError("Name each period, as in am,pm, or say how many there are.")
    return [name.strip() for name in names]


def _other_names(periods: list[Name], places: Sequence[Name]) -> Iterator[Name]:
    for activity in (activity_of(place, periods) for place in places):
        yield from (activity, *(in_period(activity, period) for period in periods))


def _apply(draft: Draft, periods: list[Name]) -> None:
    if draft.given.values.get("timetable"):
        draft.faults.add("periods is shorthand for a timetable. Give only one of the two.")
        return
    names = draft.parts.places.submitted
    bare = {str(name): name for name in names if activity_of(name, periods) == name}
    stems = (activity_of(name, periods) for name in names)
    activities = dict.fromkeys(bare.get(str(stem), stem) for stem in stems)
    if len(activities) * len(periods) > _MOST_PLACES:
        raise InputError(
            f"periods: {len(activities):,} activities in {len(periods):,} periods are over the "
            f"limit of {_MOST_PLACES:,} places. Use a timetable of those that really run."
        )
    apply_timetable(draft, {in_period(a, t): Session(a, (t,)) for a in activities for t in periods})
    none = np.zeros(len(draft.parts.people), np.int64)
    draft.set(loads=Loads.unless_usual(frozen(none), frozen(none + len(periods))))


RULE = Rule(
    "periods",
    Flag(
        "Every place runs in each of these periods, and everyone takes one in each.", "NAME,...|N"
    ),
    _checked,
    _apply,
    from_text=_from_text,
    other_names=_other_names,
)
