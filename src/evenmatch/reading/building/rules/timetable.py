"""Each place's activity and times, from a table of places."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from evenmatch.core.names import Name
from evenmatch.reading.building.capacities import CountCells
from evenmatch.reading.building.clock_times import shared_moments
from evenmatch.reading.building.rules.source import RuleSource, all_as_text, keys_as_text
from evenmatch.reading.directory import UNKNOWN, Directory
from evenmatch.reading.report import Report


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
    moments: defaultdict[str, list[str]] = defaultdict(list)
    for moment, during in shared_moments(every):
        if not moments:
            report.notes.append(
                f"{table.source}: times that overlap, as {during[0]!r} and {during[1]!r} do, were "
                f"given a time in common, such as {moment!r}. So nobody takes both."
            )
        for time in during:
            moments[time].append(moment)
    for entry in timetable.values():
        shared = (moment for time in entry["times"] for moment in moments.get(time, ()))
        entry["times"] = list(dict.fromkeys([*entry["times"], *shared]))
    return timetable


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
    "timetable",
    sheet_words=("timetable", "schedule", "session"),
    needs="times",
    as_text=_as_text,
    sample="Place,Period\nRobots,Morning\nMaps,Afternoon",
)
