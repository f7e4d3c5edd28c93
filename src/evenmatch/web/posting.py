"""A posted form, read in memory. Starlette's own reader puts a large file on the disk."""

import math
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import parse_qs

from evenmatch.core.errors import InputError
from evenmatch.web.plan import File

MOST_FILES, _MOST_FIELDS = 1000, 1_000_000


@dataclass(frozen=True)
class Posted:
    fields: dict[str, list[str]] = field(default_factory=dict)
    #: Each has the name of its box for its role.
    files: list[File] = field(default_factory=list)

    def get(self, name: str) -> str | None:
        """The last, since a ticked box follows a hidden field that stands for no tick."""
        return self.fields[name][-1].replace("\r\n", "\n") if name in self.fields else None


def posted(content_type: str, body: bytes) -> Posted:
    try:
        if content_type.lower().startswith("multipart/form-data"):
            return _multipart(content_type, body)
        return Posted(parse_qs(_text(body), keep_blank_values=True, max_num_fields=_MOST_FIELDS))
    except InputError:
        raise
    except ValueError as error:
        raise InputError(f"The form could not be read ({error}). Go back, and try again.") from None


def _multipart(content_type: str, body: bytes) -> Posted:
    from python_multipart import create_form_parser

    fields: defaultdict[str, list[str]] = defaultdict(list)
    files: list[File] = []

    def on_field(part: Any) -> None:
        fields[_text(part.field_name)].append(_text(part.value))

    def on_file(part: Any) -> None:
        if len(files) == MOST_FILES:
            raise InputError(f"There are over {MOST_FILES:,} files. Join them in one table.")
        if part.file_name:
            data = part.file_object.getvalue()
            files.append(File(_text(part.file_name), data, _text(part.field_name)))

    headers = {"Content-Type": content_type.encode("latin-1")}
    in_memory = {"MAX_MEMORY_FILE_SIZE": math.inf}
    parser = create_form_parser(headers, on_field, on_file, config=in_memory)
    parser.write(body)
    parser.finalize()
    return Posted(dict(fields), files)


def _text(data: bytes | None) -> str:
    return (data or b"").decode(errors="replace")
