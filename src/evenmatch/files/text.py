"""Opens a text file however it was saved, and splits it into rows of cells."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from evenmatch.core.errors import InputError, did_you_mean

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_BINARY_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"PAR1", b"%PDF", b"\x1f\x8b")
# In order of preference: a comma is the likeliest to be part of a name or a number.
_SEPARATORS = "\t;|,"
_ROWS_TO_SNIFF = 50
_SAVE_AS_CSV = 'Save it as "CSV UTF-8".'


def read_text(path: Path, notes: list[str]) -> str:
    data = _read_bytes(path)
    encoding = _marked_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding or data.startswith(_BINARY_STARTS):
            raise InputError(f"{path} is not a text file. {_SAVE_AS_CSV}") from None
        if _is_mostly_utf8(data):
            line = data.count(b"\n", 0, error.start) + 1
            raise InputError(
                f"{path}, line {line}: a letter is not in UTF-8, as the rest are. Retype it."
            ) from None
        text = data.decode("cp1252", "replace")
        notes.append(
            f"{path} is not UTF-8, so it was read as Western European (Windows-1252). "
            f"If names look wrong: {_SAVE_AS_CSV}"
        )
    if data.startswith(_BINARY_STARTS) or "\0" in text:
        raise InputError(f"{path} is not a text file. {_SAVE_AS_CSV}")
    return text.replace("\ufeff", "").rstrip("\x1a")


def split_rows(text: str, path: Path) -> Iterator[list[str]]:
    """Every row, empty ones too, so that counting them gives a spreadsheet's row numbers."""
    if declared := re.match(r'"?sep=(.)"?(\r\n|\r|\n)', text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = max(_SEPARATORS, key=lambda separator: _regularity(text, separator))
    # Spaces after a closing quote are harmless, but would trip the check for an open quote.
    between = re.escape(separator)
    if '" ' in text:
        quoted = rf'((?:^|(?<=[{between}\r\n])) *"(?:[^"]|"")*+") *'
        text = re.sub(quoted, r"\1", text)
    row = 0
    try:
        for row, cells in enumerate(_reader(text, separator, strict=True), 1):  # noqa: B007
            yield cells
    except csv.Error as error:
        raise InputError(
            f"{path}, row {row + 1}: a quoted cell does not end where it should ({error}). "
            "Close or remove the quotation mark."
        ) from None


def _read_bytes(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except FileNotFoundError:
        nearby = [str(other) for other in path.parent.glob(f"*{path.suffix}")]
        hint = did_you_mean(str(path), nearby)
        raise InputError(f"{path} does not exist. Check the name and the folder.{hint}") from None
    except (OSError, ValueError) as error:
        reason = "it is a folder" if path.is_dir() else getattr(error, "strerror", error)
        raise InputError(f"{path} cannot be read: {reason}. Name a readable file.") from None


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
    letters_beyond_ascii = len(text) - len(text.encode("ascii", "ignore"))
    return 2 * text.count("\ufffd") <= letters_beyond_ascii


def _reader(text: str, separator: str, strict: bool) -> Iterator[list[str]]:
    lines = io.StringIO(text, newline="")
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)


def _regularity(text: str, separator: str) -> tuple[int, int]:
    """How many of the first rows this separator splits, and how many of those to one width."""
    try:
        rows = islice(filter(None, _reader(text[:1_000_000], separator, False)), _ROWS_TO_SNIFF)
        widths = Counter(len(cells) for cells in rows if len(cells) > 1)
    except csv.Error:
        return 0, 0
    return widths.total(), max(widths.values(), default=0)
