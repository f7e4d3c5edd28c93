"""Whether a table's first row is a header, or someone's answers."""

import re

import numpy as np

from evenmatch.core.arrays import Ints
from evenmatch.reading import headings
from evenmatch.reading.guessing.hints import Context
from evenmatch.reading.ordinals import turn_in
from evenmatch.reading.tables.cells import is_email, is_time, name_key
from evenmatch.reading.tables.table import Table


def first_row_is_data(table: Table, context: Context) -> bool | None:
    """None if it could be either."""
    top = {column: text for column, text in table.headings.items() if not is_time(text)}
    has_blank_corner = table.header.column[0] > table.cells.column.min()
    if not top or has_blank_corner:
        return False
    (column, name), *rest = top.items()
    if len(table.columns) <= 2 and name_key(name) in context.around.people - context.around.chosen:
        return True  # in a file for each place
    if len(table.columns) < 2 or len(table.rows) == 0:
        return False
    if headings.is_known(name) or not table.filled[column]:
        return False
    if _has_own_details(table, column):
        return True
    if _heads_numbers(table) or _numbers_the_columns(table):
        return False
    later = table.body.take(table.body.column > column)
    chosen = set(table.texts.keys_at(table.distinct_codes(later)))
    chosen |= {piece.strip() for key in chosen for piece in re.split("[;,|]", key)}
    choices = [text for _, text in rest]
    unshared = [
        text
        for text in choices
        if not any(name_key(piece.strip()) in chosen for piece in (text, *re.split("[;|]", text)))
    ]
    if any(headings.mentions_choice(text) or headings.is_known(text) for text in unshared):
        return False
    is_shared, are_words = 2 * len(unshared) <= len(choices), _are_words(table, later.code)
    if _pattern(name) != name and table.mostly(column, lambda t: _pattern(t) == _pattern(name)):
        if not are_words and _counts_up([name, *choices]):
            return None if name_key(name) in chosen or not unshared else False
        return are_words or not _are_words(table, table.header.code[1:])
    if _counts_up(choices):
        return None if is_shared and are_words else False
    is_short = bool((table.body.column > table.header.column[-1]).any())
    is_someone = is_short or name_key(name) in context.around.names_below_top
    if is_shared or (is_someone and are_words):
        return True
    return None if len(choices) - len(unshared) >= 2 and are_words else False


def _heads_numbers(table: Table) -> bool:
    """Whether a word stands above a column of nothing but numbers."""
    _, columns, codes = table.header.take(slice(1, None))
    are_numbers = (table.numerals[columns] >= 3) & (table.words[columns] == 0)
    return bool((are_numbers & table.texts.is_word[codes]).any())


def _numbers_the_columns(table: Table) -> bool:
    """Whether it has 1, 2, 3: above names, or beside words that have no digit, as codes would."""
    _, columns, codes = table.header
    numbers = table.texts.numbers[codes]
    is_number = ~np.isnan(numbers)
    if is_number.sum() < 3 or (numbers[is_number] != np.arange(is_number.sum()) + 1).any():
        return False
    words = [table.texts[code] for code in codes[~is_number].tolist()]
    is_over_words = (table.words[columns] > table.numerals[columns])[is_number].all()
    return bool(is_over_words or (words and all(_pattern(word) == word for word in words)))


def _has_own_details(table: Table, name: int) -> bool:
    """An email above emails is no heading; nor is a time above times, before the name."""
    return any(
        test(text) and table.mostly(column, test)
        for column, text in list(table.headings.items())[:20]
        for test in (is_email, *[is_time] * (column < name))
    ) and not any(map(headings.is_known, table.headings.values()))


def _are_words(table: Table, codes: Ints) -> bool:
    numerals = np.count_nonzero(~np.isnan(table.texts.numbers[codes]))
    return bool(table.texts.is_word[codes].sum() >= numerals)


def _pattern(text: str) -> str:
    return re.sub(r"\d+", "#", text)


def _counts_up(texts: list[str]) -> bool:
    turns = [turn.number for text in texts[:100] if (turn := turn_in(text))]
    is_numbered = len(turns) == len(texts[:100]) > 1
    return is_numbered and turns[0] <= 1 and bool((np.diff(turns) == 1).all())
