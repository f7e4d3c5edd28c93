"""`read`: files to a market."""

import logging
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from evenmatch.core.errors import InputError
from evenmatch.core.intake.parts import Capacities
from evenmatch.core.market import Market, model_of
from evenmatch.core.paths import FilePath, as_path
from evenmatch.reading.asking import Asker, Attempt
from evenmatch.reading.building.market import built
from evenmatch.reading.guessing.options import ReadOptions
from evenmatch.reading.guessing.proposing import proposed
from evenmatch.reading.overriding import given_scheme
from evenmatch.reading.report import Report
from evenmatch.reading.scheme.keys import Merit, Scheme
from evenmatch.reading.scheme.merit_words import numbered
from evenmatch.reading.tables.loader import Loader
from evenmatch.report.proofs import NOBODY_RANKED, ranks_nobody

_MOST_OF_MERIT = 20


def read(
    left: FilePath,
    right: FilePath | None = None,
    capacities: FilePath | Capacities = None,
    **options: Any,
) -> Market:
    """Read a market from a scheme, or from text files, workbooks, Parquet, PrefLib or JSON.

    A scheme is a `.toml` file that says where everything is and what it means. Without one, the
    meaning is worked out from what the columns hold. Where a file can be read in two ways, the
    `InputError` shows someone's list under each, and the options that settle it.

    `capacities` is a file, or anything that `Market` takes. So are the rules `supervisors`,
    `minimums`, `pinned`, `forbidden`, `roster`, `open_to`, `quotas`, `reserves`, `may_close` and
    `withdrawn`. `loads`, `together`, `apart`, `sizes` and `kinds` may also be the heading of a
    column, and `kinds` a list of files and headings. `merit` may be a heading, or a list of them in
    which each breaks the ties of those before. The other options are the command's flags. All of
    them override a scheme. Whatever was skipped, repaired or assumed is logged as a warning, to the
    logger "evenmatch".

    >>> read("examples/mentees.csv", "examples/mentors.csv")
    <Market: 5 people, 5 places, 5 seats>
    >>> read("examples/students.csv", capacities=2)
    <Market: one-sided, 7 people, 4 places, 8 seats>
    """
    market = attempted(None, left, right, capacities, **options).outcome()
    log_notes(market)
    if model_of(market).origin.settings:
        logging.getLogger("evenmatch").warning(
            "%s: only the command follows [match]. Pass those settings to match().", left
        )
    return market


def log_notes(market: Market) -> None:
    for note in notes_on(market):
        logging.getLogger("evenmatch").warning("%s", note)


def notes_on(market: Market) -> tuple[str, ...]:
    notes = model_of(market).origin.notes
    return (*notes, NOBODY_RANKED) if ranks_nobody(market) else notes


def attempted(
    contents: Mapping[Path, bytes] | None,
    /,
    left: FilePath,
    right: FilePath | None = None,
    capacities: FilePath | Capacities = None,
    **options: Any,
) -> Attempt:
    """As `read`, without logging; and from `contents`, if given, instead of the disk."""
    loader = Loader([], contents)
    paths = as_path(left), None if right is None else as_path(right)

    def attempt(added: dict[str, Any]) -> Attempt:
        flags, rules = ReadOptions.and_rules(options | added)
        given = given_scheme(loader, *paths, {"capacities": capacities, **rules}, flags)
        return _with_either_merit(given, flags, loader)

    first = attempt({})
    return Asker(attempt, options, loader).asked(first) if first.proposal.doubt else first


def _with_either_merit(given: Scheme, flags: ReadOptions, loader: Loader) -> Attempt:
    """A short list may be of headings or of people. If it could be both, it is of people."""
    merit = given.rules.get("merit")
    is_short = isinstance(merit, list | tuple) and 0 < len(merit) <= _MOST_OF_MERIT
    if not (merit and is_short and all(isinstance(each, str) for each in merit)):
        return _in_two_steps(given, flags, loader)
    rules = {**given.rules, "merit": Merit(column=tuple(map(numbered, merit)))}
    headed = _in_two_steps(replace(given, rules=rules), flags, loader)
    if headed.market and not all(
        name in model_of(headed.market).parts.people.numbers for name in merit
    ):
        return headed
    listed = _in_two_steps(given, flags, loader)
    is_asking = headed.proposal.doubt and not listed.proposal.doubt
    is_headed = not listed.market and (headed.proposal.has_merit_column or is_asking)
    return headed if is_headed else listed


def _in_two_steps(given: Scheme, flags: ReadOptions, loader: Loader) -> Attempt:
    report, market = Report(), None
    proposal = proposed(given, flags, loader, report)
    faults: tuple[str, ...] = ()
    if proposal.doubt:
        report.faults.add(proposal.doubt.about)
    try:
        market = built(proposal.scheme, loader, report, proposal.unsettled)
    except InputError as error:
        faults = tuple(dict.fromkeys([*report.faults.listed, *error.faults]))
    proposal.scheme = replace(proposal.scheme, rules={**proposal.scheme.rules, **report.settled})
    return Attempt(proposal, tuple(dict.fromkeys([*loader.notes, *report.notes])), market, faults)
