"""The letters as pages to print, or as a table for mail merge. Nothing here touches the disk."""

from collections.abc import Callable
from typing import BinaryIO

from evenmatch.core.result import Result
from evenmatch.report.document import fit_for_html, templates
from evenmatch.report.letters import letters, merge_table
from evenmatch.report.letters.outcomes import BULLET
from evenmatch.writing.csv_text import write_table
from evenmatch.writing.excel import write_one_sheet


def _write_pages(result: Result, template: str, stream: BinaryIO) -> None:
    layout = templates().get_template("letters.html")
    pieces = layout.stream(letters=letters(result, template), bullet=BULLET)
    pieces.enable_buffering(10_000)
    for piece in pieces:
        stream.write(fit_for_html(piece).encode(errors="replace"))


def _write_csv(result: Result, template: str, stream: BinaryIO) -> None:
    write_table(merge_table(result, template), stream)


def _write_workbook(result: Result, template: str, stream: BinaryIO) -> None:
    write_one_sheet("Letters", merge_table(result, template), stream)


LETTER_WRITERS: dict[str, Callable[[Result, str, BinaryIO], object]] = {
    ".html": _write_pages,
    ".csv": _write_csv,
    ".xlsx": _write_workbook,
}
