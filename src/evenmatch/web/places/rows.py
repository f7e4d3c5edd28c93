"""The table's rows, which hold what was typed."""

import hashlib
import math
from collections.abc import Mapping
from typing import NamedTuple, Self

from evenmatch.core.names import Name
from evenmatch.reading.tables.cells import tidy
from evenmatch.web.places.place import Place

#: From left to right, with their headings.
COLUMNS = {
    "seats": "Seats",
    "minimum": "Minimum",
    "supervisor": "Supervisor",
    "periods": "Periods",
    "kinds": "Who may join",
}
NOBODY = "nobody"


def key_of(name: Name) -> str:
    """Stands for a name in an id or a field, whatever letters it has."""
    return hashlib.blake2s(repr(name).encode(), digest_size=6).hexdigest()


class Row(NamedTuple):
    #: As the market has it, unless it was pasted in.
    place: Place
    key: str
    #: By column.
    texts: Mapping[str, str]
    faults: Mapping[str, str] = {}

    @classmethod
    def of(cls, place: Place) -> Self:
        return cls(place, key_of(place.name), texts_of(place))

    def typed(self, texts: Mapping[str, str]) -> Self:
        return self._replace(texts={**self.texts, **texts})

    def edits(self) -> dict[str, str]:
        before = texts_of(self.place)
        return {column: text for column, text in self.texts.items() if text != before[column]}


class CapRow(NamedTuple):
    name: Name
    text: str
    fault: str = ""

    @property
    def key(self) -> str:
        return key_of(self.name)


def texts_of(place: Place) -> dict[str, str]:
    return {
        "seats": "" if place.seats == math.inf else str(place.seats),
        "minimum": str(place.minimum or ""),
        "supervisor": "" if place.supervisor is None else tidy(str(place.supervisor)),
        "periods": tidy(" + ".join(map(str, place.times))),
        "kinds": NOBODY if place.kinds == () else tidy(", ".join(map(str, place.kinds or ()))),
    }
