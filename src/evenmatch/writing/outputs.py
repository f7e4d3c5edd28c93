"""`write`: results and markets to files."""

import os
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from pathlib import Path
from typing import BinaryIO

from evenmatch.core.errors import Faults, InputError
from evenmatch.core.market import Market, model_of
from evenmatch.core.paths import FilePath, as_path
from evenmatch.core.result import Result
from evenmatch.core.verify import Verdict, verify
from evenmatch.registry import methods
from evenmatch.report.document import Report
from evenmatch.report.tables import placement_columns, placements
from evenmatch.runtime import progress
from evenmatch.runtime.lazy import on_first_call
from evenmatch.writing.atomic import save

with on_first_call():
    from evenmatch.writing.csv_text import write_columns
    from evenmatch.writing.excel import write_workbook
    from evenmatch.writing.saved_json import market_json, result_json


def write(result: Result | Market, path: FilePath) -> None:
    """Verify a result, and write it as `.csv`, `.xlsx`, `.parquet`, `.json` or `.html`.

    A market can be written as `.json`, which `read` opens. A file is written whole or not at all,
    and never over one that the market was read from.

    >>> from evenmatch import match
    >>> write(match(Market.from_dicts({"Ana": ["X"], "Bo": []})), "result.csv")
    >>> Path("result.csv").read_text("utf-8").split()
    ['left,right,left_choice', 'Ana,X,1', 'Bo,,']
    """
    paths = [as_path(path)]
    if isinstance(result, Market):
        check_outputs(paths, model_of(result).origin.paths, [".json"])
        save({paths[0]: lambda stream: stream.write(market_json(result))})
    elif isinstance(result, Result):
        check_outputs(paths, model_of(result.market).origin.paths)
        save(writers_of(Report(result, verified(result)), paths))
    else:
        raise InputError(f"result is a {type(result).__name__}. Give what match returned.")


def check_outputs(
    paths: Sequence[Path], inputs: Iterable[Path] = (), suffixes: Sequence[str] = ()
) -> None:
    """Refuse, before any work is done, what could not or must not be written."""
    faults, suffixes = Faults(), suffixes or tuple(WRITERS)
    inputs = [path for path in inputs if path.exists()]
    for path in paths:
        if path.suffix.lower() not in suffixes:
            faults.add(f"{path} has no suffix that fits here. End it with {' or '.join(suffixes)}.")
        elif not path.parent.is_dir():
            faults.add(f"{path} cannot be written: there is no folder {path.parent}. Create it.")
        elif path.is_dir():
            faults.add(f"{path} is a folder. Name a file.")
        elif path.exists() and any(map(path.samefile, inputs)):
            faults.add(f"{path} is one of the inputs, and would be lost. Name another file.")
        elif path.exists() and not os.access(path, os.W_OK):
            faults.add(f"{path} is read-only. Name another file.")
    faults.raise_any()


def verified(result: Result) -> Verdict:
    progress.report("Verifying the result")
    verdict = verify(result.market, result)
    record = methods().get(result.method)
    if verdict.violations or (verdict.blocking_pairs and record and record.stable):
        raise RuntimeError(f"{result.method} gave a wrong result, a bug in evenmatch: {verdict}")
    return verdict


def writers_of(report: Report, paths: Sequence[Path]) -> dict[Path, Callable[[BinaryIO], object]]:
    return {path: partial(WRITERS[path.suffix.lower()], report) for path in paths}


WRITERS: dict[str, Callable[[Report, BinaryIO], object]] = {
    ".csv": lambda report, stream: write_columns(placement_columns(report.result), stream),
    ".xlsx": write_workbook,
    ".parquet": lambda report, stream: placements(report.result).write_parquet(stream),
    ".json": lambda report, stream: stream.write(result_json(report.result)),
    ".html": lambda report, stream: stream.write(report.html().encode(errors="replace")),
}
