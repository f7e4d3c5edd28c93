"""A result as a workbook."""

from datetime import datetime
from typing import TYPE_CHECKING, Any, BinaryIO

from evenmatch.core.errors import InputError
from evenmatch.core.market import model_of
from evenmatch.core.matching import Matching
from evenmatch.core.result import matching_of
from evenmatch.report.afterwards import Move, cutoff_table, moves, waiting_table
from evenmatch.report.document import Report
from evenmatch.report.explaining import Explainer
from evenmatch.report.facts import facts, headline, how_to_repeat
from evenmatch.report.tables import by_place, names_of, placements
from evenmatch.report.timetables import Register, by_period, has_periods, registers
from evenmatch.solve import kind_of

if TYPE_CHECKING:
    import polars as pl

#: Excel's own limits, less the header. Past them XlsxWriter would cut off without a word.
MOST_ROWS, _LONGEST_TEXT = 1_048_575, 32_767
_MOST_EXPLAINED, _LONGEST_SENTENCES, _WIDEST = 20_000, _LONGEST_TEXT // 2, 100


def write_workbook(report: Report, stream: BinaryIO) -> None:
    import polars as pl

    result, people = report.result, placements(report.result)
    matching = matching_of(result)
    everyone = matching.model.parts.people.rows
    unplaced = everyone[(~matching.is_placed & matching.is_present)[everyone]].tolist()
    reasons = [lines[1:] for lines in Explainer.of(result).people(unplaced[:_MOST_EXPLAINED])]
    summary = [("Outcome", headline(result)), *facts(result, report.verdict, report.was_default)]
    summary += [("What would help", line) for line in report.advice]
    summary += [("Short lists", report.short_lists)] * bool(report.short_lists)
    summary += [("Note", note) for note in model_of(result.market).origin.notes]
    summary += [("To repeat", how_to_repeat(result, report.command))]
    sheets = {
        "By person": people,
        **({"Timetables": _days(matching)} if has_periods(matching) else {}),
        "By place": by_place(result),
        "Unplaced": _explained(matching, unplaced, reasons),
        "Summary": pl.DataFrame(
            [(k, _writable(v)) for k, v in summary], ["fact", "value"], orient="row"
        ),
    }
    sheets["Reasons"] = _explained(matching, everyone[: len(report.reasons)], report.reasons)
    if not matching.model.parts.is_pool:
        sheets["Waiting lists"] = waiting_table(result)
    if kind_of(result.market) in ("one-to-one", "capacities"):
        sheets["Cut-offs"] = cutoff_table(result)
    if (moved := moves(result)) is not None:
        sheets["Moved"] = pl.DataFrame(moved, dict.fromkeys(Move._fields, pl.String), orient="row")
    for table in sheets.values():
        _check_fits(table, ".csv or .parquet")
    with _new_book(stream) as book:
        for name, table in sheets.items():
            _write_sheet(book, name, table)
            if name == "By place" and matching.model.rules.needs_pairs:
                _write_registers(book, list(registers(matching)))


def write_one_sheet(name: str, table: "pl.DataFrame", stream: BinaryIO) -> None:
    _check_fits(table, ".csv")
    with _new_book(stream) as book:
        _write_sheet(book, name, table)


def _new_book(stream: BinaryIO) -> Any:
    import xlsxwriter

    book = xlsxwriter.Workbook(stream, {"in_memory": True})  # or it would use temporary files
    book.set_properties({"created": datetime(2000, 1, 1)})  # one result, one file
    return book


def _explained(matching: Matching, persons: Any, reasons: list[list[str]]) -> "pl.DataFrame":
    """Those past the last of the reasons have none."""
    import polars as pl

    why = pl.Series(["\n".join(lines) for lines in reasons], dtype=pl.String)
    why = why.str.head(_LONGEST_SENTENCES).extend_constant(None, len(persons) - len(reasons))
    return pl.DataFrame({"left": names_of(matching.model.parts.people).gather(persons), "why": why})


def _days(matching: Matching) -> "pl.DataFrame":
    import polars as pl

    periods, rows = by_period(matching)
    headings: list[str] = []
    for heading in ("left", *periods):
        while heading in headings:  # a frame's columns must differ
            heading += " "
        headings.append(heading)
    return pl.DataFrame(rows, dict.fromkeys(headings, pl.String), orient="row")


def _writable(text: str) -> str:
    """A file's name need not be Unicode."""
    return text[:_LONGEST_SENTENCES].encode(errors="replace").decode()


def _check_fits(table: "pl.DataFrame", other_suffixes: str) -> None:
    # Excel counts a letter beyond U+FFFF as two.
    lengths = (
        column.str.len_chars() + column.str.count_matches(r"[^\x00-\x{FFFF}]")
        for column in table
        if column.dtype.to_python() is str
    )
    if len(table) > MOST_ROWS or any((length > _LONGEST_TEXT).any() for length in lengths):
        raise InputError(
            f"A sheet holds {MOST_ROWS:,} rows, and a cell {_LONGEST_TEXT:,} letters, which is "
            f"too few for this result. Write {other_suffixes} instead."
        )


def _write_sheet(book: Any, name: str, table: "pl.DataFrame") -> None:
    sheet = book.add_worksheet(name)
    heading, number = (
        book.add_format({"bold": True, "bottom": 1}),
        book.add_format({"valign": "top"}),
    )
    text = book.add_format({"num_format": "@", "valign": "top"})
    long_text = book.add_format({"text_wrap": True, "valign": "top"})
    for index, column in enumerate(table):
        values = column.to_list()
        width = max(len(str(value or "")) for value in (column.name, *values[:1000])) + 4
        sheet.set_column(index, index, min(width, _WIDEST))
        _write_text(sheet, 0, index, column.name, heading)
        for row, value in enumerate(values, 1):
            if isinstance(value, str):  # never a formula, a number or a link
                _write_text(
                    sheet,
                    row,
                    index,
                    value,
                    long_text if width > _WIDEST or "\n" in value else text,
                )
            elif value is not None:
                sheet.write_number(row, index, value, number)
    sheet.freeze_panes(1, 0)
    if name != "Summary":
        sheet.autofilter(0, 0, len(table), table.width - 1)


def _write_registers(book: Any, found: list[Register]) -> None:
    """One under another, each on its own printed page, with a column to tick."""
    if sum(len(register.names) + 3 for register in found) > MOST_ROWS:
        return  # "By place" has the same names
    sheet, title = book.add_worksheet("Registers"), book.add_format({"bold": True, "font_size": 14})
    details, line = (
        book.add_format({"bottom": 2}),
        book.add_format({"num_format": "@", "border": 1}),
    )
    sheet.set_column(0, 0, 50)
    row, starts = 0, []
    for register in found:
        starts.append(row)
        _write_text(sheet, row, 0, register.place, title)
        _write_text(sheet, row + 1, 0, _writable(register.details), details)
        sheet.write_string(row + 1, 1, "Present", details)
        for offset, name in enumerate(register.names, 2):
            _write_text(sheet, row + offset, 0, name, line)
            sheet.write_blank(row + offset, 1, None, line)
        row += len(register.names) + 3
    sheet.set_h_pagebreaks(starts[1:])


def _write_text(sheet: Any, row: int, column: int, text: str, style: Any) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would pass it on as markup
        sheet.write_rich_string(row, column, text[0], text[1], text[2:], style)
    else:
        sheet.write_string(row, column, text, style)
