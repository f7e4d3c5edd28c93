"""The rules that a column beside the people's lists can state."""

from dataclasses import replace
from typing import Any

from evenmatch.reading.scheme import forms
from evenmatch.reading.scheme.keys import File, FromColumn, Merit, sources_in
from evenmatch.reading.scheme.values import Column
from evenmatch.rules import RULES

COLUMN_RULES = tuple(name for name in RULES if forms.column_kind(name))


def title_of(rule: str) -> str:
    return rule.replace("_", " ").capitalize()


def with_columns(rule: str, value: Any, columns: tuple[Column, ...]) -> Any:
    """What new columns hold is guessed. A rule that adds up its sources keeps its files."""
    if isinstance(value, Merit) and value.scale and columns and {*columns} <= {*value.column}:
        scales = dict(zip(value.column, value.scale, strict=True))
        return replace(value, column=columns, scale=tuple(map(scales.__getitem__, columns)))
    kind: Any = forms.column_kind(rule)
    files = [s for s in sources_in(value) if isinstance(s, File) and forms.is_repeated(rule, [s])]
    own = [kind(column=columns[-1] if kind is FromColumn else columns)] if columns else []
    return forms.joined([*files, *own]) if files or own else None
