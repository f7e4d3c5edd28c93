"""Gives Polars a large file's rows, where it would split them as `separated.py` does."""

import codecs
import csv
import io
import re
from collections.abc import Collection, Iterator
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO, NamedTuple

import numpy as np

from evenmatch.core.arrays import Array
from evenmatch.reading.tables.batches import Batch, IrregularError
from evenmatch.reading.tables.contents import MOST_CELLS
from evenmatch.reading.tables.markdown import may_be_markdown
from evenmatch.reading.tables.separated import DECLARED_SEPARATOR
from evenmatch.reading.tables.separators import SAMPLE, separator_of

if TYPE_CHECKING:
    import polars as pl

_BLOCK = 2**21
_OTHER_SUFFIXES = (".json", ".soc", ".soi", ".toc", ".toi")
# JSON, PrefLib or comments; PDF; an empty line, or the counts of the Glasgow format.
_OTHER_START = re.compile(r"\s*[#{]|%PDF|[\s\d]*[\r\n]|.?.?[\x00-\x08]")
_QUOTE, _CR, _LF = b'"\r\n'
# Polars pads short rows, so a wide header over many of them would fill the memory.
_MOST_CELLS_FOR_A_BYTE = 8


class RegularCsv(NamedTuple):
    path: Path
    size: int
    separator: str
    header: list[str]

    def batches(self) -> Iterator[Batch]:
        """The rows below the header. Reading one may raise an `IrregularError`."""
        with self.path.open("rb") as stream:
            stream.seek(len(codecs.BOM_UTF8) * (stream.read(3) == codecs.BOM_UTF8))
            _count_regular_rows(_whole_rows(b"", stream, 0), ord(self.separator))
            # Polars draws conclusions from the first row, so it is given a full and plain one.
            top = f"{self.separator.join('0' * len(self.header))}\n".encode()
            while len(block := _whole_rows(top, stream, _BLOCK)) > len(top):
                yield Batch(partial(self._read, block), stream.tell() / self.size)

    def _read(self, block: bytes, numbered: Collection[int]) -> "pl.DataFrame":
        import polars as pl

        rows, width = _count_regular_rows(block, ord(self.separator)), len(self.header)
        if (rows - 1) * width > _MOST_CELLS_FOR_A_BYTE * min(self.size, max(len(block), _BLOCK)):
            raise IrregularError
        frame = pl.read_csv(
            block,
            separator=self.separator,
            has_header=False,
            schema={f"c{c}": pl.Float64 if c in numbered else pl.String for c in range(width)},
        )
        if len(frame) != rows:  # some versions run short rows together
            raise IrregularError
        return frame[1:]


def regular_csv(path: Path, head: bytes) -> RegularCsv | None:
    """None if the file may be no table, or starts in a way on which the readers could differ."""
    text = codecs.getincrementaldecoder("utf-8-sig")().decode(head)
    if path.suffix.lower() in _OTHER_SUFFIXES or _OTHER_START.match(text):
        return None
    if DECLARED_SEPARATOR.match(text) or may_be_markdown(text):
        return None
    separator, lines = separator_of(text), io.StringIO(text, newline="")
    header = next(csv.reader(lines, delimiter=separator, strict=True), [])
    if len(header) < 2 or not lines.read(1):  # it may go on beyond the head
        return None
    size = path.stat().st_size
    if size > MOST_CELLS and _count_cells(path, ord(separator)) > MOST_CELLS:
        return None
    return RegularCsv(path, size, separator, header)


def _count_cells(path: Path, separator: int) -> int:
    with path.open("rb") as stream:
        blocks = iter(partial(stream.read, _BLOCK), b"")
        return sum(_count(block, separator) + _count(block, _LF) for block in blocks)


def _count(block: bytes, byte: int) -> int:
    """Several times as quick as `bytes.count`."""
    return int(np.count_nonzero(np.frombuffer(block, np.uint8) == byte)) if byte in block else 0


def _whole_rows(top: bytes, stream: BinaryIO, size: int) -> bytes:
    """After `top`, so many bytes, and on to a line end outside quotes."""
    parts = [top, stream.read(size), stream.readline()]
    quotes = sum(_count(part, _QUOTE) for part in parts)
    while quotes % 2:
        parts.append(stream.readline())
        if not parts[-1] or len(parts) > SAMPLE:  # more likely a stray quote than a cell
            raise IrregularError
        quotes += parts[-1].count(_QUOTE)
    block = b"".join(parts)
    return block + b"\n" if block[-1:] not in b"\n" else block


def _count_regular_rows(block: bytes, separator: int) -> int:
    if b"\0" in block or b"\x1a" in block:
        raise IrregularError
    if not block.isascii() and "\ufeff" in block.decode():
        raise IrregularError
    values = np.frombuffer(block, np.uint8)
    is_line_end = values == _LF
    if b"\r" in block and ((values[:-1] == _CR) > is_line_end[1:]).any():
        raise IrregularError
    if b'"' not in block:
        return int(np.count_nonzero(is_line_end))
    places = np.flatnonzero(values == _QUOTE)
    # Index -1 is a line end too, so it stands for what comes before the block.
    before, after = values[places[::2] - 1], values[places[1::2] + 1]
    if not _are_edges(before, separator) or not _are_edges(after, separator):
        raise IrregularError
    return int(np.count_nonzero(np.searchsorted(places, np.flatnonzero(is_line_end)) % 2 == 0))


def _are_edges(neighbours: Array, separator: int) -> bool:
    """A quote must open a cell, close one, or be half of a doubled quote."""
    return not neighbours.tobytes().translate(None, bytes([separator, _QUOTE, _CR, _LF]))
