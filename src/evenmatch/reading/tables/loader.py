"""Opens a file of any kind as tables. The first bytes tell its kind, whatever its suffix."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from functools import lru_cache, partial
from pathlib import Path
from typing import Any, TypeVar

from evenmatch.core.errors import InputError
from evenmatch.reading.tables.bulk import bulk_table
from evenmatch.reading.tables.contents import (
    PARQUET_START,
    WORKBOOK_STARTS,
    check_limit,
    read_bytes,
)
from evenmatch.reading.tables.separated import text_table
from evenmatch.reading.tables.table import LongChoice, Table
from evenmatch.reading.tables.text import decoded
from evenmatch.runtime import progress
from evenmatch.runtime.lazy import on_first_call

with on_first_call():
    from evenmatch.reading.tables.frames import parquet_table
    from evenmatch.reading.tables.workbook import workbook_tables

Made = TypeVar("Made")

MOST_FILES, _MOST_REMEMBERED = 10_000, 16


@dataclass
class Loader:
    """It keeps what it opens: several keys may name one workbook, and a pipe reads only once."""

    notes: list[str]
    #: If this is set, it holds every file's contents, and the disk is never touched.
    provided: Mapping[Path, bytes] | None = None
    _opened: dict[Path, str | list[Table]] = field(default_factory=dict)
    _long: dict[Path, Table] = field(default_factory=dict)

    @property
    def paths(self) -> tuple[Path, ...]:
        opened = {**self._opened, **self._long} if self.provided is None else ()
        return tuple(path.absolute() for path in opened)

    def has(self, name: str) -> bool:
        if self.provided is not None:
            return Path(name) in self.provided
        try:
            return Path(name).exists() and not Path(name).is_dir()
        except OSError:  # a long heading is no name for a file
            return False

    def matching(self, path: Path) -> list[Path]:
        """The files that a name with a * in its last part stands for."""
        if "*" not in path.name or (self.provided is None and path.exists()):
            return [path]
        found = sorted(
            other
            for other in self._beside(path)
            if fits(other.name, path.name)
            and not other.name.startswith((".", "~$"))
            and other.suffix.lower() != ".toml"
        )
        if not found:
            raise InputError(f"No file is named like {path}. Check the name and the folder.")
        check_limit(
            f"{path} stands for", len(found), "files", MOST_FILES, "Join them in one table."
        )
        return found

    def _beside(self, path: Path) -> list[Path]:
        if self.provided is not None:
            _refuse_folders(path)
            return list(self.provided)
        try:
            return list(path.parent.iterdir())
        except OSError:
            return []

    def text(self, path: Path, encoding: str | None = None) -> str | None:
        """None if it is a workbook or a Parquet file."""
        opened = self.contents(path, encoding)
        return opened if isinstance(opened, str) else None

    def tables(
        self, path: Path, encoding: str | None = None, only: LongChoice | None = None
    ) -> list[Table]:
        """One for each sheet that shows anything."""
        opened = self.contents(path, encoding, only)
        if isinstance(opened, str):
            if path.suffix.lower() == ".json":
                raise InputError(
                    f"{path} is JSON, where a table is needed. Give a CSV file or a workbook."
                )
            opened = self._opened[path] = [self._once(text_table)(opened, str(path))]
        return opened

    def table(self, path: Path, *sheet_words: str, encoding: str | None = None) -> Table:
        """Of several sheets, the one whose name has one of these words."""
        tables = self.tables(path, encoding)
        named = [t for t in tables if any(word in t.sheet.casefold() for word in sheet_words)]
        if len(tables) == 1 or named:
            return min(named or tables, key=lambda table: len(table.sheet))
        raise InputError(
            f"{path} has {len(tables)} sheets. Save the one that is meant by itself, or put "
            f"{sheet_words[0]!r} in its name."
        )

    def contents(
        self, path: Path, encoding: str | None = None, only: LongChoice | None = None
    ) -> str | list[Table]:
        """Text, or tables. Of a large long table, it may read `only` some columns in full."""
        if path in self._opened:
            return self._opened[path]
        if (
            only
            and (kept := self._long.get(path))
            and kept.whole
            and kept.whole.has(only(kept.headings))
        ):
            return [kept]
        progress.report(f"Reading {path}")
        if self.provided is None and (table := bulk_table(path, only)):
            if not table.whole:
                return self._opened.setdefault(path, [table])
            if table.texts.errors:  # it takes every cell to say where
                return self.contents(path, encoding)
            self._long[path] = table
            return [table]
        opened, notes = self._once(_opened)(self._bytes(path), path, encoding)
        self.notes += notes
        return self._opened.setdefault(path, opened)

    def _once(self, make: Callable[..., Made]) -> Callable[..., Made]:
        """The page reads the same uploads again after each change."""
        return make if self.provided is None else partial(_remembered, make)

    def _bytes(self, path: Path) -> bytes:
        if self.provided is None:
            return read_bytes(path)
        _refuse_folders(path)
        if path not in self.provided:
            raise InputError(f"{path} is not among the files that were added. Add it too.")
        return self.provided[path]


def _opened(data: bytes, path: Path, encoding: str | None) -> tuple[str | list[Table], list[str]]:
    notes: list[str] = []
    if data.startswith(WORKBOOK_STARTS):
        return workbook_tables(data, path, notes), notes
    if data.startswith(PARQUET_START) and b"\0" in data:
        return [parquet_table(data, str(path))], notes
    return decoded(data, path, encoding, notes), notes


@lru_cache(_MOST_REMEMBERED)
def _remembered(make: Callable[..., Any], *arguments: Any) -> Any:
    return make(*arguments)


def fits(name: str, pattern: str) -> bool:
    """Only a * is special, and stands for any text."""
    return fnmatchcase(name, re.sub(r"[?[]", r"[\g<0>]", pattern))


def _refuse_folders(path: Path) -> None:
    if path.parent != Path():
        raise InputError(
            f"{path} is in another folder. Here a scheme can name only the files that were added, "
            "so add the file, and take the folder out of its name."
        )
