"""A row for each pair, with its rank."""

from dataclasses import replace
from itertools import permutations
from typing import NamedTuple

import numpy as np

from evenmatch.core.arrays import Floats, Ints, pair_keys
from evenmatch.core.errors import InputError
from evenmatch.core.words import listing
from evenmatch.files import headings
from evenmatch.files.cells import is_email
from evenmatch.files.layouts.identity import is_time_column
from evenmatch.files.layouts.numbers import (
    blame_words,
    is_ranking,
    kind_by_heading,
    ranks_or_scores,
)
from evenmatch.files.layouts.sheet import Context, Layout, Sheet
from evenmatch.files.layouts.submissions import told_apart
from evenmatch.files.table import BLANK, Cells, Table

_MOST_COLUMNS = 12
_GOOD_FIT = 0.75


class Roles(NamedTuple):
    owner: int
    target: int
    rank: int
    #: The target's rank of the owner.
    other_rank: int | None = None


def roles_by_headings(texts: dict[int, str]) -> Roles | None:
    """Where the headings leave no doubt, as in left, right, left_rank and right_rank."""
    numbers = [
        c for c, t in texts.items() if headings.mentions_rank(t) or headings.mentions_score(t)
    ]
    if any(headings.turn_in(texts[column]) for column in numbers):
        return None
    rest = {column: text for column, text in texts.items() if column not in numbers}
    people = [
        c for c, text in rest.items() if headings.is_person(text) or text.casefold() == "name"
    ]
    places = [
        c for c, text in rest.items() if headings.is_place(text) and not headings.turn_in(text)
    ]
    if len(people) != 1 or len(places) != 1 or people == places:
        return None
    own, other = (headings.plain(texts[column[0]]).split()[0] for column in (people, places))
    starts = {column: headings.plain(texts[column]).split()[0] for column in numbers}
    theirs = [column for column in numbers if starts[column] in (other, "right")]
    ours = [c for c in numbers if starts[c] in (own, "left")] or [
        c for c in numbers if c not in theirs
    ]
    if len(ours) == len(theirs) == 1:
        return Roles(*people, *places, *ours, *theirs)
    return Roles(*people, *places, *numbers) if len(numbers) == 1 else None


def _read(table: Table, context: Context) -> Sheet | None:
    roles = _asked(table, context) or _roles(table, context)
    if roles is None:
        return None
    table, owners = told_apart(table, table.column(roles.owner), context)
    targets = table.column(roles.target)
    sheet = _sheet(table, owners, targets, roles.rank, context.numbers, context)
    if roles.other_rank is None or context.is_right:
        return sheet
    mirror = _sheet(table, targets, owners, roles.other_rank, None, context)
    return replace(sheet, mirror=mirror, used={*sheet.used, roles.other_rank})


def _asked(table: Table, context: Context) -> Roles | None:
    names, others = (context.asked_for(table, o) for o in (context.name_column, context.columns))
    if not names or len(others) not in (2, 3) or table.words[others[1:]].any():
        return None
    return Roles(names[0], *others) if context.layout or table.words[others[0]] else None


def _roles(table: Table, context: Context) -> Roles | None:
    columns = [c for c in table.headings if table.filled[c] and not is_time_column(table, c)]
    if not 3 <= len(columns) <= _MOST_COLUMNS or context.asked_for(table, context.columns):
        return None
    if (roles := roles_by_headings(table.headings)) and 2 * table.words[roles.rank] < len(
        table.rows
    ):
        return roles._replace(owner=roles.target, target=roles.owner) if context.is_right else roles
    keys = {column: table.texts.keys[table.column(column).code] for column in columns}
    numbers = [column for column in columns if not table.words[column]]
    names = [c for c in columns if 5 * table.filled[c] >= 4 * len(table.rows)]
    names = [c for c in names if not table.mostly(c, is_email) or len(names) - len(numbers) < 3]
    # In a matrix or choice columns, some column has a different name in nearly every row.
    is_repeating = {c: 4 * table.distinct(c) <= 3 * len(table.rows) for c in names}
    has_own_names = any(
        table.distinct(c) == table.words[c] == len(table.rows) > 1 and not is_time_column(table, c)
        for c in table.columns
    )
    is_named = any(
        table.words[c] and not is_repeating[c] and headings.is_known(table.headings[c])
        for c in names
    )
    if not context.layout and (not numbers or has_own_names or is_named):
        return None
    fits = {
        Roles(owner, target, rank): _fit(table, keys[owner], keys[target], rank)
        for owner, target in permutations(names, 2)
        if is_repeating[owner] and _are_pairs(keys[owner], keys[target])
        for rank in numbers
        if rank not in (owner, target)
    }
    found = {roles: fit for roles, fit in fits.items() if fit >= _GOOD_FIT}
    if not found and context.layout:
        found = {Roles(*columns[:3]): 1}
    return _likeliest(table, found, context) if found else _with_scores(table, names, keys, numbers)


def _are_pairs(owners: Ints, targets: Ints) -> bool:
    pairs = len(np.unique(pair_keys(owners, targets)))
    return 3 * pairs > len(owners) and pairs > max(
        len(np.unique(side)) for side in (owners, targets)
    )


def _fit(table: Table, owners: Ints, targets: Ints, column: int) -> float:
    """From 0 to 1: how nearly the column ranks each owner's targets, without ties."""
    numbers = table.texts.numbers[table.column(column).code]
    rows = np.unique(pair_keys(owners, targets), return_index=True)[1]
    rows = rows[~np.isnan(numbers[rows]) & (targets[rows] != BLANK)]
    distinct, levels = np.unique(numbers[rows], return_inverse=True)
    if len(distinct) < 2:
        return 0
    fits = is_ranking(owners[rows], numbers[rows] + (distinct[0] == 0))[np.unique(owners[rows])]
    untied = len(np.unique(pair_keys(owners[rows], levels))) / len(rows)
    return float(fits.mean() * (1 + untied) / 2)


def _with_scores(
    table: Table, names: list[int], keys: dict[int, Ints], numbers: list[int]
) -> Roles | None:
    """Two columns of names that repeat, and one of numbers."""
    worded = [column for column in names if table.words[column]]
    if len(worded) == 2 and len(numbers) == 1 and _are_pairs(*(keys[c] for c in worded)):
        raise InputError(
            f"{table.source} has a row for each pair, but it is not clear whose numbers they are. "
            "Give --name-column NAME, and --columns for the place and then its number."
        )
    return None


def _likeliest(table: Table, found: dict[Roles, float], context: Context) -> Roles | None:
    def evidence(roles: Roles) -> tuple[float, ...]:
        owner, target, rank = (table.headings[column] for column in roles[:3])
        is_person = headings.is_person(owner) or headings.is_plain_name(owner)
        is_named = [table.words[c] > 0 or headings.is_known(table.headings[c]) for c in roles[:2]]
        hints = (
            is_person != context.is_right,
            headings.is_place(target),
            headings.mentions_rank(rank),
        )
        return sum(is_named), found[roles], sum(hints)

    best = max(map(evidence, found))
    if best[0] < 2 and not context.layout and len(table.columns) > 3:
        return None  # a matrix whose numbers happen to fit
    likeliest = [roles for roles in found if evidence(roles) == best]
    # If each side ranks the other, the left is the one that comes first.
    likeliest = [r for r in likeliest if r.owner < r.target or not _mirrors(r, likeliest)]
    if len(likeliest) > 1:
        shown = listing(sorted({table.headings[c] for roles in likeliest for c in roles[:3]}))
        raise InputError(
            f"{table.source} has a row for each pair, but the parts of {shown} are not clear. "
            "Give --name-column NAME, and --columns for the place and then its rank."
        )
    mirrors = _mirrors(likeliest[0], list(found))
    return likeliest[0]._replace(other_rank=mirrors[0].rank if len(mirrors) == 1 else None)


def _mirrors(roles: Roles, among: list[Roles]) -> list[Roles]:
    return [r for r in among if r[:2] == (roles.target, roles.owner) and r.rank != roles.rank]


def _sheet(
    table: Table, owners: Cells, targets: Cells, column: int, kind: str | None, context: Context
) -> Sheet:
    keys, cells = table.texts.keys[owners.code], table.column(column)
    blame_words(table, cells, context.faults)
    numbers: Floats = table.texts.numbers[cells.code]
    is_named = (keys != BLANK) | ((targets.code != BLANK) & ~np.isnan(numbers))
    firsts = np.sort(np.unique(keys[is_named], return_index=True)[1])
    firsts = np.flatnonzero(is_named)[firsts]
    index_of = np.zeros(len(table.texts), np.int64)
    index_of[keys[firsts]] = np.arange(len(firsts))
    listed = np.flatnonzero((targets.code != BLANK) & ~np.isnan(numbers))
    heading = table.headings.get(column, "")
    kind = kind or kind_by_heading(heading)
    if kind is None:
        owner_of, from_one = (
            index_of[keys[listed]],
            numbers[listed] + (numbers[listed].min(initial=1) == 0),
        )
        is_ranks = (
            is_ranking(owner_of, from_one)[np.unique(owner_of)].mean() >= _GOOD_FIT
            if len(listed)
            else True
        )
        kind = (
            "ranks"
            if is_ranks
            else ranks_or_scores(
                table.source, owner_of, numbers[listed], table.distinct(targets.column[0])
            )
        )
    listed = listed[numbers[listed] != 0] if kind == "scores" else listed
    best = "lowest is best" if kind == "ranks" else "highest is best, 0 is unacceptable"
    return Sheet(
        table,
        f"a row for each pair, with {kind} under {heading!r}; {best}",
        owners.take(firsts),
        targets.take(listed),
        owner_of=index_of[keys[listed]],
        target_of=np.arange(len(listed)),
        values=numbers[listed] * (-1 if kind == "scores" else 1),
        used={int(owners.column[0]), int(targets.column[0]), column},
        has_row_each=False,
    )


LAYOUT = Layout("long", _read)
