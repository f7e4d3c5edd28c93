"""The files and columns that state rules. A rule whose value is plain needs nothing here."""

from evenmatch.runtime.lazy import Records, on_first_call

with on_first_call():
    from evenmatch.reading.building.rules.couples import SOURCE as COUPLES
    from evenmatch.reading.building.rules.eligibility import SOURCE as ELIGIBLE
    from evenmatch.reading.building.rules.groups import APART, TOGETHER
    from evenmatch.reading.building.rules.kinds import SOURCE as KINDS
    from evenmatch.reading.building.rules.listed import MAY_CLOSE, WITHDRAWN
    from evenmatch.reading.building.rules.loads import SOURCE as LOADS
    from evenmatch.reading.building.rules.merit import SOURCE as MERIT
    from evenmatch.reading.building.rules.minimums import SOURCE as MINIMUMS
    from evenmatch.reading.building.rules.open_to import SOURCE as OPEN_TO
    from evenmatch.reading.building.rules.pairs import FORBIDDEN, PINNED
    from evenmatch.reading.building.rules.quotas import SOURCE as QUOTAS
    from evenmatch.reading.building.rules.reserves import SOURCE as RESERVES
    from evenmatch.reading.building.rules.roster import SOURCE as ROSTER
    from evenmatch.reading.building.rules.sizes import SOURCE as SIZES
    from evenmatch.reading.building.rules.supervisors import SOURCE as SUPERVISORS
    from evenmatch.reading.building.rules.timetable import SOURCE as TIMETABLE

#: They are read in this order.
SOURCES = Records(
    roster=ROSTER,
    couples=COUPLES,
    timetable=TIMETABLE,
    supervisors=SUPERVISORS,
    loads=LOADS,
    merit=MERIT,
    minimums=MINIMUMS,
    pinned=PINNED,
    forbidden=FORBIDDEN,
    eligible=ELIGIBLE,
    withdrawn=WITHDRAWN,
    may_close=MAY_CLOSE,
    together=TOGETHER,
    apart=APART,
    sizes=SIZES,
    kinds=KINDS,
    open_to=OPEN_TO,
    quotas=QUOTAS,
    reserves=RESERVES,
)
