"""evenmatch generate"""

import inspect
from functools import partial
from pathlib import Path
from typing import Annotated, BinaryIO

import typer

from evenmatch import generate
from evenmatch.cli import inputs
from evenmatch.cli.terminal import say, working
from evenmatch.core import progress
from evenmatch.core.checks import one_of
from evenmatch.core.errors import InputError
from evenmatch.core.lists import Lists
from evenmatch.files.saving import save

_KINDS = {name.replace("_", "-"): getattr(generate, name) for name in generate.__all__}


def command(
    kind: Annotated[str, typer.Argument(metavar="KIND", help=f"One of: {', '.join(_KINDS)}.")],
    n: Annotated[int, typer.Argument(metavar="N", min=1, help="The size of each side.")],
    out: Annotated[
        Path, typer.Option(metavar="FOLDER", help="Where to write left.csv and right.csv.")
    ] = Path(),
    seed: inputs.Seed = 0,
    hot: Annotated[
        float | None, typer.Option(help="discrete: the share that everyone prefers (0.4).")
    ] = None,
    spread: Annotated[
        float | None, typer.Option(help="gauss: the noise, as a share of N (0.4).")
    ] = None,
    c: Annotated[
        float | None, typer.Option(help="correlated: the weight of the common ranking (0.9).")
    ] = None,
) -> None:
    """Write a seeded random market as two files of choice columns."""
    make = _KINDS[one_of(kind.replace("_", "-"), "KIND", _KINDS)]
    given = {"hot": hot, "spread": spread, "c": c}
    options = {name: value for name, value in given.items() if value is not None}
    paths = out / "left.csv", out / "right.csv"
    faults = [
        *(f"{kind} has no --{o}. Leave it out." for o in options if o not in _parameters(make)),
        *(
            f"{p} exists. Delete it, or name another folder with --out."
            for p in paths
            if p.exists()
        ),
    ]
    if faults:
        raise InputError(*faults)
    with working():
        progress.report("Drawing the lists")
        left, right, _ = make(n, seed=seed, **options)._profile
        try:
            out.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"{out} cannot be made: {error.strerror}. Name another.") from None
        writers = partial(_write_side, left, "L", "R"), partial(_write_side, right, "R", "L")
        save(dict(zip(paths, writers, strict=True)))
    say(f"Wrote {paths[0]} and {paths[1]}: {kind}, {n:,} a side, seed {seed}.")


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
