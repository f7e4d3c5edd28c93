"""What the cells of a grid or of a long table are worth."""

import math
import re
from collections.abc import Callable

import numpy as np

from evenmatch.core.arrays import Floats
from evenmatch.core.errors import Faults, did_you_mean
from evenmatch.core.words import count, listing
from evenmatch.reading.building.answers import stripped
from evenmatch.reading.building.framing import keys_of
from evenmatch.reading.ordinals import rank_in
from evenmatch.reading.report import MOST_ALIKE, Report, first_of_each
from evenmatch.reading.scheme.keys import Block
from evenmatch.reading.scheme.values import Value
from evenmatch.reading.tables.cells import is_error, is_no_answer, name_key, number, tidy
from evenmatch.reading.tables.table import BLANK, Cells, Table

_MAYBE_THOUSANDS = re.compile(r"[1-9]\d{0,2},\d{3}")
_LABELLED = re.compile(r"(-?\d{1,3}) ?(?:[-=:(\u2013]|[.)] ) ?\D.*|\D+ \((\d{1,3})\)")
#: The value of a blank that is tied last.
LAST = float(np.finfo(np.float64).max)
#: It stands for a cell that the scale does not explain.
_UNCLEAR = -np.inf


def number_in(text: str) -> float:
    """Also from "First choice", from "5 - Very keen", and the best of "2;3". Otherwise NaN."""
    if not math.isnan(plain := number(text)):
        return plain
    if labelled := _LABELLED.fullmatch(text):
        return float(labelled[1] or labelled[2])
    parts = [part.strip() for part in re.split(r";|, ", text[:200])]
    ranks = [int(p) if p.isdecimal() and len(p) < 9 else rank_in(p) for p in parts]
    return math.nan if None in ranks else min(filter(None, ranks), default=math.nan)


def refusals(block: Block) -> tuple[Value, ...]:
    if block.no is not None:
        return block.no
    return (0,) if block.scale == "scores" else ()


def meaning(block: Block) -> str:
    if isinstance(block.scale, str):
        best = "lowest is best" if block.scale == "ranks" else "highest is best"
    else:
        best = f"{_tiers(block)[0][0]!r} is best"
    if not (refused := refusals(block)):
        return best
    return f"{best}, {listing(refused, 3)} {'are' if refused[1:] else 'is'} unacceptable"


def kind(block: Block) -> str:
    return block.scale if isinstance(block.scale, str) else "answers"


def values_of(table: Table, cells: Cells, block: Block, report: Report) -> Floats:
    """Lower is better, and NaN is unacceptable."""
    texts, codes = table.texts, np.array(table.distinct_codes(cells), np.int64)
    value_of, by_code = _valuer(block), np.full(len(texts), np.nan)
    if isinstance(block.scale, str) and not block.strip:  # plain numbers, all at once
        numerals = codes[~np.isnan(texts.numbers[codes])]
        by_code[numerals] = values_of_numbers(texts.numbers[numerals], block)
        _check_commas(table, cells, numerals.tolist(), report.faults)
        codes = np.setdiff1d(codes, numerals)
    by_code[codes] = [value_of(stripped(texts[code], block.strip)) for code in codes.tolist()]
    values = by_code[cells.code]
    if (by_code == _UNCLEAR).any():
        unclear = cells.take(values == _UNCLEAR)
        if block.unknown == "skip":
            shown = listing([texts[code] for code in table.distinct_codes(unclear)], 5)
            times = count(len(unclear.code), "time")
            report.notes.append(f"{table.source}: read {shown} as unacceptable, {times}.")
        else:
            _blame_unclear(table, unclear, block, report.faults)
        values[values == _UNCLEAR] = np.nan
    return values


def values_of_numbers(numbers: Floats, block: Block) -> Floats:
    refused = [number(str(value)) for value in refusals(block)]
    if refused:
        numbers = np.where(np.isin(numbers, refused), np.nan, numbers)
    return -numbers if block.scale == "scores" else numbers


def blank_counts(block: Block) -> bool:
    return block.blank not in (None, "no")


def _tiers(block: Block) -> list[tuple[Value, ...]]:
    return [tier if isinstance(tier, tuple) else (tier,) for tier in block.scale]


def _valuer(block: Block) -> Callable[[str], float]:
    """From a cell's text to its value."""
    refused = keys_of([*refusals(block), *(block.ignore or ())])
    tiers = [] if isinstance(block.scale, str) else _tiers(block)
    levels = {key: level for level, tier in enumerate(tiers, 1) for key in keys_of(tier)}

    def value(text: str, of_blank: float) -> float:
        key = name_key(text)
        if key in refused:
            return math.nan
        if key in levels:
            return levels[key]
        if not text or is_no_answer(text) or is_error(text):
            return of_blank
        if levels or math.isnan(found := number_in(text)):
            return _UNCLEAR
        return float(values_of_numbers(np.array([found]), block)[0])

    of_blank = math.nan
    if blank_counts(block):
        of_blank = LAST if block.blank == "last" else value(tidy(str(block.blank)), math.nan)
    return lambda text: value(text, of_blank)


def _blame_unclear(table: Table, cells: Cells, block: Block, faults: Faults) -> None:
    found = first_of_each(table, cells)

    def wording(index: int, more: str) -> str:
        text = table.text(cells, index)
        shown = repr(text if cells.code[index] != BLANK else block.blank)
        problem = "is not a number. Give a number, or leave it blank for unacceptable."
        if not isinstance(block.scale, str):
            hint = did_you_mean(text, [word for tier in _tiers(block) for word in tier])
            problem = f"is not on the scale. Correct it, or add it to scale or to no.{hint}"
        return f"{table.where(cells, index)}: {shown} {problem}{more}"

    faults.extend((wording(*item) for item in found), len(found), most=MOST_ALIKE)


def _check_commas(table: Table, cells: Cells, codes: list[int], faults: Faults) -> None:
    with_comma = [code for code in codes if "," in table.texts[code]]
    is_unclear = all(_MAYBE_THOUSANDS.fullmatch(table.texts[code]) for code in with_comma)
    if is_unclear and 0 < len(with_comma) < len(codes):
        index = int(np.argmax(cells.code == with_comma[0]))
        faults.add(
            f"{table.where(cells, index)}: the comma in {table.text(cells, index)!r} could "
            "mark decimals or thousands. Use a decimal point, and no mark for thousands."
        )
