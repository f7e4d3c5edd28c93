"""One admissions round, from 100,000 applicants to ten million."""

import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import polars as pl

import evenmatch as em
from benchmarks.measure import STATUS, best_time, in_a_new_process, peak, proved, table, time_once
from evenmatch.generate import admissions_table


def from_arrays(n):
    warm = em.generate.admissions(40_000)
    for method in ("left-optimal", "balanced", "egalitarian"):
        em.verify(warm, em.match(warm, method))
    pairs, capacities = admissions_table(n)
    building, market = time_once(partial(em.Market.from_pairs, pairs, capacities))
    matching, result = time_once(partial(em.match, market, "left-optimal"))
    verifying, verdict = time_once(partial(em.verify, market, result))
    if not verdict.stable:
        raise SystemExit(f"Not stable: {verdict}")
    times, memory = [f"{s:.2f} s" for s in (building, matching, verifying)], peak()
    sorting, _ = time_once(partial(np.argsort, pairs["right_rank"], kind="stable"))
    fair = [
        f"{time_once(partial(proved, market, m))[0]:.2f} s" for m in ("balanced", "egalitarian")
    ]
    return f"{n:,}", *times, memory, f"{(building + matching) / sorting:.2f}", *fair


def national():
    """`generate.admissions`, from arrays."""
    header = "Applicants", "`from_pairs`", "`left-optimal`", "`verify`", "Peak", "Argsorts"
    rows = (in_a_new_process(from_arrays, n)[0] for n in (100_000, 1_000_000, 10_000_000))
    return table([*header, "`balanced`", "`egalitarian`"], rows)


def run_command(arguments):
    """In an interpreter of its own, from its start to its exit, as a user runs it."""
    script = (
        f"import atexit, pathlib; status = pathlib.Path({str(STATUS)!r}); "
        "atexit.register(lambda: status.exists() and print(status.read_text())); "
        "from evenmatch.cli import main; main()"
    )
    command = [sys.executable, "-c", script, *map(str, arguments)]
    return peak(subprocess.run(command, check=True, capture_output=True).stdout.decode())


def as_exported(wide):
    """With names in no order, a time and an email for each, and lists of three to ten."""
    n, rng = len(wide), np.random.default_rng(0)
    given = pl.Series(["Zoë", "José", "Anna", "Li", "Søren", "Marie-Claire"])
    lengths, seconds = pl.Series(rng.integers(3, 11, n)), rng.integers(0, 3 * 10**6, n)
    times = pl.Series(np.datetime64("2026-01-01", "ms") + 1000 * seconds)
    return wide.select(
        times.dt.strftime("%Y-%m-%d %H:%M:%S").alias("Timestamp"),
        (wide["Name"].str.to_lowercase() + "@example.org").alias("Email"),
        (given.gather(rng.integers(0, len(given), n)) + " " + wide["Name"]).alias("Name"),
        "Rank",
        *(pl.when(lengths > k).then(f"Choice {k + 1}") for k in range(10)),
    )


def files():
    """A million applicants, from a file to a verified CSV."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        command = [sys.executable, "-m", "evenmatch", "generate", "admissions", "1000000"]
        subprocess.run(command, cwd=folder, check=True, capture_output=True)
        pairs = pl.read_csv(folder / "pairs.csv")
        pairs.write_parquet(folder / "pairs.parquet")
        choices = {f"Choice {k + 1}": pairs["right"][k::10] for k in range(10)}
        merit = pairs["right_rank"][::10].rank("ordinal")
        wide = pl.DataFrame({"Name": pairs["left"][::10], "Rank": merit, **choices})
        wide.write_csv(folder / "choices.csv")
        as_exported(wide).write_csv(
            folder / "form.csv", separator=";", line_terminator="\r\n", include_bom=True
        )

        def row(label, file):
            arguments = [
                "match",
                folder / file,
                "--capacities",
                folder / "capacities.csv",
                "--out",
                folder / "out.csv",
            ]
            peaks = []
            seconds = best_time(lambda: peaks.append(run_command(arguments)), 2)
            sorting = best_time(
                partial(np.argsort, pairs["right_rank"].to_numpy(), kind="stable"), 1
            )
            return label, f"{seconds:.1f} s", f"{seconds / sorting:.1f}", peaks[-1]

        kinds = {
            "Long CSV": "pairs.csv",
            "Long Parquet": "pairs.parquet",
            "Choice columns and a merit rank": "choices.csv",
            "The same from a form: accents, emails, times, short lists": "form.csv",
        }
        return table(["File", "Time", "Argsorts", "Peak"], (row(*item) for item in kinds.items()))
