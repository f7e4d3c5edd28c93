"""evenmatch generate"""

import inspect
import math
from functools import partial
from pathlib import Path
from typing import Annotated, Any, BinaryIO

from evenmatch import generate
from evenmatch.cli.flags import Seed, argument, flag, switch
from evenmatch.cli.terminal import say, working
from evenmatch.core.errors import InputError
from evenmatch.core.lists import Lists
from evenmatch.core.market import model_of
from evenmatch.core.words import listing
from evenmatch.runtime import progress
from evenmatch.runtime.forks import require_polars
from evenmatch.writing.atomic import make_folder, save

_ALIKE = "For correlated and admissions: how alike the rankings are. The defaults are 0.9 and 0.8."


def command(
    kind: Annotated[str, argument("KIND", f"One of: {', '.join(generate._BY_NAME)}.")],
    n: Annotated[int, argument("N", "The number of people.", (1, math.inf))],
    out: Annotated[Path, flag("FOLDER", "Where to write the files. The default is here.")] = Path(),
    seed: Seed = 0,
    hot: Annotated[
        float | None,
        flag("X", "For discrete: the share that everyone prefers. The default is 0.4."),
    ] = None,
    spread: Annotated[
        float | None, flag("X", "For gauss: the noise, as a share of N. The default is 0.4.")
    ] = None,
    c: Annotated[float | None, flag("X", _ALIKE)] = None,
    places: Annotated[
        int | None, flag("N", "For admissions: the number of places. The default is N / 200.")
    ] = None,
    choices: Annotated[
        int | None, flag("N", "For admissions: the length of each list. The default is 10.")
    ] = None,
    one_sided: Annotated[
        bool | None, switch("--one-sided", "For uniform: write only left.csv.")
    ] = None,
) -> None:
    """Write random preferences, to try things on.

    The files are left.csv and right.csv, or for admissions pairs.csv and capacities.csv.
    """
    make = generate.generator_named(kind, "KIND")
    given = {"hot": hot, "spread": spread, "c": c, "places": places, "choices": choices}
    given["one_sided"] = one_sided
    options: dict[str, Any] = {name: value for name, value in given.items() if value is not None}
    is_long = make is generate.admissions
    paths = [
        out / f"{name}.csv" for name in (("pairs", "capacities") if is_long else ("left", "right"))
    ][: 1 if one_sided else 2]
    faults = [
        f"{kind} has no --{o.replace('_', '-')}. Leave it out."
        for o in options
        if o not in _parameters(make)
    ]
    faults += [
        f"{p} exists. Delete it, or name another folder with --out." for p in paths if p.exists()
    ]
    if faults:
        raise InputError(*faults)
    with working():
        progress.report("Drawing the lists")
        if is_long:
            writers = _long_writers(*generate.admissions_table(n, seed, **options))
        else:
            left, right, _ = model_of(make(n, seed=seed, **options)).profile
            writers = [partial(_write_side, left, "L", "R"), partial(_write_side, right, "R", "L")]
        make_folder(out)
        save(dict(zip(paths, writers, strict=False)))
    say(f"Wrote {listing(paths, shown=str)}: {kind}, {n:,} people, seed {seed}.")


def _long_writers(table: dict[str, Any], capacities: dict[int, int]) -> list[Any]:
    require_polars()
    import polars as pl

    def named(column: str, letter: str, count: int) -> pl.Expr:
        return (letter + pl.col(column).cast(pl.String).str.zfill(len(str(count - 1)))).alias(
            column
        )

    places = named("right", "R", len(capacities))
    pairs = pl.LazyFrame(table).with_columns(named("left", "L", int(table["left"][-1]) + 1), places)
    seats = pl.DataFrame({"right": list(capacities), "capacity": list(capacities.values())})
    return [pairs.sink_csv, seats.with_columns(places).write_csv]


def _parameters(function: object) -> list[str]:
    return list(inspect.signature(function).parameters)  # type: ignore[arg-type]


def _write_side(lists: Lists, own: str, other: str, stream: BinaryIO) -> None:
    n = lists.n_owners
    # Padded, so that the names sort as the numbers do and a seed gives what it gives in Python.
    numbers = [str(number).zfill(len(str(n - 1))) for number in range(n)]
    names = [other + number for number in numbers]
    stream.write(f"Name,{','.join(f'Choice {k + 1}' for k in range(n))}\n".encode())
    for number, row in zip(numbers, lists.targets.reshape(n, n), strict=True):
        stream.write(f"{own}{number},{','.join(map(names.__getitem__, row.tolist()))}\n".encode())
