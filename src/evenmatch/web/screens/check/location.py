"""The controls that say where a table is: its file, its header and its rows."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from evenmatch.core.words import shortened
from evenmatch.reading.scheme.keys import Block, Places
from evenmatch.web.screens.check.controls import Control, Editing, options, tick
from evenmatch.web.screens.check.keyed import checked, of_key, of_panel
from evenmatch.web.screens.check.panels import TITLES, Panel, Sheet, to_be_guessed

_MOST_GROUPS, _MOST_GROUPING_COLUMNS, _CELLS_TO_SAMPLE = 12, 30, 150_000
_OF_COLUMNS = dict.fromkeys(("where", "unless", "fill_down"))
_SHIFTED = "The headings belong one column further right"


def location_controls(panel: Panel, sheets: list[Sheet], may_go: bool) -> list[Control]:
    source = panel.source

    def afresh(key: str, label: str, parse: Callable[[str], Any], **more: Any) -> Control:
        """If this key makes the columns others, they are guessed again."""

        def apply(editing: Editing, text: str) -> None:
            # An open key would be guessed, and so might be ticked again.
            keys = {key: bool(text) if parse is bool else checked(key, parse, text)}
            editing.set_keys(panel.key, **keys)
            before, after = panel.frame, panel.as_in(editing).frame
            has_same_headings = before and after and before.table.headings == after.table.headings
            if key == "transpose" or not has_same_headings:
                keys |= {"header": None} if key in ("table", "transpose") else {}
                first = editing.sources[panel.key][0]
                editing.sources[panel.key] = [to_be_guessed(first, **_OF_COLUMNS | keys)]

        return of_panel(panel, key, label, apply, **more)

    header, rows = (", ".join(map(str, numbers or ())) for numbers in (source.header, source.rows))
    table, is_turned = str(source.table or ""), tick(source.transpose)
    return [
        _sheet(panel, sheets, may_go),
        afresh("header", "Row of headings", _numbers, value=header, sample="0 for none"),
        of_key(panel, "rows", "First and last row of answers", _numbers, value=rows, sample="all"),
        afresh("table", "Which table, from the top", _number, value=table, sample="the only one"),
        _filter(panel),
        afresh("encoding", "Code page", str, value=source.encoding or "", sample="as found"),
        afresh("transpose", "Read the columns as rows", bool, kind="tick", value=is_turned),
        afresh("shift_header", _SHIFTED, bool, kind="tick", value=tick(source.shift_header)),
    ]


def _sheet(panel: Panel, sheets: list[Sheet], may_go: bool) -> Control:
    source, known = panel.source, {str(sheet): sheet for sheet in sheets}

    def move(editing: Editing, chosen: str) -> None:
        editing.sources[panel.key] = [type(source)(**known[chosen]._asdict())] if chosen else []

    now = str(Sheet(source.file, source.sheet))
    menu = [(name, name) for name in dict.fromkeys([*known, now])]
    menu += [("", "Leave this table out")] * may_go
    return of_panel(panel, "sheet", "Read from", move, value=now, options=options(*menu))


def _filter(panel: Panel) -> Control:
    now = panel.source.where
    filters = [now] * bool(now) + [where for where in _groups(panel) if where != now]

    def apply(editing: Editing, chosen: str) -> None:
        editing.set_keys(panel.key, where=filters[int(chosen)] if chosen else None)

    unless = panel.source.unless
    rest = f", except where {_in_words(unless, 'or')}" if unless else ""
    each = ((str(n), f"Where {_in_words(own, 'and')}{rest}") for n, own in enumerate(filters))
    menu = options(("", f"All{rest}"), *each)
    return of_panel(panel, "where", "Which rows", apply, value="0" * bool(now), options=menu)


def _groups(panel: Panel) -> Iterator[dict[str, tuple[str]]]:
    """A filter for each value of each column that has only a few."""
    if panel.source.where:
        panel = replace(panel, sources=(replace(panel.source, where=None),))
    if (frame := panel.frame) is None:
        return
    table = frame.table
    sample = table.body.take(slice(_CELLS_TO_SAMPLE))
    for column in table.columns[:_MOST_GROUPING_COLUMNS]:
        codes = np.unique(sample.code[sample.column == column]).tolist()
        if 1 < len(codes) <= min(_MOST_GROUPS, len(table.rows) / 2):
            yield from ({str(frame.name_of(column)): (table.texts[code],)} for code in codes)


def _in_words(where: Mapping[str, tuple[Any, ...]], joint: str) -> str:
    each = (f"{shortened(column)} is {' or '.join(map(str, own))}" for column, own in where.items())
    return f", {joint} ".join(each)


def addition(sheets: list[Sheet], has_places: bool) -> Control:
    sides = [side for side in TITLES if not (side == "places" and has_places)]
    offers = [(side, sheet) for side in sides for sheet in sheets]

    def add(editing: Editing, chosen: str) -> None:
        side, sheet = offers[int(chosen)]
        kind = Places if side == "places" else Block
        editing.sources[f"{side}-added"] = [kind(**sheet._asdict())]

    menu = ((str(n), f"{TITLES[side]}, in {sheet}") for n, (side, sheet) in enumerate(offers))
    return Control("add-table", "Also read", add, "menu", "", options(("", "Nothing more"), *menu))


def _numbers(text: str) -> list[int] | int:
    if not re.fullmatch(r"-?\d{1,9}([ ,;]+-?\d{1,9})*", text):
        raise ValueError("Give whole numbers, with commas between them.")
    numbers = [int(number) for number in re.split(r"[ ,;]+", text)]
    return numbers if numbers[1:] else numbers[0]


def _number(text: str) -> object:
    return int(text) if text.isdecimal() and len(text) < 10 else text
