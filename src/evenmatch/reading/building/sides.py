"""Who is on a side, going by the lists."""

from collections.abc import Iterator, Sequence

import numpy as np

from evenmatch.core.errors import likely_slips
from evenmatch.core.words import listing
from evenmatch.reading.building.stated import StatedLists
from evenmatch.reading.directory import Directory
from evenmatch.reading.tables.cells import is_no_answer, name_key

#: The lists of each of its blocks.
Side = Sequence[StatedLists]
_MOST_PLACES_TO_COMPARE = 500


def owners_named(side: Side) -> Directory:
    if len(side) == 1:
        return Directory.of(side[0].table, side[0].owners)
    spellings = (text for s in side for text in s.table.texts.at(s.owners.code))
    return Directory(spellings, source_of(side))


def source_of(side: Side) -> str:
    return listing([*dict.fromkeys(stated.table.source for stated in side)], 3, str)


def targets_named(side: Side) -> Directory:
    """The other side, as far as these lists alone show it."""
    # Of a name's spellings, the commonest that has both capitals and small letters.
    best: dict[str, tuple[tuple[bool, int], str]] = {}
    for stated in side:
        for text, uses in _spellings(stated):
            key, merit = name_key(text), (not (text.islower() or text.isupper()), uses)
            if text not in ("-", "--") and (key not in best or merit > best[key][0]):
                best[key] = merit, text
    return Directory((text for _, text in best.values()), source_of(side))


def _spellings(stated: StatedLists) -> Iterator[tuple[str, int]]:
    """Those of the targets, in the order in which they first occur, with how often."""
    texts, chosen = stated.table.texts, stated.targets.code
    uses, firsts = np.bincount(chosen), np.zeros(len(texts), np.int32)
    firsts[chosen[::-1]] = np.arange(len(chosen), dtype=np.int32)[::-1]
    codes = np.flatnonzero(uses)
    return ((texts[code], int(uses[code])) for code in codes[np.argsort(firsts[codes])].tolist())


def with_kept(known: Directory, side: Side, notes: list[str]) -> Directory:
    """With the names that are not known, from the blocks that say to keep them."""
    if not (keeping := [stated for stated in side if stated.block.unknown == "keep"]):
        return known
    if new := [name for name in targets_named(keeping).not_in(known) if not is_no_answer(name)]:
        notes.append(f"{source_of(keeping)} adds to those in {known.source}: {listing(new)}.")
    return known.plus(new)


def likely_misspellings(stated: StatedLists, places: Directory) -> Iterator[str]:
    """With nothing to check against, a slip of the pen would make a new place."""
    if len(places.name_index) > _MOST_PLACES_TO_COMPARE:
        return
    for place in places.name_index.submitted:
        if is_no_answer(str(place)):
            yield f"{stated.table.source}: {place!r} was read as a place. If it is none, delete it."
    if stated.targets_are_shared:  # a grid's headings were written once, and differ on purpose
        return
    numbers = places.find(stated.table, stated.targets)
    counts = np.bincount(numbers[stated.target_of] + 1, minlength=len(places.name_index) + 1)[1:]
    rare, usual = (
        places.name_index.named(np.flatnonzero(which)) for which in (counts == 1, counts > 1)
    )
    for name, meant in likely_slips(rare, usual):
        first = int(np.argmax(numbers == places.name_index.numbers[name]))
        where = stated.table.where(stated.targets, first)
        yield f"{where}: {name!r} was read as a place of its own. Did you mean {meant!r}?"
