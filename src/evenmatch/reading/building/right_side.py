"""Settles who is on the right: the places, and those who rank the people."""

from typing import NamedTuple

import numpy as np

from evenmatch.core.errors import InputError, likely_slips
from evenmatch.core.words import count, listing
from evenmatch.reading.building.assembling import Assembler
from evenmatch.reading.building.capacities import read_counts
from evenmatch.reading.building.sides import (
    Side,
    likely_misspellings,
    owners_named,
    source_of,
    targets_named,
    with_kept,
)
from evenmatch.reading.building.unchosen import misspelt_activities
from evenmatch.reading.directory import UNKNOWN, Directory
from evenmatch.reading.report import Report
from evenmatch.reading.tables.cells import is_no_answer


class RightSide(NamedTuple):
    """Either is None where a file could not be read."""

    places: Directory | None
    #: The places again, or their supervisors.
    rankers: Directory | None


def right_side(assembler: Assembler, ours: Side, theirs: Side, is_mirror: bool) -> RightSide:
    """A mirror has both sides' ranks on each row."""
    if not ours:
        rankers = owners_named(theirs) if theirs else None
        return RightSide(rankers, rankers)
    named, notes = _places_named(assembler, ours), assembler.report.notes
    schedule, has_supervisors = assembler.schedule, "supervisors" in assembler.rules
    if has_supervisors and (supervised := _supervised(assembler, named, ours, theirs)):
        return supervised
    if assembler.scheme.right and not is_mirror:
        if not theirs:
            return RightSide(None, None)
        rankers = schedule.respelt(owners_named(theirs))
        named = _with_unranking(rankers, named, assembler) if assembler.cells else rankers
    elif all(stated.block.period for stated in ours):  # with each activity's places together
        named = Directory(map(str, schedule.final(named.name_index.submitted)), named.source)
    places = with_kept(schedule.with_listed(named, ours), ours, notes)
    return RightSide(places, places)


def _places_named(assembler: Assembler, ours: Side) -> Directory:
    """By the table of capacities, or else by the people's lists."""
    schedule = assembler.schedule
    if cells := assembler.cells:
        return schedule.respelt(Directory.of(cells.table, cells.names))
    named = targets_named(ours)
    if is_by_period := any(stated.block.period for stated in ours):
        # "none" would run in every period
        names = (str(name) for name in named.name_index.submitted)
        named = Directory((name for name in names if not is_no_answer(name)), named.source)
    named, notes = schedule.respelt(named), assembler.report.notes
    if not assembler.scheme.right and is_by_period:
        notes += misspelt_activities(ours, named, schedule)
    elif not assembler.scheme.right and len(ours) == 1:
        notes += likely_misspellings(ours[0], named)
    return named


def _supervised(
    assembler: Assembler, named: Directory, ours: Side, theirs: Side
) -> RightSide | None:
    """None if it is the places that rank, so that the supervisors have no part."""
    source, notes = assembler.read_supervisors(named), assembler.report.notes
    given = assembler.given("supervisors")
    supervised, schedule = list(map(str, given.supervised_places)), assembler.schedule
    if not assembler.scheme.right:
        capped = {*map(schedule.widened(named).spelling, supervised)}
        if free := schedule.uncovered(named.name_index.names, capped):
            notes.append(f"{source}: there is no supervisor, and so no cap, for {listing(free)}.")
        named = schedule.with_listed(named, ours)
        places = with_kept(named, ours, notes) if assembler.cells else named.plus(supervised)
        return RightSide(places, None)
    places = schedule.with_listed(Directory(supervised, source), ours)
    if not theirs:
        return RightSide(places, None)
    supervisors = Directory.exactly(given.supervisor_index, "the supervisors")
    if _knows_all(schedule.widened(named), theirs) and not _knows_all(supervisors, theirs):
        _drop_idle_supervisors(assembler, theirs, named)
        return None
    _check_rankers(assembler, supervisors, theirs)
    return RightSide(places, supervisors)


def _knows_all(directory: Directory, side: Side) -> bool:
    return all((directory.find(s.table, s.owners) != UNKNOWN).all() for s in side)


def _with_unranking(rankers: Directory, listed: Directory, assembler: Assembler) -> Directory:
    """A place that nobody asked for has nobody to rank. A slip of the pen stays a fault."""
    schedule, notes = assembler.schedule, assembler.report.notes
    seatless, extra = rankers.not_in(schedule.widened(listed)), listed.not_in(rankers)
    if schedule:
        ranked = {*map(schedule.widened(listed).spelling, map(str, rankers.name_index.names))}
        extra = list(map(str, schedule.uncovered(listed.name_index.submitted, ranked)))
    slips = {name for name, _ in likely_slips(extra, seatless)}
    extra = [name for name in extra if name not in slips]
    is_unrelated = len(seatless) == len(rankers.name_index)
    if is_unrelated or not extra:
        return rankers
    notes.append(
        f"{rankers.source} has no list for {count(len(extra), 'place')} in {listed.source}, which "
        f"will stay empty: {listing(extra, 5)}."
    )
    return rankers.plus(extra)


def _drop_idle_supervisors(assembler: Assembler, theirs: Side, places: Directory) -> None:
    """A workbook may list supervisors beside rankings that are by place."""
    cells = assembler.cells
    seats = read_counts(cells, "capacity", places, Report()) if cells and cells.capacities else {}
    is_known = assembler.capacities is None and not assembler.schedule
    for name, (cap, own) in assembler.given("supervisors").supervisors.items():
        if cap is not None and (not is_known or cap < sum(seats.get(place, 1) for place in own)):
            raise InputError(
                f"{source_of(theirs)} has a ranking for each place, but the cap of {name!r} "
                "needs one for each supervisor. Give it a list for each supervisor, or leave it "
                "out; in a workbook, name only the people's sheet with --sheet."
            )
    del assembler.rules["supervisors"]
    assembler.report.notes.append(
        "No supervisor's cap is below their places' seats, so the caps were left out."
    )


def _check_rankers(assembler: Assembler, supervisors: Directory, theirs: Side) -> None:
    given = assembler.given("supervisors", "unlisted")
    numbers = np.concatenate([supervisors.find(stated.table, stated.owners) for stated in theirs])
    rankers = supervisors.name_index.named(numbers[numbers != UNKNOWN])
    given.check_rankers(rankers, source_of(theirs), assembler.faults)
