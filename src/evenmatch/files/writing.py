"""Writes results."""

import codecs
import json
from collections.abc import Iterable, Sequence
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO

import numpy as np

from evenmatch.core import progress
from evenmatch.core.costs import NO_RANK, ranks_by_person
from evenmatch.core.errors import Faults, InputError
from evenmatch.core.result import Result
from evenmatch.core.verify import Verdict, verify
from evenmatch.core.version import FORMAT_VERSION, VERSION
from evenmatch.files.reading import FilePath, as_path
from evenmatch.files.saving import save
from evenmatch.registry import methods

if TYPE_CHECKING:
    import polars as pl


def write(result: Result, path: FilePath) -> None:
    """Verify a result, and write it as `.csv` or `.json`, by the suffix of `path`."""
    if not isinstance(result, Result):
        raise InputError(f"result is a {type(result).__name__}. Give what match returned.")
    paths = [as_path(path)]
    check_outputs(paths)
    verify_and_write(result, paths)


def check_outputs(
    paths: Sequence[Path], inputs: Iterable[Path] = (), suffixes: Sequence[str] = ()
) -> None:
    """Refuse, before any work is done, what could not or must not be written."""
    faults, suffixes = Faults(), suffixes or tuple(_WRITERS)
    inputs = [path for path in inputs if path.exists()]
    for path in paths:
        if path.suffix.lower() not in suffixes:
            faults.add(f"{path} has no known suffix. End it with {' or '.join(suffixes)}.")
        elif not path.parent.is_dir():
            faults.add(f"{path} cannot be written: there is no folder {path.parent}. Create it.")
        elif path.is_dir():
            faults.add(f"{path} is a folder. Name a file.")
        elif path.exists() and any(map(path.samefile, inputs)):
            faults.add(f"{path} is one of the inputs, and would be lost. Name another file.")
    faults.raise_any()


def verify_and_write(result: Result, paths: Sequence[Path]) -> Verdict:
    progress.report("Verifying the result")
    verdict = verify(result.market, result)
    record = methods().get(result.method)
    if verdict.violations or (verdict.blocking_pairs and record and record.stable):
        raise RuntimeError(f"{result.method} gave a wrong result, a bug in evenmatch: {verdict}")
    save({path: partial(_WRITERS[path.suffix.lower()], result) for path in paths})
    return verdict


def placements(result: Result) -> "pl.DataFrame":
    """A row for each person, in the order submitted, with choices counted from 1."""
    import polars as pl

    market = result.market
    rows, rules = market._parts.people.rows, market._rules
    left_choice, right_choice = ranks_by_person(market._profile, result._places)[:, rows] + 1
    places = pl.Series([*map(str, market.right_names), None], dtype=pl.String)
    table = pl.DataFrame(
        {
            "left": pl.Series(list(map(str, market.left_names)), dtype=pl.String),
            "right": places.gather(result.partners % len(places)),
            "left_choice": left_choice,
            "right_choice": right_choice,
        }
    )
    is_ranked = pl.col("left_choice") != NO_RANK + 1
    table = table.with_columns(pl.when(is_ranked).then(pl.col("left_choice", "right_choice")))
    if "supervisors" in rules.in_force:
        roster, _, of_place = rules.supervisors
        names = pl.Series("supervisor", [*map(str, roster.names), None], dtype=pl.String)
        table = table.with_columns(
            names.gather(np.append(of_place, len(roster))[result._places[rows]])
        )
    if {"pinned", "leftovers"} & {*rules.in_force}:
        marks = 2 * result._is_leftover
        marks[rules.pinned.person] = 1
        table = table.with_columns(
            pl.Series("how", [None, "pinned", "leftover"]).gather(marks[rows])
        )
    return table.drop("right_choice") if market._parts.right is None else table


def write_table(table: "pl.DataFrame", stream: BinaryIO) -> None:
    if not all(_is_ascii(column) for column in table):
        stream.write(codecs.BOM_UTF8)  # without the mark, Excel garbles accents
    stream.write(table.write_csv().encode())


def _is_ascii(column: "pl.Series") -> bool:
    return column.dtype.to_python() is not str or not column.str.contains(r"[^\x00-\x7f]").any()


def _write_csv(result: Result, stream: BinaryIO) -> None:
    write_table(placements(result), stream)


def _write_json(result: Result, stream: BinaryIO) -> None:
    # Pairs are lists, not objects, whose keys would turn integer names into strings.
    options = {
        option: list(value.items()) if isinstance(value, dict) else value
        for option, value in result._settings["options"].items()
    }
    fields = {
        "format_version": FORMAT_VERSION,
        "program_version": VERSION,
        "market_digest": result.market._digest,
        "method": result.method,
        "seed": result.seed,
        **result._settings,
        "options": options,
        "optimal": result.optimal,
        "bound": result.bound,
        "costs": asdict(result.costs),
        "stats": result.stats,
        "unplaced": result.unplaced,
        "pinned": result.market._parts.people.named(result.market._rules.pinned.person),
        "leftovers": result.leftovers,
        "pairs": list(result.pairs.items()),
    }
    lines = (f'  "{key}": {json.dumps(value, ensure_ascii=False)}' for key, value in fields.items())
    stream.write(("{\n" + ",\n".join(lines) + "\n}\n").encode())


_WRITERS = {".csv": _write_csv, ".json": _write_json}
