"""`grid`: generator by size by method by seed."""

import hashlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

from evenmatch import generate
from evenmatch.core.checks import one_of, whole_number
from evenmatch.core.errors import InputError
from evenmatch.core.intake.parts import is_listing
from evenmatch.core.market import Market
from evenmatch.core.names import is_integer
from evenmatch.core.paths import FilePath, as_path
from evenmatch.registry import methods as registry
from evenmatch.solve import check_settings, checked_options
from evenmatch.study.measuring import measured
from evenmatch.study.tasks import Rows, Task, run_tasks, seed_batches
from evenmatch.writing.atomic import make_folder, save

if TYPE_CHECKING:
    import polars as pl

Generator = Callable[..., Market]
#: By label: a method's name, and the other arguments of `match`.
Runs = Mapping[str, tuple[str, dict[str, Any]]]


def grid(
    generators: Iterable[str] | Mapping[str, Generator],
    sizes: Iterable[int],
    methods: Iterable[str] | Mapping[str, Mapping[str, Any]],
    seeds: int | Iterable[int] = 10,
    *,
    out: FilePath | None = None,
    scheduler: str | None = None,
    workers: int | None = None,
) -> "pl.DataFrame":
    """Run every method on every market, and give a row for each.

    `generators` are names from `generate`, or labelled functions of `(n, *, seed)`. `methods` are
    names, or labelled arguments of `match`. `seeds` is how many, or which. It uses the local cores,
    or so many `workers`, or those of a Dask `scheduler`. With a folder `out` it saves
    results.parquet, and resumes if it was interrupted.

    >>> grid(["uniform"], [8], ["balanced", "da"], seeds=3, workers=1).shape[0]
    6
    """
    makers, runs = _generators(generators), _runs(methods)
    numbers = (
        range(whole_number(seeds, "seeds", 1)) if is_integer(seeds) else _numbers(seeds, "seeds")
    )
    tasks = [
        task
        for n in _numbers(sizes, "sizes")
        for label, make in makers.items()
        for task in grid_tasks(label, make, n, numbers, runs)
    ]
    if folder := None if out is None else as_path(out):
        make_folder(folder)
    table = run_tasks(tasks, folder, scheduler, workers)["results"]
    if folder:
        save({folder / "results.parquet": table.write_parquet})
    return table


def grid_tasks(label: str, make: Generator, n: int, seeds: Sequence[int], runs: Runs) -> list[Task]:
    recipe = hashlib.sha256(repr((_fingerprint(make), runs)).encode()).hexdigest()[:12]
    return [
        Task(f"{label}/{n}/{batch}/{recipe}", partial(_rows, label, make, n, batch, runs))
        for batch in seed_batches(seeds, n)
    ]


def _rows(label: str, make: Generator, n: int, seeds: Sequence[int], runs: Runs) -> Rows:
    rows = []
    for seed in seeds:
        if not isinstance(market := make(n, seed=seed), Market):
            raise InputError(
                f"The generator {label!r} gave a {type(market).__name__}. Return a Market."
            )
        for name, (method, settings) in runs.items():
            _, row = measured(market, method, **{"seed": seed, **settings})
            rows.append({"generator": label, "n": n, "seed": seed, "method": name, **row})
    return {"results": rows}


def _fingerprint(make: Any) -> Any:
    """So that a journal is not taken for that of another function with the same label."""
    if isinstance(make, partial):
        return _fingerprint(make.func), make.args, make.keywords
    if (code := getattr(make, "__code__", None)) is None:
        return type(make).__qualname__
    closed = [cell.cell_contents for cell in make.__closure__ or ()]
    values = (
        *code.co_consts,
        *closed,
        *(make.__defaults__ or ()),
        *(make.__kwdefaults__ or {}).values(),
    )
    return (
        code.co_code,
        code.co_names,
        [v for v in values if isinstance(v, int | float | str | tuple)],
    )


def _listed(values: Any, label: str) -> list[Any]:
    if not is_listing(values) or not (items := list(values)):
        raise InputError(f"{label} is {values!r}. Give a list with something in it.")
    return items


def _numbers(values: Any, label: str) -> list[int]:
    return list(dict.fromkeys(whole_number(v, f"One of {label}") for v in _listed(values, label)))


def _generators(given: Any) -> dict[str, Generator]:
    if isinstance(given, Mapping) and given and all(map(callable, given.values())):
        return {str(label): make for label, make in given.items()}
    return {
        str(name): generate.generator_named(name, "A generator")
        for name in _listed(given, "generators")
    }


def _runs(given: Any) -> Runs:
    if not isinstance(given, Mapping) or not given:
        given = {one_of(name, "A method", registry()): {} for name in _listed(given, "methods")}
    runs = {}
    for label, arguments in given.items():
        if not isinstance(arguments, Mapping):
            raise InputError(
                f"methods[{label!r}] is {arguments!r}. Give arguments of match, as a dict."
            )
        options = dict(arguments)
        method = one_of(options.pop("method", label), "A method", registry())
        settings = {
            name: options.pop(name) for name in ("seed", "ties", "time_limit") if name in options
        }
        check_settings(
            settings.get("seed", 0), settings.get("ties", "improve"), settings.get("time_limit")
        )
        runs[str(label)] = method, settings | checked_options(registry()[method], options)
    return runs
