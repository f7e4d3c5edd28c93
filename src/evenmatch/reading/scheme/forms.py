"""Whether a rule is given as a value, a file or a column. Its flag says which it may be."""

from pathlib import PurePath
from typing import Any

from evenmatch.reading.scheme.keys import File, FromColumn, Places
from evenmatch.rules import RULES

#: Their files have a row for each place, and take the keys of [places].
_OF_PLACES = ("capacities", "minimums", "timetable")
#: The keys of [rules] that have no record, with what would follow their flags.
UNRECORDED = {"capacities": "FILE|N", "eligible": "FILE", "one_pool": ""}
_SUFFIXES = (".csv", ".tsv", ".txt", ".md", ".xlsx", ".xlsm", ".xls", ".ods", ".parquet", ".json")


def _takes(rule: str, form: str) -> bool:
    value = RULES[rule].flag.value if rule in RULES else UNRECORDED[rule]
    return form in (value or "").split("|")


def file_kind(rule: str) -> type[File] | None:
    """What says where in a file the rule is, if a file can state it."""
    return (Places if rule in _OF_PLACES else File) if _takes(rule, "FILE") else None


def column_kind(rule: str) -> type[FromColumn] | None:
    return FromColumn if _takes(rule, "HEADING") else None


def names_file(rule: str, text: str, exists: bool = False) -> bool:
    """As against a heading, where the rule takes both."""
    is_like_one = exists or PurePath(text).suffix.lower() in _SUFFIXES
    return bool(file_kind(rule)) and (is_like_one or not column_kind(rule))


def as_typed(rule: str, value: Any) -> Any:
    """Text is read as it would be after the flag. It raises ValueError with a remedy."""
    return RULES[rule].from_text(value) if isinstance(value, str) and rule in RULES else value
