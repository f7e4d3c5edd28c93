"""A file of joint lists: a row for each entry, or a row for each couple with an entry in a cell."""

import re
from collections.abc import Iterator
from itertools import groupby
from math import isnan
from typing import Any, NamedTuple

from evenmatch.core.intake.parts import by_name
from evenmatch.core.joint_lists import Entry
from evenmatch.core.names import Name
from evenmatch.reading import headings
from evenmatch.reading.building.rules.rule_tables import RuleTable
from evenmatch.reading.building.rules.source import Known, RuleSource, all_as_text
from evenmatch.reading.directory import UNKNOWN
from evenmatch.reading.ordinals import heads_a_choice
from evenmatch.reading.scheme.keys import File, InFile
from evenmatch.reading.tables.cells import is_no_answer, number
from evenmatch.reading.tables.table import Table

_SHAPE = "Give a row for each joint choice: the two people, their two places, and perhaps a rank."
_SEPARATOR = re.compile(r"[/+|;,&]|\band\b")
_heads_rank = headings.fits(
    r"(joint )?(rank(ing)?|choice|preference|priority|order|position|rang)( (no|nr|number|#))?"
)
_heads_couple = headings.fits(r"((couple|pair)s? ?)?(id|no|nr|number|#|code)|couple|pair")
_mentions_partner = headings.has("partners?|spouses?")
_says_unplaced = headings.fits("un(placed|matched|assigned)|no (place|match)|nothing|nowhere")


class _Layout(NamedTuple):
    rows: RuleTable
    people: list[int]
    #: The columns after those, without any that only label the rows.
    others: list[int]


def partners_in(value: Any, known: Known) -> list[str]:
    """They are needed before the places are known, since the places' lists name them."""
    if not isinstance(value, File):
        couples = (key for key in by_name(value) or () if isinstance(key, tuple))
        return [str(name) for couple in couples for name in couple]
    rows, people, _ = _layout(value, known)
    return [name for couple in zip(*map(rows.texts, people), strict=True) for name in couple]


def _layout(source: File, known: Known) -> _Layout:
    table = known.table(source).without_titles(known.report.notes)
    table = table if _has_header(table) else table.under_empty_header()
    rows = RuleTable(table, InFile(**source.given()), known)
    labels = rows.headed(lambda text: _heads_couple(text) or headings.is_time(text), table.columns)
    columns = [column for column in table.columns if column not in labels]
    unheaded = [column for column in columns if not _heads_entries(rows.heading(column))]
    people = rows.headed(_heads_person, unheaded)
    if len(people) > 2:
        people = rows.headed(headings.mentions_name, people) or people
    people = people if len(people) >= 2 else unheaded[:2]
    if len(people) != 2 or len(columns) < 3:
        raise rows.refuse(f" does not have two columns of people, and then their places. {_SHAPE}")
    return _Layout(rows, people, [column for column in columns if column not in people])


def _heads_person(text: str) -> bool:
    return headings.mentions_people(text) or headings.mentions_name(text) or _mentions_partner(text)


def _heads_entries(text: str) -> bool:
    return headings.is_place(text) or _heads_rank(text) or heads_a_choice(text)


def _has_header(table: Table) -> bool:
    """A name such as "Resident 1" is worded as a heading, but comes again further down."""
    texts = table.headings.values()
    is_worded = any(_heads_person(t) or _heads_rank(t) or heads_a_choice(t) for t in texts)
    return is_worded and len(table.rows) > 0 and {*table.header.code}.isdisjoint(table.body.code)


def _from_file(source: File, known: Known) -> dict[tuple[Name, Name], list[list[Entry]]]:
    layout = _layout(source, known)
    rows, couples = layout.rows, _couples(layout)
    ranks: dict[tuple[Name, Name], dict[Entry, float]] = {}
    for named in filter(None, couples):
        if named[::-1] not in ranks:
            ranks.setdefault(named, {})
    for index, column, rank, entry in _entries(layout):
        if (couple := couples[index]) is None or entry == (None, None):
            continue
        own, entry = (
            (ranks[couple], entry) if couple in ranks else (ranks[couple[::-1]], entry[::-1])
        )
        if entry in own:
            where = rows.where(index, column)
            known.faults.add(f"{where}: this couple has these two places already. List them once.")
        own[entry] = rank
    return {
        couple: [[*tier] for _, tier in groupby(sorted(own, key=own.__getitem__), own.__getitem__)]
        for couple, own in ranks.items()
    }


def _couples(layout: _Layout) -> list[tuple[Name, Name] | None]:
    """By row. One without either name goes on with the couple above."""
    rows, columns, _ = layout
    found: list[tuple[Name, Name] | None] = []
    for index, names in enumerate(zip(*map(rows.texts, columns), strict=True)):
        if all(names):
            found.append(
                (rows.known.people.spelling(names[0]), rows.known.people.spelling(names[1]))
            )
        elif found and not any(names):
            found.append(found[-1])
        else:
            rows.blame("", (), index, columns[bool(names[0])])
            found.append(None)
    return found


def _entries(layout: _Layout) -> Iterator[tuple[int, int, float, Entry]]:
    """Each with its row, its column and its rank."""
    rows, people, others = layout
    ranked = [c for c in rows.headed(_heads_rank, others) if not rows.table.words[c]][:1]
    others = [column for column in others if column not in ranked]
    joint = [c for c in others if rows.hits(c, lambda text: _halves(text, rows.known))[0]]
    places = [c for c in others if rows.hits(c, lambda text: _is_place(text, rows.known))[0]]
    if not joint and len(places) < 2:  # one partner may never be placed
        places = rows.headed(headings.is_place, others) or others[:2]
    if not joint and len(places) != 2:
        raise rows.refuse(
            f" has places in {rows.shown(places)}, where two columns are needed. {_SHAPE} "
            "Head the ranks Rank."
        )
    used = joint or places
    if unheaded := [c for c in others if c not in used and not rows.heading(c)]:
        ranked = ranked or [c for c in unheaded if not rows.table.words[c]][:1]
    if joint:  # a column in which every entry is faulty must not pass for a remark
        used = [c for c in others if joint[0] <= c <= joint[-1] or _heads_entries(rows.heading(c))]
    rows.use([*people, *used, *ranked])
    ranks = _ranks(rows, ranked)
    return _in_cells(rows, used, ranks) if joint else _in_columns(rows, used, ranks)


def _ranks(rows: RuleTable, ranked: list[int]) -> list[float]:
    """By row. Without a column of them, the rows' order ranks."""
    if not ranked:
        return list(range(len(rows.table.rows)))
    ranks = list(map(number, rows.texts(ranked[0])))
    for index in (index for index, rank in enumerate(ranks) if isnan(rank)):
        rows.known.faults.add(f"{rows.where(index, ranked[0])}: the rank is missing. Fill it in.")
    return ranks


def _in_columns(
    rows: RuleTable, columns: list[int], ranks: list[float]
) -> Iterator[tuple[int, int, float, Entry]]:
    for index, texts in enumerate(zip(*map(rows.texts, columns), strict=True)):
        if entry := _entry(rows, texts, index, columns):
            yield index, columns[0], ranks[index], entry


def _in_cells(
    rows: RuleTable, columns: list[int], ranks: list[float]
) -> Iterator[tuple[int, int, float, Entry]]:
    for index, texts in enumerate(zip(*map(rows.texts, columns), strict=True)):
        for turn, (column, text) in enumerate(zip(columns, texts, strict=True)):
            halves = _halves(text, rows.known) or tuple(map(str.strip, _SEPARATOR.split(text)))
            if len(halves) == 2 and (entry := _entry(rows, halves, index, [column] * 2)):
                yield index, column, ranks[index] + turn / len(columns), entry
            elif len(halves) != 2 and not _is_blank(text):
                rows.known.faults.add(
                    f"{rows.where(index, column)}: {text!r} is not two places. Write them as "
                    "'X / Y', or as 'X / none' to leave a partner unplaced."
                )


def _entry(rows: RuleTable, texts: tuple[str, ...], index: int, columns: list[int]) -> Entry | None:
    """None comes with a fault."""
    before = len(rows.known.faults)
    one, other = (
        None if _is_blank(text) and not _is_place(text, rows.known) else rows.place(text, index, c)
        for text, c in zip(texts, columns, strict=True)
    )
    return (one, other) if len(rows.known.faults) == before else None


def _is_place(text: str, known: Known) -> bool:
    return known.places.number_of(text) != UNKNOWN


def _is_blank(text: str) -> bool:
    return not text or is_no_answer(text) or _says_unplaced(text)


def _halves(text: str, known: Known) -> tuple[str, ...]:
    """Nothing, unless it is two places. A place's own name may have a separator in it."""
    if not _is_place(text, known):
        text = text[1:-1] if text[:1] + text[-1:] == "()" else text
        for cut in _SEPARATOR.finditer(text):
            halves = text[: cut.start()].strip(), text[cut.end() :].strip()
            named = [half for half in halves if _is_place(half, known) or not _is_blank(half)]
            if named and all(_is_place(half, known) for half in named):
                return halves
    return ()


def _as_text(value: Any) -> Any:
    if (couples := by_name(value)) is None:
        return value
    return {
        tuple(map(str, couple)) if isinstance(couple, tuple) else couple: all_as_text(row)
        for couple, row in couples.items()
    }


SOURCE = RuleSource(
    "couples",
    _from_file,
    sheet_words=("couple",),
    as_text=_as_text,
    sample="Partner 1,Partner 2,Place 1,Place 2\nAna,Ben,Robots,Maps",
)
