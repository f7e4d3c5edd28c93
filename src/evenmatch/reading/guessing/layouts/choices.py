"""A header, and a column for each choice."""

from collections.abc import Iterator, Sequence
from itertools import pairwise, permutations, takewhile, zip_longest

import numpy as np

from evenmatch.core.words import listing
from evenmatch.reading import headings
from evenmatch.reading.building.framing import keys_of
from evenmatch.reading.building.shapes.grid import QUESTION_AND_OPTION
from evenmatch.reading.guessing.hints import Context
from evenmatch.reading.guessing.layouts.cell import holds_lists
from evenmatch.reading.guessing.layouts.labels import evidence_of_labels
from evenmatch.reading.guessing.layouts.series import (
    ENOUGH_CELLS,
    Series,
    common_start,
    extends,
    is_shared,
    numbered_series,
)
from evenmatch.reading.guessing.names import (
    asked_names,
    bare_pair,
    is_headed_as_names,
    name_candidates,
)
from evenmatch.reading.guessing.profile import SHARING, Profile
from evenmatch.reading.guessing.rankings import are_ordinals
from evenmatch.reading.guessing.readings import Evidence, Layout, Reading, flag_values
from evenmatch.reading.guessing.words import are_ratings, is_scattered
from evenmatch.reading.scheme.keys import ANY

_MOST_TO_LIST, _LONG_HEADING = 40, 120


def _offer(profile: Profile, context: Context) -> Iterator[Reading]:
    free, asked = (
        _free_columns(profile, context),
        context.asked_for(profile.table, context.hints.columns),
    )
    if asked and len(asked) <= len(context.hints.columns):
        is_lone_list = len(asked) == 1 and holds_lists(profile, asked[0], context)
        if context.hints.layout or (profile.are_words(asked) and not is_lone_list):
            yield _reading(
                profile, asked, {"--columns names them": 8 - 4 * are_ratings(profile, asked)}
            )
            return
    series = [
        s for s in numbered_series(profile, asked or free) if any(map(profile.filled, s.columns))
    ]
    readings = [
        r
        for each in series
        for r in _from_series(profile, context, each, series, free * (not asked))
    ]
    numbered = {column for reading in readings for column in reading.columns}
    rest = [column for column in asked or free if column not in numbered]
    readings += _by_vocabulary(profile, context, rest, numbered)
    if not readings and context.hints.layout:
        names = name_candidates(profile, context)
        columns = [c for c in asked or free if c not in names[:1] and not profile.is_prose(c)]
        readings += [_reading(profile, columns, {})] * bool(columns)
    yield from readings or _headed_alike(profile, rest)
    yield from _branches(profile, readings)


def _free_columns(profile: Profile, context: Context) -> list[int]:
    names = (*(asked_names(profile, context) or ()), *bare_pair(profile))

    def is_identity(column: int) -> bool:
        heading = profile.heading(column)
        is_part = headings.is_given_name(heading) or headings.is_family_name(heading)
        is_numbered = any(map(str.isdigit, heading))
        return is_part or (is_headed_as_names(profile, column) and not is_numbered)

    return [
        c for c in profile.columns if c not in names and not (profile.is_time(c) or is_identity(c))
    ]


def _reading(
    profile: Profile, tiers: Sequence[int | tuple[int, ...]], evidence: Evidence
) -> Reading:
    frame = profile.frame
    columns = [c for tier in tiers for c in (tier if isinstance(tier, tuple) else [tier])]
    named = [frame.names_of(t) if isinstance(t, tuple) else frame.name_of(t) for t in tiers]
    start = _own_start(profile, columns) if columns == list(tiers) else ""
    if start and len(columns) > _MOST_TO_LIST and ANY not in start:
        named = [start + ANY]
    is_short = columns[1:] and 0 < len(start) < 60 and start not in profile.headings.values()
    return Reading(
        "choices",
        profile,
        columns,
        {"choices": tuple(named)},
        f"The choices are under {listing(columns, 4, frame.shown)}",
        evidence,
        {"columns": (start,) if is_short else flag_values(profile, columns)},
        is_flat=len(columns) == 1,
    )


def _own_start(profile: Profile, columns: list[int]) -> str:
    """How their headings begin, if that gives just these columns in this order."""
    start = common_start(map(profile.heading, columns)).rstrip("0123456789").rstrip(" [(_-:")
    alike = [c for c, t in profile.headings.items() if t.casefold().startswith(start.casefold())]
    return start if len(start) > 1 and alike == columns else ""


def _from_series(
    profile: Profile, context: Context, series: Series, every: list[Series], free: list[int]
) -> Iterator[Reading]:
    columns = series.columns if series.is_plain else _without_other_answers(profile, series.columns)
    if len(columns) == 1 and holds_lists(profile, columns[0], context) and not context.hints.layout:
        return
    if not series.is_plain and min(series.found) > 2:  # hours, rooms or years
        return
    if series.is_plain:
        evidence: Evidence = {"the headings number the choices": 11 if columns[1:] else 6}
        evidence["there is no first choice"] = -3 * (min(series.found) > 1)
    elif profile.are_words(columns):
        evidence = {"the headings count": 7}
    else:
        evidence = evidence_of_labels(profile, columns, context)
    evidence |= _of_values(profile, context, columns, series.is_plain)
    yield _reading(profile, _with_unheaded(profile, context, columns), evidence)
    numbered = {c for other in every if other.is_plain or other.columns[1:] for c in other.columns}
    for column in free:
        if column not in numbered and _may_come_next(profile, columns, column):
            yield from _with_one_more(profile, columns, column, evidence)


def _with_one_more(
    profile: Profile, columns: list[int], column: int, evidence: Evidence
) -> Iterator[Reading]:
    is_refusal, in_order = _asks_for_refusals(profile.heading(column)), sorted([*columns, column])
    doubt = {"it may be no choice": -5 if is_refusal else -1}
    yield _reading(profile, [*columns, column], evidence | doubt)
    if columns == sorted(columns) and columns[0] < column < columns[-1]:
        is_run = in_order[-1] - in_order[0] == len(columns) and not is_refusal
        yield _reading(
            profile, in_order, evidence | ({"it is among the choices": 3} if is_run else doubt)
        )


def _without_other_answers(profile: Profile, columns: list[int]) -> list[int]:
    """A quiz numbers all of its answers alike, though only the first few are choices."""
    shares = profile.shared(columns)
    kept = [*takewhile(lambda column: shares[column] >= 2 * SHARING, columns)]
    rest = columns[len(kept) :]
    is_apart = len(kept) > 1 and sum(map(profile.filled, rest)) >= 2 * ENOUGH_CELLS
    return kept if is_apart and profile.share_in(rest, kept) < 0.05 else columns


def _may_come_next(profile: Profile, columns: list[int], column: int) -> bool:
    """As "Backup" may, after two numbered choices."""
    heading, stride = profile.heading(column), abs(columns[1] - columns[0]) if columns[1:] else 1
    is_beside = abs(column - columns[-1]) <= stride or abs(column - columns[0]) == 1
    is_suspect = (is_beside and profile.words(column)) or headings.mentions_choice(heading)
    if not (heading and is_suspect) or headings.is_merit(heading):
        return False
    return profile.share_in([column], columns) > 2 * SHARING and extends(profile, columns, column)


def _with_unheaded(
    profile: Profile, context: Context, columns: list[int]
) -> list[int | tuple[int, ...]]:
    """Each heading may span two columns, as a merged cell does."""
    beside = [column + 1 for column in columns]
    if len(columns) > 1 and all(c not in profile.headings and profile.filled(c) for c in beside):
        names = profile.vocabulary([*columns, *beside])
        if is_shared(profile, beside) or context.around.lists_once(names):
            return [*zip(columns, beside, strict=True)]
    return [*columns]


def _of_values(profile: Profile, context: Context, columns: list[int], is_plain: bool) -> Evidence:
    """What the cells say, whatever the headings."""
    texts = [profile.heading(column) for column in columns]
    is_common, are_words = is_shared(profile, columns), profile.are_words(columns)
    cells = sum(map(profile.filled, columns))
    names = [c for c in name_candidates(profile, context, columns)[:1] if profile.words(c)]
    is_own_side = not (context.around.is_pool or context.around.other_side) and (
        profile.share_in(columns, names) > 2 * SHARING
    )
    are_ranks = not is_plain and are_ordinals(profile.table, profile.table.within(columns))
    others = keys_of(text for column, text in profile.headings.items() if column not in columns)
    are_headings = are_words and profile.share_known(columns, others) > 0.8
    are_rated = are_words and are_ratings(profile, columns)
    may_be_slips = is_plain and profile.repeats(columns).share < 0.4
    is_varied = 5 * len(profile.vocabulary(columns)) > 4 * cells and cells >= 2 * ENOUGH_CELLS
    return {
        "the columns share their names": 2 * (is_common and (are_words or is_plain)),
        "they hold remarks": -8 * (all(map(profile.is_prose, columns)) and not is_common),
        "hardly a name comes twice": -3 * is_varied,
        "they hold ratings": -(4 if may_be_slips else 9 if is_plain else 7) * are_rated,
        "the headings ask what is not wanted": -6 * all(map(_asks_for_refusals, texts)),
        "they hold ranks": -9 * are_ranks,
        # An organiser's own results often stand beside a grid.
        "their names head other columns": -4 * (are_headings and not is_plain),
        "they name others in this table": -3 * is_own_side,
    }


def _asks_for_refusals(heading: str) -> bool:
    """Long instructions have a "not" or a "least" in them, whatever they ask."""
    return len(heading) < _LONG_HEADING and headings.mentions_refusal(heading)


def _by_vocabulary(
    profile: Profile, context: Context, free: list[int], numbered: set[int]
) -> Iterator[Reading]:
    """Columns that share their names, but not within a row, are choices from left to right."""
    free = [
        column
        for column in free
        if profile.filled(column)
        and not headings.is_comment(heading := profile.heading(column))
        and (headings.is_place(heading) or not headings.is_known(heading))
    ]
    worded = [c for c in free if headings.mentions_choice(profile.heading(c))]
    groups = profile.groups([c for c in free if profile.filled(c) > profile.numerals(c)])
    groups = [_without_names(profile, context, group) for group in groups]
    groups = [group for group in groups if group[1:] and profile.repeats(group).share <= 0.2]
    if not numbered and (not groups or any({*group} < {*worded} for group in groups)):
        together = [c for c in worded if profile.words(c) or context.hints.layout or not worded[1:]]
        groups = [together] if together else groups
    if not groups and not numbered:
        names = name_candidates(profile, context)[:1]
        others = [c for c in free if c not in names and not profile.is_email(c)]
        placed = [c for c in others if headings.is_place(profile.heading(c))]
        known = [
            c
            for c in others
            if profile.words(c) and profile.share_known([c], context.around.cells) > 0.8
        ]
        groups = [[column] for column in known or placed * (len(others) == 1)]
    for group in groups:
        columns = _with_those_between(profile, group, free)
        if len(columns) == 1 and holds_lists(profile, columns[0], context):
            continue
        yield from _in_each_order(profile, context, columns)


def _headed_alike(profile: Profile, free: list[int]) -> Iterator[Reading]:
    """Too few answers may share no name. That is worth a question, and no more."""
    words = {column: {*headings.plain(profile.heading(column)).split()} for column in free}
    starts = (
        k for k, (a, b) in enumerate(pairwise(free)) if words[a] & words[b] and profile.words(a)
    )
    if run := free[next(starts, len(free)) :]:
        common = words[run[0]] & words[run[1]]
        columns = [*takewhile(lambda column: common <= words[column], run)]
        if profile.is_packed(columns):
            yield _reading(profile, columns, {"their headings are alike": 1})


def _without_names(profile: Profile, context: Context, group: list[int]) -> list[int]:
    """Where people choose each other, their names share the vocabulary too."""
    first = group[0]
    is_names = profile.distinct(first) == profile.height and not name_candidates(
        profile, context, group
    )
    return group[is_names:]


def _with_those_between(profile: Profile, columns: list[int], free: list[int]) -> list[int]:
    """A choice may happen to share no name, but it stands among the others or is headed alike."""
    words = {c: set(headings.plain(profile.heading(c)).split()) for c in (*free, *columns)}
    common = set.intersection(*(words[column] for column in columns)) if columns[1:] else set()

    def fits(column: int) -> bool:
        is_between = columns[0] < column < columns[-1] and not profile.numerals(column)
        is_few = profile.filled(column) < ENOUGH_CELLS or not is_shared(profile, columns)
        is_alike = common & words[column] and not profile.is_prose(column)
        return bool(
            is_alike or (is_between and is_few and profile.distinct(column) < profile.height)
        )

    return sorted({*columns, *filter(fits, free)})


def _in_each_order(profile: Profile, context: Context, columns: list[int]) -> Iterator[Reading]:
    texts = [profile.heading(column) for column in columns]
    is_grid = len(columns) > 1 and all(map(QUESTION_AND_OPTION.fullmatch, texts))
    is_grid = is_grid or (len(columns) > 3 and is_scattered(profile, columns))
    evidence: Evidence = {
        "a column of names": 4,
        "no row repeats a name": 2 * (profile.repeats(columns).surprise > 2),
        "the headings speak of choices": (1 if columns[1:] else 3)
        * any(map(headings.mentions_choice, texts)),
        "the headings are a grid's": -3 * is_grid,
    } | _of_values(profile, context, columns, is_plain=False)
    yield _reading(profile, columns, evidence)
    less = {"not as they stand": -1.0}
    wanted = [c for c in columns if not headings.mentions_refusal(profile.heading(c))]
    if wanted and wanted != columns:
        yield _reading(profile, wanted, evidence | {"one column is for refusals": 1})
    if any(profile.filled(b) > profile.filled(a) for a, b in pairwise(columns)):
        by_fill = sorted(columns, key=profile.filled, reverse=True)
        for order in permutations(columns) if len(columns) <= 3 else [tuple(by_fill)]:
            if list(order) != columns:
                yield _reading(profile, order, evidence | ({} if list(order) == by_fill else less))


def _branches(profile: Profile, readings: list[Reading]) -> Iterator[Reading]:
    """A form may send each person to one of several questions, as by their year."""
    best = max((reading.points for reading in readings), default=0)
    rivals = [r for r in readings if r.points > max(best - 3, 5) and r.columns[1:]]
    if len(rivals) < 2 or len({c for r in rivals for c in r.columns}) < sum(
        len(r.columns) for r in rivals
    ):
        return
    rows = np.concatenate([np.unique(profile.table.within(r.columns).row) for r in rivals])
    if len(rows) <= 1.02 * len(np.unique(rows)):
        tiers = zip_longest(*(reading.columns for reading in rivals))
        nested = [tuple(c for c in tier if c is not None) for tier in tiers]
        yield _reading(profile, nested, {"each row answers one of these questions": best + 4})


LAYOUT = Layout("choices", _offer)
