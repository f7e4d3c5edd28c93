"""Among columns of numbers, those that are no places: an age, a grade, a student number."""

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from evenmatch.core.arrays import Floats
from evenmatch.reading import headings
from evenmatch.reading.building.scales import number_in
from evenmatch.reading.guessing.hints import Context
from evenmatch.reading.guessing.profile import Profile
from evenmatch.reading.guessing.rankings import dense, is_rank, strict_share

_EDGE, _MOST_FOR_PAIRS, _ROWS_TO_TRY = 15, 14, 100
_FEW_LEVELS, _ENOUGH_CELLS = 12, 16
_FITS, _ODD, _ALIEN = range(3)


class Sifted(NamedTuple):
    places: list[int]
    #: Those of the places that could be something else.
    odd: list[int]


def is_numeric(profile: Profile, column: int) -> bool:
    """A blank column may be a place that nobody chose."""
    if profile.words(column) <= profile.numerals(column):
        return True
    return profile.mostly(column, _has_number if profile.numerals(column) else is_rank)


def _has_number(text: str) -> bool:
    return not np.isnan(number_in(text))


def is_known_place(profile: Profile, column: int, context: Context) -> bool:
    """Whether another file has its heading as a name. Two forms may also share a question."""
    if profile.has_heading_in(column, context.around.names_below_top):
        return True
    heading = profile.heading(column)
    is_question = headings.is_known(heading) or headings.is_attribute(heading)
    return profile.has_heading_in(column, context.around.cells) and not (
        is_question or 2 * profile.words(column) > profile.height > 2
    )


def sifted(profile: Profile, columns: list[int], names: int, context: Context) -> Sifted:
    """Ranks show which columns belong. Among scores, it goes by the heading and by the range."""
    known = {c for c in columns if is_known_place(profile, c, context)}
    if strict_share(dense(profile, columns)) < 0.9:  # among rankings, a place may be called Room
        columns = [c for c in columns if c in known or _may_be_place(profile, c, columns, names)]
    edges = [c for c in dict.fromkeys(columns[:_EDGE] + columns[-_EDGE:]) if c not in known]
    numbers = dense(profile, columns)
    if len(columns) < 3 or not edges or profile.height < 3 or strict_share(numbers.T) >= 0.9:
        return Sifted(columns, [])
    if strict_share(numbers) >= 0.6:
        return Sifted(columns, _spoilers(numbers, columns, edges))
    if ranked := _those_that_rank(numbers[:_ROWS_TO_TRY], columns, edges):
        return Sifted(ranked, [])
    verdicts = _verdicts(numbers, columns, edges)
    for column in edges:
        if headings.is_capacity(profile.heading(column)):  # how many each person takes
            verdicts[column] = max(verdicts.get(column, _FITS), _ODD)
    places = [column for column in columns if verdicts.get(column) != _ALIEN]
    if places != columns and len(places) > 2:
        edges = [column for column in edges if column in places]
        if ranked := _those_that_rank(dense(profile, places)[:_ROWS_TO_TRY], places, edges):
            return Sifted(ranked, [])
    return Sifted(places, [column for column in places if verdicts.get(column) == _ODD])


def _may_be_place(profile: Profile, column: int, columns: list[int], names: int) -> bool:
    if _numbers_the_rows(profile, column, columns):
        return False
    return not _is_headed_otherwise(profile, column, names) or profile.is_asked_of_each(column)


def _spoilers(numbers: Floats, columns: list[int], edges: list[int]) -> list[int]:
    """Among rankings, the columns that few have answered, none of whom then has a ranking."""
    is_given = ~np.isnan(numbers)
    rare = [
        index
        for index, times in enumerate(is_given.sum(axis=0).tolist())
        if columns[index] in edges and 3 <= times <= 0.4 * len(numbers)
        if strict_share(numbers[is_given[:, index]]) == 0
    ]
    rest = np.delete(numbers[is_given[:, rare].any(axis=1)], rare, axis=1)
    return [columns[index] for index in rare] if strict_share(rest) >= 0.8 else []


def _is_headed_otherwise(profile: Profile, column: int, names: int) -> bool:
    text = profile.heading(column)
    is_label = headings.is_id(text) and (column < names or headings.is_known(text))
    tests = headings.is_personal_id, headings.is_time, headings.is_attribute, headings.asks_load
    return is_label or text.endswith("?") or any(test(text) for test in tests)


def _numbers_the_rows(profile: Profile, column: int, columns: list[int]) -> bool:
    """Whether it has a different whole number in each row, far beyond the other columns'."""
    if column not in columns[:2] + columns[-1:] or profile.filled(column) < max(profile.height, 3):
        return False
    ours = profile.numbers(column)
    theirs = np.concatenate([ours[:0], *(profile.numbers(c) for c in columns[:50] if c != column)])
    is_beyond = len(theirs) > 0 and len(ours) > 0 and ours.max() > 10 * theirs.max() > 0
    return bool(is_beyond and not (ours % 1).any() and len(np.unique(ours)) == len(ours))


def _those_that_rank(numbers: Floats, columns: list[int], edges: list[int]) -> list[int]:
    """All but the fewest without which nearly every row counts 1, 2, 3."""
    share = strict_share(numbers)
    if share >= 0.6:
        return columns
    position = {column: index for index, column in enumerate(columns)}
    for size in (1, 2, 3) if len(columns) <= _MOST_FOR_PAIRS else (1,):
        # The longer the lists, the more people slip, and the less can chance explain.
        needed = 0.8 if len(columns) - size < 6 else max(share + 0.4, 0.6)
        for left_out in combinations(edges, size):
            rest = np.delete(numbers, [position[column] for column in left_out], axis=1)
            cells = np.count_nonzero(~np.isnan(rest))
            if cells - len(rest) >= 8 and strict_share(rest) >= min(needed, 0.8):
                return [column for column in columns if column not in left_out]
    return []


def _verdicts(numbers: Floats, columns: Sequence[int], edges: list[int]) -> dict[int, int]:
    """Starts from the most typical columns, and takes in the others from the nearest."""
    given = {c: own[~np.isnan(own)] for c, own in zip(columns, numbers.T, strict=True)}
    given = {column: own for column, own in given.items() if len(own)}
    if len(given) < 3:
        return {}
    traits = np.array(
        [[own.min(), np.median(own), own.max(), (own % 1 != 0).mean()] for own in given.values()]
    )
    distance = np.abs(traits - np.median(traits, axis=0))
    distance = (distance / (distance.max(axis=0) + 1e-9)).sum(axis=1)
    order = sorted(given, key=dict(zip(given, distance.tolist(), strict=True)).__getitem__)
    typical = max(len(order) // 2, 2)
    pool = [given[c] for index, c in enumerate(order) if index < typical or c not in edges]
    verdicts = {}
    for column in (c for c in order[typical:] if c in edges):
        verdicts[column] = _verdict(given[column], pool)
        pool += [given[column]] * (verdicts[column] == _FITS)
    return verdicts


def _verdict(own: Floats, columns: list[Floats]) -> int:
    pool = np.concatenate(columns)
    levels, low, high = np.unique(pool), pool.min(), pool.max()
    is_constant = own.min() == own.max()
    if len(own) < 3 or (is_constant and own[0] <= high + (high - low)):
        return _FITS
    is_finer = not (levels * 2 % 1).any() and (own * 2 % 1 != 0).mean() > 0.5
    if is_finer and len(pool) >= 6 and own.max() > 1:
        return _ALIEN
    if len(pool) < _ENOUGH_CELLS:
        return _ALIEN if own.min() > high + 2 * (high - low) > high else _FITS
    if np.median(own) > 2 * high - low > high and own.min() > high:
        return _ALIEN
    is_scale = len(levels) <= _FEW_LEVELS and len(pool) >= 2 * len(levels)
    is_new = ~np.isin(own, levels) if is_scale else (own > high * 1.2) & (own > 1) & (high <= 1)
    if is_new.sum() >= max((0.1 if len(pool) >= 20 * len(levels) else 0.3) * len(own), 3):
        return _ALIEN if is_new.all() and own.min() > high + 1 else _ODD
    spread = np.median([other.max() - other.min() for other in columns])
    is_narrow = len(own) >= 8 and not is_scale and 6 * (own.max() - own.min()) < spread
    return _ODD if is_narrow else _FITS
