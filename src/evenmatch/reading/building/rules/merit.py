"""Columns of the people's file that stand for every place's ranking, each breaking ties in turn."""

from collections.abc import Iterator, Sequence

import numpy as np

from evenmatch.core.arrays import Flags, Floats
from evenmatch.core.lists import Lists, index_type
from evenmatch.core.names import Name
from evenmatch.core.sorting import lists_from_entries
from evenmatch.core.words import listing
from evenmatch.reading.building.rules.merit_columns import MeritColumn, merit_column_at
from evenmatch.reading.building.rules.source import Known, RuleSource, lists_as_text
from evenmatch.reading.building.scoring import keeps_scores
from evenmatch.reading.directory import UNKNOWN
from evenmatch.reading.questions import Answer, Question
from evenmatch.reading.scheme.keys import DATES, Merit
from evenmatch.reading.scheme.merit_words import BEST, ROW_ORDER, as_flags

_ROWS = "the order of the rows"
_SIGNS = {"ranks": 1, "scores": -1, "earliest": 1, "latest": -1}


def _from_columns(merit: Merit, known: Known) -> Lists | dict[Name, float] | None:
    """One list of the people; or their scores, if those are the points."""
    if not (scales := merit.scale):  # the guesser has said why
        return None
    people, n_faults = known.people.name_index, len(known.faults)
    columns = [merit_column_at(merit, at, known) for at in range(len(scales))]
    if len(known.faults) > n_faults:
        return None
    known.descriptions.append(_description(columns, scales))
    if scales == ("scores",) and keeps_scores(known.rules):
        scored = np.flatnonzero(~np.isnan(merits := columns[0].values[0]))
        return dict(zip(people.named(scored), merits[scored].tolist(), strict=True))
    keys = np.array([_SIGNS[s] * c.values for s, c in zip(scales, columns, strict=True)])
    steps = list(_in_turn(keys[:, 0]))
    standing = steps[-1]
    _check_dates(merit, columns, keys, standing, known)
    _check_blanks(merit, columns, steps, known)
    known.report.notes += _notes(merit, scales, columns, standing, known)
    everyone = np.arange(len(people), dtype=index_type(len(people), len(known.places.name_index)))
    return lists_from_entries(np.zeros_like(everyone), everyone, standing, 1)


def _in_turn(keys: Floats) -> Iterator[Floats]:
    """Where everyone stands after each key. Low is good, and NaN is last, or at first left out."""
    standing = None
    for key in keys:
        levels = np.unique(np.where(np.isnan(key), np.inf, key), return_inverse=True)[1]
        if standing is not None:
            levels = np.unique(standing * len(key) + levels, return_inverse=True)[1]
        standing = levels
        yield np.where(np.isnan(keys[0]), np.nan, standing)


def _is_tied(standing: Floats) -> Flags:
    levels = np.nan_to_num(standing + 1).astype(np.int64)
    return (np.bincount(levels)[levels] > 1) & (levels > 0)


def _description(columns: Sequence[MeritColumn], scales: Sequence[str]) -> str:
    (first, *rest), names = columns, [column.shown or _ROWS for column in columns]
    if first.shown and not rest:
        return f"the column {first.shown}; {BEST[scales[0]]} is best"
    return ", then ".join(names)


def _check_dates(
    merit: Merit, columns: Sequence[MeritColumn], keys: Floats, standing: Floats, known: Known
) -> None:
    if not (unclear := [at for at, column in enumerate(columns) if len(column.orders) > 1]):
        return
    *_, other = _in_turn(keys[:, 1])
    if np.array_equal(standing, other, equal_nan=True):
        return
    first = np.nanmin(np.minimum(standing, other)[(standing != other) & ~np.isnan(standing)])
    answers = []
    for order, own in zip(DATES, (standing, other), strict=True):
        best = np.argsort(own, kind="stable")[int((own < first).sum()) :][:4]
        example = f"Where they differ: {listing(known.people.name_index.named(best), 4, str)}"
        answers.append(Answer(as_flags(merit, unclear[0], order), f"Dates are {order}", example))
    about = (
        f"{known.people.source}: the order under {columns[unclear[0]].shown} depends on whether "
        "the day or the month comes first."
    )
    known.faults.add(Question.of("Does the day or the month come first?", about, answers))


def _check_blanks(
    merit: Merit, columns: Sequence[MeritColumn], steps: Sequence[Floats], known: Known
) -> None:
    """A blank matters only to someone who chose a place, and is level with another who did."""
    has_list = np.zeros(len(steps[0]), np.bool_)
    for block in known.blocks:
        persons = known.people.find(block.lists.table, block.lists.owners)[block.lists.has_list]
        has_list[persons[persons != UNKNOWN]] = True
    for at, column in list(enumerate(columns))[1:]:
        before, is_blank = np.where(has_list, steps[at - 1], np.nan), np.isnan(column.values[0])
        if not len(behind := np.flatnonzero(is_blank & np.isin(before, before[~is_blank]))):
            continue
        names = listing(known.people.name_index.named(behind), 5)
        about = f"{known.people.source}: {column.shown} must break a tie, but is blank for {names}."
        if merit.blank:
            known.report.notes.append(f"{about} A blank comes last among those who are tied.")
        else:
            answer = Answer(as_flags(merit, at, "blank-last"), "A blank is last among those tied")
            question = f"{about} Fill it in, or let a blank come last."
            known.faults.add(Question.of("Does a blank come last?", question, [answer]))
            return


def _notes(
    merit: Merit, scales: Sequence[str], columns: list[MeritColumn], standing: Floats, known: Known
) -> Iterator[str]:
    def way(column: MeritColumn, scale: str) -> str:
        dates = f"; dates are {min(column.orders)}" if len(column.orders) == 1 else ""
        return f"{column.shown or _ROWS} ({BEST[scale]} first{dates})"

    source, is_by_arrival = known.people.source, {"earliest", "latest"} & {*scales}
    if ROW_ORDER in merit.column and all(column.shown for column in columns):
        yield f"{source}: {ROW_ORDER} is the column headed so. For {_ROWS}, rename that column."
    if is_by_arrival or len(scales) > 1:
        n_tied, ways = int(_is_tied(standing).sum()), ", then by ".join(map(way, columns, scales))
        tied = f" That leaves {n_tied:,} people in ties." * bool(n_tied)
        yield f"{source}: merit goes by {ways}.{tied}"
    if is_by_arrival and any(block.superseded for block in known.blocks):
        yield f"{source}: someone who answered twice stands where the answer that was kept does."


SOURCE = RuleSource("merit", from_column=_from_columns, as_text=lists_as_text)
