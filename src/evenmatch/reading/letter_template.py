"""A template for the letters, however its file was saved."""

from pathlib import Path

from evenmatch.core.errors import InputError
from evenmatch.reading.tables.contents import check_limit, read_bytes
from evenmatch.reading.tables.text import decoded

_MOST_BYTES = 1_000_000
# Word's two formats, which others share; rich text; and PDF.
_DOCUMENT_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"{\\rtf", b"%PDF")
_NOT_TEXT = "is not plain text. Save the template as a .txt file, in UTF-8."


def template_text(path: Path, encoding: str | None, notes: list[str]) -> str:
    data = read_bytes(path)
    if data.startswith(_DOCUMENT_STARTS):
        raise InputError(f"{path} {_NOT_TEXT}")
    check_limit(f"{path} has", len(data), "bytes", _MOST_BYTES, "Check that it is the template.")
    try:
        return decoded(data, path, encoding, notes)
    except InputError:  # its remedies are for tables
        raise InputError(f"{path} {_NOT_TEXT}") from None
