"""All of Check's controls for one scheme, and what a posted form makes of that scheme."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from pathlib import Path

from evenmatch.core.errors import InputError
from evenmatch.reading.scheme.keys import Merit, Scheme
from evenmatch.reading.scheme.parsing import parsed_scheme
from evenmatch.reading.scheme.saving import scheme_text
from evenmatch.reading.tables.loader import Loader
from evenmatch.web.plan import SCHEME, Plan
from evenmatch.web.posting import Posted
from evenmatch.web.screens.check.answers import answer_controls, shape_controls
from evenmatch.web.screens.check.controls import Control, Editing, options
from evenmatch.web.screens.check.location import addition, location_controls
from evenmatch.web.screens.check.panels import Panel, Sheet, panels_of, sheets_of, to_be_guessed
from evenmatch.web.screens.check.roles import UNUSED, Roles, give_role
from evenmatch.web.screens.check.rows import Window, columns_in_sight
from evenmatch.web.screens.check.rules import RuleControls, rule_controls, take_file
from evenmatch.web.screens.check.scale import Scale
from evenmatch.web.screens.check.shapes import CHOICE, RATING, VALUE, Part

_MOST_PANELS = 12
#: The order in which they are settled.
_SECTIONS = ("left", "right", "merit", "places")


class PanelForm:
    def __init__(self, panel: Panel, window: Window, sheets: list[Sheet], may_go: bool) -> None:
        self.panel = panel
        self.roles = Roles(panel, panel.frame) if panel.frame else None
        self._columns = columns_in_sight(panel, window)
        self.menus = self.roles.menus(self._columns) if self.roles else {}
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
        self.several = self._for_several() if has_lists else []

    def _for_several(self) -> list[Control]:
        """The first two only say which columns the third is for."""
        key, ends = self.panel.key, [0, -1]
        assert self.panel.table
        columns = self.panel.table.columns
        menu = options(
            *(
                (str(n), self.panel.heading(c))
                for n, c in enumerate(columns)
                if c in self.menus or c == columns[-1]
            )
        )

        def end(which: int, label: str, now: str) -> Control:
            ends[which] = int(now)
            return Control(
                f"{key}-end-{which}",
                label,
                lambda _, n: ends.__setitem__(which, int(n)),
                "menu",
                now,
                menu,
                waits=True,
            )

        def give(editing: Editing, kind: str) -> None:
            for column in columns[min(ends) : max(ends) + 1]:
                role = kind if kind == UNUSED else str(Part(kind, 0, len(columns) + column))
                give_role(key, column, editing, role)

        kinds = options(
            ("", "Choose…"),
            (CHOICE, "Choices, best first"),
            (RATING, "Ranks or ratings"),
            (UNUSED, "Not used"),
        )
        first, last = menu[min(1, len(menu) - 1)].value, menu[-1].value
        return [
            end(0, "The columns from", first),
            end(1, "to", last),
            Control(f"{key}-several", "are all", give, "menu", "", kinds),
        ]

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
            if Path(p.source.file).suffix.lower() != ".json"
        ]
        self.n_unshown = max(len(self._panels) - _MOST_PANELS, 0)
        self.addition = addition(self._sheets, scheme.places is not None)

    @cached_property
    def rules(self) -> list[RuleControls]:
        typed = {
            f.role: f.data.decode("utf-8-sig", "replace") for f in self._plan.files if f.is_typed
        }
        return list(rule_controls(self._scheme.rules, typed, self._panels[0], self._sheets))

    def edited(self, scheme: Scheme, posted: Posted, asked_about: str | None) -> Plan:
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
                form.roles.settle(editing, changes)
            _change(editing, reversed(form.more), posted)  # the first ones start it afresh
        _change(editing, [self.addition], posted)
        if not editing.of_side("left"):
            raise InputError("One table must hold the people's choices.")
        is_same = (editing.plan, editing.scheme(scheme)) == (self._plan, self._scheme)
        if is_same and not editing.accepted:
            return self._plan
        if asked_about:
            self._leave_open(editing, asked_about)
        # A scheme that cannot be read would leave no controls to put it right with.
        parsed_scheme(scheme_text(editing.scheme(scheme), Path(), {}), Path(SCHEME))
        return editing.plan.with_scheme(editing.scheme(scheme))

    def _leave_open(self, editing: Editing, section: str) -> None:
        """The draft has the first answer to every question. Only an edited table keeps those."""
        later = _SECTIONS[_SECTIONS.index(section) if section in _SECTIONS else -1 :]
        for panel in self._panels:
            is_untouched = editing.sources.get(panel.key) == list(panel.sources)
            if panel.side in later and is_untouched and panel.key not in editing.accepted:
                editing.sources[panel.key] = [to_be_guessed(panel.source)]
        if "merit" in later and isinstance(merit := editing.rules.get("merit"), Merit):
            editing.rules["merit"] = replace(merit, scale=None, dates=None)


def _change(editing: Editing, controls: Iterable[Control], posted: Posted) -> None:
    for control in controls:
        control.change(editing, posted.get(control.name))
