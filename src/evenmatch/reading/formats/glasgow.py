"""The Glasgow text format: counts, a line for each resident, and a line for each hospital.

Couples come in two ways. After the counts of single residents, couples and hospitals, a couple
has one line, below the single residents. After the nine lines of McBride's generator, each partner
has a line, above them.
"""

import re
from itertools import groupby
from pathlib import Path
from typing import Any

from evenmatch.core.errors import InputError

_COUNTS = re.compile(
    r"\s*(\d{1,9})\s*[\r\n]\s*(\d{1,9})\s*[\r\n]\s*(\d{1,9})[ \t]*[\r\n]"
    r"|\s*(\d{1,9})[ \t]+(\d{1,9})[ \t]*[\r\n]",
    re.ASCII,
)
_GENERATED = re.compile(
    r"\s*(\d{1,9})\s+(\d{1,9})\s+(\d{1,9})\s+(?:\d+\s+){3}(?i:true|false)"
    r"(?:\s+[\d.]+){2}[ \t]*[\r\n]",
    re.ASCII,
)
_OTHER_MARKS = re.compile(r"[^\s\d():]", re.ASCII)
#: Between a couple's two hospitals.
_JOINS = re.compile(r"(?<=\d)[,|](?=\d)", re.ASCII)
_Lines = list[tuple[int, str]]
_TIER = re.compile(r"\(([^()]*)\)|(\d+)")


def is_glasgow(text: str) -> bool:
    if generated := _GENERATED.match(text):
        return not _OTHER_MARKS.search(text, generated.end())
    if not (counts := _COUNTS.match(text)):
        return False
    if not _OTHER_MARKS.search(text):
        # Two numbers may also be a list with one choice, on the first line of bare lists.
        return not counts[4] or int(counts[4]) + int(counts[5]) == len(_lines(text, counts))
    # So may three, in a table whose cells have commas between them.
    rows = [line.split() for _, line in _lines(text, counts)]
    is_joined = bool(counts[1]) and sum(map(int, counts.groups()[:3])) == len(rows)
    has_ids = not any(_JOINS.search(row[0]) for row in rows)
    return is_joined and has_ids and not _OTHER_MARKS.search(_JOINS.sub(" ", text))


def market(path: Path, text: str) -> dict[str, Any]:
    """The arguments of `from_dicts`."""
    if generated := _GENERATED.match(text):
        return _generated(path, _lines(text, generated), *map(int, generated.groups()))
    counts = _COUNTS.match(text)
    assert counts is not None
    lines = _lines(_JOINS.sub(" ", text), counts)
    *before, n_right = (int(count) for count in counts.groups() if count)
    _check_length(path, lines, n_left := sum(before), n_right, len(before) == 2 and all(before))
    right = _lists(path, lines[n_left:])
    if len(before) == 2 and before[1] and (before[0] or _names_others(lines[:n_left], right)):
        couples = _couples(path, lines[before[0] : n_left])
        return _with_capacities(path, _lists(path, lines[: before[0]]), right, couples=couples)
    left = _lists(path, lines[:n_left])
    if _has_capacities(left, right):
        return _with_capacities(path, left, right)
    return {"left": left, "right": right}


def _lines(text: str, counts: re.Match[str]) -> _Lines:
    first = len(text[: counts.end()].splitlines()) + 1
    numbered = enumerate(text[counts.end() :].splitlines(), first)
    return [(number, line) for number, line in numbered if line.strip()]


def _check_length(
    path: Path, lines: _Lines, n_left: int, n_right: int, has_couples: bool = False
) -> None:
    if n_left + n_right != len(lines):
        raise InputError(
            f"{path} says that it has {n_left:,} residents {'or couples ' * has_couples}and "
            f"{n_right:,} hospitals, but has {len(lines):,} lines for them. It may have been cut "
            "short: restore it."
        )


def _names_others(left: _Lines, right: dict[str, list[Any]]) -> bool:
    """After a count of 0 come the single residents, unless the hospitals rank second partners."""
    ids = [re.findall(r"\d+", line)[:2] for _, line in left]
    ranked = set(re.findall(r"\d+", str([row[1:] for row in right.values()])))
    firsts, both = {name for row in ids for name in row[:1]}, {name for row in ids for name in row}
    return len(both) == 2 * len(left) and ranked <= both and not ranked <= firsts


def _with_capacities(
    path: Path, left: dict[str, list[Any]], right: dict[str, list[Any]], **rules: Any
) -> dict[str, Any]:
    for name in (name for name, row in right.items() if not (row and isinstance(row[0], str))):
        raise InputError(f"{path}: hospital {name} has no capacity. Put it after its number.")
    return {
        "left": left,
        "right": {name: row[1:] for name, row in right.items()},
        "capacities": {name: int(row[0]) for name, row in right.items()},
        **rules,
    }


def _generated(
    path: Path, lines: _Lines, n_left: int, n_right: int, n_couples: int
) -> dict[str, Any]:
    _check_length(path, lines, n_left, n_right)
    if 2 * n_couples > n_left:
        raise InputError(f"{path} has more partners than residents. Correct its first lines.")
    left, couples = _lists(path, lines[:n_left]), {}
    names = list(left)[: 2 * n_couples]
    for one, other, (number, _) in zip(names[::2], names[1::2], lines[1::2], strict=False):
        if len(left[one]) != len(left[other]):
            raise InputError(
                f"{path}, line {number}: the partners {one} and {other} have lists of different "
                "lengths. Give each a hospital for every joint choice."
            )
        couples[one, other] = list(zip(left.pop(one), left.pop(other), strict=True))
    return _with_capacities(path, left, _lists(path, lines[n_left:]), couples=couples)


def _couples(path: Path, lines: _Lines) -> dict[tuple[str, str], list[Any]]:
    couples: dict[tuple[str, str], list[Any]] = {}
    for number, line in lines:
        tiers, entries = _tiers(line), list[Any]()
        for is_tie, run in groupby(tiers, lambda tier: isinstance(tier, list)):
            items = list(run)
            entries += map(_in_twos, items) if is_tie else _in_twos(items)
        couple, *row = entries or [None]
        pairs = (pair for tier in entries for pair in (tier if isinstance(tier, list) else [tier]))
        if not isinstance(couple, tuple) or couple in couples or any(len(p) != 2 for p in pairs):
            raise InputError(
                f"{path}, line {number}: this is not a new couple followed by pairs of hospitals. "
                "Write it as in '3 4 1,2 (5,5 8,5)', where the brackets are a tie."
            )
        couples[couple] = row
    return couples


def _in_twos(names: list[str]) -> list[tuple[str, ...]]:
    return [tuple(names[k : k + 2]) for k in range(0, len(names), 2)]


def _tiers(line: str) -> list[Any]:
    """Nothing, if its brackets or its numbers are not sound."""
    if re.search(r"[()]|\d{19}", _TIER.sub(lambda found: found[2] or " ", line)):
        return []
    return [name or tie.split() for tie, name in _TIER.findall(line)]


def _lists(path: Path, lines: _Lines) -> dict[str, list[Any]]:
    lists: dict[str, list[Any]] = {}
    for number, line in lines:
        tiers = _tiers(line)
        if not (tiers and isinstance(tiers[0], str)) or tiers[0] in lists:
            raise InputError(
                f"{path}, line {number}: this is not a new number followed by its choices. "
                "Write it as in '3 12 (5 8)', where the brackets are a tie."
            )
        lists[tiers[0]] = [tier for tier in tiers[1:] if tier]
    return lists


def _has_capacities(left: dict[str, list[Any]], right: dict[str, list[Any]]) -> bool:
    """The one-to-one variant has none, and shows by lists that are mutual as they stand."""
    if not all(row and isinstance(row[0], str) for row in right.values()):
        return False

    def pairs(lists: dict[str, list[Any]]) -> list[tuple[str, str]]:
        tiers = ((owner, tier) for owner, row in lists.items() for tier in row)
        return [
            (owner, n) for owner, tier in tiers for n in ([tier] if isinstance(tier, str) else tier)
        ]

    return sorted(pairs(left)) != sorted(pair[::-1] for pair in pairs(right))
