"""All of Check's controls for one scheme, and what a posted form makes of that scheme."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from evenmatch.core.errors import InputError
from evenmatch.reading.scheme.keys import Merit, Scheme, Source
from evenmatch.reading.scheme.parsing import parsed_scheme
from evenmatch.reading.scheme.saving import scheme_text
from evenmatch.reading.tables.loader import Loader
from evenmatch.web.plan import SCHEME, Plan
from evenmatch.web.posting import Posted
from evenmatch.web.screens.check.answers import answer_controls, shape_controls
from evenmatch.web.screens.check.column_range import range_controls
from evenmatch.web.screens.check.controls import Control, Editing
from evenmatch.web.screens.check.location import addition, location_controls
from evenmatch.web.screens.check.panels import Panel, Sheet, panels_of, sheets_of, to_be_guessed
from evenmatch.web.screens.check.roles import Roles
from evenmatch.web.screens.check.rows import Window, columns_in_sight
from evenmatch.web.screens.check.rules import RuleControls, rule_controls, take_file
from evenmatch.web.screens.check.scale import Scale
from evenmatch.web.screens.check.shapes import RATING, VALUE

_MOST_PANELS = 12
#: The order in which they are settled.
_SECTIONS = ("left", "right", "merit", "places")


class Edited(NamedTuple):
    plan: Plan
    refusals: tuple[str, ...]


class PanelForm:
    def __init__(self, panel: Panel, window: Window, sheets: list[Sheet], may_go: bool) -> None:
        self.panel = panel
        self.roles = Roles(panel, panel.frame) if panel.frame else None
        columns = columns_in_sight(panel, window)
        self.menus = self.roles.menus(columns) if self.roles else {}
        parts = self.roles.parts if self.roles else {}
        rated = [column for column, part in parts.items() if part.kind in (RATING, VALUE)]
        scale = Scale(panel, rated) if rated else None
        has_lists = self.roles and panel.side != "places"
        self.main = [
            *(scale.controls() if scale else ()),
            *(shape_controls(panel, parts) if has_lists else ()),
        ]
        self.words = list(scale.words()) if scale else []
        self.more = [
            *location_controls(panel, sheets, may_go),
            *(answer_controls(panel, parts) if has_lists else ()),
        ]
        label = "This table is read rightly"
        self.acceptance = Control(
            f"{panel.key}-accept",
            label,
            lambda editing, _: editing.accepted.add(panel.key),
            "button",
        )
        self.several = range_controls(panel, columns) if has_lists else []

    def controls(self) -> Iterator[Control]:
        yield from (*self.menus.values(), *self.several, *self.main, self.acceptance)
        yield from (word.standing for word in self.words)
        yield from (move for word in self.words for move in word.moves)


class Form:
    def __init__(self, plan: Plan, scheme: Scheme, windows: Mapping[str, Window]) -> None:
        self._plan, self._scheme = plan, scheme
        loader = Loader([], plan.contents)
        self._panels, self._sheets = panels_of(scheme, loader), list(sheets_of(plan, loader))
        has_several = sum(panel.side == "left" for panel in self._panels) > 1
        self.panels = [
            PanelForm(
                p, windows.get(p.key, Window()), self._sheets, p.side != "left" or has_several
            )
            for p in self._panels[:_MOST_PANELS]
            if p.may_be_table
        ]
        self.n_unshown = max(len(self._panels) - _MOST_PANELS, 0)
        self.addition = addition(self._sheets, scheme.places is not None)

    @cached_property
    def rules(self) -> list[RuleControls]:
        typed = {file.role: file.text for file in self._plan.files if file.is_typed}
        return list(rule_controls(self._scheme.rules, typed, self._panels[0], self._sheets))

    def edited(self, scheme: Scheme, posted: Posted, asked_about: str | None) -> Edited:
        """`scheme` has the table's changes. `asked_about` is the section of an open question."""
        sources = {p.key: list(p.sources) for p in panels_of(scheme, self._panels[0].loader)}
        editing = Editing(self._plan, dict(scheme.rules), sources)
        for rule in self.rules:
            _change(editing, [*rule.ticks, *rule.others], posted)
            for file in (file for file in posted.files if file.role == rule.box):
                take_file(editing, rule.name, file)
        for form in (form for form in self.panels if form.panel.key in sources):
            _change(editing, form.controls(), posted)
            if form.roles and (changes := editing.roles.get(form.panel.key)):
                with editing.one_change():
                    form.roles.settle(editing, changes)
            _change(editing, reversed(form.more), posted)  # the first ones start it afresh
        _change(editing, [self.addition], posted)
        if not editing.of_side("left"):
            raise InputError("One table must hold the people's choices.")
        is_same = (editing.plan, editing.scheme(scheme)) == (self._plan, self._scheme)
        if is_same and not editing.accepted:
            return Edited(self._plan, tuple(editing.refusals))
        if asked_about:
            self._leave_open(editing, asked_about)
        # A scheme that cannot be read would leave no controls to put it right with.
        parsed_scheme(scheme_text(editing.scheme(scheme), Path(), {}), Path(SCHEME))
        return Edited(editing.plan.with_scheme(editing.scheme(scheme)), tuple(editing.refusals))

    def _leave_open(self, editing: Editing, section: str) -> None:
        """The draft has the first answer to every question. Only an edited table keeps those."""
        later = _SECTIONS[_SECTIONS.index(section) if section in _SECTIONS else -1 :]
        written = self._plan.written_scheme()
        said = panels_of(written, self._panels[0].loader)
        for panel in self._panels:
            is_untouched = editing.sources.get(panel.key) == list(panel.sources)
            if panel.side in later and is_untouched and panel.key not in editing.accepted:
                editing.sources[panel.key] = _as_said(panel, said)
        merit, shown, said_merit = (s.rules.get("merit") for s in (editing, self._scheme, written))
        if "merit" in later and isinstance(merit, Merit) and merit == shown != said_merit:
            editing.rules["merit"] = replace(merit, scale=None, dates=None)


def _as_said(panel: Panel, said: list[Panel]) -> list[Any]:
    """Its blocks with what the organiser has said of them, and nothing that was guessed."""
    for earlier in said:
        is_filled_in = earlier.source.given().items() <= panel.source.given().items()
        if earlier.side == panel.side and is_filled_in and _has_columns(earlier.source):
            return list(earlier.sources)
    return [to_be_guessed(panel.source)]


def _has_columns(source: Source) -> bool:
    return source.given().keys() != to_be_guessed(source).given().keys()


def _change(editing: Editing, controls: Iterable[Control], posted: Posted) -> None:
    for control in controls:
        with editing.one_change():
            control.change(editing, posted.get(control.name))
