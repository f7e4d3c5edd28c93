"""Controls that belong to one table, most of which set one key of its blocks."""

from collections.abc import Callable
from dataclasses import fields
from typing import Any

from evenmatch.reading.scheme.keys import Block
from evenmatch.reading.scheme.values import WrongValueError
from evenmatch.web.screens.check.controls import Control, Editing
from evenmatch.web.screens.check.panels import Panel

_CHECKS = {key.name: key.metadata["check"] for key in fields(Block)}


def of_panel(
    panel: Panel, name: str, label: str, apply: Callable[[Editing, str], object], **more: Any
) -> Control:
    kind: Any = more.pop("kind", "menu" if "options" in more else "text")
    return Control(f"{panel.key}-{name}", label, apply, kind, **more)


def of_key(
    panel: Panel, key: str, label: str, parse: Callable[[str], Any] = str, **more: Any
) -> Control:
    def apply(editing: Editing, text: str) -> None:
        editing.set_keys(panel.key, **{key: checked(key, parse, text)})

    return of_panel(panel, key, label, apply, **more)


def checked(key: str, parse: Callable[[str], Any], text: str) -> Any:
    """No text leaves the key open."""
    try:
        return _CHECKS[key](parse(text)) if text else None
    except WrongValueError as remedy:
        raise ValueError(str(remedy)) from None


def values_in(text: str) -> list[str]:
    return list(filter(None, map(str.strip, text.split(";"))))
