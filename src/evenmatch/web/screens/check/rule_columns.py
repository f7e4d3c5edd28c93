"""The rules that a column beside the people's lists can state."""

from typing import Any

from evenmatch.reading.scheme import forms
from evenmatch.reading.scheme.keys import File, FromColumn, sources_in
from evenmatch.reading.scheme.values import Column
from evenmatch.rules import RULES

COLUMN_RULES = tuple(name for name in RULES if forms.column_kind(name))


def title_of(rule: str) -> str:
    return rule.replace("_", " ").capitalize()


def with_columns(rule: str, value: Any, columns: tuple[Column, ...]) -> Any:
    """What the columns hold is guessed again. A rule that adds up its sources keeps its files."""
    kind: Any = forms.column_kind(rule)
    files = [s for s in sources_in(value) if isinstance(s, File) and forms.is_repeated(rule, [s])]
    own = [kind(column=columns[-1] if kind is FromColumn else columns)] if columns else []
    return forms.joined([*files, *own]) if files or own else None
