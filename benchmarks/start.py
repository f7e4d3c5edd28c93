"""The command's start-up, and the set-up of a fresh clone."""

import compileall
import io
import os
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

from benchmarks.measure import table, time_once

ROOT = Path(__file__).resolve().parents[1]
EXAMPLE = "match", str(ROOT / "examples/mentees.csv"), str(ROOT / "examples/mentors.csv")
FIRST_RELEASE = "bc79e9d"
_ROUNDS = 10


def _seconds(folder, *arguments, **variables):
    environment = {k: v for k, v in os.environ.items() if k != "PYTHONPATH"} | variables
    settings = {"cwd": folder, "env": environment, "capture_output": True, "text": True}
    seconds, ran = time_once(lambda: subprocess.run([sys.executable, *arguments], **settings))
    if ran.returncode:
        raise SystemExit(ran.stderr)
    return seconds


def _copy_of_the_package(folder, has_bytecode):
    ignored = shutil.ignore_patterns("__pycache__")
    package = shutil.copytree(ROOT / "src/evenmatch", folder / "evenmatch", ignore=ignored)
    if has_bytecode:
        compileall.compile_dir(package, quiet=1)
    else:  # a file in the way keeps Python from writing any
        for source in list(package.rglob("__init__.py")):
            (source.parent / "__pycache__").touch()
    return str(folder)


def start():
    """Small runs, beside importing numpy, numba and polars."""
    with tempfile.TemporaryDirectory() as name:
        folder, cache = Path(name), Path(name, "cache")
        copies = [_copy_of_the_package(folder / str(has), has) for has in (True, False)]
        _seconds(folder, "-m", "evenmatch", "generate", "uniform", "30", PYTHONPATH=copies[0])
        runs = {
            "The README's example": EXAMPLE,
            "30 a side, to a file": ("match", "left.csv", "right.csv", "--out", "out.csv"),
        }
        trials = [(("-c", "import numpy, numba, polars"), "")]
        trials += [(("-m", "evenmatch", *run), copy) for run in runs.values() for copy in copies]
        # In turns, so that a slow spell of the machine falls on all alike.
        rounds = [
            [_seconds(folder, *run, PYTHONPATH=p, NUMBA_CACHE_DIR=str(cache)) for run, p in trials]
            for _ in range(_ROUNDS)
        ]
        if cache.exists():
            raise SystemExit("A small market was compiled for.")
    imports, *ours = map(min, zip(*rounds, strict=True))
    cells = [f"{seconds:.2f} s ({seconds / imports:.2f})" for seconds in ours]
    rows = zip(runs, [f"{imports:.2f} s"] * len(runs), cells[::2], cells[1::2], strict=True)
    return table(["Run", "`import numpy, numba, polars`", "With bytecode", "Without"], rows)


def setup():
    """The first command in a fresh clone, beside that of 1.0.0. Both start with empty caches."""

    def git(*arguments):
        return subprocess.run(["git", *arguments], cwd=ROOT, check=True, capture_output=True).stdout

    try:
        first_release = git("archive", "--format=zip", FIRST_RELEASE)
        files = git("ls-files", "-zco", "--exclude-standard").decode().split("\0")
    except (OSError, subprocess.CalledProcessError):
        print("This needs git, and a clone with the whole history.")
        return None
    with tempfile.TemporaryDirectory() as name:
        then, now = Path(name, "then"), Path(name, "now")
        zipfile.ZipFile(io.BytesIO(first_release)).extractall(then)
        for file in filter(lambda file: (ROOT / file).is_file(), files):
            (now / file).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / file, now / file)

        def seconds(clone):
            caches = {f"{tool}_CACHE_DIR": f"{clone}-{tool}" for tool in ("PIP", "UV")}
            return _seconds(clone, "run.py", *EXAMPLE, **caches)

        ours, theirs = seconds(now), seconds(then)  # the second gains from any cache on the way
    row = f"{theirs:.0f} s", f"{ours:.0f} s", f"{ours / theirs:.2f}"
    return table(["1.0.0", "Now", "Ratio"], [row])
