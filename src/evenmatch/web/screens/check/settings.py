"""The controls that are about a whole table: where it is, and how its cells are to be taken."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import fields, replace
from typing import Any

import numpy as np

from evenmatch.core.words import shortened
from evenmatch.reading.scheme.keys import LATEST, Block, Places
from evenmatch.reading.scheme.values import WrongValueError
from evenmatch.web.screens.check import shapes
from evenmatch.web.screens.check.controls import Control, Editing, options, tick
from evenmatch.web.screens.check.panels import TITLES, Panel, Sheet, to_be_guessed
from evenmatch.web.screens.check.scale import values_in

_CHECKS = {key.name: key.metadata["check"] for key in fields(Block)}
_MOST_GROUPS, _MOST_GROUPING_COLUMNS, _SAMPLE = 12, 30, 5000
_UNKNOWN = options(("", "Stop, and say where"), ("skip", "Leave it out"), ("keep", "Add it"))
_CELLS = options(
    ("", "One name"),
    ("tied", "Several names, all as good"),
    ("ordered", "Several names, best first"),
)
_LISTS_IN = options(("", "Along a row"), ("columns", "Down a column"))
_LATEST = (
    "The latest, by dates with the day first",
    "The latest, by dates with the month first",
    "The last row",
    "The first row",
    "Each row is someone else",
)
_SEPARATORS = {
    ";": "Semicolons",
    ",": "Commas",
    "\n": "Line breaks",
    "/": "Slashes",
    "|": "Bars",
    " ": "Spaces",
}


class Settings:
    def __init__(self, panel: Panel) -> None:
        self._panel, self._source = panel, panel.source

    def _control(
        self, key: str, label: str, apply: Callable[[Editing, str], object], **more: Any
    ) -> Control:
        kind: Any = more.pop("kind", "menu" if "options" in more else "text")
        return Control(f"{self._panel.key}-{key}", label, apply, kind, **more)

    def _of_key(
        self,
        key: str,
        label: str,
        parse: Callable[[str], Any] = str,
        guess_again: bool = False,
        **more: Any,
    ) -> Control:
        def apply(editing: Editing, text: str) -> None:
            try:
                value = _CHECKS[key](parse(text)) if text else None
            except WrongValueError as remedy:
                raise ValueError(str(remedy)) from None
            if guess_again:
                self._guess_again(editing, **{"header": None, key: value})
            else:
                editing.set_keys(self._panel.key, **{key: value})

        return self._control(key, label, apply, **more)

    def _guess_again(self, editing: Editing, **keys: Any) -> None:
        """The columns are others now."""
        lost = dict.fromkeys(("where", "unless", "fill_down", "shift_header"))
        key = self._panel.key
        editing.sources[key] = [to_be_guessed(editing.sources[key][0], **lost | keys)]

    def of_table(self, sheets: list[Sheet], may_go: bool) -> Iterator[Control]:
        source, now = self._source, str(Sheet(self._source.file, self._source.sheet))
        known = {str(sheet): sheet for sheet in sheets}

        def move(editing: Editing, chosen: str) -> None:
            editing.sources[self._panel.key] = (
                [type(source)(**known[chosen]._asdict())] if chosen else []
            )

        menu = options(
            *((name, name) for name in dict.fromkeys([*known, now])),
            *[("", "Leave this table out")] * may_go,
        )
        yield self._control("sheet", "Read from", move, value=now, options=menu)
        yield self._of_key(
            "header",
            "Row of headings",
            _numbers,
            True,
            value=_text(source.header),
            sample="0 for none; 1, 2 to join",
        )
        yield self._of_key(
            "rows",
            "First and last row of answers",
            _numbers,
            value=_text(source.rows),
            sample="all",
        )
        yield self._of_key(
            "table",
            "Which table, from the top",
            lambda t: _numbers(t)[0],
            True,
            value=str(source.table or ""),
            sample="the only one",
        )
        yield self._filter()
        yield self._of_key(
            "encoding",
            "Code page",
            guess_again=True,
            value=source.encoding or "",
            sample="as found",
        )
        yield self._of_key(
            "transpose",
            "Read the columns as rows",
            bool,
            True,
            kind="tick",
            value=tick(source.transpose),
        )

    def _filter(self) -> Control:
        panel, now = self._panel, self._source.where
        filters = [now] * bool(now) + [f for f in self._groups() if f != now]

        def apply(editing: Editing, chosen: str) -> None:
            editing.set_keys(panel.key, where=filters[int(chosen)] if chosen else None)

        menu = options(("", "All"), *((str(n), _filter_in_words(f)) for n, f in enumerate(filters)))
        return self._control("where", "Which rows", apply, value="0" * bool(now), options=menu)

    def _groups(self) -> Iterator[dict[str, tuple[str]]]:
        """A filter for each value of each column that has only a few words."""
        frame = (
            replace(self._panel, sources=(replace(self._source, where=None),)).frame
            if self._source.where
            else self._panel.frame
        )
        if frame is None:
            return
        table = frame.table
        sample = table.body.take(slice(_SAMPLE * _MOST_GROUPING_COLUMNS))
        for column in table.columns[:_MOST_GROUPING_COLUMNS]:
            codes = np.unique(sample.code[sample.column == column])
            if 1 < len(codes) <= min(_MOST_GROUPS, len(table.rows) / 2):
                yield from ({str(frame.name_of(column)): (table.texts[c],)} for c in codes.tolist())

    def of_shape(self) -> Iterator[Control]:
        source = self._source
        if source.choices:
            now = "" if not source.split else "ordered" if source.ordered else "tied"
            yield self._control("cell", "A cell holds", self._set_cell, value=now, options=_CELLS)
        if source.split:
            marks = [source.split, *((mark,) for mark in _SEPARATORS if (mark,) != source.split)]
            words = (" and ".join(_SEPARATORS.get(m, repr(m)) for m in each) for each in marks)
            menu = options(*((str(n), text) for n, text in enumerate(words)))
            yield self._control(
                "split",
                "Between the names are",
                lambda editing, n: editing.set_keys(
                    self._panel.key, split=marks[int(n)], whole=None
                ),
                value="0",
                options=menu,
            )
        if source.grid:
            now = "columns" * (source.lists_in == "columns")
            yield self._of_key("lists_in", "Each list lies", value=now, options=_LISTS_IN)

    def _set_cell(self, editing: Editing, kind: str) -> None:
        split = self._source.split or (self._commonest_separator(),) if kind else None
        whole = self._source.whole if kind else None
        editing.set_keys(
            self._panel.key, split=split, whole=whole, ordered=kind == "ordered" or None
        )

    def _commonest_separator(self) -> str:
        assert self._panel.frame
        table = self._panel.frame.table
        codes = table.within([*shapes.parts_in(self._panel)]).code[:_SAMPLE].tolist()
        text = "".join(table.texts[c] + "\n" * len(table.texts.lines.get(c, ())) for c in codes)
        return next((mark for mark in _SEPARATORS if mark in text), ";")

    def of_answers(self, parts: dict[int, shapes.Part]) -> Iterator[Control]:
        source = self._source
        yield self._of_key(
            "ignore",
            "These are no choice",
            _list,
            value="; ".join(map(str, source.ignore or ())),
            sample="None; No preference",
        )
        yield self._of_key(
            "unknown",
            "A choice that is not known",
            value={"error": ""}.get(source.unknown, source.unknown or ""),
            options=_UNKNOWN,
        )
        yield self._of_key(
            "latest",
            "Of someone's rows, this counts",
            value=source.latest or "",
            options=options(("", "The latest"), *zip(LATEST, _LATEST, strict=True)),
        )
        if self._panel.side == "left" and parts:
            periods = "; ".join(block.period for block in self._panel.sources if block.period)
            yield self._control(
                "periods",
                "The periods that each have a question",
                lambda editing, text: self._set_periods(
                    editing, values_in(text.replace(",", ";") if ";" not in text else text), parts
                ),
                value=periods,
                sample="Morning; Afternoon",
            )
        aliases = "\n".join(f"{a} = {b}" for a, b in (source.aliases or {}).items())
        yield self._of_key(
            "aliases",
            "Other names for a choice",
            _aliases,
            kind="lines",
            value=aliases,
            sample="Robots (Tue) = Robotics",
        )

    def _set_periods(
        self, editing: Editing, periods: Sequence[str], parts: dict[int, shapes.Part]
    ) -> None:
        """If their number changes, the columns are dealt out to them from the left."""
        key, frame, names = self._panel.key, self._panel.frame, [*periods] or [None]
        blocks, each = editing.sources[key], len(parts) // len(names)
        assert frame
        if len(names) != len(blocks):
            if len(parts) % len(names) or blocks[0].pairs:
                raise ValueError(
                    f"The {len(parts)} columns of choices do not divide evenly among them."
                )
            kind, columns = shapes.RATING if blocks[0].grid else shapes.CHOICE, sorted(parts)
            dealt = (columns[start : start + each] for start in range(0, len(columns), each))
            blocks = [
                shapes.with_parts(frame, blocks[0], {c: shapes.Part(kind, 0, c) for c in own})
                for own in dealt
            ]
        editing.sources[key] = [replace(b, period=p) for b, p in zip(blocks, names, strict=True)]


def additions(sheets: list[Sheet], has_places: bool) -> Control:
    sides = [side for side in TITLES if not (side == "places" and has_places)]
    offers = [(side, sheet) for side in sides for sheet in sheets]

    def add(editing: Editing, chosen: str) -> None:
        side, sheet = offers[int(chosen)]
        editing.sources[f"{side}-added"] = [
            (Places if side == "places" else Block)(**sheet._asdict())
        ]

    menu = ((str(n), f"{TITLES[side]}, in {sheet}") for n, (side, sheet) in enumerate(offers))
    return Control("add-table", "Also read", add, "menu", "", options(("", "Nothing more"), *menu))


def _numbers(text: str) -> list[int]:
    if not re.fullmatch(r"-?\d{1,9}([ ,;]+-?\d{1,9})*", text):
        raise ValueError("Give whole numbers, with commas between them.")
    return [int(number) for number in re.split(r"[ ,;]+", text)]


def _list(text: str) -> list[str]:
    return list(values_in(text))


def _text(numbers: tuple[int, ...] | None) -> str:
    return ", ".join(map(str, numbers or ()))


def _aliases(text: str) -> dict[str, str]:
    lines = [
        line.rpartition(" = " if " = " in line else "=")
        for line in text.split("\n")
        if line.strip()
    ]
    if not all(written.strip() and name.strip() for written, _, name in lines):
        raise ValueError("On each line write what is in the file, then =, and then the name.")
    return {written.strip(): name.strip() for written, _, name in lines}


def _filter_in_words(where: Any) -> str:
    each = (
        f"{shortened(column)} is {' or '.join(map(str, values))}"
        for column, values in where.items()
    )
    return f"Where {', and '.join(each)}"
