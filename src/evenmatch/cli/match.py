"""evenmatch match"""

import sys
from pathlib import Path
from typing import Annotated

from evenmatch.cli.flags import flag, switch
from evenmatch.cli.inputs import Files
from evenmatch.cli.method_flags import MethodOptions
from evenmatch.cli.settings import Settings
from evenmatch.cli.summary import placements_table, summary
from evenmatch.cli.terminal import NOT_STABLE, note, say, working
from evenmatch.cli.trace_table import trace_table
from evenmatch.core.errors import InputError, NoSolution
from evenmatch.core.method import aims_at_stability
from evenmatch.core.result import matching_of
from evenmatch.core.words import listing
from evenmatch.reading.scheme.settings import settings_of
from evenmatch.registry import methods
from evenmatch.report.beside import results_beside
from evenmatch.report.command_line import command_line
from evenmatch.report.document import Report
from evenmatch.report.proofs import ranks_nobody
from evenmatch.runtime.lazy import on_first_call
from evenmatch.writing.atomic import save
from evenmatch.writing.outputs import check_outputs, verified, writers_of

with on_first_call():
    from evenmatch.cli.letters import Mailing

_OUT = "Save the result as a .csv, .xlsx, .parquet, .json or .html file. May be repeated."
_LETTERS = (
    "Write a letter to each person: .html to print, or .csv or .xlsx for mail merge. May be "
    "repeated."
)
_TEMPLATE = "The letters' wording, as plain text with placeholders such as {name} and {outcome}."


def command(
    files: Files,
    settings: Settings,
    out: Annotated[list[Path] | None, flag("FILE", _OUT)] = None,
    letters: Annotated[list[Path] | None, flag("FILE", _LETTERS)] = None,
    letter_template: Annotated[Path | None, flag("FILE", _TEMPLATE)] = None,
    trace: Annotated[bool, switch("--trace", "Print each step that the method takes.")] = False,
    *,
    options: MethodOptions,
) -> None:
    """Match people to places, and say how well it went.

    For example: evenmatch match people.csv places.csv --out result.xlsx
    """
    out, letters, mailing = out or [], letters or [], None
    try:
        with working():
            named = filter(None, [settings.rerun, letter_template])
            inputs = [*files.paths, *options.paths, *named]
            check_outputs(out, inputs)
            if letters or letter_template:
                mailing = Mailing(letters, letter_template, files.encoding, out, inputs)
            result = settings.run(files.read(settings.method), options, trace)
            if (
                matching_of(result).n_placed == 0
                and ranks_nobody(result.market)
                and not settings.rerun
            ):
                raise InputError(
                    "Nobody can be placed. Fill in the places' lists, or leave RIGHT out."
                )
            others = results_beside(result)
            is_named = settings.method or "method" in settings_of(result.market)
            was_default = not is_named and settings.rerun is None
            typed = command_line(sys.argv[1:])
            report = Report(result, verified(result), typed, was_default)
            save(writers_of(report, out) | (mailing.writers(result) if mailing else {}))
            parts = [
                trace_table(result.trace) if result.trace else "",
                "" if out or letters else placements_table(result),
                summary(report, others, [*out, *letters]),
            ]
    except NoSolution as error:
        if error.trace:
            say(trace_table(error.trace))
        if files.even:
            note("Note: --even sets the capacities and minimums named below.")
        raise
    if dropped := result.stats.get("dropped_from_start"):
        names = listing(dropped, 100, str)
        note(f"Note: these people can no longer keep the place that they began with: {names}.")
    if mailing:
        mailing.note_emails(result)
    say("\n\n".join(filter(None, parts)))
    # Blocking pairs are no failure for a method that aims at efficiency or an optimum instead.
    record = methods()[result.method]
    if not report.verdict.stable and aims_at_stability(record):
        sys.exit(NOT_STABLE)
