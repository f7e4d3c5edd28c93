"""Each column's menu, and what choosing from it does to the scheme."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from evenmatch.core.words import ordinal
from evenmatch.reading.building.framing import Frame
from evenmatch.web.screens.check import shapes
from evenmatch.web.screens.check.controls import Control, Editing, Option, options
from evenmatch.web.screens.check.panels import Panel
from evenmatch.web.screens.check.rule_columns import title_of, with_columns
from evenmatch.web.screens.check.shapes import CHOICE, PLACE, RATING, TIE, VALUE, Part

UNUSED, RULE, _FILTER, _UNSAID = "unused", "rule:", "filter", "unsaid"
#: The keys that name columns.
_OF_LISTS = {
    "name": "Name",
    "email": "Email",
    "number": "Personal number",
    "id": "Says who is who",
    "time": "Time of answer",
    "capacity": "Seats",
    "minimum": "Minimum",
}
_OF_PLACES = {
    "name": "Name",
    "capacity": "Seats",
    "minimum": "Minimum",
    "supervisor": "Supervisor",
    "activity": "Activity",
    "times": "Period",
    "grid": "Seats in its period",
}
#: The reader finds these even in a column that has another role, which is then the one shown.
_GUESSED_ANYWAY = ("email", "number", "time")
_TAKE_SEVERAL = ("name", "id", "times", "grid")
#: What was typed in the table of places would override a column with such a role.
_OVERRIDING = {"capacity": "capacities", "minimum": "minimums"}
_MOST_TIERS_OFFERED = 12


class Roles:
    def __init__(self, panel: Panel, frame: Frame) -> None:
        self._panel, self._frame = panel, frame
        self._keys = _OF_PLACES if panel.side == "places" else _OF_LISTS
        self._rules, self.parts = panel.of_rules, shapes.parts_in(panel)
        self.of_column = dict.fromkeys(self._strays(), _UNSAID)
        self.of_column |= dict.fromkeys(frame.filters, _FILTER)
        for key in sorted(self._keys, key=_GUESSED_ANYWAY.__contains__)[::-1]:
            self.of_column |= dict.fromkeys(panel.found(getattr(panel.source, key)), key)
        self.of_column |= {c: RULE + name for name, own in self._rules.items() for c in own}
        self.of_column |= {column: str(part) for column, part in self.parts.items()}

    def _strays(self) -> set[int]:
        """Under no heading they may hold choices, so the reader wants to be told."""
        table, unused = self._frame.table, self._panel.found(self._panel.source.unused)
        later = (c for c in table.columns if table.headings and c > min(self.parts, default=c))
        return {*later} - {*table.headings, *unused}

    def menus(self, columns: list[int]) -> dict[int, Control]:
        panel, usual = self._panel, self.options()

        def menu(column: int) -> Control:
            role = self.of_column.get(column, UNUSED)
            own = [] if role in dict(usual) else [Option(role, self._label(role))]
            label = f"Role of {panel.heading(column)}"
            apply = partial(give_role, panel.key, column)
            return Control(f"{panel.key}-role-{column}", label, apply, "menu", role, usual + own)

        return {column: menu(column) for column in columns}

    def options(self) -> list[Option]:
        roles = [UNUSED, "name", *map(str, self._list_parts()), *list(self._keys)[1:]]
        roles += (RULE + name for name in self._rules)
        return options(*((role, self._label(role)) for role in roles))

    def _list_parts(self) -> Iterator[Part]:
        for block in range(len(self._panel.sources) * (self._panel.side != "places")):
            last = int(max((p.tier for p in self.parts.values() if p.block == block), default=0))
            offered = range(1, min(last, _MOST_TIERS_OFFERED) + 1)
            yield from (Part(CHOICE, block, tier) for tier in (*offered, last + 1))
            yield from (Part(TIE, block, tier) for tier in offered)
            yield Part(RATING, block)
        if self._panel.side != "places" and len(self._panel.sources) == 1:
            yield from (Part(PLACE), Part(VALUE))

    def _label(self, role: str) -> str:
        if (part := Part.of(role)) is None:
            known = {UNUSED: "Not used", _FILTER: "Picks the rows", _UNSAID: "Choose…"}
            known |= self._keys
            return known.get(role) or title_of(role.removeprefix(RULE))
        choice = f"{ordinal(int(part.tier))} choice"
        words = {
            CHOICE: choice,
            TIE: f"Tied with {choice}",
            RATING: "Rank or rating",
            PLACE: f"{'Place' if self._panel.side == 'left' else 'Person'} of this row",
            VALUE: "Rank or rating of this row",
        }[part.kind]
        period = self._panel.sources[part.block].period
        return f"{period}: {words}" if period else words

    def settle(self, editing: Editing, changes: Mapping[int, str]) -> None:
        key, frame = self._panel.key, self._frame
        sources = [self._with_keys(source, changes) for source in editing.sources[key]]
        parts = shapes.rearranged(self.parts, {c: Part.of(role) for c, role in changes.items()})
        for number, source in enumerate(sources):
            old, new = (
                {c: p for c, p in own.items() if p.block == number} for own in (self.parts, parts)
            )
            if new != old:
                sources[number] = (
                    shapes.with_parts(frame, source, new) if new or not sources[1:] else None
                )
        editing.sources[key] = [source for source in sources if source] or editing.sources[key]
        for name, columns in self._rules.items():
            if (new_columns := _changed(columns, changes, RULE + name)) != columns:
                editing.set_rule(
                    name, with_columns(name, editing.rules.get(name), frame.names_of(new_columns))
                )
        for role in _OVERRIDING.keys() & changes.values():
            editing.set_rule(_OVERRIDING[role], None)

    def _with_keys(self, source: Any, changes: Mapping[int, str]) -> Any:
        keys: dict[str, Any] = {}
        for key in (*self._keys, UNUSED):
            old = self._panel.found(getattr(source, key))
            if (new := _changed(old, changes, key)) != old:
                named = self._frame.names_of(sorted(new) if key == "name" else new)
                is_one = key not in (*_TAKE_SEVERAL, UNUSED)
                keys[key] = (named[-1] if is_one else named) if named else None
        if "name" in keys and self._panel.side != "places":
            keys["name_from"] = None if keys["name"] else "row"
        return replace(source, **keys, **self._filters_kept(source, changes))

    def _filters_kept(self, source: Any, changes: Mapping[int, str]) -> dict[str, Any]:
        """A column that only picked the rows stops doing so once it is not used."""
        kept = {key: dict(getattr(source, key) or {}) for key in ("where", "unless")}
        tests = [(key, named) for key, own in kept.items() for named in own]
        for (key, named), column in zip(tests, self._frame.filters, strict=False):
            if (self.of_column[column], changes.get(column)) == (_FILTER, UNUSED):
                del kept[key][named]
        return {key: own or None for key, own in kept.items()}


def give_role(panel: str, column: int, editing: Editing, role: str) -> None:
    editing.roles.setdefault(panel, {})[column] = role


def _changed(columns: list[int], changes: Mapping[int, str], role: str) -> list[int]:
    kept = [column for column in columns if column not in changes]
    return kept + [column for column, new in changes.items() if new == role]
