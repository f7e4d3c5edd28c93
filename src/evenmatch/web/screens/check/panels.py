"""The tables that a scheme reads, each with the blocks that read it."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, fields, replace
from functools import cached_property
from itertools import groupby
from pathlib import Path
from typing import Any, NamedTuple

from evenmatch.core.errors import InputError
from evenmatch.reading.building.beside import columns_beside, named_beside
from evenmatch.reading.building.framing import Frame, cut_out, framed
from evenmatch.reading.building.from_formats import format_of
from evenmatch.reading.building.opening import opened
from evenmatch.reading.scheme.keys import Scheme, Source
from evenmatch.reading.scheme.parsing import is_scheme
from evenmatch.reading.scheme.values import Column
from evenmatch.reading.tables.loader import Loader
from evenmatch.reading.tables.table import Table
from evenmatch.web.plan import Plan
from evenmatch.web.screens.check.controls import Editing
from evenmatch.web.screens.check.rule_columns import COLUMN_RULES

TITLES = {"left": "People's choices", "right": "Places' choices", "places": "List of places"}
#: The keys that hold whichever columns are read.
_OF_ANSWERS = ("strip", "aliases", "ignore", "unknown")


@dataclass(frozen=True)
class Panel:
    #: Its side and a number, as `left0`.
    key: str
    side: str
    #: Several, if the table has a question for each period.
    sources: tuple[Any, ...]
    loader: Loader
    rules: Mapping[str, Any]

    @property
    def source(self) -> Any:
        return self.sources[0]

    @property
    def title(self) -> str:
        return TITLES[self.side]

    @property
    def may_be_table(self) -> bool:
        """A table of bare numbers can pass for Glasgow's format, but none for the others."""
        path, kind = Path(self.source.file), None
        with suppress(InputError):
            kind = format_of(path, self.loader.contents(path, self.source.encoding))
        return kind is None or kind.startswith("Glasgow") or self.side != "left"

    @cached_property
    def whole(self) -> tuple[Path, Table] | None:
        """The first, if a * stands for several."""
        with suppress(InputError):
            return opened(self.loader, self.source)[0]
        return None

    @cached_property
    def table(self) -> Table | None:
        """With its titles, and the rows that are left out."""
        with suppress(InputError):
            return self.whole and cut_out(self.whole[1], self.source)
        return self.whole and self.whole[1]

    @cached_property
    def frame(self) -> Frame | None:
        with suppress(InputError):
            return self.whole and framed(self.whole[1], self.source, [])
        return None

    @cached_property
    def of_rules(self) -> dict[str, list[int]]:
        """By rule, the columns that state it."""
        if self.side != "left" or self.frame is None:
            return {}
        named = {name: named_beside({name: self.rules.get(name)}) for name in COLUMN_RULES}
        return {name: columns_beside(self.frame, own) for name, own in named.items()}

    @property
    def beside(self) -> set[int]:
        return {column for columns in self.of_rules.values() for column in columns}

    def found(self, named: Column | tuple[Column, ...] | None) -> list[int]:
        """The columns that are still there."""
        if isinstance(named, tuple):
            return [column for each in named for column in self.found(each)]
        with suppress(InputError):
            return self.frame.columns([named]) if self.frame else []
        return []

    def as_in(self, editing: Editing) -> "Panel":
        """With the changes that have been made so far."""
        return replace(self, sources=tuple(editing.sources[self.key]), rules=editing.rules)

    def heading(self, column: int) -> str:
        heading = self.frame and self.frame.table.headings.get(column)
        return heading or f"Column {column + 1}"


def panels_of(scheme: Scheme, loader: Loader) -> list[Panel]:
    found: list[Panel] = []
    for side, sources in (("left", scheme.left), ("right", scheme.right)):
        groups = groupby(sources, lambda block: location_of(block) if block.period else id(block))
        found += (
            Panel(f"{side}{n}", side, (*own,), loader, scheme.rules)
            for n, (_, own) in enumerate(groups)
        )
    if scheme.places:
        found.append(Panel("places0", "places", (scheme.places,), loader, scheme.rules))
    return found


def location_of(source: Source) -> dict[str, Any]:
    """The keys that say where its table is."""
    return {key.name: getattr(source, key.name) for key in fields(Source) if key.name != "unused"}


def to_be_guessed(source: Source, **keys: Any) -> Any:
    kept = {key: value for key, value in source.given().items() if key in _OF_ANSWERS}
    return type(source)(**location_of(source) | kept | keys)


class Sheet(NamedTuple):
    """One of the tables that were added."""

    file: str
    sheet: str | None

    def __str__(self) -> str:
        return f"{self.file}, sheet {self.sheet}" if self.sheet else self.file


def sheets_of(plan: Plan, loader: Loader) -> Iterator[Sheet]:
    for file in plan.files:
        if not (file.is_typed or is_scheme(Path(file.name))):
            with suppress(InputError):
                tables = loader.contents(Path(file.name))
                is_book = not isinstance(tables, str) and len(tables) > 1
                sheets = [table.sheet for table in tables] if is_book else [None]  # type: ignore[union-attr]
                yield from (Sheet(file.name, sheet) for sheet in sheets)
