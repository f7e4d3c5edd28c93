"""Files of pairs that must be made, and that must not."""

from typing import Any

from evenmatch.core.intake.parts import by_name
from evenmatch.core.names import Name
from evenmatch.reading.building.rules.loads import takes_several
from evenmatch.reading.building.rules.source import Known, RuleSource, all_as_text, lists_as_text
from evenmatch.reading.pair_tables import Assignments, PairReader
from evenmatch.reading.scheme.keys import File


def _reader(known: Known) -> PairReader:
    notes, several = known.report.notes, takes_several(known)
    return PairReader(known.people, known.places, known.faults, known.loader, notes, several)


def _pins(source: File, known: Known) -> Assignments:
    is_saved = source.file.lower().endswith(".json")
    return _reader(known).matching(source.file if is_saved else known.table(source), are_pins=True)


def _pins_as_text(pins: Any) -> Any:
    labelled = by_name(getattr(pins, "assignments", pins))
    return pins if labelled is None else all_as_text(labelled)


def _forbidden(source: File, known: Known) -> list[tuple[Name, Name]]:
    return _reader(known).pairs(known.table(source))


PINNED = RuleSource(
    "pinned",
    _pins,
    sheet_words=("by person", "pin", "match"),
    claims="pin",
    title="pins",
    as_text=_pins_as_text,
    sample="Person,Place\nBen,Maps",
)
FORBIDDEN = RuleSource(
    "forbidden",
    _forbidden,
    sheet_words=("forbid",),
    claims="forbid",
    title="forbidden pairs",
    as_text=lists_as_text,
    sample="Person,Place\nAna,Robots",
)
