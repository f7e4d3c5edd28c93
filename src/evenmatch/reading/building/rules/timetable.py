"""Each place's activity and times, from a table of places."""

import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import combinations
from typing import Any

from evenmatch.core.names import Name
from evenmatch.reading.building.capacities import CountCells
from evenmatch.reading.building.rules.source import RuleSource, all_as_text, keys_as_text
from evenmatch.reading.directory import UNKNOWN, Directory
from evenmatch.reading.report import Report

_CLOCK = r"(\d\d?)[:.h](\d\d)(?::00)? ?([ap]m)?"
_SPAN = re.compile(rf"(.*?){_CLOCK} ?(?:[-\u2013]|to)? ?{_CLOCK}")
_MOST_TIMES_TO_COMPARE = 300


def timetable_in(cells: CountCells, report: Report) -> dict[Name, dict[str, Any]]:
    """A place that has several rows takes the times of them all."""
    table, faults = cells.table, report.faults
    places, timetable = Directory.of(table, cells.names), dict[Name, dict[str, Any]]()
    numbers = places.find(table, cells.names)
    places.blame_unknown(table, cells.names, numbers == UNKNOWN, faults)
    for index, (activity, times) in enumerate(cells.sessions or ()):
        if numbers[index] == UNKNOWN:
            continue
        place = places.name_index.names[numbers[index]]
        entry = timetable.setdefault(place, {"activity": activity, "times": []})
        entry["times"] += [time for time in times if time not in entry["times"]]
        if entry["activity"] != activity:
            faults.add(
                f"{table.where(cells.names, index)}: {place!r} has another activity above. Give "
                "each place its own name."
            )
    every = dict.fromkeys(str(time) for entry in timetable.values() for time in entry["times"])
    for first, second in list(_overlaps(every))[:1]:
        faults.add(
            f"{table.source}: the times {first!r} and {second!r} overlap, but only equal times "
            "clash. Part the day into slots, and give each place all of its own, as 9:00; 10:00."
        )
    return timetable


def _overlaps(times: Iterable[str]) -> Iterator[tuple[str, str]]:
    def minutes(hour: str, minute: str, half: str | None) -> int:
        return (int(hour) % 12 + 12 * (half == "pm") if half else int(hour)) * 60 + int(minute)

    spans = [
        (time, found[1].strip(), minutes(*found.group(2, 3, 4)), minutes(*found.group(5, 6, 7)))
        for time in times
        if len(time) < 80 and (found := _SPAN.fullmatch(time.casefold()))
    ]
    # In "1:00-2:00 pm", the start has the end's half of the day.
    spans = [(t, day, s + 720 * (e - s > 720), e + 720 * (e < s)) for t, day, s, e in spans]
    for a, b in combinations(spans[:_MOST_TIMES_TO_COMPARE], 2):
        if a[1] == b[1] and a[2] < b[3] and b[2] < a[3]:
            yield a[0], b[0]


def _as_text(timetable: Any) -> Any:
    def entry(given: Any) -> Any:
        is_named = isinstance(given, Mapping) and isinstance(given.get("activity"), int)
        return {**given, "activity": all_as_text(given["activity"])} if is_named else given

    named = keys_as_text(timetable)
    return (
        {name: entry(given) for name, given in named.items()} if isinstance(named, dict) else named
    )


#: It is read with the table of places, since it may have their seats too.
SOURCE = RuleSource(
    "timetable", sheet_words=("timetable", "schedule", "session"), needs="times", as_text=_as_text
)
