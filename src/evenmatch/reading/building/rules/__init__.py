"""The files and columns that state rules. A rule whose value is plain needs nothing here."""

from evenmatch.reading.building.rules import (
    eligibility,
    loads,
    merit,
    minimums,
    pairs,
    roster,
    supervisors,
    timetable,
)

#: They are read in this order.
_SOURCES = (
    roster.SOURCE,
    timetable.SOURCE,
    supervisors.SOURCE,
    loads.SOURCE,
    merit.SOURCE,
    minimums.SOURCE,
    pairs.PINNED,
    pairs.FORBIDDEN,
    eligibility.SOURCE,
)
SOURCES = {source.name: source for source in _SOURCES}
