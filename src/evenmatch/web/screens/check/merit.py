"""The menus that say which way each column of merit runs."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from evenmatch.reading.scheme.keys import MERIT_SCALES, Merit
from evenmatch.web.screens.check.controls import Control, Editing, options

_WAYS = options(*zip(MERIT_SCALES, ("Lowest", "Highest", "Earliest", "Latest"), strict=True))


def merit_controls(merit: Any) -> Iterator[Control]:
    scales = merit.scale or () if isinstance(merit, Merit) else ()
    for at, scale in enumerate(scales):
        column = merit.column[at]
        label = f"Best by {f'column {column}' if isinstance(column, int) else column}"
        yield Control(f"merit-best-{at}", label, partial(_set, at), "menu", scale, _WAYS)


def _set(at: int, editing: Editing, scale: str) -> None:
    if isinstance(merit := editing.rules.get("merit"), Merit) and (old := merit.scale):
        editing.set_rule("merit", replace(merit, scale=(*old[:at], scale, *old[at + 1 :])))
