"""Records what the files say of the places, for whoever goes on to edit the scheme."""

from collections.abc import Iterable

import numpy as np

from evenmatch.core.intake.parts import Parts
from evenmatch.core.model import PlaceSources
from evenmatch.core.names import Name
from evenmatch.reading.building.capacities import CountCells
from evenmatch.reading.building.rules.source import Known
from evenmatch.reading.directory import Directory


def sources_of(
    parts: Parts, known: Known, cells: CountCells | None, has_schedule: bool
) -> PlaceSources:
    """`parts` are as the files have them, before any activity gives way to its places."""
    uncapped = tuple(_uncapped(known))
    if not has_schedule:
        return PlaceSources(uncapped=uncapped)
    is_chosen = np.zeros(len(parts.places), np.bool_)
    is_chosen[parts.left.targets] = True
    chosen = frozenset(parts.places.named(np.flatnonzero(is_chosen)))
    return PlaceSources(chosen, frozenset(_listed(parts, known, cells)), uncapped)


def _listed(parts: Parts, known: Known, cells: CountCells | None) -> Iterable[Name]:
    """A table with a column of activities can do without the names of their places."""
    if not known.blocks or (parts.right is not None and "supervisors" not in known.rules):
        return parts.places.names
    if cells is None or any(session.activity for session in cells.sessions or ()):
        return ()
    names = Directory.of(cells.table, cells.names).name_index.names
    return (known.places.spelling(str(name)) for name in names)


def _uncapped(known: Known) -> Iterable[tuple[str, str]]:
    if (cells := known.cells) and cells.supervisors and "supervisors" not in known.rules:
        for row in np.flatnonzero(cells.supervisors.code).tolist():
            yield cells.table.text(cells.names, row), cells.table.text(cells.supervisors, row)
