"""Words a result for the person who ran the command."""

import textwrap
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

from evenmatch.cli.terminal import columns
from evenmatch.core.market import model_of
from evenmatch.core.result import Result, matching_of
from evenmatch.core.words import ordinal
from evenmatch.reading.showing import someones_list
from evenmatch.report.document import Report
from evenmatch.report.facts import facts, market_facts, sides
from evenmatch.report.tables import placement_columns
from evenmatch.report.timetables import by_period, has_periods
from evenmatch.solve import kind_of

_MOST_CHOICES_SHOWN, _MOST_PERIODS_ACROSS = 10, 6
_LABEL_WIDTH, _LINE_WIDTH = 10, 80
_HEADINGS = {
    "left": "Left",
    "right": "Right",
    "supervisor": "Supervisor",
    "size": "Size",
    "left_choice": "Left's choice",
    "right_choice": "Right's choice",
    "how": "",
}
_ONE_SIDED_HEADINGS = {"left": "Person", "right": "Place", "left_choice": "Choice"}


def placements_table(result: Result) -> str:
    if has_periods(matching := matching_of(result)):
        periods, days = by_period(matching)
        if len(periods) <= _MOST_PERIODS_ACROSS:
            across = [["Person", *periods], *([cell or "-" for cell in day] for day in days)]
            return columns(across, text_columns=len(periods) + 1)
    table = {heading: column.values() for heading, column in placement_columns(result).items()}
    headings = _HEADINGS | (_ONE_SIDED_HEADINGS if kind_of(result.market) == "one-sided" else {})
    shown = [column for column in headings if column in table]

    def cell(column: str, row: int) -> str:
        if (value := table[column][row]) is None:
            is_withdrawn = "how" in table and table["how"][row] == "withdrawn"
            return "(unplaced)" * (column == "right" and not is_withdrawn)
        return ordinal(int(value)) if column.endswith("choice") else str(value)

    rows = [[cell(column, row) for column in shown] for row in range(len(table["left"]))]
    return columns([[headings[c] for c in shown], *rows], text_columns=2 + ("supervisor" in shown))


def summary(report: Report, others: Sequence[Result], written: Sequence[Path]) -> str:
    result = report.result
    found = facts(result, report.verdict, report.was_default)
    examples = filter(None, (someones_list(result.market, is_right) for is_right in (False, True)))
    after = len(market_facts(result.market))
    found[after:after] = under_one_label("As read", examples)
    found += [("Written", ", ".join(map(str, written)))] * bool(written)
    lines = "\n".join(labelled(label, text) for label, text in found)
    blocks = (
        lines,
        _choices(result),
        _comparison(result, others),
        _under_title("What would help", report.advice),
        _under_title("Short lists", [report.short_lists] * bool(report.short_lists)),
    )
    return "\n\n".join(filter(None, blocks))


def _under_title(title: str, texts: list[str]) -> str:
    return "\n".join([title, *(labelled("", text, 2) for text in texts)]) * bool(texts)


def under_one_label(label: str, texts: Iterable[str]) -> list[tuple[str, str]]:
    return [("" if index else label, text) for index, text in enumerate(texts)]


def labelled(label: str, text: str, width: int = _LABEL_WIDTH) -> str:
    return textwrap.fill(
        text,
        _LINE_WIDTH,
        initial_indent=label.ljust(width),
        subsequent_indent=" " * width,
        break_long_words=False,
        break_on_hyphens=False,
    )


def _choices(result: Result) -> str:
    if matching_of(result).n_placed == 0:
        return ""
    shown = min(result.costs.regret, _MOST_CHOICES_SHOWN) + 1
    header = [ordinal(rank + 1) if rank < _MOST_CHOICES_SHOWN else "later" for rank in range(shown)]
    rows = [["Choice received", *header]]
    for number, side in enumerate(sides(result.market)):
        ranks = matching_of(result).ranks_received(number)
        counts = np.bincount(np.minimum(ranks, shown - 1), minlength=shown)
        rows.append([side, *map("{:,}".format, counts)])
    return columns(rows)


def _comparison(this: Result, others: Sequence[Result]) -> str:
    if not others:
        return ""
    rows = [["", "Placed", "Left cost", "Right cost", "Worst choice"]]
    for result in (this, *others):
        figures = (matching_of(result).n_placed, result.costs.left, result.costs.right)
        label = f"{result.method} (this)" if result is this else result.method
        worst = ordinal(result.costs.regret + 1) if matching_of(result).n_placed else "-"
        rows.append([label, *(f"{figure:,}" for figure in figures), worst])
    if kind_of(this.market) == "one-sided":
        rows = [[*row[:2], row[2].replace("Left c", "C"), row[4]] for row in rows]
    if model_of(this.market).rules.points is not None:
        counts = (result.stats for result in (this, *others))
        points = (f"{c['points']:,} (least {c['least_points']:,})" for c in counts)
        rows = [[*row, cell] for row, cell in zip(rows, ("Points", *points), strict=True)]
    return f"{columns(rows)}\nA side's cost adds 0 for a 1st choice, 1 for a 2nd, and so on."
