"""PrefLib's .soc, .soi, .toc and .toi: a line with a count stands for that many people."""

import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from evenmatch.core.arrays import offsets_from, spans
from evenmatch.core.errors import Faults, InputError
from evenmatch.core.lists import Lists, index_type, tiered_lists
from evenmatch.core.roster import Roster
from evenmatch.files.cells import tidy
from evenmatch.files.directory import Directory
from evenmatch.files.text import read_text

SUFFIXES = (".soc", ".soi", ".toc", ".toi")

# A few lines can claim any number, so they are checked before anything is allocated.
_MOST_PEOPLE, _MOST_PLACES, _MOST_ENTRIES = 20_000_000, 1_000_000, 200_000_000
_HEADER = re.compile(r"#\s*([^:]*?)\s*:(.*)")
_TIER = re.compile(r"\{[^{}]*\}|[^,]+")
_NUMBER = r"[0-9]{1,18}"
_ITEM = rf"(?:{_NUMBER}|\{{(?:{_NUMBER}(?:,{_NUMBER})*+)?\}})"
_ORDER = re.compile(rf"({_NUMBER}):((?:{_ITEM}(?:,{_ITEM})*+)?)")


class _Order(NamedTuple):
    people: int
    #: The tier of each alternative, numbered from 1.
    tiers: dict[int, int]


def read_preflib(path: Path, notes: list[str]) -> tuple[Roster, Directory, Lists]:
    lines = [
        (n, tidy(line)) for n, line in enumerate(re.split(r"\r\n?|\n", read_text(path, notes)), 1)
    ]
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
    places = Directory(names, str(path))
    if len(places.roster) < len(names):
        raise InputError(f"{path}: two alternatives have the same name. Rename one.")
    if path.suffix.lower() == ".toc":
        notes.append(
            f"{path}: a .toc file may list what someone left unranked as a last tie, which counts "
            "as acceptable. Use the .soi or .toi file if it should not."
        )
    counts = [order.people for order in orders]
    people = Roster.of([f"Voter {number + 1}" for number in range(sum(counts))])
    order_of = np.empty(len(people), np.int64)
    order_of[people.rows] = np.repeat(np.arange(len(orders)), counts)
    lengths = np.array([len(order.tiers) for order in orders])
    entries = spans(offsets_from(lengths)[order_of], lengths[order_of])
    chosen = np.array([a - 1 for order in orders for a in order.tiers], np.int64)
    tiers = np.array([tier for order in orders for tier in order.tiers.values()], np.int32)
    targets = places.roster.rows[chosen].astype(index_type(len(people), len(names)))
    lists = tiered_lists(offsets_from(lengths[order_of]), targets[entries], tiers[entries])
    return people, places, lists


def _alternatives(path: Path, headers: dict[str, str]) -> list[str]:
    count = headers.get("NUMBER ALTERNATIVES", "")
    if not re.fullmatch(_NUMBER, count):
        raise InputError(
            f"{path} has no line '# NUMBER ALTERNATIVES: n'. Add it, or if the file is in "
            "PrefLib's older format, use the current one."
        )
    if int(count) > _MOST_PLACES:
        raise InputError(f"{path} has {int(count):,} alternatives. The limit is {_MOST_PLACES:,}.")
    return [headers.get(f"ALTERNATIVE NAME {k}") or str(k) for k in range(1, int(count) + 1)]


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
    if people > _MOST_PEOPLE or entries > _MOST_ENTRIES:
        raise InputError(
            f"{path} has {people:,} voters and {entries:,} choices. "
            f"The limits are {_MOST_PEOPLE:,} and {_MOST_ENTRIES:,}."
        )
    if headers.get("NUMBER VOTERS", str(people)) != str(people):
        raise InputError(
            f"{path} says that it has {headers['NUMBER VOTERS']} voters, but its lines add up to "
            f"{people}. It may have been cut short: restore it, or correct the number."
        )
