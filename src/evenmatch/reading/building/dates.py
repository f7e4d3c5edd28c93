"""A whole column of dates and times, as numbers. No date is turned round to make it fit."""

import math
import re
from collections.abc import Sequence
from functools import cache

import numpy as np

from evenmatch.core.arrays import Floats
from evenmatch.reading.building.moments import moment_of
from evenmatch.reading.scheme.keys import DATES

_DAY, _HOUR = 86_400, 3600
_AM, _PM = r"(?i:a\.? ?m\.?|vorm\.)|上午|午前|오전", r"(?i:p\.? ?m\.?|nachm\.)|下午|午後|오후"
_MOMENT = re.compile(
    r"(?:(?:[^\W\d]{2,10}\.?,? )?(\d{1,4})([./-]) ?(\d\d?)[./-] ?(\d{4}|\d\d?)\.?(?:$|,? |T))?"
    rf"(?:(?:({_AM}|{_PM}) ?)?(\d\d?):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?(?: ?({_AM}|{_PM}))?"
    r" ?(?:[A-Z]{1,5} ?)?(?:([-+]\d\d?):?(\d\d)?)?)?"
)
_HAS_FIGURES = re.compile(r"\d[./-]\d\d?[./-]\d")
_IN_WORDS = re.compile(r"(?=.*[A-Za-z]{3})(?=.*(\b\d{4}\b|-\d\d\b)).{8,60}")
_NOTHING = (math.nan,) * 5
#: Where a time has no date.
_CLOCK = -1


def is_date(text: str) -> bool:
    """Or a time of day."""
    return not math.isnan(_fields(text)[0])


@cache
def _is_pm(half: str) -> bool:
    return bool(re.fullmatch(_PM, half))


def _fields(text: str) -> tuple[float, ...]:
    """A date's three numbers as written, the seconds into that day, and whether it has dots."""
    if not (text and (found := _MOMENT.fullmatch(text))):
        is_worded = _IN_WORDS.fullmatch(text) and not _HAS_FIGURES.search(text)
        since = moment_of(text, day_first=False) if is_worded else None
        return _NOTHING if since is None else (2000, 1, 1, since, 0)
    first, mark, second, third, before, hours, minutes, seconds, after, *zone = found.groups("0")
    hour, half = int(hours), after if before == "0" else before
    if half != "0" and hour <= 12:
        hour = hour % 12 + 12 * _is_pm(half)
    ahead = int(zone[0]) * _HOUR + int(zone[1]) * (-60 if zone[0][0] == "-" else 60)
    clock = hour * _HOUR + int(minutes) * 60 + float(seconds) - ahead
    return _CLOCK if mark == "0" else int(first), int(second), int(third), clock, mark == "."


def seconds_by_order(texts: Sequence[str], said: str | None) -> dict[str, Floats]:
    """For each of DATES that the texts leave possible; under "" if none has its day in doubt.

    What is no time is NaN.
    """
    fields = np.fromiter(map(_fields, texts), np.dtype((np.float64, 5)), len(texts))
    first, second, third, clock, has_dots = fields.T
    if not (first > 0).any():
        return {"": np.where(first == _CLOCK, clock, np.nan)}
    is_open = (first >= 0) & (first < 1000)
    year = np.where(third < 100, third + np.where(third < 69, 2000, 1900), third)
    # A spreadsheet converts the dates that it can read the wrong way round, and leaves the rest.
    if is_open.any() and (first >= 1000).any():
        clock[is_open == (is_open.sum() < (first >= 1000).sum())] = np.nan
    is_short = is_open & (third < 100)
    if not said and is_short.any() and np.ptp(first[is_short]) <= 1 < np.ptp(third[is_short]):
        year[is_short] = np.nan  # as in 26/09/14, which starts with the year
    found = {
        order: _days(*np.where(is_open, (year, month, day), (first, second, third))) * _DAY + clock
        for order, (month, day) in zip(DATES, ((second, first), (first, second)), strict=True)
    }
    if not is_open.any():
        return {"": found[DATES[0]]}
    if said:
        return {said: found[said]}
    misfits = {order: np.isnan(seconds).sum() for order, seconds in found.items()}
    fitting = [order for order in DATES if misfits[order] == min(misfits.values())]
    return {order: found[order] for order in fitting[: 1 if has_dots[is_open].all() else 2]}


def _days(year: Floats, month: Floats, day: Floats) -> Floats:
    is_sound = (year >= 1000) & (month >= 1) & (month <= 12) & (day >= 1)
    months = np.where(is_sound, (year - 1970) * 12 + month - 1, 0).astype(np.int64)
    start, end = (
        (months + later).astype("M8[M]").astype("M8[D]").astype(np.int64) for later in (0, 1)
    )
    return np.where(is_sound & (day <= end - start), start + day - 1, np.nan)
