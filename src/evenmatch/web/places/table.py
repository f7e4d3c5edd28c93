"""The table of places: what it shows, and what a posted form makes of it."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import ClassVar, Self

from evenmatch.core.errors import InputError
from evenmatch.core.market import Market, model_of
from evenmatch.core.names import Name
from evenmatch.core.words import count, listing
from evenmatch.reading.building.clock_times import shared_moments
from evenmatch.reading.scheme.keys import Scheme
from evenmatch.reading.tables.cells import whole_count
from evenmatch.web.places.pasting import pasted
from evenmatch.web.places.place import Place, Setting
from evenmatch.web.places.posted import Form, field_of, given_to_all, last, typed_caps, typed_cells
from evenmatch.web.places.rewriting import changed_rules, rewritten
from evenmatch.web.places.rows import COLUMNS, CapRow, Row
from evenmatch.web.places.settling import cap_rows_of, settled


@dataclass(frozen=True)
class PlaceTable:
    ROWS_AT_ONCE: ClassVar[int] = 1000

    setting: Setting
    rows: tuple[Row, ...]
    cap_rows: tuple[CapRow, ...]
    #: From 0.
    page: int = 0
    notes: tuple[str, ...] = ()
    #: A paste that could not be used, the cell that it went into, and why not.
    paste: str = ""
    paste_at: str = ""
    paste_faults: tuple[str, ...] = ()
    #: The rules that it has rewritten. If they gave no market, they are rewritten until they do.
    unproved: frozenset[str] = frozenset()
    #: The places that the rows come to.
    order: tuple[Name, ...] = ()

    @classmethod
    def of(cls, market: Market, scheme: Scheme) -> Self | None:
        if model_of(market).parts.is_pool:
            return None
        setting = Setting.of(market, scheme)
        return cls(setting, tuple(map(Row.of, setting.places)), cap_rows_of(setting.caps))

    def edited(self, scheme: Scheme, form: Form) -> tuple[Self, Scheme]:
        """A cell outweighs a paste, and that outweighs what is given to every place.

        Nothing is written while any of them has a fault.
        """
        typed, notes = typed_cells(self.rows, form)
        table, rows = self._with_paste(given_to_all(self.rows, form), form)
        rows = [row.typed(typed[row.key]) if row.key in typed else row for row in rows]
        found = settled(rows, typed_caps(self.cap_rows, form), self.setting)
        order = tuple(place.name for place in found.places)
        table = replace(table, rows=found.rows, cap_rows=found.cap_rows, order=order)
        table = replace(table, page=_page_after(table, form), notes=(*notes, *table.notes))
        if table.faults:
            return table, scheme
        changed = changed_rules(found.places, found.caps, self.setting)
        is_as_it_was = (table.rows, table.cap_rows) == (self.rows, self.cap_rows)
        rules = self.unproved | changed
        # To write them again would undo what other controls have since made of those rules.
        if not rules or (is_as_it_was and rules == self.unproved):
            return table, scheme
        new = rewritten(scheme, rules, found.places, found.caps, self.setting)
        notes = [*table.notes, *_notes_on_periods(found.places, self.setting, scheme, new)]
        return replace(table, unproved=rules, notes=tuple(notes)), scheme if new == scheme else new

    def carried_to(self, fresh: Self) -> Self:
        """The rows stay where they were, whatever order the reader now gives the places."""
        if self.faults:
            return self if self.setting == fresh.setting else self._retyped_on(fresh)
        turns = {name: at for at, name in enumerate(self.order or self._names)}

        def turn(row: Row) -> float:
            return turns.get(row.place.name, math.inf)

        rows = tuple(sorted(fresh.rows, key=turn))
        return replace(fresh, rows=rows, page=min(self.page, fresh.n_pages - 1), notes=self.notes)

    def _retyped_on(self, fresh: Self) -> Self:
        """What is still to be put right, for places that have changed meanwhile."""
        edits = {row.key: row.edits() for row in self.rows}
        rows = [row.typed(edits.get(row.key, {})) for row in fresh.rows]
        found = settled(rows, self.cap_rows, fresh.setting)
        kept = replace(self, setting=fresh.setting, rows=found.rows, cap_rows=found.cap_rows)
        return replace(kept, page=min(self.page, fresh.n_pages - 1))

    def _with_paste(self, rows: list[Row], form: Form) -> tuple[Self, list[Row]]:
        text, at = last(form, "places-paste"), last(form, "places-paste-at")
        # Leaving the box has sent the paste already, by the time that its button is pressed.
        notes = list(self.notes) if "places-use" in form else []
        try:
            rows, notes = pasted(rows, text, at, self.setting) if text.strip() else (rows, notes)
        except InputError as error:
            return replace(self, paste=text, paste_at=at, paste_faults=error.faults, notes=()), rows
        return replace(self, paste="", paste_at="", paste_faults=(), notes=tuple(notes)), rows

    @property
    def _names(self) -> list[Name]:
        return [row.place.name for row in self.rows]

    @property
    def faults(self) -> tuple[str, ...]:
        return (
            *(f"The paste was not used: {fault}" for fault in self.paste_faults),
            *(
                f"{COLUMNS[column]} at {row.place.name}: {fault}"
                for row in self.rows
                for column, fault in row.faults.items()
            ),
            *(f"Cap of {row.name}: {row.fault}" for row in self.cap_rows if row.fault),
        )

    @property
    def n_pages(self) -> int:
        return max(1, math.ceil(len(self.rows) / self.ROWS_AT_ONCE))

    @property
    def shown(self) -> Sequence[Row]:
        return self.rows[self.page * self.ROWS_AT_ONCE :][: self.ROWS_AT_ONCE]

    @property
    def columns(self) -> list[tuple[str, str, str]]:
        """Each that can be typed in, with its heading and its field."""
        is_barred = self.setting.rankers == "places"
        is_barred &= not any(row.texts["supervisor"] for row in self.rows)
        barred = "supervisor" * is_barred
        return [(c, heading, field_of(c)) for c, heading in COLUMNS.items() if c != barred]

    @property
    def totals(self) -> dict[str, str]:
        """Of the market as it was last read."""
        places = self.setting.places
        seats = sum(place.seats for place in places)
        return {
            "seats": "no limit" if seats == math.inf else f"{seats:,}",
            "minimum": f"{sum(place.minimum for place in places):,}",
        }


def _page_after(table: PlaceTable, form: Form) -> int:
    """The one asked for; or else one with a fault, if this has none."""
    if (asked := whole_count(last(form, "places-page")[:20].strip())) is not None:
        return min(max(asked, 1), table.n_pages) - 1
    pages = [at // table.ROWS_AT_ONCE for at, row in enumerate(table.rows) if row.faults]
    return pages[0] if pages and table.page not in pages else min(table.page, table.n_pages - 1)


def _notes_on_periods(
    places: Sequence[Place], setting: Setting, old: Scheme, new: Scheme
) -> Iterator[str]:
    before, now = (len(scheme.rules.get("periods") or [0]) for scheme in (old, new))
    if now != before and not (setting.asked or "loads" in new.rules):
        yield f"Everyone now takes up to {count(now, 'place')}{', one in each period' * (now > 1)}."
    times = dict.fromkeys(str(time) for place in places for time in place.times)
    added = times.keys() - {*map(str, setting.times)}
    overlaps = (during for _, during in shared_moments(times if added else ()))
    if during := next((during for during in overlaps if added & {*during}), None):
        yield (
            f"{listing(during, 3)} overlap, but places clash only if they share a period. Add one "
            "to each of them, with a +."
        )
