"""Which of a table's columns hold the lists, and the blocks that read those."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import fields, replace
from itertools import takewhile
from typing import Any, NamedTuple

from evenmatch.core.errors import InputError
from evenmatch.reading.building.blocks import taken_columns
from evenmatch.reading.building.framing import Frame
from evenmatch.reading.building.shapes import SHAPES
from evenmatch.reading.building.shapes.choices import tiers_of
from evenmatch.reading.scheme.keys import ANY, Block
from evenmatch.reading.scheme.values import Pairs
from evenmatch.web.screens.check.panels import Panel

CHOICE, TIE, RATING, PLACE, VALUE = "choice", "tie", "rating", "place", "value"
SHAPE_OF = {CHOICE: "choices", TIE: "choices", RATING: "grid", PLACE: "pairs", VALUE: "pairs"}


class Part(NamedTuple):
    """A column's part in the lists."""

    kind: str
    #: Which of the panel's blocks it is in.
    block: int = 0
    tier: float = 0

    def __str__(self) -> str:
        return f"{self.kind}:{self.block}:{self.tier:g}"

    @classmethod
    def of(cls, role: str) -> "Part | None":
        kind, *numbers = role.split(":")
        return cls(kind, *map(int, numbers)) if kind in SHAPE_OF else None


def parts_in(panel: Panel) -> dict[int, Part]:
    """A heading that has gone is passed over."""
    found: dict[int, Part] = {}
    for number, block in enumerate(panel.sources if panel.side != "places" else ()):
        with suppress(InputError):
            found |= _parts(panel, block, number)
    return found


def _parts(panel: Panel, block: Block, number: int) -> dict[int, Part]:
    frame = panel.frame
    if frame is None or not block.shapes:
        return {}
    block = _without_lost(panel, frame, block)
    taken = taken_columns(frame, block) | panel.beside
    if block.choices is not None:
        tiers = enumerate(filter(None, tiers_of(frame, block, taken)), 1)
        return {c: Part(CHOICE if c == own[0] else TIE, number, k) for k, own in tiers for c in own}
    columns = SHAPES[block.shapes[0]].columns(frame, block, taken)
    if block.pairs is None:
        return dict.fromkeys(columns, Part(RATING, number))
    values = frame.matching(block.pairs.value, may_be_empty=True) if block.pairs.value else ()
    return {column: Part(VALUE if column in values else PLACE, number) for column in columns}


def _without_lost(panel: Panel, frame: Frame, block: Block) -> Block:
    def kept(named: Any) -> Any:
        if isinstance(named, tuple):
            return tuple(filter(None, map(kept, named)))
        return named if named and (frame.is_pattern(named) or panel.found(named)) else None

    keys = "name id unused number email time capacity minimum choices".split()
    keys += ["grid"] * isinstance(block.grid, tuple)
    return replace(block, **{key: kept(getattr(block, key)) for key in keys})


def rearranged(parts: Mapping[int, Part], changes: Mapping[int, Part | None]) -> dict[int, Part]:
    """A choice that moves makes room for itself. A new shape takes the other columns along."""
    found = {column: part for column, part in parts.items() if column not in changes}
    for column, part in changes.items():
        if part and part.kind == CHOICE:
            old = parts.get(column)
            is_later = old and old.block == part.block and 0 < old.tier < part.tier
            part = part._replace(tier=part.tier + (0.5 if is_later else -0.5))
        if part:
            found[column] = part
    if sum(part.kind == PLACE for part in found.values()) < 2 and Part(VALUE) in changes.values():
        found = {c: part for c, part in found.items() if part.kind != VALUE or c in changes}
    shapes = [SHAPE_OF[part.kind] for part in changes.values() if part]
    others = [c for c, part in found.items() if shapes and SHAPE_OF[part.kind] != shapes[-1]]
    if not others:
        return found
    if "pairs" in (shapes[-1], *(SHAPE_OF[found[column].kind] for column in others)):
        return {column: part for column, part in found.items() if column not in others}
    kind = CHOICE if shapes[-1] == "choices" else RATING
    return {column: Part(kind, part.block, column) for column, part in found.items()}


def with_parts(frame: Frame, block: Block, parts: Mapping[int, Part]) -> Block:
    """Without any, its shape is guessed again."""
    shape = next((SHAPE_OF[part.kind] for part in parts.values()), None)
    keys: dict[str, Any] = dict.fromkeys(SHAPES)
    keys |= {k.name: None for k in fields(block) if shape not in (k.metadata["of"] or [shape])}
    if shape:
        keys[shape] = _WRITERS[shape](frame, block, dict(sorted(parts.items())))
    if shape == "pairs" and len(parts) > 2 and keys[shape].value:  # such a scale is not guessed
        keys["scale"] = block.scale or "ranks"
    return replace(block, **keys)


def _choices(frame: Frame, _: Block, parts: Mapping[int, Part]) -> Any:
    tiers = defaultdict(list)
    for column, part in parts.items():
        tiers[part.tier].append(column)
    named = (frame.names_of(tiers[tier]) for tier in sorted(tiers))
    return tuple(own if own[1:] else own[0] for own in named)


def _grid(frame: Frame, block: Block, parts: Mapping[int, Part]) -> Any:
    """A pattern stays if it can, and so do the names that the columns were given."""
    names: dict[int, str] = {}
    with suppress(InputError):
        if isinstance(block.grid, str):
            names = frame.matching(block.grid, taken_columns(frame, block))
            if names.keys() == parts.keys():
                return block.grid
        elif isinstance(block.grid, dict):
            names = {frame.column(named): name for name, named in block.grid.items()}
    headings = frame.table.headings
    named = {names.get(c) or headings.get(c, str(c + 1)): frame.name_of(c) for c in parts}
    is_plain = all(name == column for name, column in named.items())
    return named if names and not is_plain and len(named) == len(parts) else frame.names_of(parts)


def _pairs(frame: Frame, block: Block, parts: Mapping[int, Part]) -> Pairs:
    halves = [[c for c, part in parts.items() if part.kind == kind] for kind in (PLACE, VALUE)]
    places, values = map(frame.names_of, halves)
    if not places:
        raise InputError("A pair's rank needs its other half. First say which column holds that.")
    if not values[1:]:
        return Pairs(places if places[1:] else places[0], values[0] if values else None)
    pairs = Pairs(*(_pattern(frame, columns) for columns in halves))
    found: Collection[int] = ()
    with suppress(InputError):
        found = SHAPES["pairs"].columns(frame, replace(block, pairs=pairs), ())
    if len(places) != len(values) or not parts.keys() <= {*found}:
        raise InputError(
            "For several pairs in a row, first mark the column of each place, and then those of "
            "their ranks. Head them alike, as Project 1, Project 2, Points 1 and Points 2."
        )
    return pairs


def _pattern(frame: Frame, columns: list[int]) -> str:
    """What their headings share at either end."""
    headings = [frame.table.headings.get(column, "") for column in columns]
    start = _shared_start(headings)
    return f"{start}{ANY}{_shared_start([text[len(start) :][::-1] for text in headings])[::-1]}"


def _shared_start(texts: list[str]) -> str:
    alike = takewhile(lambda letters: len({*letters}) == 1, zip(*texts, strict=False))
    return "".join(letters[0] for letters in alike)


_WRITERS = {"choices": _choices, "grid": _grid, "pairs": _pairs}
