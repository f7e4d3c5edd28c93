"""The columns beside the people's lists that state rules."""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any

from evenmatch.core.errors import InputError
from evenmatch.reading.building.framing import Frame
from evenmatch.reading.scheme.keys import FromColumn
from evenmatch.reading.scheme.values import Column
from evenmatch.reading.tables.cells import name_key, tidy


def named_beside(rules: Mapping[str, Any]) -> tuple[Column, ...]:
    return tuple(value.column for value in rules.values() if isinstance(value, FromColumn))


def column_of(frame: Frame, named: Column) -> int:
    """A form's questions are long, so the first words of one will do."""
    try:
        return frame.column(named)
    except InputError:
        start = re.compile(rf"{re.escape(name_key(tidy(str(named))))}(?!\w)")
        fitting = [c for c, text in frame.table.headings.items() if start.match(name_key(text))]
        if not isinstance(named, str) or not named.strip() or len(fitting) != 1:
            raise
        return fitting[0]


def columns_beside(frame: Frame, named: Iterable[Column]) -> list[int]:
    """Those that this table has. Each rule says what it lacks."""
    found = []
    for each in named:
        with suppress(InputError):
            found.append(column_of(frame, each))
    return found
