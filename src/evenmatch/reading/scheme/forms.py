"""Whether a rule is given as a value, a file or a column. Its flag says which it may be."""

import math
from collections.abc import Sequence
from pathlib import Path, PurePath
from typing import Any

from evenmatch.core.options import Flag
from evenmatch.reading.scheme.keys import (
    File,
    FromColumn,
    FromColumns,
    InFile,
    Merit,
    Places,
    Several,
)
from evenmatch.reading.tables.cells import is_unlimited
from evenmatch.rules import RULES

#: Their files have a row for each place, and take the keys of [places].
_OF_PLACES = ("capacities", "minimums", "timetable")
#: Their tables come in several shapes, so a scheme may say which columns, and what those hold.
_IN_COLUMNS = (
    "together", "apart", "sizes", "kinds", "open_to", "quotas", "reserves", "may_close",
    "withdrawn",
)  # fmt: skip
#: What each may be said to hold.
HOLDS = {
    "together": ("names", "labels", "groups"),
    "apart": ("names", "labels", "groups"),
    "sizes": ("totals", "others"),
}
#: The keys of [rules] that have no record.
UNRECORDED = {
    "capacities": Flag("The seats at each place.", "FILE|N"),
    "eligible": Flag("Who may go where: people down, places across, and yes or no.", "FILE"),
    "one_pool": Flag("The people rank each other, to be put in twos."),
}
_SUFFIXES = (".csv", ".tsv", ".txt", ".md", ".xlsx", ".xlsm", ".xls", ".ods", ".parquet", ".json")


def _takes(rule: str, form: str) -> bool:
    flag = RULES[rule].flag if rule in RULES else UNRECORDED[rule]
    return form in (flag.value or "").split("|")


def file_kind(rule: str) -> type[File] | None:
    """What says where in a file the rule is, if a file can state it."""
    if rule in _IN_COLUMNS:
        return InFile
    return (Places if rule in _OF_PLACES else File) if _takes(rule, "FILE") else None


def column_kind(rule: str) -> type[FromColumn | FromColumns | Merit] | None:
    if rule == "merit":
        return Merit
    return (FromColumns if rule in _IN_COLUMNS else FromColumn) if _takes(rule, "HEADING") else None


def is_repeated(rule: str, value: Any) -> bool:
    """Whether it is a list of files and columns. No value of this rule is a list."""
    return rule == "kinds" and isinstance(value, list | tuple) and bool(value)


def joined(sources: Sequence[Any]) -> Any:
    """Those of a repeated flag, with all the columns as one."""
    columns = [c for each in sources if isinstance(each, FromColumns) for c in each.column]
    found = [each for each in sources if not isinstance(each, FromColumns)]
    found += [FromColumns(column=tuple(columns))] * bool(columns)
    return Several(found) if found[1:] else found[0]


def names_file(rule: str, text: str, exists: bool = False) -> bool:
    """As against a heading, where the rule takes both."""
    is_like_one = exists or PurePath(text).suffix.lower() in _SUFFIXES
    return bool(file_kind(rule)) and (is_like_one or not column_kind(rule))


def as_typed(rule: str, value: Any) -> Any:
    """Text is read as it would be after the flag. It raises ValueError with a remedy."""
    if rule == "capacities":
        is_each = isinstance(value, dict)
        return {place: _seats(n) for place, n in value.items()} if is_each else _seats(value)
    return RULES[rule].from_text(value) if isinstance(value, str) and rule in RULES else value


def _seats(value: Any) -> Any:
    return math.inf if isinstance(value, str | PurePath) and is_unlimited(str(value)) else value


def is_scheme(path: Path) -> bool:
    return path.suffix.lower() == ".toml"
