"""A table as CSV that a spreadsheet shows as it is."""

import codecs
import re
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, BinaryIO, NamedTuple

import numpy as np

from evenmatch.core.arrays import Array, Ints
from evenmatch.core.names import Name
from evenmatch.core.words import FORMULA_START
from evenmatch.report.tables import BLANK, Column
from evenmatch.runtime.forks import require_polars
from evenmatch.runtime.kernels import kernel, not_a_measure_of_work
from evenmatch.runtime.threads import for_each

if TYPE_CHECKING:
    import polars as pl

_WHOLE_NUMBER = "-[0-9]+"
_FORMULA = re.compile(rf"^(?!{_WHOLE_NUMBER}\Z)[^\S\x1c-\x1f]*(?={FORMULA_START})")
_NEEDS_QUOTES = re.compile(r'[,"\r\n]|^\Z')
_COMMA, _QUOTE, _RETURN, _LINE_END, _ZERO = b',"\r\n0'
#: The first bytes of a formula, of any space that may come before one, and of an empty line.
_ODD_STARTS = np.array([*range(33), *b"'-+=@\xc2\xe1\xe2\xe3"], np.uint8)


@not_a_measure_of_work
class _Bytes(NamedTuple):
    """Only many rows are worth compiling for, however long they are."""

    source: Array
    body: Array


def write_table(table: "pl.DataFrame", stream: BinaryIO) -> None:
    require_polars()
    import polars as pl

    texts = pl.col(pl.String)
    if any(c.dtype == pl.String and c.str.contains(r"[^\x00-\x7f]").any() for c in table):
        stream.write(codecs.BOM_UTF8)  # without the mark, Excel garbles accents
    is_number = texts.str.contains(f"^{_WHOLE_NUMBER}$")
    is_formula = texts.str.contains(rf"^\s*{FORMULA_START}") & ~is_number
    table = table.with_columns(
        pl.when(is_formula).then(texts.str.replace(r"^\s*", "'")).otherwise(texts)
    )
    stream.write(table.write_csv().encode())


def write_columns(table: Mapping[str, Column], stream: BinaryIO) -> None:
    """What `write_table` would write, without Polars. Each distinct text is worked out once."""
    columns = list(table.values())
    cells = for_each(_as_bytes, columns, len(columns[0].codes))
    row_sizes = np.sum([ends - starts + 1 for _, starts, ends in cells], axis=0)
    cursors = np.cumsum(row_sizes) - row_sizes
    body = np.empty(row_sizes.sum(), np.uint8)
    for number, (data, starts, ends) in enumerate(cells, 1):
        closer = _COMMA if number < len(cells) else _LINE_END
        _append(_Bytes(data, body), starts, ends, closer, cursors)
    if body.max(initial=0) > 127:
        stream.write(codecs.BOM_UTF8)
    stream.write(f"{','.join(table)}\n".encode())
    stream.write(body.data)


def _as_bytes(column: Column) -> tuple[Array, Ints, Ints]:
    """Some bytes, and where each row's cell starts and ends in them."""
    return _numerals(column.codes) if column.texts is None else _texts(column.codes, column.texts)


def _cell(text: str) -> str:
    text = _FORMULA.sub("'", text, count=1)
    return _quoted(text) if _NEEDS_QUOTES.search(text) else text


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


def _texts(codes: Ints, names: Sequence[Name]) -> tuple[Array, Ints, Ints]:
    texts = list(map(str, names))
    data, starts, ends = _as_lines(texts)
    odd = np.flatnonzero(np.isin(data[starts], _ODD_STARTS))
    is_mark = (data == _COMMA) | (data == _QUOTE) | (data == _RETURN) | (data == _LINE_END)
    is_mark[ends] = False
    is_marked = np.logical_or.reduceat(is_mark, starts) if texts else is_mark
    is_marked[odd] = False
    marked = np.flatnonzero(is_marked)
    if len(odd) or len(marked):
        for indices, mended in ((odd, _cell), (marked, _quoted)):
            for index in indices.tolist():
                texts[index] = mended(texts[index])
        data, starts, ends = _as_lines(texts)
    return data, np.append(starts, 0)[codes], np.append(ends, 0)[codes]


def _as_lines(texts: list[str]) -> tuple[Array, Ints, Ints]:
    data = np.frombuffer("\n".join([*texts, ""]).encode(), np.uint8)
    ends = np.flatnonzero(data == _LINE_END)
    if len(ends) > len(texts):  # some have several lines
        ends = np.cumsum([len(text.encode()) + 1 for text in texts]) - 1
    return data, np.append(0, ends + 1)[:-1], ends


def _numerals(counts: Ints) -> tuple[Array, Ints, Ints]:
    """Every count has the same room, and its leading zeros are passed over."""
    powers = 10 ** np.arange(len(str(counts.max(initial=0))))
    digits, rest = np.empty((len(counts), len(powers)), np.uint8), counts.astype(np.int64)
    for place in reversed(range(len(powers))):
        rest, digits[:, place] = np.divmod(rest, 10)
    lengths = np.searchsorted(powers[1:], counts, side="right") + (counts != BLANK)
    ends = len(powers) * np.arange(1, len(counts) + 1)
    return digits.ravel() + _ZERO, ends - lengths, ends


@kernel
def _append(data: _Bytes, starts: Ints, ends: Ints, closer: int, cursors: Ints) -> None:
    """Adds a cell to each row."""
    source, body = data
    for row in range(len(cursors)):
        cursor = cursors[row]
        for at in range(starts[row], ends[row]):
            body[cursor] = source[at]
            cursor += 1
        body[cursor], cursors[row] = closer, cursor + 1
