"""The days and the hours in a timetable's times, and the moments at which two of them meet."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from evenmatch.reading.tables.cells import is_no_answer

_DAYS = {
    "Mon": "monday|montag|mon|mo|m(?!i)",
    "Tue": "tuesday|dienstag|tues(?![au])|tue|tu|di|t(?!h)",
    "Wed": "wednesday|mittwoch|wed|we|mi|w",
    "Thu": "thursday|donnerstag|thurs(?![au])|thur|thu|th|do|r",
    "Fri": "friday|freitag|fri|fr|f",
    "Sat": "saturday|samstag|sat|sa",
    "Sun": "sunday|sonntag|sun|su|so",
}
_LONGEST = 120
_DASH = r" ?(?:[-\u2013]|to|bis) ?"
_DAY = "|".join(f"(?P<{day}>(?:{words})(?:(?<=day)s)?)" for day, words in _DAYS.items())
_NEXT_DAY = re.compile(rf"(?:(?P<range>{_DASH})| ?)(?:{_DAY})\.?", re.IGNORECASE)
_BETWEEN = re.compile(r"[&+]|, ?(?!\d{4}\b(?!-))| and |(?<=[^\W\d]) ?/ ?(?=[^\W\d])")
_HALF, _MINUTE = r" ?(?:([ap])\.?m\.?)?", r"([0-5]\d)(?::00)?"
#: Both ends are written alike, or else a date and an hour would pass for them.
_SPANS = [
    re.compile(rf"(.*?)(?<![\d:.]){start}{_HALF}(?:{_DASH}| ){end}{_HALF}(?: uhr)?")
    for start, end in (
        *((rf"(\d\d?){mark}{_MINUTE}",) * 2 for mark in (":", r"\.", "h", "")),
        (r"(\d\d?)(?::(\d\d))?(?=-| ?[ap]\.?m)", r"(\d\d?)(?::(\d\d))?(?= ?[ap]\.?m)"),
    )
]
_NOON = 720


class _Time(NamedTuple):
    days: list[str]
    #: What else it says, such as a date.
    rest: str
    #: In minutes.
    span: tuple[int, int] | None


def _days_and_rest(text: str) -> tuple[list[str], str]:
    """Of such as "MWF 9:00", "TuTh" and "Mon-Thu 2"."""
    week, days, at = [*_DAYS], list[int](), 0
    best: tuple[list[str], str] = [], text
    while found := _NEXT_DAY.match(text, at):
        day, at = week.index(str(found.lastgroup)), found.end()
        if days and day <= days[-1]:
            break
        days += range(days[-1] + 1 if days and found["range"] else day, day + 1)
        if not text[at : at + 1].isalpha():
            best = [week[each] for each in days], text[at:].lstrip(" ,:-\u2013")
    return best


def _parsed(text: str) -> _Time:
    if len(text) > _LONGEST:
        return _Time([], text, None)
    days, rest = _days_and_rest(text)
    for gap in re.finditer(" ", "" if days else text):  # the days may come last
        last, more = _days_and_rest(text[gap.end() :])
        if last and not more:
            days, rest = last, text[: gap.start()]
            break
    if not (found := next(filter(None, (f.fullmatch(rest.casefold()) for f in _SPANS)), None)):
        return _Time(days, rest.casefold(), None)

    def minutes(hour: str, minute: str | None, half: str | None) -> int:
        # Nothing begins at 2:30 at night, unless it is written 02:30.
        is_late = half == "p" if half else len(hour) == 1 and hour < "7"
        return (int(hour) % 12 if half else int(hour)) * 60 + int(minute or 0) + _NOON * is_late

    start, end = minutes(*found.group(2, 3, 4)), minutes(*found.group(5, 6, 7))
    if not found[4] and found[7] and int(found[2]) <= 12:  # as in "7:00-8:00 pm"
        start = end - ((end - start) % _NOON or _NOON)
    while end <= start:  # over noon, or over midnight
        end += _NOON if start < _NOON + 60 and not found[7] else 2 * _NOON
    return _Time(days, found[1].strip(" ,:-\u2013"), (start, end))


def count_days(text: str) -> int:
    return len(_parsed(text).days)


def is_span(text: str) -> bool:
    return bool(_parsed(text).span)


def times_in(text: str) -> list[str]:
    """Days share the hour or the date that follows them.

    >>> times_in("Mon/Wed 9:00; Fri, 10:00; TBA")
    ['Mon 9:00', 'Wed 9:00', 'Fri 10:00']
    """
    found = list[str]()
    for piece in re.split("[;|]", text):
        bare = list[str]()
        for part in map(str.strip, _BETWEEN.split(piece)):
            if not part or is_no_answer(part) or part.upper() in ("TBA", "TBC", "TBD"):
                continue
            days, rest = _days_and_rest(part)
            if days and not rest:
                bare.append(part)
                continue
            is_shared = bool(bare) and any(map(str.isdigit, rest))
            found += [f"{day} {rest}" if is_shared else day for day in bare]
            found += [part] * bool(days or not is_shared)
            bare = []
        found += bare
    return found


def shared_moments(times: Iterable[str]) -> Iterator[tuple[str, list[str]]]:
    """Only equal times clash. So each moment in which unequal ones meet gets a name of its own."""
    by_day = defaultdict[tuple[str, str, bool], dict[str, tuple[int, int]]](dict)
    for text in times:
        days, rest, span = _parsed(text)
        for day in days or [""] * bool(span):
            by_day[day, rest, bool(span)][text] = span or (0, 1)
    for (day, rest, has_span), spans in by_day.items():
        starts = sorted({start for start, _ in spans.values()})
        for moment, later in zip(starts, [*starts[1:], None], strict=True):
            during = [text for text, (start, end) in spans.items() if start <= moment < end]
            # If they all last until the next begins, that moment will do for both.
            if during[1:] and (later is None or any(spans[text][1] <= later for text in during)):
                hour = f"{moment // 60}:{moment % 60:02}" if has_span else ""
                yield " ".join(filter(None, (day, rest, hour))), during
