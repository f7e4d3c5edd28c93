"""A row for each pair."""

from collections.abc import Iterator
from itertools import permutations

import numpy as np

from evenmatch.core.arrays import Ints, pair_keys, run_starts
from evenmatch.reading import headings
from evenmatch.reading.guessing.hints import Context
from evenmatch.reading.guessing.layouts.pair_roles import MOST_COLUMNS, Roles, plain_roles
from evenmatch.reading.guessing.names import asked_names
from evenmatch.reading.guessing.profile import Profile
from evenmatch.reading.guessing.rankings import is_ranking
from evenmatch.reading.guessing.readings import Evidence, Layout, Reading, flag_values
from evenmatch.reading.guessing.words import is_understood
from evenmatch.reading.scheme.values import Pairs
from evenmatch.reading.tables.table import BLANK, Table
from evenmatch.runtime.lazy import on_first_call

with on_first_call():
    from evenmatch.reading.guessing.numbers import kind_by_heading

GOOD_FIT = 0.75
#: Plain headings settle it, whatever the size of the table and however much of it was read.
DECISIVE = 30


def _offer(profile: Profile, context: Context) -> Iterator[Reading]:
    table, hints = profile.frame.table, context.hints
    names, asked = asked_names(profile, context), context.asked_for(table, hints.columns)
    if profile.source.name_from in ("file", "sheet"):
        yield from _of_one_owner(profile, context, asked)
        return
    if asked:
        are_values = not any(map(profile.words, asked[1:]))
        is_evident = are_values and len(asked) > 1 and profile.words(asked[0])
        if names and len(asked) <= 3 and (hints.layout or is_evident):
            yield _reading(profile, Roles(names[0], *asked), {"the flags name them": 15})
        return
    if len(profile.columns) > MOST_COLUMNS:
        return
    columns = [c for c in profile.columns if profile.filled(c) and not profile.is_time(c)]
    roles = plain_roles(table.headings)
    if roles and hints.is_right:  # the lists are then the places'
        roles = roles._replace(owner=roles.target, target=roles.owner)
    if (
        roles
        and names in (None, (roles.owner,))
        and _fits_headings(profile, roles, columns, context)
    ):
        yield _reading(profile, roles, {"the headings name a pair and its rank": DECISIVE})
    elif hints.layout or not _has_own_names(profile, columns):
        yield from _by_structure(profile, context, columns, names)


def _reading(profile: Profile, roles: Roles, evidence: Evidence) -> Reading:
    frame, columns = profile.frame, [column for column in roles[1:3] if column is not None]
    keys = {"name": frame.names_of(roles[:1]), "pairs": Pairs(*frame.names_of(columns))}
    if _continues_down(frame.table, roles):
        keys["fill_down"] = keys["name"]
    owner, target = map(frame.shown, roles[:2])
    how = "in the rows' order" if roles.value is None else f"by {frame.shown(roles.value)}"
    return Reading(
        "long",
        profile,
        columns,
        keys,
        f"A row for each pair, in which {owner} ranks {target} {how}",
        evidence,
        {"name_column": flag_values(profile, roles[:1]), "columns": flag_values(profile, columns)},
        "" if roles.value is None else profile.heading(roles.value),
        mirror=roles.other_value,
    )


def _of_one_owner(profile: Profile, context: Context, asked: list[int]) -> Iterator[Reading]:
    """In a file for each place, a row for each person that it ranks."""
    frame, filled = profile.frame, [c for c in profile.columns if profile.filled(c)]
    target = max(filled, key=lambda c: profile.share_known([c], context.around.people), default=0)
    if not asked and (
        profile.height < 2 or profile.share_known([target], context.around.people) < 0.5
    ):
        return
    numeric = [c for c in filled if c != target and profile.numerals(c) > profile.words(c)]
    values = [c for c in numeric if not headings.is_id(profile.heading(c))]
    for columns in [asked[:2]] if asked else [[target, c] for c in values] or [[target]]:
        heading = profile.heading(columns[-1]) if columns[1:] else ""
        how = f"by {frame.shown(columns[1])}" if columns[1:] else "in the rows' order"
        yield Reading(
            "long",
            profile,
            columns,
            {"pairs": Pairs(*frame.names_of(columns))},
            f"Each file ranks the names under {frame.shown(columns[0])} {how}",
            {
                "a row for each of the people": 15,
                "the heading names a rank": 3 * bool(kind_by_heading(heading)),
            },
            {"columns": flag_values(profile, columns)},
            heading,
        )


def _continues_down(table: Table, roles: Roles) -> bool:
    """Whether each name is written once, at the top of its rows."""
    if table.whole or 3 * table.filled[roles.owner] > 2 * table.filled[roles.target]:
        return False
    return table.distinct(roles.owner) == table.filled[roles.owner] and bool(
        table.column(roles.owner).code[0]
    )


def _fits_headings(profile: Profile, roles: Roles, columns: list[int], context: Context) -> bool:
    """With one row each, further columns are more likely the choices than remarks."""
    table = profile.frame.table
    if table.whole:
        return True
    if {*roles} & profile.taken:
        return False
    assert roles.value is not None
    has_repeats = table.distinct(roles.owner) < len(table.rows)
    if 2 * table.words[roles.value] < len(table.rows):
        return bool(has_repeats or context.hints.layout or {*columns} <= {*roles})
    return has_repeats and is_understood(profile.vocabulary([roles.value]))


def _has_own_names(profile: Profile, columns: list[int]) -> bool:
    """In a grid or under choices, some column has a different name in nearly every row."""
    table = profile.frame.table
    for column in (c for c in columns if profile.words(c) and profile.is_distinct(c)):
        distinct, is_full = table.distinct(column), profile.is_full(column)
        if distinct == len(table.rows) > 1:
            return True
        if (
            is_full
            and 4 * distinct > 3 * len(table.rows)
            and headings.is_known(profile.heading(column))
        ):
            return not headings.is_place(profile.heading(column))
    return False


def _by_structure(
    profile: Profile, context: Context, columns: list[int], names: tuple[int, ...] | None
) -> Iterator[Reading]:
    table = profile.frame.table
    numbers = [column for column in columns if not profile.words(column)]
    rated = [
        c for c in columns if profile.distinct(c) > 1 and is_understood(profile.vocabulary([c]))
    ]
    if not (numbers or rated or len(columns) == 2 or context.hints.layout):
        return
    keys = {column: table.texts.keys[table.column(column).code] for column in columns}
    sides = [column for column in columns if profile.is_full(column) and column not in rated]
    sides = [c for c in sides if not profile.is_email(c) or len(sides) - len(numbers) < 3]
    pairs = {
        (owner, target): share
        for owner, target in permutations(_without_twins(profile, sides, keys, names), 2)
        if 4 * table.distinct(owner) <= 3 * len(table.rows) and names in (None, (owner,))
        if (share := _share_of_pairs(keys[owner], keys[target])) > 1 / 3
    }
    alike = _on_one_scale(profile, numbers) if pairs else {}
    fits = {
        Roles(*pair, value): _fit(table, keys[pair[0]], keys[pair[1]], value)
        for pair in pairs
        for value in numbers
        if value not in pair
        and 2 * profile.filled(value) > profile.height
        and not _is_in_grid(profile, value, alike[value] - {*pair})
    }
    ranked = {roles: fit for roles, fit in fits.items() if fit >= GOOD_FIT}
    found = list(_likeliest(profile, context, ranked)) if ranked else []
    for pair in () if found else pairs:
        if pairs[pair] > 0.9 and all(_is_named(profile, column) for column in pair):
            found += _unranked(profile, context, Roles(*pair), [*numbers, *rated], keys)
    if not found and context.hints.layout and names in (None, tuple(columns[:1])) and columns[1:]:
        found = [_reading(profile, Roles(*columns[:3]), {})]
    yield from found


def _on_one_scale(profile: Profile, numbers: list[int]) -> dict[int, set[int]]:
    """For each column, those that hold much the same numbers."""
    pairs = {
        pair for pair in permutations(numbers, 2) if profile.share_in(pair[:1], pair[1:]) > 0.6
    }
    return {a: {a, *(b for b in numbers if pairs & {(a, b), (b, a)})} for a in numbers}


def _is_in_grid(profile: Profile, column: int, alike: set[int]) -> bool:
    """Whether it is one of several columns on one scale, and not the one headed as a rank."""
    ranks = [other for other in alike if headings.mentions_rank(profile.heading(other))]
    return len(alike) > 2 and (column not in ranks or len(ranks) > 2)


def _follows_from(keys: Ints, other: Ints) -> bool:
    """Whether each of the other's values goes with only one of its own."""
    return len(np.unique(pair_keys(other, keys))) == len(np.unique(other))


def _without_twins(
    profile: Profile, sides: list[int], keys: dict[int, Ints], names: tuple[int, ...] | None
) -> list[int]:
    """A number beside each name stands for the same person, so only the name is tried."""
    table = profile.frame.table

    def is_twin(column: int) -> bool:
        return any(
            profile.words(other) and 4 * table.distinct(other) >= 3 * table.distinct(column)
            for other in sides
            if other != column and _follows_from(keys[other], keys[column])
        )

    doubles = [c for c in sides if headings.is_id(profile.heading(c)) and not profile.words(c)]
    return [c for c in sides if c in (names or ()) or c not in doubles or not is_twin(c)]


def _share_of_pairs(owners: Ints, targets: Ints) -> float:
    """The share of the rows that are a new pair; 0, if one column only renames the other."""
    pairs = len(np.unique(pair_keys(owners, targets)))
    is_more = pairs > max(len(np.unique(side)) for side in (owners, targets))
    return is_more * pairs / len(owners)


def _fit(table: Table, owners: Ints, targets: Ints, column: int) -> float:
    """From 0 to 1: how nearly the column ranks each owner's targets, without ties."""
    numbers = table.texts.numbers[table.column(column).code]
    rows = np.unique(pair_keys(owners, targets), return_index=True)[1]
    rows = rows[~np.isnan(numbers[rows]) & (targets[rows] != BLANK)]
    distinct, levels = np.unique(numbers[rows], return_inverse=True)
    if len(distinct) < 2:
        return 0
    fits = is_ranking(owners[rows], numbers[rows] + (distinct[0] == 0))
    untied = len(np.unique(pair_keys(owners[rows], levels))) / len(rows)
    return float(fits.mean() * (1 + untied) / 2)


def _is_named(profile: Profile, column: int) -> bool:
    heading = profile.heading(column)
    is_bare = not profile.headings and not (profile.numbers(column) % 1).any() and column < 2
    return profile.words(column) > 0 or headings.is_known(heading) or is_bare


def _hints(profile: Profile, context: Context, roles: Roles) -> int:
    owner, target = map(profile.heading, roles[:2])
    is_person, is_chosen = (
        headings.is_person(t) or headings.is_plain_name(t) for t in (owner, target)
    )
    is_right = context.hints.is_right
    return (is_chosen if is_right else is_person) + headings.is_place(owner if is_right else target)


def _likeliest(profile: Profile, context: Context, fits: dict[Roles, float]) -> Iterator[Reading]:
    def merit(roles: Roles) -> tuple[float, ...]:
        is_rank = headings.mentions_rank(profile.heading(roles.value or 0))
        named = sum(_is_named(profile, column) for column in roles[:2])
        return named, fits[roles], _hints(profile, context, roles) + is_rank

    def mirrors(roles: Roles, among: list[Roles]) -> list[Roles]:
        return [r for r in among if r[:2] == (roles.target, roles.owner) and r.value != roles.value]

    best = max(map(merit, fits))
    if best[0] < 2 and not context.hints.layout and len(profile.columns) > 3:
        return  # a grid whose numbers happen to fit
    likeliest = [roles for roles in fits if merit(roles) == best]
    # If each side ranks the other, the left is the one that comes first.
    for roles in (r for r in likeliest if r.owner < r.target or not mirrors(r, likeliest)):
        others = mirrors(roles, list(fits))
        roles = roles._replace(other_value=others[0].value if len(others) == 1 else None)
        yield _reading(profile, roles, {"a column ranks each name's rows": 14})


def _unranked(
    profile: Profile, context: Context, pair: Roles, values: list[int], keys: dict[int, Ints]
) -> Iterator[Reading]:
    """With scores, words or nothing, only the headings and the rows' order show who chooses."""
    sides = keys[pair.owner], keys[pair.target]
    varying = [
        column
        for column in keys
        if column not in pair and not profile.is_prose(column)
        if not any(_follows_from(keys[column], side) for side in sides)
    ]
    texts = [profile.heading(column) for column in pair[:2]]
    is_part = any(map(headings.is_family_name, texts)) or headings.is_given_name(texts[0])
    is_part &= any(map(headings.is_family_name, profile.headings.values()))
    if len(varying) > 2 or {*varying} - {*values} or is_part:
        return  # the two are only parts of a name, or choices
    if not varying and (len(keys) > 2 or any(map(profile.is_time, profile.columns))):
        return
    is_grouped = run_starts(sides[0]).sum() == profile.frame.table.distinct(pair.owner)
    is_more = 2 * profile.distinct(pair.owner) >= 3 * profile.distinct(pair.target)
    is_sparse = profile.is_distinct(pair.target)
    if not varying:
        yield _reading(profile, pair, {"each row is a different pair": 2 + 5 * int(is_grouped)})
    for value in varying:
        heading = profile.heading(value)
        is_score = headings.mentions_score(heading) or headings.mentions_liking(heading)
        is_personal = headings.is_attribute(heading) or headings.is_id(heading)
        evidence: Evidence = {
            "each row is a different pair": 9 - 3 * (len(varying) - 1),
            "the headings say who chooses": 3 * min(_hints(profile, context, pair), 1),
            "hardly a place comes twice": -5 * (is_sparse and not _hints(profile, context, pair)),
            "each name's rows are together": int(is_grouped),
            "there are more people than places": 2 * (is_more and not context.hints.is_right),
            "the heading names a score": 3 * is_score,
            "it is a fact about the person": -7 * (is_personal and not is_score),
        }
        yield _reading(profile, pair._replace(value=value), evidence)


LAYOUT = Layout("long", _offer, headed=(True, False))
