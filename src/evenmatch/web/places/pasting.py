"""Puts a paste into the rows: by name if it has names, and otherwise in their order."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

from evenmatch.core.errors import Faults, InputError, did_you_mean
from evenmatch.core.names import Name, as_name
from evenmatch.core.words import count, listing, shortened
from evenmatch.reading.directory import TOTALS
from evenmatch.reading.period_names import is_period
from evenmatch.reading.tables.cells import is_no_answer, is_tick, name_key, number, without_point
from evenmatch.web.places.cells import Spellings
from evenmatch.web.places.place import Place, Setting
from evenmatch.web.places.rows import COLUMNS, Row, key_of
from evenmatch.web.places.sessions import stem_of
from evenmatch.web.places.sheets import IN_PERIOD, NAME, Sheet, sheet_in
from evenmatch.web.places.slips import slips_among

Texts = dict[str, str]
_IN_PERIOD = re.compile(r"(.+) \(([^()]+)\)")
_MOST_FAULTS = 20


def pasted(
    rows: Sequence[Row], text: str, at: str, setting: Setting
) -> tuple[list[Row], list[str]]:
    """The rows and some notes, or an InputError. `at` is the id of the cell it was pasted into."""
    column, _, key = at.removeprefix("places-").partition("-")
    start = next((n for n, row in enumerate(rows) if row.key == key and column in COLUMNS), None)
    paste = _ByName(rows, setting)
    sheet = sheet_in(text, paste.is_place, paste.is_time, "" if start is None else column)
    if NAME in sheet.roles:
        return paste.of(sheet), [*paste.notes, *sheet.notes]
    if any(role.startswith(IN_PERIOD) for role in sheet.roles):
        raise InputError("it has a column for each period, but none of places. Copy that too.")
    room = len(rows) - (start or 0)
    if len(sheet.rows) > room or (start is None and len(sheet.rows) < room):
        raise InputError(
            f"it has {count(len(sheet.rows), 'row')} for {count(room, 'place')}. Copy a row for "
            "each place, or their names too."
        )
    filled = list(rows)
    for row, cells in enumerate(sheet.rows, start or 0):
        filled[row] = rows[row].typed(_texts_in(sheet, cells))
    return filled, [f"Pasted into {count(len(sheet.rows), 'row')}, in order.", *sheet.notes]


def _texts_in(sheet: Sheet, cells: list[str]) -> Texts:
    return {role: text for role, text in zip(sheet.roles, cells, strict=False) if role in COLUMNS}


class _ByName:
    def __init__(self, rows: Sequence[Row], setting: Setting) -> None:
        self._rows, self._setting, self._faults = rows, setting, Faults()
        #: An activity's name stands for all its rows.
        self._rows_of = defaultdict[Name, list[int]](list)
        for at, row in enumerate(rows):
            self._rows_of[row.place.name].append(at)
        own = {*self._rows_of}
        for at, row in enumerate(rows):
            for name in dict.fromkeys((row.place.activity, stem_of(row.place))):
                if name is not None and name not in own:
                    self._rows_of[name].append(at)
        self._names, self._times = Spellings(self._rows_of), Spellings(setting.times)
        self.notes: list[str] = []

    def is_time(self, text: str) -> bool:
        return self._times.find(text) is not None

    def is_place(self, text: str) -> bool:
        return self._names.find(self._parted(text, "")[0]) is not None

    def _parted(self, text: str, periods: str) -> tuple[str, str]:
        """Of "Judo (am)", where there is as yet only Judo."""
        if self._names.find(text) is None and (found := _IN_PERIOD.fullmatch(text)):
            times = found[2].split(", ")
            is_said = name_key(found[2]) == name_key(periods)
            if is_said or all(self.is_time(time) or is_period(time) for time in times):
                return found[1], " + ".join(times)
        return text, ""

    def of(self, sheet: Sheet) -> list[Row]:
        records, new = defaultdict[Name, list[Texts]](list), Spellings(())
        for text, texts in self._records(sheet):
            text, periods = self._parted(text, texts.get("periods", ""))
            name = self._names.find(text)
            name = new.take(without_point(text)) if name is None else name
            records[name].append(texts | ({"periods": periods} if periods else {}))
        added = [name for name in records if name not in self._rows_of]
        named = {at for name in records for at in self._rows_of.get(name, ())}
        self._check_new(added, [n for n, own in self._rows_of.items() if not named >= {*own}])
        filled = {at: [row] for at, row in enumerate(self._rows)}
        is_endless = all(row.place.seats == math.inf for row in self._rows)
        for at, name in enumerate(added, len(filled)):
            filled[at] = [Row.of(Place(name, math.inf if is_endless else 1))]
            self._rows_of[name] = [at]
        # What is said of a place outweighs what is said of its activity.
        for name in sorted(records, key=lambda name: -len(self._rows_of[name])):
            self._fill(filled, name, records[name])
        if len(self._faults):
            more = len(self._faults) - _MOST_FAULTS
            rest = [f"it has {more:,} more faults."] * (more > 0)
            raise InputError(*self._faults.listed[:_MOST_FAULTS], *rest)
        self._account_for(records, added)
        return [row for rows in filled.values() for row in rows]

    def _records(self, sheet: Sheet) -> Iterator[tuple[str, Texts]]:
        rows = [cells for cells in sheet.rows if any(cells)]
        for cells in rows:
            by_role = dict(zip(sheet.roles, cells, strict=False))
            name, texts = by_role.get(NAME, ""), _texts_in(sheet, cells)
            periods = {r: text for r, text in by_role.items() if r.startswith(IN_PERIOD)}
            if not name or len(name) > 1000 or as_name(name) is None:
                shown = shortened(" ".join(cells).strip(), 40)
                self._faults.add(f"the row {shown!r} has no name of a place. Give it one.")
            elif cells is rows[-1] and name.casefold() in TOTALS and not self.is_place(name):
                self.notes.append(f"The paste's last row, {name!r}, was taken for a sum.")
            elif not periods:
                yield name, texts
            else:
                yield from ((name, texts | each) for each in _sessions_in(periods))

    def _check_new(self, added: list[Name], unnamed: list[Name]) -> None:
        """A name that is like another is new only if the other is in the paste too."""
        if self._setting.rankers == "places":
            for name in added:
                hint = did_you_mean(name, unnamed) if len(self._faults) < _MOST_FAULTS else ""
                self._faults.add(f"{name!r} is not a place, since it has no list.{hint}")
            return
        for name, meant in slips_among(added, unnamed):
            self._faults.add(
                f"{name!r} is not a place. Did you mean {meant!r}? If they are two, paste a row "
                "for each."
            )

    def _fill(self, filled: dict[int, list[Row]], name: Name, records: list[Texts]) -> None:
        own = self._rows_of[name]
        periods = [name_key(texts.get("periods", "")) for texts in records]
        if records[1:] and (len({*periods}) < len(periods) or not all(periods)):
            self._faults.add(f"{name!r} has several rows. Keep one, or give each its own period.")
        elif "periods" not in records[0] or not (records[1:] or own[1:]):
            filled |= {at: [row.typed(records[0]) for row in filled[at]] for at in own}
        else:
            self._fill_sessions(filled, own, records)

    def _fill_sessions(
        self, filled: dict[int, list[Row]], own: list[int], records: list[Texts]
    ) -> None:
        """The activity then runs in these periods and no others."""
        if len({stem_of(self._rows[at].place) for at in own if at < len(self._rows)}) > 1:
            names = listing([self._rows[at].place.name for at in own], 3)
            self._faults.add(f"{names} are of one activity. Give each a row, by its own name.")
        by_periods = {name_key(filled[at][0].texts["periods"]): at for at in own}
        first, spare = filled[own[0]][0], []
        for texts in records:
            for periods in map(str.strip, texts["periods"].split(",")):
                at = by_periods.pop(name_key(periods.replace("; ", " + ")), None)
                if at is None:
                    key = key_of(f"{first.key} {periods}")
                    spare.append(first._replace(key=key).typed(texts | {"periods": periods}))
                else:
                    filled[at][0] = filled[at][0].typed(texts | {"periods": periods})
        for at in by_periods.values():
            filled[at] = [filled[at][0].typed({"periods": ""})] * bool(filled[at][0].place.times)
        filled[own[-1]] += spare

    def _account_for(self, records: dict[Name, list[Texts]], added: list[Name]) -> None:
        named = {at for name in records for at in self._rows_of[name]}
        self.notes.insert(0, f"Pasted {count(len(records), 'place')}, by name.")
        if added:
            self.notes.append(f"Added {listing(added)}, which nobody chose.")
        if rest := [row.place.name for at, row in enumerate(self._rows) if at not in named]:
            self.notes.append(f"The paste left {listing(rest, 5)} as before.")


def _sessions_in(periods: Texts) -> list[Texts]:
    """From a grid, in which a cell with seats or a tick is a session."""
    found = [
        {"periods": role.removeprefix(IN_PERIOD)} | ({} if is_tick(text) else {"seats": text})
        for role, text in periods.items()
        if text and number(text) != 0 and not is_no_answer(text) and is_tick(text) is not False
    ]
    return found or [{"seats": "0"}]
