"""Weighs the reading of a form by periods against the reading of it as one question."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from evenmatch.core.errors import InputError
from evenmatch.core.words import count, listing
from evenmatch.reading import headings
from evenmatch.reading.building.framing import keys_of
from evenmatch.reading.building.period_blocks import periods_of
from evenmatch.reading.guessing.headers import starts
from evenmatch.reading.guessing.hints import Context, Doubt, Option
from evenmatch.reading.guessing.layouts.grids import is_worded
from evenmatch.reading.guessing.period_questions import (
    PeriodQuestion,
    among_rivals,
    headed_by_period,
    named_by,
    share_activities,
)
from evenmatch.reading.guessing.rankings import dense, strict_share
from evenmatch.reading.guessing.readings import CLEAR_LEAD, SURE, Reading
from evenmatch.reading.guessing.weighing import (
    TITLE,
    NoListsError,
    chosen,
    profile_of,
    readings_of,
)
from evenmatch.reading.period_names import is_period
from evenmatch.reading.questions import Answer
from evenmatch.reading.scheme.keys import Block
from evenmatch.reading.tables.cells import name_key
from evenmatch.reading.tables.table import Table

_RANKINGS = 0.6


def readings_for(table: Table, block: Block, context: Context) -> list[Reading]:
    """One; or one for each period, which then has that among its keys."""
    hints, around = context.hints, context.around
    is_said = hints.columns or hints.lists_in == "columns" or block.period
    if is_said or hints.is_right or around.is_pool or table.whole:
        return [chosen(table, block, context)]
    start = starts(table, block, context)
    profile = profile_of(table, start.headed, context)
    questions = headed_by_period(profile, context) if start.has_header is not False else []
    quiet = replace(context, notes=[])
    try:
        whole = chosen(table, block, quiet)
    except NoListsError:
        if not _is_plain(questions) and not (questions and around.periods):
            raise
    except Doubt as doubt:
        questions = _in_doubt(doubt, questions, readings_of(table, block, quiet), context)
    else:
        if not questions and len(around.periods) > 1:
            questions = among_rivals(readings_of(table, block, quiet))
            questions *= len(questions) == len(around.periods) and share_activities(questions)
        if not (questions and _outweigh(questions, whole, context)):
            context.notes += quiet.notes
            return [whole]
    why = {"each period has a question of its own": float(SURE)}
    return [
        replace(reading, keys={**reading.keys, "period": period}, evidence=why)
        for period, reading, _ in questions
    ]


def _columns(questions: Sequence[PeriodQuestion]) -> list[int]:
    return [column for question in questions for column in question.reading.columns]


def _are_ranked_apart(questions: list[PeriodQuestion]) -> bool:
    """Whether the numbers count from 1 again in each."""
    profile = questions[0].reading.profile
    least = min(strict_share(dense(profile, question.reading.columns)) for question in questions)
    return least >= _RANKINGS > strict_share(dense(profile, _columns(questions)))


def _is_plain(questions: list[PeriodQuestion]) -> bool:
    """Whether they could hardly be anything but periods."""
    if not questions:
        return False
    readings, profile = [question.reading for question in questions], questions[0].reading.profile
    if all("grid" in reading.keys for reading in readings):
        is_asked = all(is_worded(reading.question) for reading in readings)
        return _are_ranked_apart(questions) or (is_asked and share_activities(questions))
    if not all(reading.is_flat for reading in readings):
        return True
    texts = list(map(profile.heading, _columns(questions)))
    is_asked = all(headings.mentions_choice(text) or headings.is_place(text) for text in texts)
    if any(question.may_be_a_turn for question in questions):
        return is_asked and not share_activities(questions)
    return is_asked or share_activities(questions)


def _option(questions: list[PeriodQuestion]) -> Option:
    names = [question.period for question in questions]
    is_counted = names == [str(number + 1) for number in range(len(names))]
    given = str(len(names)) if is_counted or "," in "".join(names) else ",".join(names)
    words = f"A question for each of {len(names)} periods, with a place for everyone in each"
    return Option(words, {"periods": given})


def _as_timetabled(questions: list[PeriodQuestion], context: Context) -> list[PeriodQuestion]:
    """With the timetable's periods in order, since no other names would be accepted."""
    if (table := context.around.timetable) is None:
        return questions
    texts = map(table.texts.__getitem__, dict.fromkeys(table.cells.code.tolist()))
    names = [*{name_key(text): text for text in texts if is_period(text)}.values()]
    if len(names) != len(questions) or keys_of(names) == keys_of(q.period for q in questions):
        return questions
    return [each._replace(period=name) for each, name in zip(questions, names, strict=True)]


def _in_doubt(
    doubt: Doubt, headed: list[PeriodQuestion], readings: list[Reading], context: Context
) -> list[PeriodQuestion]:
    """The questions, if that settles it. Otherwise the doubt, perhaps with them as an answer."""
    asked, own = context.around.periods, {*_columns(headed)}
    level = [r for r in readings if r.points > readings[0].points - CLEAR_LEAD]
    has_rival = any(not own & {*r.columns} and not r.is_flat for r in level)
    are_named = keys_of(asked) == keys_of(question.period for question in headed)
    if headed and (are_named if has_rival else asked or _is_plain(headed)):
        return headed
    questions = headed or (among_rivals(readings) if readings else [])
    if not headed and (named := named_by(questions, context.around.timetable)):
        return named
    if questions and not headed and len(questions) == len(asked):
        return questions
    if questions and not asked and (headed or share_activities(questions)):
        doubt.options = [*doubt.options, _option(_as_timetabled(questions, context))]
    raise doubt


def _outweigh(questions: list[PeriodQuestion], whole: Reading, context: Context) -> bool:
    """Whether they are to be read in place of a reading that has no rival."""
    profile, asked = questions[0].reading.profile, context.around.periods
    touched = [q for q in questions if {*q.reading.columns} & {*whole.columns}]
    if whole.profile.table.is_turned or whole.layout == "long":
        return False
    if not touched and not (whole.is_flat and not any(q.reading.is_flat for q in questions)):
        return False
    is_one_grid = "grid" in whole.keys and len(touched) > 1
    if is_one_grid and not any("grid" in question.reading.keys for question in questions):
        return bool(asked) or _are_no_ratings(questions, whole, context)
    if asked:
        # Such a grid already names each place.
        endings = tuple(f"({name_key(period)}){end}" for period in asked for end in ("", "]"))
        texts = (name_key(profile.heading(column)) for column in whole.columns)
        return not (is_one_grid and all(text.endswith(endings) for text in texts))
    rows = np.concatenate(
        [np.unique(profile.table.within(q.reading.columns).row) for q in questions]
    )
    if len(rows) <= 1.02 * len(np.unique(rows)):  # each person comes in one of them
        return False
    if _are_ranked_apart(questions) if is_one_grid else _is_plain(questions):
        return True
    option, shown = _option(questions), listing([question.period for question in questions], 4)
    if len(touched) == 1 and not all(question.reading.is_flat for question in questions):
        about = f"{profile.table.source} has a question for each of {shown}."
        raise Doubt(TITLE, about, [option, Option(whole.words, dict(whole.marks))])
    flag = Answer({"periods": option.settled["periods"]}, "").flags
    context.notes.append(
        f"{profile.table.source}: {shown} were not read as periods. If everyone takes a place in "
        f"each, give {flag}."
    )
    return False


def _are_no_ratings(questions: list[PeriodQuestion], grid: Reading, context: Context) -> bool:
    """Under "Monday" and "Tuesday", the words may be activities, or may rate the days."""
    profile, hints = grid.profile, context.hints
    if hints.layout or hints.scale or hints.no:
        return False
    if profile.share_known(grid.columns, context.around.cells) > 0.8 or any(
        q.reading.columns[1:] for q in questions
    ):
        return True
    about = f"{profile.table.source}: the answers could be activities, or ratings of the columns."
    raise Doubt(TITLE, about, [_option(questions), Option(grid.words, {"layout": "matrix"})])


def with_periods_named(blocks: Sequence[Block], names: Sequence[str], source: str) -> list[Block]:
    """As --periods names them, in order, unless it already has their names."""
    own = periods_of(blocks)
    if not names or keys_of(own) <= keys_of(names):
        return list(blocks)
    if len(own) != len(names):
        raise InputError(
            f"{source} has questions for {count(len(own), 'period')}, {listing(own)}, but periods "
            f"names {len(names)}. Give a name for each question, or leave it out."
        )
    renamed = dict(zip(map(name_key, own), names, strict=True))
    return [replace(b, period=b.period and renamed[name_key(b.period)]) for b in blocks]
