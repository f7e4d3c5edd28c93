"""Lets every layout offer its readings, and takes one only if it is clearly ahead."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from evenmatch.core.errors import InputError
from evenmatch.core.words import listing
from evenmatch.reading.building.beside import columns_beside
from evenmatch.reading.building.framing import cut_out, framed
from evenmatch.reading.guessing.headers import starts
from evenmatch.reading.guessing.hints import Context, Doubt, Hints, Option
from evenmatch.reading.guessing.layouts import LAYOUTS
from evenmatch.reading.guessing.layouts.long import DECISIVE
from evenmatch.reading.guessing.profile import Profile
from evenmatch.reading.guessing.readings import (
    CLEAR_LEAD,
    ENOUGH,
    SURE,
    Layout,
    Reading,
    flag_values,
)
from evenmatch.reading.ordinals import turn_in
from evenmatch.reading.scheme.keys import NO_HEADER, Block
from evenmatch.reading.tables.table import Table

TITLE = "How is the file laid out?"
_MOST_OPTIONS, _FAIR = 8, 6
_WRONG_START, _MOST_CELLS_TO_TURN = -9, 2_000_000


class NoListsError(InputError):
    """No layout fits the table, as against one that fits it in two ways."""


def profile_of(table: Table, block: Block, context: Context) -> Profile:
    frame = framed(table, block, [])
    if unused := frame.names_of(context.asked_for(frame.table, context.hints.unused)):
        block = replace(block, unused=tuple(dict.fromkeys((*(block.unused or ()), *unused))))
    beside = columns_beside(frame, context.around.beside)
    return Profile(frame, block, [*frame.columns(block.unused), *beside])


def readings_of(table: Table, block: Block, context: Context) -> list[Reading]:
    """The best first."""
    found = [_with_other_files(reading, context) for reading in _offered(table, block, context)]
    if any(reading.points >= _FAIR and not reading.is_flat for reading in found):
        beside = {"another question ranks its answers": -CLEAR_LEAD}
        found = [replace(r, evidence=r.evidence | beside) if r.is_flat else r for r in found]
    return sorted(found, key=lambda reading: -reading.points)


def _offered(table: Table, block: Block, context: Context) -> Iterator[Reading]:
    hints, start, best = context.hints, starts(table, block, context), 0.0
    for has_header, source in ((True, start.headed), (False, start.bare)):
        layouts = _layouts_for(has_header, hints)
        if (source.header == NO_HEADER) == has_header or not layouts:
            continue
        is_forced = hints.layout and layouts[0].headed == (has_header,)
        is_against = start.has_header == (not has_header) and not is_forced
        if is_against and (best >= ENOUGH or not (hints.layout or has_header)):
            continue
        profile = profile_of(table, source, context)
        against = {"the first row says otherwise": _WRONG_START * is_against}
        for layout in layouts if profile.height else ():
            for reading in layout.offer(profile, context):
                yield (reading := replace(reading, evidence=reading.evidence | against))
                if (best := max(best, reading.points)) >= DECISIVE:
                    return
    may_turn = hints.lists_in != "rows" and block.transpose is None and not table.whole
    is_worth_it = len(table.cells.row) <= _MOST_CELLS_TO_TURN and (best <= SURE or hints.is_right)
    if may_turn and (hints.lists_in or is_worth_it):
        yield from _turned(table, start.headed, block, context)


def _layouts_for(has_header: bool, hints: Hints) -> list[Layout]:
    """A long table comes first, since plain headings spare the others a look at it."""
    return [
        layout
        for name, layout in sorted(LAYOUTS.items(), key=lambda item: item[0] != "long")
        if has_header in layout.headed and hints.layout in (None, name)
        if hints.lists_in != "columns" or name == "matrix"
    ]


def _turned(table: Table, headed: Block, given: Block, context: Context) -> Iterator[Reading]:
    layouts = [
        layout
        for name, layout in LAYOUTS.items()
        if layout.may_turn and context.hints.layout in (None, name)
    ]
    top = (headed.header or (1,))[0]
    source = replace(given, separator=headed.separator, transpose=True, header=NO_HEADER)
    source = replace(source, rows=given.rows or ((top,) if top > 1 else None))
    if not layouts or given.where or given.unused:
        return
    turned = cut_out(table, source)
    if _labels_the_turns(turned):
        source = replace(source, header=(int(turned.cells.row[0]) + 1,))
    profile = profile_of(table, source, context)
    for layout in layouts if profile.height else ():
        yield from layout.offer(profile, context)


def _labels_the_turns(turned: Table) -> bool:
    """Whether the file's first column has "1st", "2nd" and so on beside the lists, in any words."""
    labels = turned.header.take(turned.header.column > turned.cells.column.min())
    choices = turned.body.code[turned.body.column > turned.cells.column.min()]
    texts = [turned.texts[code] for code in labels.code[:20].tolist()]
    turns = [turn.number if (turn := turn_in(text)) else None for text in texts]
    if len(texts) > 1 and turns == list(range(1, len(texts) + 1)):
        if turned.texts.is_word[labels.code].all():  # P1, P2, P3 may be someone's list
            return not np.isin(labels.code, choices).any()
        has_corner = len(labels.code) < len(turned.header.code)
        return not has_corner or turned.texts.numbers[turned.header.code[0]] != 1
    is_close = 2 * len(np.unique(choices)) < len(choices)
    return len(texts) > 1 and is_close and not np.isin(labels.code, choices).any()


def _with_other_files(reading: Reading, context: Context) -> Reading:
    """The choices should be names that the market's other tables have."""
    around, profile = context.around, reading.profile
    columns = reading.columns[:1] if "pairs" in reading.keys else reading.columns
    is_named = "grid" not in reading.keys and "split" not in reading.keys
    if not is_named or not (around.other_side or around.places) or reading.points >= DECISIVE:
        return reading
    known = profile.share_known(columns, around.people if around.left else around.cells)
    if known <= 0.6 and not around.left:
        known = profile.share_known(columns, around.names)
    # Small numbers are in every table, so they show nothing by being there.
    points = 4 * profile.are_words(columns) if known > 0.6 else -3 * (known < 0.2 and bool(columns))
    return replace(
        reading, evidence={**reading.evidence, "the other files have these names": points}
    )


def chosen(table: Table, block: Block, context: Context) -> Reading:
    if plain := _plainly_in_rows(table, block, context):
        return plain
    found = readings_of(table, block, context)
    is_said = context.hints.layout or context.hints.columns or context.hints.lists_in
    found = [reading for reading in found if reading.points > 0] or found[: bool(is_said)]
    if not found:
        raise _refusal(table, block, context)
    best = found[0]
    rivals = [r for r in found if r.points > best.points - CLEAR_LEAD][:_MOST_OPTIONS]
    if len(rivals) == 1 and (best.points >= ENOUGH or is_said):
        if best.warning and not context.hints.layout:
            context.notes.append(f"{table.source}: {best.warning}")
        return best
    about = (
        f"{table.source} can be read in more than one way."
        if rivals[1:]
        else f"{table.source}: the layout is not clear."
    )
    raise Doubt(TITLE, about, [option_for(reading, rivals) for reading in rivals])


def _plainly_in_rows(table: Table, block: Block, context: Context) -> Reading | None:
    """--right-in columns does nothing where RIGHT is no grid, and reads only along its rows."""
    if not (context.hints.is_right and context.hints.lists_in == "columns"):
        return None
    unsaid = replace(context, hints=replace(context.hints, lists_in=None))
    found = [r for r in readings_of(table, block, unsaid) if r.points >= SURE]
    is_plain = all(r.layout != "matrix" and not r.profile.table.is_turned for r in found)
    return found[0] if found and is_plain else None


def option_for(reading: Reading, rivals: list[Reading]) -> Option:
    """With only the hints that tell it from its rivals."""
    is_turned = reading.profile.table.is_turned
    kin = [r for r in rivals if r is not reading and r.layout == reading.layout]
    alike = [rival for rival in kin if rival.profile.table.is_turned == is_turned]
    settled: dict[str, Any] = {}
    if is_turned or len(alike) < len(kin):
        settled["lists_in"] = "columns" if is_turned else "rows"
    is_variant = reading.left_out is not None and all(rival.left_out is not None for rival in alike)
    # Named columns of words show by themselves that they are choices.
    is_evident = reading.layout == "choices" and reading.profile.are_words(reading.columns)
    if not (alike and is_evident):
        settled["layout"] = reading.layout
    if alike and not is_variant:
        settled |= reading.marks
    elif reading.left_out:
        settled["unused"] = flag_values(reading.profile, reading.left_out)
    return Option(reading.words, settled)


def _refusal(table: Table, block: Block, context: Context) -> InputError:
    profile = profile_of(table, starts(table, block, context).headed, context)
    source, columns = table.source, profile.columns
    if profile.height == 0:
        return NoListsError(f"{source} has only one row. Add a row for each name, under a header.")
    answered = [column for column in columns[1:] if profile.filled(column)]
    has_only_counts = len(answered) <= 1 and not any(map(profile.words, answered))
    if context.hints.is_right and has_only_counts:
        return NoListsError(
            f"{source} has no choices, only names and perhaps a number for each. If the places "
            "rank nobody, RIGHT can be left out; if those are the capacities, give the file as "
            "--capacities."
        )
    if not answered:
        return NoListsError(f"{source} has only names. Add their choices beside them.")
    return NoListsError(
        f"{source}: the layout was not recognised. No columns among "
        f"{listing(columns, 8, profile.frame.shown)} hold choices, ranks or scores. Name them with "
        "--columns, or say what the file means in a scheme: evenmatch read gives a draft."
    )
