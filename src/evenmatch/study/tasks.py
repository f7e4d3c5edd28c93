"""Runs tasks, and keeps a journal of them so that an interrupted run can resume."""

import json
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from evenmatch.core.checks import checked_workers
from evenmatch.core.errors import InputError
from evenmatch.runtime import progress
from evenmatch.runtime.forks import require_polars
from evenmatch.runtime.version import VERSION

if TYPE_CHECKING:
    import polars as pl

#: Rows, by the name of their table. They hold only what JSON can.
Rows = dict[str, list[dict[str, Any]]]
JOURNAL = "journal.jsonl"
_ENTRIES_IN_A_TASK, _MOST_SEEDS_IN_A_TASK = 2_000_000, 50


class Task(NamedTuple):
    #: It must differ whenever the rows could.
    key: str
    work: Callable[[], Rows]


def seed_batches(seeds: Sequence[int], n: int) -> Iterator[Sequence[int]]:
    """Enough markets of this size for a task to be worth sending."""
    size = min(max(_ENTRIES_IN_A_TASK // max(n * n, 1), 1), _MOST_SEEDS_IN_A_TASK)
    return (seeds[start : start + size] for start in range(0, len(seeds), size))


def run_tasks(
    tasks: Sequence[Task], folder: Path | None, scheduler: str | None, processes: int | None
) -> dict[str, "pl.DataFrame"]:
    """The tables, with their rows in the order of the tasks."""
    require_polars()
    import polars as pl

    keyed = {f"{VERSION}/{task.key}": task.work for task in tasks}
    with ExitStack() as stack:
        journal = stack.enter_context(_opened(folder / JOURNAL)) if folder else None
        done = _finished(journal, keyed) if journal else {}
        if len(done) < len(keyed):
            workers = stack.enter_context(checked_workers(scheduler, processes))
            progress.report(f"{len(done):,} of {len(keyed):,} tasks are done")
            for key, rows in workers.run([item for item in keyed.items() if item[0] not in done]):
                done[key] = json.dumps([key, rows]).encode() + b"\n"
                if journal:
                    journal.write(done[key])
                    journal.flush()
                progress.report(f"{len(done):,} of {len(keyed):,} tasks are done")
    tables: defaultdict[str, list[pl.DataFrame]] = defaultdict(list)
    for key in keyed:
        for name, rows in json.loads(done.pop(key))[1].items():
            tables[name] += [pl.DataFrame(rows, infer_schema_length=None)] if rows else []
    return {
        name: pl.concat(parts, how="diagonal_relaxed") for name, parts in tables.items() if parts
    }


def _opened(path: Path) -> Any:
    try:
        return path.open("a+b")
    except OSError as error:
        raise InputError(
            f"{path} cannot be written: {error.strerror}. Name another folder."
        ) from None


def _finished(journal: Any, wanted: dict[str, Any]) -> dict[str, bytes]:
    """The lines of the tasks that are done. One that was cut short is done again."""
    done, line = {}, b"\n"
    journal.seek(0)
    for line in journal:
        try:
            key, _ = json.loads(line)
            if key in wanted:
                done[key] = line
        except (ValueError, TypeError):
            continue
    if not line.endswith(b"\n"):
        journal.write(b"\n")
    return done
