"""Decodes a text file however it was saved."""

import codecs
import re
from pathlib import Path

from evenmatch.core.errors import InputError
from evenmatch.core.words import listing
from evenmatch.runtime.lazy import on_first_call

with on_first_call():
    from evenmatch.reading.tables.code_pages import likeliest_code_page

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_BINARY_STARTS = (b"%PDF", b"\x1f\x8b", b"\x89PNG", b"\xff\xd8\xff")
# In a page of two bytes to a letter, parts of words pass for UTF-8 by chance.
_DAMAGED_WORD = re.compile(r"(?<![^\x00-?])[^\x00-?\ufffd]*+\ufffd[^\x00-?]*+")
_NOT_TEXT = 'is not a text file, a workbook or Parquet. Save it as "CSV UTF-8" or .xlsx.'


def decoded(data: bytes, path: Path, encoding: str | None, notes: list[str]) -> str:
    """`encoding` is for files that are neither marked nor UTF-8."""
    if data.startswith(_BINARY_STARTS):
        raise InputError(f"{path} {_NOT_TEXT}")
    marked = _marked_encoding(data)
    try:
        text = data.decode(marked or "utf-8")
    except UnicodeDecodeError as error:
        if marked or b"\0" in data:
            raise InputError(f"{path} {_NOT_TEXT}") from None
        if not encoding and _is_mostly_utf8(data):
            line = data.count(b"\n", 0, error.start) + 1
            raise InputError(
                f"{path}, line {line}: a letter is not in UTF-8, as the rest are. Retype it."
            ) from None
        text = _in_code_page(data, path, encoding, notes)
    if "\0" in text:
        raise InputError(f"{path} {_NOT_TEXT}")
    return text.replace("\ufeff", "").rstrip("\x1a")


def _in_code_page(data: bytes, path: Path, given: str | None, notes: list[str]) -> str:
    encoding = given or likeliest_code_page(data)
    try:
        text = data.decode(encoding)
    except ValueError:
        raise InputError(
            f'{path} is not in UTF-8, nor in {encoding}. Save it as "CSV UTF-8", or give its '
            "code page with --encoding."
        ) from None
    if not given:
        words = dict.fromkeys(
            w for w in re.findall(r"[^\s,;\"|]+", text[:100_000]) if not w.isascii()
        )
        notes.append(
            f"{path} is not UTF-8, and was read as {encoding}, which gives {listing([*words], 5)}. "
            "If that is wrong, give its code page with --encoding."
        )
    return text


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows by the zero byte in each Latin letter, digit and separator.
    even, odd = data[0:400:2].count(0), data[1:400:2].count(0)
    if max(even, odd) > len(data[:400]) // 8:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _is_mostly_utf8(data: bytes) -> bool:
    text = data.decode("utf-8", "replace")
    return 2 * _count_beyond_ascii(_DAMAGED_WORD.sub("", text)) >= _count_beyond_ascii(text)


def _count_beyond_ascii(text: str) -> int:
    return len(text) - len(text.encode("ascii", "ignore"))
