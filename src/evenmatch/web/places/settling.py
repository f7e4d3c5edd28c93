"""From the rows as typed to the places that they state, with a fault at each cell that is wrong."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from evenmatch.core.names import Name
from evenmatch.core.words import count
from evenmatch.web.places.cells import CellError, CellReader, limit_in, minimum_in
from evenmatch.web.places.place import Caps, Place, Setting
from evenmatch.web.places.rows import CapRow, Row
from evenmatch.web.places.sessions import Wish, scheduled


class Settled(NamedTuple):
    rows: tuple[Row, ...]
    cap_rows: tuple[CapRow, ...]
    #: These two hold only if no row has a fault.
    places: Sequence[Place]
    caps: Caps


def settled(rows: Sequence[Row], cap_rows: Sequence[CapRow], setting: Setting) -> Settled:
    reader = CellReader(setting)
    reads: dict[str, Callable[[str], Any]] = {
        "seats": limit_in,
        "minimum": minimum_in,
        "supervisor": reader.supervisor,
        "periods": reader.periods,
        "kinds": reader.kinds,
    }
    wishes, faults = [], [dict[str, str]() for _ in rows]
    for number, (row, own) in enumerate(zip(rows, faults, strict=True)):
        values, edits = {}, row.edits()
        if setting.rankers == "supervisors" and row.place.supervisor is None:  # it was pasted in
            edits.setdefault("supervisor", "")
        for column, text in edits.items():
            try:
                values[column] = reads[column](text)
            except CellError as error:
                own[column] = str(error)
        sessions = values.pop("periods", None)
        place = row.place._replace(**values)
        if values.keys() & {"seats", "minimum"} and not own and _is_short(place):
            own["minimum" if "minimum" in values else "seats"] = (
                f"its minimum of {place.minimum:,} is above its {count(place.seats, 'seat')}. "
                "Change one of the two."
            )
        wishes.append(Wish(number, place, sessions))
    places, problems = scheduled(wishes, setting)
    for number, problem in problems.items():
        faults[number]["periods"] = problem
    capped = list(_capped(cap_rows, places, setting))
    return Settled(
        tuple(row._replace(faults=own) for row, own in zip(rows, faults, strict=True)),
        tuple(row for row, _ in capped),
        places,
        {row.name: cap for row, cap in capped},
    )


def _is_short(place: Place) -> bool:
    return place.minimum > place.seats and not (place.may_close or place.is_withdrawn)


def cap_rows_of(caps: Caps) -> tuple[CapRow, ...]:
    return tuple(CapRow(name, "" if cap is None else str(cap)) for name, cap in caps.items())


def _capped(
    rows: Sequence[CapRow], places: Sequence[Place], setting: Setting
) -> Iterator[tuple[CapRow, int | None]]:
    texts = {row.name: row.text for row in (*cap_rows_of(setting.caps), *rows)}
    for name in _supervisors(places, setting):
        row = CapRow(name, texts.get(name, ""))
        try:
            cap = limit_in(row.text)
        except CellError as error:
            yield row._replace(fault=str(error)), None
        else:
            yield row, None if cap == math.inf else int(cap)


def _supervisors(places: Sequence[Place], setting: Setting) -> list[Name]:
    """One goes with their last place, unless they have a list."""
    if setting.rankers == "supervisors":
        return [*setting.caps]
    now = dict.fromkeys(place.supervisor for place in places if place.supervisor is not None)
    before = {place.supervisor for place in setting.places}
    is_cleared = not now and before != {None}
    kept = [name for name in setting.caps if name in now or not (name in before or is_cleared)]
    return list(dict.fromkeys([*kept, *now]))
