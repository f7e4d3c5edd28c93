"""Seats reserved for a kind at a place: a row for each, or columns such as "Reserved for local"."""

from collections import defaultdict
from typing import Any

from evenmatch.core.names import Name
from evenmatch.reading import headings
from evenmatch.reading.building import rule_headings
from evenmatch.reading.building.rule_headings import kind_counted, kind_reserved, mentions_reserved
from evenmatch.reading.building.rules.kind_meeting import Written
from evenmatch.reading.building.rules.place_rows import PlaceRows, holders_by_place
from evenmatch.reading.building.rules.rule_tables import RuleTable
from evenmatch.reading.building.rules.source import Known, RuleSource
from evenmatch.reading.scheme.keys import InFile
from evenmatch.reading.tables.cells import is_no_answer, name_key, whole_count

_heads_order = headings.fits("order|priority|precedence|step|turn")


def _from_file(source: InFile, known: Known) -> dict[Name, dict[Any, int]] | None:
    """The order of the kinds is that of the rows, or of the columns."""
    if not (rows := PlaceRows.of(source, known, lambda text: whole_count(text) is not None)):
        return None
    sheet = rows.sheet
    of_seats, of_kinds = _columns(sheet, rows.rest)
    if shares := sheet.headed(rule_headings.heads_share, of_seats):
        raise sheet.refuse(f": {sheet.shown(shares)} is a share. Give numbers of seats instead.")
    places = rows.places_beside([*of_seats, *of_kinds])
    labels = [sheet.texts(column) for column in of_kinds]
    found: defaultdict[Any, dict[str, tuple[tuple[int, int], Written, int]]] = defaultdict(dict)
    for turn, column in enumerate(of_seats):
        for index, (place, text) in enumerate(zip(places, sheet.texts(column), strict=True)):
            if not text or is_no_answer(text) or place is None:
                continue
            where = sheet.where(index, column)
            kind = Written.at(kind_counted(sheet.heading(column)), where)
            if of_kinds:
                kind = Written.at(
                    labels[0][index], sheet.where(index, *of_kinds), sheet.heading(*of_kinds)
                )
            if (seats := whole_count(text)) is None:
                known.faults.add(
                    f"{where}: {text!r} is not a number of seats. Give a whole number."
                )
            elif not kind and seats:
                known.faults.add(
                    f"{kind.where}: the kind is missing. Fill it in, or delete the row."
                )
            elif name_key(kind) in found[place]:
                known.faults.add(f"{where}: this place has seats for {kind!r} already. Keep one.")
            elif kind:
                found[place][name_key(kind)] = (turn, index), kind, seats
    reserves = {}
    for place, holders in holders_by_place(known):
        own = {key: each for holder in holders for key, each in found.get(holder, {}).items()}
        if own:
            reserves[place] = {kind: seats for _, kind, seats in sorted(own.values())}
    return reserves or None


def _columns(sheet: RuleTable, rest: list[int]) -> tuple[list[int], list[int]]:
    """Those of the seats; and the one that says the kind on each row, if the headings do not."""
    table, cells = sheet.table, sheet.known.cells
    if not table.headings and len(rest) == 2:
        return rest[1:], rest[:1]
    wide = [] if sheet.asked() else sheet.headed(kind_reserved, rest)
    if any(table.numerals[column] or not table.filled[column] for column in wide):
        return wide, []
    rest = [c for c in rest if table.filled[c] and not headings.is_comment(sheet.heading(c))]
    if cells and cells.table.source == table.source and cells.capacities:
        rest = [column for column in rest if column not in cells.capacities.column[:1]]
    if turns := sheet.headed(_heads_order, rest):
        raise sheet.refuse(
            f": the order of the reserves is that of the rows. Sort them by "
            f"{sheet.shown(turns)}, and delete that column."
        )
    counts = [c for c in rest if table.numerals[c] >= max(table.words[c], 1)]
    worded = [column for column in rest if column not in counts]
    of_kinds = sheet.headed(rule_headings.heads_kinds, rest) or sheet.headed(
        mentions_reserved, worded
    )
    named = [column for column in counts if _names_kind(sheet.heading(column))]
    if named and not of_kinds:
        return named, []
    of_kinds = of_kinds or worded or sheet.headed(headings.is_attribute, counts)
    counts = [column for column in counts if column not in of_kinds]
    of_seats = sheet.headed(mentions_reserved, counts) or counts
    if len(of_seats) != 1 or len(of_kinds) != 1:
        raise sheet.refuse(
            " has no columns that are clearly reserves. Head them Place, Kind and Reserved; or as "
            "in 'Reserved for local'."
        )
    return of_seats, of_kinds


def _names_kind(heading: str) -> bool:
    others = headings.is_capacity, headings.is_attribute, rule_headings.bound_in, headings.is_id
    kind = kind_counted(heading)
    return kind.lower() not in ("", "n") and not any(test(kind) for test in others)


SOURCE = RuleSource(
    "reserves",
    _from_file,
    sheet_words=("reserv",),
    names_sheet=headings.fits(r"(seat )?reserv(es?|ations)|reserved( (seats|places))?"),
    shares_sheet=True,
    sample="Place,Kind,Seats\nRobots,junior,1",
)
