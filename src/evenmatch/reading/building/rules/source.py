"""The record that says how a rule is read from a file or a column, and what it is read against."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from evenmatch.core.errors import Faults
from evenmatch.core.intake.parts import by_name, is_listing
from evenmatch.reading.building.blocks import ReadBlock
from evenmatch.reading.building.capacities import CountCells
from evenmatch.reading.building.opening import Framer, one_table
from evenmatch.reading.directory import Directory
from evenmatch.reading.report import Report
from evenmatch.reading.scheme.keys import File
from evenmatch.reading.tables.loader import Loader
from evenmatch.reading.tables.table import Table
from evenmatch.runtime.lazy import on_first_call

with on_first_call():
    from evenmatch.reading.building.written_names import WrittenNames, marks_in


def _nobody() -> Directory:
    return Directory((), "")


@dataclass(frozen=True)
class Known:
    """What has been read so far."""

    #: Those that apply earlier have their values.
    rules: dict[str, Any]
    loader: Loader
    framer: Framer
    report: Report
    #: For each side, its files and how they were read.
    descriptions: list[str]
    people: Directory = field(default_factory=_nobody)
    #: With the activities, and their places.
    places: Directory = field(default_factory=_nobody)
    #: The table of places.
    cells: CountCells | None = None
    #: The people's. There are none in a file that is no table.
    blocks: Sequence[ReadBlock] = ()
    #: For someone who has none of their own.
    usual_load: int = 1

    @property
    def faults(self) -> Faults:
        return self.report.faults

    @cached_property
    def written(self) -> WrittenNames:
        """The people, by whatever they may be called."""
        return WrittenNames(self.people, marks_in(self.blocks, self.people))

    def table(self, source: File) -> Table:
        table = one_table(self.loader, source)
        self.report.notes += table.notes
        return table


def keys_as_text(value: Any) -> Any:
    """For a value by name."""
    labelled = by_name(value)
    return value if labelled is None else {str(name): item for name, item in labelled.items()}


def all_as_text(value: Any) -> Any:
    """For a value that holds nothing but names."""
    if (labelled := by_name(value)) is not None:
        return {str(name): all_as_text(item) for name, item in labelled.items()}
    if is_listing(value):
        return list(map(all_as_text, value))
    return None if value is None else str(value)


def lists_as_text(value: Any) -> Any:
    """For lists of names, or else a value by name."""
    return (
        all_as_text(value) if is_listing(value) and by_name(value) is None else keys_as_text(value)
    )


@dataclass(frozen=True)
class RuleSource:
    name: str
    #: Each gives the rule's value. None leaves the rule out.
    from_file: Callable[[Any, Known], Any] | None = None
    from_column: Callable[[Any, Known], Any] | None = None
    #: Of a workbook's several sheets, the rule's has one of these in its name.
    sheet_words: tuple[str, ...] = ()
    #: Beside the lists, a sheet with a word that starts so is this rule's, unasked.
    claims: str = ""
    #: Or a sheet whose whole name passes this, if its cells bear that out.
    names_sheet: Callable[[str], bool] | None = None
    #: Whether its sheet may hold the capacities too.
    shares_sheet: bool = False
    #: The first rows of such a file, for whoever is to type one.
    sample: str = ""
    #: What a note calls it, if not by its name.
    title: str = ""
    #: For a table of places: the key that the guesser must fill in.
    needs: str | None = None
    #: Every name in a table is a string, so a caller's 7 must become "7".
    as_text: Callable[[Any], Any] = keys_as_text
