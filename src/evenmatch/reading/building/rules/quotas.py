"""The least and the most of a kind at a place: a row for each, or columns such as "Min girls"."""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

from evenmatch.core.names import Name
from evenmatch.reading import headings
from evenmatch.reading.building import rule_headings
from evenmatch.reading.building.rules.kind_meeting import Written
from evenmatch.reading.building.rules.loads import load_in
from evenmatch.reading.building.rules.place_rows import PlaceRows, holders_by_place
from evenmatch.reading.building.rules.rule_tables import RuleTable
from evenmatch.reading.building.rules.source import Known, RuleSource
from evenmatch.reading.scheme.keys import InFile
from evenmatch.reading.tables.cells import is_no_answer, is_unlimited, whole_count

_LEAST, _MOST = 0, 1
_is_measure = headings.fits(
    r"(age|year|grade|c?gpa|mark|score|level|cost|price|fee|budget|hours|duration|height|time)s?"
)


class _Column(NamedTuple):
    column: int
    #: None if each cell says so itself, as "2 to 4" does.
    side: int | None
    #: Nothing, if each row has its own.
    kind: str = ""


def kind_bounded(heading: str) -> str:
    """Nothing for "Max students" or "Min age"."""
    kind = (rule_headings.bound_in(heading) or (0, ""))[1]
    return "" if _is_measure(kind) else kind


def _from_file(source: InFile, known: Known) -> dict[Name, dict[Any, Any]] | None:
    if not (rows := PlaceRows.of(source, known, _has_count)):
        return None
    sheet = rows.sheet
    bounds, of_kinds = _columns(sheet, rows.rest, rows.of_places)
    places = rows.places_beside([*(bound.column for bound in bounds), *of_kinds])
    found: defaultdict[Any, dict[Any, list[int | None]]] = defaultdict(dict)
    for index, column, kind, side, count in _counts(sheet, bounds, of_kinds):
        ends = found[places[index]].setdefault(kind, [None, None])
        problem = "this place has another quota for that kind above. Keep one."
        if ends[side] in (None, count):
            ends[side] = count
            is_crossed = None not in ends and ends != sorted(ends)  # type: ignore[type-var]
            problem = (
                f"the least, {ends[0]}, is above the most, {ends[1]}. Change one." * is_crossed
            )
        if problem and places[index] is not None:
            known.faults.add(f"{sheet.where(index, column)}: {problem}")
    return _for_each_place(found, known) or None


def _has_count(text: str) -> bool:
    return load_in(text) is not None


def _columns(
    sheet: RuleTable, rest: list[int], of_places: int | None
) -> tuple[list[_Column], list[int]]:
    """Those of the counts, and those that say the kind on each row."""
    table = sheet.table
    if not table.headings and len(rest) == 3:
        return [_Column(rest[1], _LEAST), _Column(rest[2], _MOST)], rest[:1]
    sides = {c: bound[0] for c in rest if (bound := rule_headings.bound_in(sheet.heading(c)))}
    wide = [
        _Column(c, s, kind) for c, s in sides.items() if (kind := kind_bounded(sheet.heading(c)))
    ]
    others = [c for c in rest if c not in sides and table.filled[c]]
    ranged = [c for c in others if sheet.all_are(c, _is_bound) and sheet.hits(c, _is_range)[0]]
    ranged = [c for c in ranged if not (sides or rule_headings.heads_kinds(sheet.heading(c)))]
    named = [c for c in others if c not in ranged and not headings.is_comment(sheet.heading(c))]
    of_kinds = sheet.headed(rule_headings.heads_kinds, named)
    if shares := sheet.headed(rule_headings.heads_share, sides):
        raise sheet.refuse(f": {sheet.shown(shares)} is a share. Give numbers of people instead.")
    if wide and not (of_kinds and len(sides) > len(wide)):
        return wide, []
    if ranged and not named and of_places is not None:
        return [_Column(column, None, sheet.heading(column)) for column in ranged], []
    bare = [c for c in sides if rule_headings.bound_in(sheet.heading(c)) == (sides[c], "")]
    bounds = [_Column(c, sides.get(c)) for c in (bare or ranged)]
    is_paired = (
        len(named) == 2
        and bool(of_kinds)
        and not any(map(headings.is_capacity, map(sheet.heading, named)))
    )
    of_kinds = named if is_paired and all(table.words[c] for c in named) else of_kinds or named
    is_of_places = sheet.known.cells and sheet.known.cells.table.source == table.source
    if not bounds or not 0 < len(of_kinds) <= 1 + is_paired or is_of_places:
        raise sheet.refuse(
            " has no columns that are clearly quotas. Head them Place, Kind, Least and Most; or "
            "as in 'Min girls' and 'Max Year 7'."
        )
    return bounds, of_kinds


def _is_range(text: str) -> bool:
    return _has_count(text) and not re.fullmatch(r"[\d.,]+( \w+)?", text)


def _is_bound(text: str) -> bool:
    return _has_count(text) or _is_open(text)


def _is_open(text: str) -> bool:
    return not text or is_unlimited(text) or (is_no_answer(text) and text.casefold() != "none")


def _counts(
    sheet: RuleTable, bounds: list[_Column], of_kinds: list[int]
) -> Iterator[tuple[int, int, Written, int, int]]:
    """Each with its row, its column, its kind and its side."""
    faults = sheet.known.faults
    labels = [": ".join(filter(None, row)) for row in zip(*map(sheet.texts, of_kinds), strict=True)]
    for column, side, kind in bounds:
        for index, text in enumerate(sheet.texts(column)):
            if _is_open(text):
                continue
            where = sheet.where(index, of_kinds[-1] if of_kinds else column)
            if not (label := kind or (labels[index] if labels else "")):
                faults.add(f"{where}: the kind is missing. Fill it in, or delete the row.")
                continue
            written = Written.at(label, where, sheet.heading(of_kinds[-1]) if of_kinds else "")
            if side is not None and (count := whole_count(text)) is not None:
                yield index, column, written, side, count
            elif side is None and _is_range(text) and (ends := load_in(text)):
                given = ((end, n) for end, n in enumerate(ends) if n or (end == _MOST and n == 0))
                yield from ((index, column, written, end, n) for end, n in given)
            else:
                remedy = "Use a whole number of people, or a blank for no bound."
                remedy = "Write 2 to 4, at least 2 or at most 4." if side is None else remedy
                faults.add(f"{sheet.where(index, column)}: {text!r} is not a quota. {remedy}")


def _for_each_place(found: dict[Any, dict[Any, Any]], known: Known) -> dict[Name, dict[Any, Any]]:
    """What is said of a place outweighs what is said of its activity, and that, of all."""
    quotas = {}
    for place, holders in holders_by_place(known):
        own: dict[Any, Any] = {}
        for holder in holders:
            for kind, ends in found.get(holder, {}).items():
                before = own.get(kind, (None, None))
                own[kind] = tuple(b if n is None else n for n, b in zip(ends, before, strict=True))
        if own:
            quotas[place] = own
    return quotas


SOURCE = RuleSource(
    "quotas",
    _from_file,
    sheet_words=("quota",),
    names_sheet=headings.fits(r"(\w+ )?quotas?"),
    shares_sheet=True,
    sample="Place,Kind,Least,Most\nRobots,junior,1,2",
)
