"""Markets from dicts of names, and back."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, pairwise
from typing import Any

import numpy as np

from evenmatch.core.arrays import Ints, offsets_from, rows_of
from evenmatch.core.errors import Faults, InputError
from evenmatch.core.intake.given_rules import GivenRules
from evenmatch.core.intake.parts import (
    Capacities,
    Parts,
    by_name,
    checked_names,
    has_repeats,
    in_order,
    unchosen_places,
)
from evenmatch.core.intake.scored_rows import ScoredRows
from evenmatch.core.lists import Lists, index_type, strict_lists, tiered_lists
from evenmatch.core.names import Name, NameIndex, as_name
from evenmatch.core.scores import Scores

_TIE = (list, tuple, set, frozenset)


def read_dicts(
    left: Any,
    right: Any,
    capacities: Capacities,
    rules: GivenRules,
    faults: Faults,
) -> Parts:
    scored: list[Any] = [None, None]
    if rules.keeps_scores:
        scored = [ScoredRows.of(left, "left", faults), ScoredRows.of(right, "right", faults)]
        left, right = (
            side.tiers if side else rows for side, rows in zip(scored, (left, right), strict=True)
        )
    left_rows = _checked_rows(left, "left", faults)
    for name in rules.partners:
        if name in left_rows:
            faults.add(
                f"left: {name!r} is in a couple, whose joint list stands for their own. Remove "
                "them from left."
            )
            left_rows[name] = ()
    left_rows |= dict.fromkeys(rules.absent_from(left_rows), ())
    right_rows = None if right is None else _checked_rows(right, "right", faults)
    people = NameIndex.of(list(left_rows))
    if right_rows is None:
        places = rankers = _places_mentioned(left_rows, capacities, rules, faults)
    elif rules.supervisors:
        supervised = rules.supervised_places
        places = _in_order_given(supervised + _also_named(left_rows, supervised, rules), capacities)
        rankers = rules.supervisor_index
        rules.check_rankers(right_rows, "right", faults)
        right_rows = {name: right_rows.get(name, ()) for name in rules.supervisors}
    else:
        right_rows |= dict.fromkeys(_also_named(left_rows, list(right_rows), rules), ())
        places = rankers = NameIndex.of(list(right_rows))
    dtype = index_type(len(people), len(places))
    source = "any supervisor's places" if rules.supervisors else "right"
    left_lists = _lists(left_rows, people, places, ("left", source), dtype, faults)
    right_lists = None
    if right_rows is not None:
        right_lists = _lists(right_rows, rankers, people, ("right", "left"), dtype, faults)
    ours, theirs = (
        side and side.scores(owners) for side, owners in zip(scored, (people, rankers), strict=True)
    )
    return Parts(people, places, left_lists, right_lists, scores=(ours, theirs))


def read_pool(lists: Mapping[Any, Any]) -> Parts:
    faults = Faults()
    rows = _checked_rows(lists, "lists", faults)
    people = NameIndex.of(list(rows))
    dtype = index_type(len(rows), len(rows))
    checked = _lists(rows, people, people, ("lists", "lists"), dtype, faults)
    for person in people.named(checked.targets[checked.targets == rows_of(checked.offsets)]):
        faults.add(f"lists[{person!r}]: {person!r} lists themself. Remove that choice.")
    faults.raise_any()
    return Parts.pool(people, checked)


def write_dict(
    lists: Lists, owners: NameIndex, targets: NameIndex, scores: Scores | None = None
) -> dict[Name, Any]:
    """One side's lists by name, in the order submitted: ties as nested lists, scores as dicts."""
    named = list(targets.named(lists.targets))
    offsets = lists.offsets.tolist()
    rows: list[Any] = [named[start:end] for start, end in pairwise(offsets)]
    if scores is not None:
        values = iter(scores.at(rows_of(lists.offsets), lists.all_ranks()).tolist())
        rows = [dict(zip(row, values, strict=False)) for row in rows]
    elif len(lists.tiers):
        rows = [
            _nest(row, lists.tiers[start : start + len(row)])
            for row, start in zip(rows, offsets, strict=False)
        ]
    return {owners.names[number]: rows[number] for number in owners.rows.tolist()}


def _nest(row: list[Name], ranks: Ints) -> list[Any]:
    edges = offsets_from(np.bincount(ranks)).tolist()
    return [row[start] if end == start + 1 else row[start:end] for start, end in pairwise(edges)]


def _checked_rows(side: Any, label: str, faults: Faults) -> dict[Name, Sequence[Any]]:
    if not isinstance(side, Mapping):
        raise InputError(
            f"{label} is a {type(side).__name__}. Give a dict from each name to its list of "
            "choices, or use Market.from_arrays, from_scores or from_pairs."
        )
    rows: dict[Name, Sequence[Any]] = {}
    for name in checked_names(side, label, faults):
        row = side[name]
        if isinstance(row, np.ndarray):
            row = row.tolist()
        if not isinstance(row, Sequence) or isinstance(row, str | bytes):
            scores = ' For scores, add points="scores".' * isinstance(row, Mapping)
            faults.add(
                f"{label}[{name!r}]: {row!r} is not a list. Give a list, best first.{scores}"
            )
            row = []
        rows[name] = row
    return rows


def _choices(row: Sequence[Any]) -> Iterator[tuple[int, Any]]:
    for tier, item in enumerate(row):
        for choice in item if isinstance(item, _TIE) else (item,):
            yield tier, choice


def _chosen(rows: Mapping[Name, Sequence[Any]]) -> list[Name]:
    choices = (as_name(choice) for row in rows.values() for _, choice in _choices(row))
    return [name for name in dict.fromkeys(choices) if name is not None]


def _also_named(
    rows: Mapping[Name, Sequence[Any]], places: list[Name], rules: GivenRules
) -> list[Name]:
    """The choices that are not among these places, but to which a rule gives a meaning."""
    others = set(rules.other_names(places))
    return [name for name in _chosen(rows) if name in others] if others else []


def _places_mentioned(
    rows: Mapping[Name, Sequence[Any]], capacities: Capacities, rules: GivenRules, faults: Faults
) -> NameIndex:
    if in_order(capacities) is not None:
        raise InputError(
            "capacities: without right lists the places have no order. "
            "Give a dict by name, or one number for all."
        )
    chosen = list(dict.fromkeys(_chosen(rows) + rules.couples_places))
    unchosen = unchosen_places(capacities, rules, chosen, faults)
    return _in_order_given(chosen + unchosen, capacities)


def _in_order_given(places: list[Name], capacities: Capacities) -> NameIndex:
    """Places that have no rows take the order of the capacities, as `to_dicts` gives them."""
    turns = {name: turn for turn, name in enumerate(by_name(capacities) or ())}
    is_whole = all(place in turns for place in places)
    return NameIndex.of(sorted(places, key=turns.__getitem__) if is_whole else places)


def _lists(
    rows: Mapping[Name, Sequence[Any]],
    owners: NameIndex,
    targets: NameIndex,
    labels: tuple[str, str],
    dtype: type,
    faults: Faults,
) -> Lists:
    """`labels` say where the owners and the targets were given."""
    ordered = [rows[name] for name in owners.names]
    offsets = offsets_from(np.fromiter(map(len, ordered), np.int64, len(ordered)))
    try:
        numbers = map(targets.numbers.__getitem__, chain.from_iterable(ordered))
        lists = strict_lists(offsets, np.fromiter(numbers, dtype, int(offsets[-1])))
    except (KeyError, TypeError):
        pass  # a tie or a fault: the slower way below tells which
    else:
        if not has_repeats(lists, len(targets)):
            return lists

    checked = {
        name: checked_row(row, f"{labels[0]}[{name!r}]", targets, labels[1], faults)
        for name, row in rows.items()
    }
    tiers_by_target = [checked[name] for name in owners.names]
    return tiered_lists(
        offsets_from(np.fromiter(map(len, tiers_by_target), np.int64)),
        np.fromiter(chain.from_iterable(tiers_by_target), dtype),
        np.fromiter(chain.from_iterable(map(dict.values, tiers_by_target)), np.int64),
    )


def checked_row(
    row: Sequence[Any], where: str, targets: NameIndex, source: str, faults: Faults
) -> dict[int, int]:
    """The tier of each sound choice, by the target's number."""
    tiers: dict[int, int] = {}
    for tier, choice in _choices(row):
        name = as_name(choice)
        if name is None:
            problem = f"{choice!r} is not a name. Use a string or an integer, or a list for a tie."
        elif name not in targets.numbers:
            problem = f"{name!r} is not in {source}. Add it there, or remove it here."
            problem += faults.hint(name, targets.names)
        elif targets.numbers[name] in tiers:
            problem = f"{name!r} is repeated. List it once."
        else:
            tiers[targets.numbers[name]] = tier
            continue
        faults.add(f"{where}, choice {tier + 1}: {problem}")
    return tiers
