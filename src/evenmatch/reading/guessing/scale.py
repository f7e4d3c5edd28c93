"""Proposes what the cells of a grid or of a long table mean."""

from dataclasses import replace

import numpy as np

from evenmatch.reading.building.answers import stripped
from evenmatch.reading.building.framing import Frame, keys_of
from evenmatch.reading.building.scales import number_in
from evenmatch.reading.guessing.hints import Context
from evenmatch.reading.guessing.numbers import (
    Numbers,
    scale_of_numbers,
)
from evenmatch.reading.guessing.rankings import are_ordinals, numbers_of
from evenmatch.reading.guessing.words import MOST_WORDS, is_refusal, scale_in_words
from evenmatch.reading.scheme.keys import Block
from evenmatch.reading.tables.cells import is_error, name_key
from evenmatch.reading.tables.table import Cells, LongColumns, Table
from evenmatch.reading.tables.tallies import occurring


def with_scale(
    block: Block, frame: Frame, columns: list[int], question: str, context: Context
) -> Block:
    """`columns` are a grid's; or a long table's places and then its values."""
    table, hints, is_long = frame.table, context.hints, block.pairs is not None
    if block.pairs and block.pairs.value is None:
        return block
    if is_long and table.whole:
        found = _all_numbers(table, table.whole, frame.columns(block.name)[0], *columns)
        return replace(block, **scale_of_numbers(found, question, True, context))
    cells = table.within(_value_columns(block, frame, columns))
    words, found = _words(table, cells, block), _numbers(block, frame, columns, cells)
    asked = keys_of(hints.unmarked(hints.scale))
    is_word = np.isin(cells.code, list(words))
    # Among "2nd choice" and "3rd choice", other words are more of the scale, and no slips.
    share = 0.1 if words and are_ordinals(table, cells.take(~is_word)) else 1
    is_worded = is_word.sum() > share * len(found.numbers)
    if is_worded or asked & keys_of(words.values()):
        everything = _words(table, cells, block, with_numbers=True)
        spellings = [*{name_key(word): word for word in everything.values()}.values()]
        if len(spellings) <= 2 * MOST_WORDS or asked:
            return replace(block, **scale_in_words(table.source, spellings, context))
    if not hints.numbers and are_ordinals(table, cells):
        context = replace(context, hints=replace(hints, numbers="ranks"))
    keys = scale_of_numbers(found, question, is_long, context)
    said = keys_of(hints.unmarked(hints.no))
    refused = [w for w in dict.fromkeys(words.values()) if name_key(w) in said or is_refusal(w)]
    if refused:
        usual = (0,) * (keys["scale"] == "scores")
        keys["no"] = (*(usual if keys.get("no") is None else keys["no"]), *refused)
    return replace(block, **keys)


def _value_columns(block: Block, frame: Frame, columns: list[int]) -> list[int]:
    if not block.pairs:
        return columns
    return columns[len(columns) // 2 :] if frame.is_pattern(block.pairs.value) else columns[-1:]


def _all_numbers(table: Table, whole: LongColumns, owner: int, place: int, value: int) -> Numbers:
    """Of a large long table."""
    owners, numbers = whole.codes[owner], whole.numbers[value]
    if (is_blank := np.isnan(numbers)).any():
        owners, numbers = owners[~is_blank], numbers[~is_blank]
    places = int(occurring(whole.codes[place], len(table.texts)).sum())
    return Numbers(table.source, owners, numbers, places)


def _numbers(block: Block, frame: Frame, columns: list[int], cells: Cells) -> Numbers:
    table = frame.table
    if block.pairs:
        names = frame.columns(block.name or block.id)
        owners = table.texts.keys[table.at(cells.row, names[0]).code] if names else cells.row * 0
        options = table.distinct(columns[0]) if len(columns) == 2 else len(cells.row)
    elif block.lists_in == "columns":
        owners, options = cells.column, len(table.rows)
    else:
        # Ranks may have counted a place that is now left out.
        left_out = [
            c for c in frame.columns(block.unused) if table.numerals[c] and c not in columns
        ]
        owners, options = cells.row, len(columns) + len(left_out)
    numbers = numbers_of(table, cells)
    if (is_word := np.isnan(numbers)).any():
        owners, numbers = owners[~is_word], numbers[~is_word]
    return Numbers(table.source, owners, numbers, options)


def _words(table: Table, cells: Cells, block: Block, with_numbers: bool = False) -> dict[int, str]:
    """By code, the answers that no number can be made of."""
    texts = table.texts
    codes = np.array(table.distinct_codes(cells), np.int64)
    codes = codes[texts.is_word[codes] | (with_numbers & ~np.isnan(texts.numbers[codes]))]
    words = {code: stripped(texts[code], block.strip) for code in codes.tolist()}
    return {
        code: word
        for code, word in words.items()
        if word and not is_error(word) and (with_numbers or np.isnan(number_in(word)))
    }
