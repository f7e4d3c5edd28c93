"""Opens the files, and sorts out their sheets and tables: the people's, the places', the rules'."""

from collections import Counter
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

from evenmatch.core.errors import InputError
from evenmatch.core.words import count, listing, shortened
from evenmatch.reading.building.beside import named_beside
from evenmatch.reading.building.from_formats import format_of
from evenmatch.reading.building.opening import long_columns, opened
from evenmatch.reading.building.rules import SOURCES
from evenmatch.reading.guessing.layouts.pair_roles import plain_columns
from evenmatch.reading.guessing.options import ReadOptions
from evenmatch.reading.guessing.parts import roles_of
from evenmatch.reading.guessing.splits import Part
from evenmatch.reading.scheme import forms
from evenmatch.reading.scheme.keys import ANY, Block, File, Places, Scheme, sources_in
from evenmatch.reading.tables.loader import Loader
from evenmatch.reading.tables.table import LongChoice

SIDES = ("left", "right")
_OF_PLACES = ("capacit", "project", "place")
SomeFile = TypeVar("SomeFile", bound=File)


class Inventory:
    def __init__(self, given: Scheme, flags: ReadOptions, loader: Loader, notes: list[str]) -> None:
        self._given, self._flags, self._loader, self._notes = given, flags, loader, notes
        self.parts: dict[str, list[Part]] = {side: [] for side in SIDES}
        #: Those given, and those found on other sheets.
        self.rules, self.places = dict(given.rules), given.places
        #: The parts that nothing has claimed.
        self.spare: list[Part] = []
        #: The names from --sheet that no file has taken yet.
        self.sheets_asked = flags.sheet

    def periods(self) -> list[str]:
        """Building says what is wrong with any other value."""
        periods = self.rules.get("periods")
        return list(map(str, periods)) if isinstance(periods, list | tuple | range) else []

    def is_whole_market(self) -> bool:
        """Whether LEFT is in a format that needs no scheme."""
        block, *more = self._given.left
        if more or not _is_bare(block) or ANY in block.file:
            return False
        path = Path(block.file)
        try:
            contents = self._loader.contents(path, block.encoding, self._only(block, 0))
            kind = format_of(path, contents)
        except InputError:  # it is reported with the faults of the other files
            return False
        return kind is not None and not (kind.startswith("Glasgow") and self._flags.layout[0])

    def open_side(self, side: str) -> None:
        blocks = getattr(self._given, side)
        for block in blocks:
            if Path(block.file).is_dir() and self._loader.provided is None and not block.shapes:
                self.parts[side].append(self._file_for_each(block))
            else:
                self._open(block, side, is_alone=len(blocks) == 1)

    def _open(self, block: Block, side: str, is_alone: bool) -> None:
        only = self._only(block, SIDES.index(side))
        path = self._loader.matching(Path(block.file))[0]
        tables = self._loader.tables(path, block.encoding, only)
        sheets = self._sheets_for(side, is_book=len(tables) > 1)
        if block.shapes or block.sheet or ANY in block.file or not is_alone:
            block = replace(block, sheet=sheets[0]) if sheets and tables[0].sheet else block
            self.parts[side].append(Part(opened(self._loader, block, only)[0][1], block, ""))
            return
        is_left = side == "left"
        has_room = is_left and not self._given.right and not self.rules.get("one_pool")
        tables = [t for t in tables if not self._is_a_rules(path, t.sheet)] or tables
        if len(tables) == 1 and self._loader.tables(path, block.encoding, only)[1:]:
            block = replace(block, sheet=tables[0].sheet)
        roles = roles_of(tables, block, sheets, self._flags.people if is_left else None, has_room)
        self.parts[side] += roles.own
        self.parts["right"] += roles.other
        self.spare += roles.unused
        for role, part in roles.rules.items():
            self.take_as(role, part)

    def _is_a_rules(self, path: Path, sheet: str) -> bool:
        """Whether a rule that might not be taken for this sheet unasked has been given it."""
        return any(
            isinstance(given, File)
            and Path(given.file) == path
            and (given.sheet == sheet if given.sheet else source.sheet_words[0] in sheet.casefold())
            for source in (SOURCES[name] for name in self.rules if name in SOURCES)
            if not (source.claims or source.shares_sheet)
            for given in sources_in(self.rules.get(source.name))
        )

    def _sheets_for(self, side: str, is_book: bool) -> tuple[str, ...]:
        """A file alone takes both names. Of two files, each takes one if it has use for it."""
        asked = self.sheets_asked
        has_one_each = len(asked) == len(SIDES) - SIDES.index(side)
        taken = int(is_book or has_one_each) if self._given.right else len(SIDES)
        self.sheets_asked = asked[taken:]
        return asked[:taken]

    def _only(self, block: Block, side: int) -> LongChoice | None:
        """The columns to read of a large long table, unless a flag or a key needs all its cells."""
        hints = self._flags.hints(side)
        is_steered = hints.columns or hints.name_column or hints.lists_in or hints.scale
        if is_steered or hints.layout not in (None, "long") or named_beside(self.rules):
            return None
        if "kinds" not in self.rules and self.rules.keys() & {"open_to", "quotas", "reserves"}:
            return None  # the kinds may be in any column
        if block.shapes:
            return long_columns(self._given, block.file)
        return plain_columns if _is_bare(block) else None

    def _file_for_each(self, block: Block) -> Part:
        """A folder, in which each file is named for its owner, and holds their list."""
        files = self._loader.matching(Path(block.file) / f"{ANY}.{ANY}")
        suffix = Counter(file.suffix for file in files).most_common(1)[0][0]
        block = replace(block, file=str(Path(block.file) / f"{ANY}{suffix}"), name_from="file")
        return Part(opened(self._loader, block)[0][1], block, "")

    def take_as(self, role: str, part: Part) -> None:
        if role in SOURCES and SOURCES[role].names_sheet:
            if self.rules.get("one_pool"):  # which takes no rules
                self.spare.append(part)
                return
            given = self.rules.get(role)
            if (
                isinstance(given, File)
                and Path(given.file) == Path(part.block.file)
                and not given.sheet
            ):
                self.rules[role] = replace(given, sheet=part.block.sheet)
                return
        if self.rules.get(role) is not None or (role == "capacities" and self.places):
            self._notes.append(f"{part.where}: ignored, unless it was named as the {role}.")
            return
        title = SOURCES[role].title if role in SOURCES else ""
        self._notes.append(f"{part.where}: read as the {title or role}.")
        keys = {key: getattr(part.block, key) for key in ("file", "sheet", "encoding")}
        if role == "capacities":
            self.places = Places(**keys, table=part.block.table)
        else:
            self.rules[role] = (forms.file_kind(role) or File)(**keys)

    def with_sheet(self, role: str, source: SomeFile) -> SomeFile:
        """A rule's workbook may have other sheets."""
        if source.sheet or (role == "pinned" and source.file.lower().endswith(".json")):
            return source
        path, words = (
            Path(source.file),
            SOURCES[role].sheet_words if role in SOURCES else _OF_PLACES,
        )
        if role in SOURCES and SOURCES[role].names_sheet and SOURCES[role].shares_sheet:
            # Without a sheet of its own, it is in the table of places.
            sheets = [table.sheet for table in self._loader.tables(path, source.encoding)]
            has_own = any(word in sheet.casefold() for word in words for sheet in sheets)
            if not has_own and self.places and Path(self.places.file) == path:
                return replace(source, sheet=self.places.sheet)
        table = self._loader.table(path, *words, encoding=source.encoding)
        return replace(source, sheet=table.sheet) if self._loader.tables(path)[1:] else source


def _is_bare(block: Block) -> bool:
    return block.given().keys() <= {"file", "encoding"}


def size_of(part: Part) -> str:
    """Rows left out of the people's own sheet might be people, so they are counted."""
    is_piece = part.block.table or part.block.where
    return f" its {count(part.profile.frame.table.rows.size, 'row')}" if is_piece else ""


def columns_in(part: Part) -> str:
    table = part.table.without_titles([])
    shown = listing([f"{c + 1} {text!r}" for c, text in table.headings.items()], 40, shortened)
    return f"Row {table.cells.row[0] + 1} has, by column: {shown}."
