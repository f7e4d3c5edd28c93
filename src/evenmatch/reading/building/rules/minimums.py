"""A table of places with the fewest that each must have."""

from evenmatch.core.names import Name
from evenmatch.reading.building.capacities import read_counts
from evenmatch.reading.building.place_tables import read_places
from evenmatch.reading.building.rules.source import Known, RuleSource
from evenmatch.reading.scheme.keys import Places


def _from_file(source: Places, known: Known) -> dict[Name, float] | None:
    if not source.names_places:  # the guesser has said why
        return None
    cells = read_places(known.framer.one_frame(source), source, known.report)
    return read_counts(cells, "minimum", known.places, known.report)


SOURCE = RuleSource(
    "minimums",
    _from_file,
    sheet_words=("minimum", "capacit"),
    shares_sheet=True,
    needs="minimum",
    sample="Place,Minimum\nRobots,2",
)
