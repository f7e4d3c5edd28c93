"""Finds a form's questions, where it has one for each period."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from evenmatch.reading import headings
from evenmatch.reading.guessing.hints import Context, keys_in
from evenmatch.reading.guessing.layouts import LAYOUTS
from evenmatch.reading.guessing.layouts.series import common_start
from evenmatch.reading.guessing.names import is_headed_as_names
from evenmatch.reading.guessing.profile import Profile
from evenmatch.reading.guessing.readings import CLEAR_LEAD, ENOUGH, Reading
from evenmatch.reading.guessing.words import warmth
from evenmatch.reading.period_names import Mention, mentions_in
from evenmatch.reading.tables.cells import is_time, name_key
from evenmatch.reading.tables.table import Table

_MOST_PERIODS, _MOST_COLUMNS = 60, 3000
_LAYOUTS = ("choices", "cell", "ticks", "matrix")
_OPTION = re.compile(r" ?\[.*\]$| - (?!.* - ).*")


class PeriodQuestion(NamedTuple):
    period: str
    #: Its profile leaves out the other periods' columns.
    reading: Reading
    #: Whether its heading might only count someone's choices, as "Session 2" does.
    may_be_a_turn: bool = False


def headed_by_period(profile: Profile, context: Context) -> list[PeriodQuestion]:
    """Those whose headings name two periods or more. A grid's options are looked at last."""
    ways: list[Callable[[str], str]] = [lambda text: _OPTION.sub("", text), str]
    columns = [
        column
        for column in profile.columns[:_MOST_COLUMNS]
        if mentions_in(profile.heading(column)) and not is_headed_as_names(profile, column)
    ]
    for way in ways if columns[1:] else ():
        groups: defaultdict[tuple[str, ...], list[int]] = defaultdict(list)
        said = {column: mentions_in(way(profile.heading(column))) for column in columns}
        for column in filter(said.__getitem__, columns):
            groups[tuple(sorted(name_key(each.text) for each in said[column]))].append(column)
        if 1 < len(groups) <= _MOST_PERIODS:
            found = _of_one_kind([_best(profile, own, columns, context) for own in groups.values()])
            if found[1:]:
                return _named(found, [said[reading.columns[0]] for reading in found])
    return []


def _apart(profile: Profile, others: Sequence[int]) -> Profile:
    return Profile(profile.frame, profile.source, [*profile.taken, *others])


def _best(profile: Profile, own: list[int], every: list[int], context: Context) -> list[Reading]:
    """Those of its readings that are level with the best, and that share no column with it."""
    if len(own) == 1 and not _may_hold_choices(profile, own[0]):
        return []
    profile, layout = _apart(profile, [c for c in every if c not in own]), context.hints.layout
    offers = (LAYOUTS[name].offer(profile, context) for name in _LAYOUTS if layout in (None, name))
    found = [r for offer in offers for r in offer if {*r.columns} <= {*own} and r.points >= ENOUGH]
    found.sort(key=lambda reading: CLEAR_LEAD * reading.is_flat - reading.points)
    if not found:
        return _lone_choice(profile, own)
    best = found[0]
    # A backup comes after the numbered choices.
    for longer in (r for r in found if r.layout == "choices" and r.columns[:-1] == best.columns):
        best = longer if headings.mentions_reserve(profile.heading(longer.columns[-1])) else best
    rivals = (r for r in found if r.points > best.points - CLEAR_LEAD and r.is_flat <= best.is_flat)
    return [best, *(rival for rival in rivals if not {*rival.columns} & {*best.columns})]


def _may_hold_choices(profile: Profile, column: int) -> bool:
    """As against one place's ratings, where the places are days."""
    is_rated = profile.mostly(column, lambda text: len(text) < 30 and warmth(text) is not None)
    is_other = profile.mostly(column, is_time) or headings.is_comment(profile.heading(column))
    return profile.are_words([column]) and not (is_rated or is_other)


def _lone_choice(profile: Profile, own: list[int]) -> list[Reading]:
    return [
        Reading(
            "choices", profile, [c], {"choices": profile.frame.names_of([c])}, "", {}, is_flat=True
        )
        for c in own
        if _may_hold_choices(profile, c) and not profile.is_prose(c)
    ]


def _of_one_kind(by_period: list[list[Reading]]) -> list[Reading]:
    """Nothing, if a period has two questions. Beside rankings, a lone answer must share names."""
    if any(found[1:] for found in by_period):
        return []
    readings = [found[0] for found in by_period if found]
    if not (ranked := [reading for reading in readings if not reading.is_flat]):
        return readings
    columns = [column for reading in ranked for column in reading.columns]
    return [
        reading
        for reading in readings
        if ("grid" in reading.keys) == ("grid" in ranked[0].keys)
        if not reading.is_flat
        or reading.layout == ranked[0].layout != "choices"
        or reading.profile.share_in(reading.columns, columns) > 0.5
    ]


def _named(readings: list[Reading], said: list[tuple[Mention, ...]]) -> list[PeriodQuestion]:
    """By what tells them apart."""
    common = set.intersection(*({name_key(each.text) for each in own} for own in said))
    found = []
    for reading, every in zip(readings, said, strict=True):
        own = [each for each in every if name_key(each.text) not in common] or list(every)
        period = " ".join(each.text for each in own)
        if period not in ("am", "pm"):
            period = period[0].upper() + period[1:]
        is_counted = all(each.may_be_a_turn for each in own)
        found.append(PeriodQuestion(period, _with_own_options(reading, every), is_counted))
    return found


def _with_own_options(reading: Reading, said: Sequence[Mention]) -> Reading:
    """A grid's headings, less the period, are its activities."""
    if (grid := reading.keys.get("grid")) is None:
        return reading
    frame, texts = reading.profile.frame, [*map(reading.profile.heading, reading.columns)]
    if isinstance(grid, str) and any(each.text in grid for each in said):
        return reading
    start = common_start(texts)
    start = start[: max(map(start.rfind, (" - ", "[", ":", "_", "?", "\u2013"))) + 1]
    names = [text.removeprefix(start) for text in texts]
    for each in said if not any(each.text in start for each in said) else ():
        text = re.escape(each.text)
        period = rf"[-\u2013:,_ ]*(\({text}\)|(?<![^\W_]){text}(?![^\W_]))"
        names = [re.sub(period, "", name, count=1) for name in names]
    names = [name.strip(" -:_,[]\u2013") for name in names]
    if not all(names) or len({*names}) < len(names):
        return reading
    return replace(
        reading, keys={"grid": dict(zip(names, frame.names_of(reading.columns), strict=True))}
    )


def among_rivals(readings: list[Reading]) -> list[PeriodQuestion]:
    """The questions that are level with the best, whatever their headings say."""
    best, found = readings[0], list[Reading]()
    for reading in readings:
        is_alike = reading.layout == best.layout and reading.profile is best.profile
        is_new = not any({*reading.columns} & {*other.columns} for other in found)
        if is_alike and is_new and reading.points >= max(best.points - 2 * CLEAR_LEAD, ENOUGH):
            found.append(reading)
    if best.layout == "long" or not found[1:]:
        return []
    found.sort(key=lambda reading: min(reading.columns))
    every = {column for reading in found for column in reading.columns}
    return [
        PeriodQuestion(
            str(number), replace(each, profile=_apart(each.profile, [*every - {*each.columns}]))
        )
        for number, each in enumerate(found, 1)
    ]


def named_by(questions: list[PeriodQuestion], timetable: Table | None) -> list[PeriodQuestion]:
    """Nothing, unless each has a name from the timetable, as "Otters 1" and "Otters 2" may."""
    if timetable is None:
        return []
    known, found = keys_in(timetable, timetable.cells), []
    for question in questions:
        reading = question.reading
        start = common_start(map(reading.profile.heading, reading.columns))
        stems = (start[: word.end()] for word in re.finditer(r"[^\W_]+", start))
        if period := max((s for s in stems if name_key(s) in known), key=len, default=""):
            found.append(question._replace(period=period))
    return found if len({name_key(each.period) for each in found}) == len(questions) else []


def share_activities(questions: list[PeriodQuestion]) -> bool:
    """Whether the first has much the same names as the rest."""
    first, *rest = (_names_in(question.reading) for question in questions)
    return 4 * len(first & set().union(*rest)) > len(first)


def _names_in(reading: Reading) -> set[str]:
    profile, grid = reading.profile, reading.keys.get("grid")
    if grid is None:
        texts = profile.vocabulary(reading.columns)
        return {piece.strip() for text in texts for piece in re.split("[;|,]", text)} - {""}
    names = profile.frame.matching(grid).values() if isinstance(grid, str) else grid
    return {name_key(str(name)) for name in names}
