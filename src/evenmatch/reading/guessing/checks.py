"""Tests a reading, whichever way it came. It gives what seems wrong, in a sentence each."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

import numpy as np

from evenmatch.core.words import listing
from evenmatch.reading import headings
from evenmatch.reading.building.blocks import ReadBlock
from evenmatch.reading.building.framing import keys_of
from evenmatch.reading.building.stated import StatedLists
from evenmatch.reading.guessing.hints import Context, keys_in
from evenmatch.reading.guessing.layouts.series import ENOUGH_CELLS, extends
from evenmatch.reading.guessing.names import is_headed_as_names
from evenmatch.reading.guessing.profile import Profile, share_of

_MOST_COLUMNS = 200


class Failure(NamedTuple):
    text: str
    #: What to ask about. Without that, it is worth only a note.
    doubts: Literal["layout", "names"] | None = None


def failures(
    read: ReadBlock, profile: Profile, columns: list[int], context: Context
) -> Iterator[Failure]:
    """`read` is from the profile's sample, and `columns` hold the preferences."""
    if not context.hints.is_right:
        yield from _empty_lists(read.lists, profile)
    yield from _merged_people(read, profile)
    if not context.hints.is_right and not context.around.is_pool:
        yield from _odd_places(read.lists, profile, context)
    block = read.lists.block
    if block.choices and not block.split and not (block.period and profile.source.shapes):
        yield from _unused_choices(read, profile, columns)


def _empty_lists(lists: StatedLists, profile: Profile) -> Iterator[Failure]:
    people, choosers = len(lists.owners.row), len(np.unique(lists.owner_of))
    has_more = any(profile.is_full(c) and c not in lists.used for c in profile.columns)
    if people >= ENOUGH_CELLS and 2 * choosers < people and (has_more or not choosers):
        yield Failure(f"{profile.table.source}: most of the lists are empty.", "layout")


def _merged_people(read: ReadBlock, profile: Profile) -> Iterator[Failure]:
    block, rows = read.lists.block, len(read.names.row) + read.superseded
    if rows < 8 or 3 * read.superseded <= rows:
        return
    names = profile.frame.columns(block.name)
    is_headed = len(names) != 1 or is_headed_as_names(profile, names[0])
    is_certain = block.id or is_headed or profile.is_email(names[0])
    # People do change their minds, but not three times each.
    is_plausible = is_certain and 3 * len(read.names.row) > rows
    text = "so many rows have the same name that they may be different people."
    yield Failure(f"{profile.table.source}: {text}", None if is_plausible else "names")


def _odd_places(lists: StatedLists, profile: Profile, context: Context) -> Iterator[Failure]:
    table = lists.table
    targets = [table.texts[code] for code in table.distinct_codes(lists.targets)[:50]]
    odd = [text for text in targets if _is_attribute(text, lists.targets_are_shared)]
    is_one_question = lists.block.grid and all(map(profile.is_asked_of_each, lists.targets.column))
    if odd and 2 * len(odd) >= len(targets) and not is_one_question:
        text = f"{listing(odd, 3)} would be places, but look like facts about the people."
        yield Failure(f"{table.source}: {text}", "layout")
    words = keys_of(text for text in targets if not text.isdecimal())
    is_own_side = len(words) > 2 and share_of(words, keys_in(table, lists.owners)) > 0.9
    if is_own_side and not context.around.other_side:
        text = "the people choose each other. To put them in twos, give --one-pool."
        yield Failure(f"{table.source}: {text}")


def _is_attribute(text: str, is_heading: bool) -> bool:
    if is_heading:
        return headings.is_attribute(text) or headings.is_time(text) or headings.is_email(text)
    return text.casefold() in ("yes", "no", "male", "female", "true", "false")


def _unused_choices(read: ReadBlock, profile: Profile, columns: list[int]) -> Iterator[Failure]:
    unused = [
        c
        for c in profile.columns[:_MOST_COLUMNS]
        if c not in read.lists.used and c in profile.headings
    ]
    alike = [
        column
        for column in unused
        if profile.words(column) and not headings.mentions_refusal(profile.heading(column))
        if profile.share_in([column], columns) > 0.5 and extends(profile, columns, column)
    ]
    if alike:
        shown = listing(alike, 5, profile.frame.shown)
        how = "" if read.lists.block.period else "with --columns, or "
        yield Failure(
            f"{profile.table.source}: the same names as the choices are also under {shown}, which "
            f"is not read. If it holds choices too, name them all in order {how}in a scheme."
        )
