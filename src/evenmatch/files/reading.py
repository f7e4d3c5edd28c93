"""`read`: files to a market."""

import logging
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias

from evenmatch.core.errors import InputError
from evenmatch.core.intake.parts import Capacities
from evenmatch.core.market import Market
from evenmatch.files.assembling import Assembler, Reading
from evenmatch.files.options import ReadOptions

FilePath: TypeAlias = str | PathLike[str]


def read(
    left: FilePath,
    right: FilePath | None = None,
    capacities: FilePath | Capacities = None,
    **options: Any,
) -> Market:
    """Read a market from CSV files of choice columns, ranks or scores, or from a PrefLib file.

    `capacities` is a file, or anything that `Market` takes. So are the rules `supervisors`,
    `minimums`, `pinned`, `forbidden` and `roster`; `merit` may be the heading of a column.

    The other options settle what a file leaves open: `layout` is "choices" or "matrix",
    `numbers` is "ranks" or "scores", and `right_in` is "rows" or "columns".
    `numbers="ranks,scores"` gives each file its own, as can `layout`. With `one_pool`, the
    people in `left` rank each other. What was skipped or assumed is logged as a warning, to the
    logger "evenmatch".
    """
    reading = read_files(left, right, capacities, options)
    for note in reading.notes:
        logging.getLogger("evenmatch").warning("%s", note)
    return reading.market


def read_files(
    left: FilePath,
    right: FilePath | None,
    capacities: FilePath | Capacities,
    options: dict[str, Any],
) -> Reading:
    paths = as_path(left), None if right is None else as_path(right)
    return Assembler(*ReadOptions.and_rules(options)).read(*paths, capacities)


def as_path(path: Any) -> Path:
    if not isinstance(path, str | PathLike):
        raise InputError(f"A {type(path).__name__} is not a file name. Give a string or a Path.")
    return Path(path)
