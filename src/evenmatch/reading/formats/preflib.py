"""PrefLib's .soc, .soi, .toc, .toi and .cat: a line with a count stands for that many people."""

import re
from collections import Counter
from pathlib import Path
from typing import NamedTuple

import numpy as np

from evenmatch.core.arrays import offsets_from, spans
from evenmatch.core.errors import Faults, InputError
from evenmatch.core.lists import MOST_ENTRIES, Lists, index_type, tiered_lists
from evenmatch.core.names import NameIndex
from evenmatch.core.words import listing
from evenmatch.reading.directory import Directory
from evenmatch.reading.tables.cells import tidy

_SUFFIXES = (".soc", ".soi", ".toc", ".toi", ".cat")

# A few lines can claim any number, so they are checked before anything is allocated.
_MOST_PEOPLE, _MOST_PLACES = 20_000_000, 1_000_000
_HEADER = re.compile(r"#\s*([^:]*?)\s*:(.*)")
_TIER = re.compile(r"\{[^{}]*\}|[^,]+")
_NUMBER = r"[0-9]{1,18}"
_ITEM = rf"(?:{_NUMBER}|\{{(?:{_NUMBER}(?:,{_NUMBER})*+)?\}})"
_ORDER = re.compile(rf"({_NUMBER}):((?:{_ITEM}(?:,{_ITEM})*+)?)")


class _Order(NamedTuple):
    people: int
    #: The tier of each alternative, numbered from 1.
    tiers: dict[int, int]


def is_preflib(path: Path, text: str) -> bool:
    return path.suffix.lower() in _SUFFIXES or bool(
        re.match(r"(#.*\s+)*# NUMBER ALTERNATIVES:", text[:2000])
    )


def read_preflib(path: Path, text: str, notes: list[str]) -> tuple[NameIndex, Directory, Lists]:
    lines = [(n, tidy(line)) for n, line in enumerate(re.split(r"\r\n?|\n", text), 1)]
    if not text.lstrip().startswith("#"):
        lines = _from_older_format(lines, path, notes)
    headers = {h[1].upper(): h[2].strip() for _, line in lines if (h := _HEADER.fullmatch(line))}
    names = _alternatives(path, headers)
    faults = Faults()
    orders = [
        _order(f"{path}, line {number}", line, len(names), faults)
        for number, line in lines
        if line and not line.startswith("#")
    ]
    faults.raise_any()
    _check_size(path, headers, orders)
    places = Directory.exactly(NameIndex.of(_told_apart(names, path, notes)), str(path))
    if path.suffix.lower() == ".toc":
        notes.append(
            f"{path}: a .toc file may list what someone left unranked as a last tie, which counts "
            "as acceptable. Use the .soi or .toi file if it should not."
        )
    if categories := [text for key, text in headers.items() if key.startswith("CATEGORY NAME")]:
        notes.append(
            f"{path}: the categories run from {' to '.join(map(repr, categories))}, and all are "
            "acceptable. Only what is in none of them is not."
        )
    counts = [order.people for order in orders]
    people = NameIndex.of([f"Voter {number + 1}" for number in range(sum(counts))])
    order_of = np.empty(len(people), np.int64)
    order_of[people.rows] = np.repeat(np.arange(len(orders)), counts)
    lengths = np.array([len(order.tiers) for order in orders])
    entries = spans(offsets_from(lengths)[order_of], lengths[order_of])
    chosen = np.array([a - 1 for order in orders for a in order.tiers], np.int64)
    tiers = np.array([tier for order in orders for tier in order.tiers.values()], np.int32)
    targets = places.name_index.rows[chosen].astype(index_type(len(people), len(names)))
    lists = tiered_lists(offsets_from(lengths[order_of]), targets[entries], tiers[entries])
    return people, places, lists


def _from_older_format(
    lines: list[tuple[int, str]], path: Path, notes: list[str]
) -> list[tuple[int, str]]:
    """A count, a line for each alternative, a line of totals, and orders with the count first."""
    lines = [(number, line) for number, line in lines if line]
    size = int(lines[0][1]) if lines and re.fullmatch(_NUMBER, lines[0][1]) else len(lines)
    named = [re.fullmatch(rf"({_NUMBER}) ?, ?(.*)", line) for _, line in lines[1 : size + 1]]
    if size + 1 >= len(lines) or not all(named):
        return lines
    numbers = {int(found[1]): number for number, found in enumerate(filter(None, named), 1)}
    voters = lines[size + 1][1].partition(",")[0]
    current = [(1, f"# NUMBER ALTERNATIVES: {size}"), (1, f"# NUMBER VOTERS: {voters}")]
    current += [
        (1, f"# ALTERNATIVE NAME {k}: {f[2]}") for k, f in enumerate(filter(None, named), 1)
    ]
    for number, line in lines[size + 2 :]:
        count, _, order = line.partition(",")
        items = [
            re.sub(_NUMBER, lambda f: str(numbers.get(int(f[0]), 0)), item.strip())
            for item in _TIER.findall(order)
        ]
        if len(set(items)) < len(items):
            notes.append(f"{path}, line {number}: a repeated choice counts once, at its best.")
        current.append((number, f"{count}:{','.join(dict.fromkeys(items))}"))
    return current


def _alternatives(path: Path, headers: dict[str, str]) -> list[str]:
    count = headers.get("NUMBER ALTERNATIVES", "")
    if not re.fullmatch(_NUMBER, count):
        raise InputError(f"{path} has no line '# NUMBER ALTERNATIVES: n'. Add it.")
    if int(count) > _MOST_PLACES:
        raise InputError(f"{path} has {int(count):,} alternatives. The limit is {_MOST_PLACES:,}.")
    return [headers.get(f"ALTERNATIVE NAME {k}") or str(k) for k in range(1, int(count) + 1)]


def _told_apart(names: list[str], path: Path, notes: list[str]) -> list[str]:
    """Alternatives that have the very same name get their numbers after it."""
    uses, distinct, renamed = Counter(names), [], []
    for number, name in enumerate(names, 1):
        if uses[name] > 1:
            while name in uses:
                name = f"{name} ({number})"
            renamed.append(name)
        distinct.append(name)
    if renamed:
        notes.append(
            f"{path}: alternatives that have the same name were told apart by their numbers, as "
            f"{listing(renamed)}."
        )
    return distinct


def _order(where: str, line: str, n_alternatives: int, faults: Faults) -> _Order:
    found = _ORDER.fullmatch(re.sub(r" ?([:,{}]) ?", r"\1", line))
    if not found:
        faults.add(
            f"{where}: this is not an order. Write a count and a list, as in '2: 3,{{1,4}}'."
        )
        return _Order(0, {})
    tiers: dict[int, int] = {}
    for tier, text in enumerate(_TIER.findall(found[2])):
        for alternative in map(int, re.findall(r"\d+", text)):
            if not 1 <= alternative <= n_alternatives:
                faults.add(f"{where}: {alternative} is out of range. Use 1 to {n_alternatives}.")
            elif alternative in tiers:
                faults.add(f"{where}: {alternative} is repeated. List it once.")
            tiers[alternative] = tier
    return _Order(int(found[1]), tiers)


def _check_size(path: Path, headers: dict[str, str], orders: list[_Order]) -> None:
    people = sum(order.people for order in orders)
    entries = sum(order.people * len(order.tiers) for order in orders)
    if people == 0:
        raise InputError(f"{path} has no voters. Add a line such as '1: 2,1'.")
    if people > _MOST_PEOPLE or entries > MOST_ENTRIES:
        raise InputError(
            f"{path} has {people:,} voters and {entries:,} choices. "
            f"The limits are {_MOST_PEOPLE:,} and {MOST_ENTRIES:,}. Check its counts."
        )
    if headers.get("NUMBER VOTERS", str(people)) != str(people):
        raise InputError(
            f"{path} says that it has {headers['NUMBER VOTERS']} voters, but its lines add up to "
            f"{people}. It may have been cut short: restore it, or correct the number."
        )
