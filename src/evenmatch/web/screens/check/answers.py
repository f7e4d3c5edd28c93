"""The controls that say how a table's answers are to be taken."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from evenmatch.reading.building.framing import keys_of
from evenmatch.reading.scheme.keys import LATEST
from evenmatch.reading.tables.cells import name_key
from evenmatch.web.screens.check.controls import Control, Editing, options
from evenmatch.web.screens.check.keyed import of_key, of_panel, values_in
from evenmatch.web.screens.check.panels import Panel
from evenmatch.web.screens.check.shapes import CHOICE, RATING, Part, parts_in, with_parts

_CELLS_TO_SAMPLE = 5000
_BY_PLACE = ("capacities", "minimums", "open_to")
_UNKNOWN = options(("", "Stop, and say where"), ("skip", "Leave it out"), ("keep", "Add it"))
_CELLS = options(
    ("", "One name"),
    ("tied", "Several names, all as good"),
    ("ordered", "Several names, best first"),
)
_LISTS_IN = options(("", "Along a row"), ("columns", "Down a column"))
_WHICH_ROW = (
    "The latest",
    "The latest, by dates with the day first",
    "The latest, by dates with the month first",
    "The last row",
    "The first row",
    "Each row is someone else",
)
_LATEST = options(*zip(("", *LATEST), _WHICH_ROW, strict=True))
_SEPARATORS = {";": "Semicolons", ",": "Commas", "\n": "Line breaks", "/": "Slashes", "|": "Bars"}
_SEPARATORS[" "] = "Spaces"


def shape_controls(panel: Panel, parts: Mapping[int, Part]) -> Iterator[Control]:
    block = panel.source
    if block.choices:
        now = "" if not block.split else "ordered" if block.ordered else "tied"
        apply = partial(_set_cell, panel, parts)
        yield of_panel(panel, "cell", "A cell holds", apply, value=now, options=_CELLS)
    if block.split:
        yield _separator(panel)
    if block.grid:
        now = "columns" * (block.lists_in == "columns")
        yield of_key(panel, "lists_in", "Each list lies", value=now, options=_LISTS_IN)


def _set_cell(panel: Panel, parts: Mapping[int, Part], editing: Editing, kind: str) -> None:
    block = panel.source
    split, whole = (block.split or (_first_separator(panel, parts),), block.whole)
    if not kind:
        split = whole = None
    editing.set_keys(panel.key, split=split, whole=whole, ordered=kind == "ordered" or None)


def _first_separator(panel: Panel, parts: Mapping[int, Part]) -> str:
    assert panel.frame
    texts = panel.frame.table.texts
    codes = panel.frame.table.within([*parts]).code[:_CELLS_TO_SAMPLE].tolist()
    text = "".join(texts[code] + "\n" * (code in texts.lines) for code in codes)
    return next((mark for mark in _SEPARATORS if mark in text), ";")


def _separator(panel: Panel) -> Control:
    marks = list(dict.fromkeys([panel.source.split, *((mark,) for mark in _SEPARATORS)]))

    def apply(editing: Editing, chosen: str) -> None:
        editing.set_keys(panel.key, split=marks[int(chosen)], whole=None)

    words = (" and ".join(_SEPARATORS.get(mark, repr(mark)) for mark in own) for own in marks)
    menu = options(*((str(number), text) for number, text in enumerate(words)))
    return of_panel(panel, "split", "Between the names are", apply, value="0", options=menu)


def answer_controls(panel: Panel, parts: Mapping[int, Part]) -> Iterator[Control]:
    block, keyed = panel.source, partial(of_key, panel)
    ignored, sample = "; ".join(map(str, block.ignore or ())), "None; No preference"
    ignoring = keyed("ignore", "These are no choice", values_in, value=ignored, sample=sample)
    yield _with_seats_following(panel, ignoring)
    stripped, sample = "; ".join(block.strip or ()), "(* seats left); Option *:"
    label = "Take this out of the answers (* is any text)"
    yield keyed("strip", label, values_in, value=stripped, sample=sample)
    unknown = block.unknown if block.unknown in dict(_UNKNOWN) else ""
    yield keyed("unknown", "A choice that is not known", value=unknown, options=_UNKNOWN)
    latest = block.latest or ""
    yield keyed("latest", "Of someone's rows, this counts", value=latest, options=_LATEST)
    if panel.side == "left" and parts:
        periods = "; ".join(each.period for each in panel.sources if each.period)
        label, apply = "The periods that each have a question", partial(_set_periods, panel)
        yield of_panel(panel, "periods", label, apply, value=periods, sample="Morning; Afternoon")
    aliases = "\n".join(f"{written} = {name}" for written, name in (block.aliases or {}).items())
    label, sample = "Other names for a choice", "Robots (Tue) = Robotics"
    renaming = keyed("aliases", label, _aliases, kind="lines", value=aliases, sample=sample)
    yield _with_seats_following(panel, renaming)


def _with_seats_following(panel: Panel, control: Control) -> Control:
    """Seats that were typed for a name would keep it as a place, once it is no choice."""

    def apply(editing: Editing, text: str) -> None:
        control.apply(editing, text)
        block = editing.sources[panel.key][0]
        meant: dict[str, str | None] = dict.fromkeys(keys_of(block.ignore))
        meant |= {name_key(old): str(new) for old, new in (block.aliases or {}).items()}
        are_listed = editing.of_side("right") or editing.of_side("places")
        for rule in () if are_listed else _BY_PLACE:
            if isinstance(typed := editing.rules.get(rule), Mapping):
                editing.set_rule(rule, _renamed(typed, meant) or None)

    return replace(control, apply=apply) if panel.side == "left" else control


def _renamed(typed: Mapping[str, Any], meant: Mapping[str, str | None]) -> dict[str, Any]:
    """A place that has its own value keeps it."""
    kept = {name: value for name, value in typed.items() if name_key(name) not in meant}
    moved = ((meant.get(name_key(name)), value) for name, value in typed.items())
    known = keys_of(kept)
    return kept | {name: value for name, value in moved if name and name_key(name) not in known}


def _set_periods(panel: Panel, editing: Editing, text: str) -> None:
    """If their number changes, the columns are dealt out to them from the left."""
    assert panel.frame
    named = values_in(text if ";" in text else text.replace(",", ";"))
    blocks, number = editing.sources[panel.key], max(len(named), 1)
    columns = sorted(parts_in(panel.as_in(editing)))
    if number != len(blocks):
        each, rest = divmod(len(columns), number)
        if rest or not each or blocks[0].pairs:
            raise ValueError(
                f"The {len(columns)} columns of choices do not divide evenly among them. First "
                "give the columns of all the periods a role."
            )
        kind = RATING if blocks[0].grid else CHOICE
        dealt = (columns[start : start + each] for start in range(0, len(columns), each))
        own_parts = ({column: Part(kind, 0, column) for column in own} for own in dealt)
        blocks = [with_parts(panel.frame, blocks[0], own) for own in own_parts]
    periods = zip(blocks, named or [""], strict=True)
    editing.sources[panel.key] = [replace(block, period=name or None) for block, name in periods]


def _aliases(text: str) -> dict[str, str]:
    lines = filter(str.strip, text.split("\n"))
    halves = [line.rpartition(" = " if " = " in line else "=") for line in lines]
    if not all(written.strip() and name.strip() for written, _, name in halves):
        raise ValueError("On each line write what is in the file, then =, and then the name.")
    return {written.strip(): name.strip() for written, _, name in halves}
