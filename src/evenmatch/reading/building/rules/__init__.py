"""The files and columns that state rules. A rule whose value is plain needs nothing here."""

from evenmatch.reading.building.rules import (
    couples,
    eligibility,
    groups,
    kinds,
    listed,
    loads,
    merit,
    minimums,
    open_to,
    pairs,
    quotas,
    reserves,
    roster,
    sizes,
    supervisors,
    timetable,
)

#: They are read in this order.
_SOURCES = (
    roster.SOURCE,
    couples.SOURCE,
    timetable.SOURCE,
    supervisors.SOURCE,
    loads.SOURCE,
    merit.SOURCE,
    minimums.SOURCE,
    pairs.PINNED,
    pairs.FORBIDDEN,
    eligibility.SOURCE,
    listed.WITHDRAWN,
    listed.MAY_CLOSE,
    groups.TOGETHER,
    groups.APART,
    sizes.SOURCE,
    kinds.SOURCE,
    open_to.SOURCE,
    quotas.SOURCE,
    reserves.SOURCE,
)
SOURCES = {source.name: source for source in _SOURCES}
