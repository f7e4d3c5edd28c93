"""Set up .venv from the lock file if need be, then run evenmatch or a project task.

python run.py match LEFT RIGHT    any evenmatch command
python run.py test [ARGS]         the tests
python run.py lowest [ARGS]       the tests, on the lowest versions that pyproject.toml allows
python run.py lint                ruff, mypy and the import layers
python run.py bench [NAME...]     the benchmarks
"""

from __future__ import annotations  # so that an old Python gets as far as our message

import os
import re
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
EXTRA_FOR_TASK = {"test": "[dev]", "lowest": "[dev]", "lint": "[dev]", "bench": "[bench]"}
EXTRA_FOR_WORD = {"serve": "[web]", "--scheduler": "[cluster]"}


def read(name: str) -> str:
    return (ROOT / name).read_text("utf-8")


def lowest_versions() -> str:
    bounds = re.findall(r'"([\w-]+)>=([\d.]+)"', read("pyproject.toml").partition("[project]")[2])
    return "".join(f"{name}=={version}\n" for name, version in bounds)


def commands(tools: Path, task: str, arguments: list[str]) -> list[list[str]]:
    module = [str(tools / "python"), "-m"]
    if task == "lowest":  # old libraries use what their own dependencies have since deprecated
        arguments = [
            "-Wignore::DeprecationWarning",
            "-Wignore::PendingDeprecationWarning",
            *arguments,
        ]
    if task in ("test", "lowest"):
        return [[*module, "pytest", "-n", "auto", "--maxprocesses", "4", *arguments]]
    if task == "bench":
        return [[*module, "benchmarks", *arguments]]
    if task == "lint":
        return [
            [*module, "ruff", "check", "."],
            [*module, "ruff", "format", "--check", "."],
            [*module, "mypy"],
            [str(tools / "lint-imports"), "--no-logo"],
        ]
    return [[*module, "evenmatch", task, *arguments]]


def main() -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 - this file runs before anything is installed
        sys.exit("evenmatch needs Python 3.11 or later.")
    sys.path.insert(0, str(ROOT))
    from installer import Environment

    task, *arguments = sys.argv[1:] or ["--help"]
    environment = Environment(ROOT / ".venv", read("requirements.lock"))
    if task == "lowest":
        environment = Environment(ROOT / ".venv-lowest", lowest_versions())
    words = [word.partition("=")[0] for word in (task, *arguments)]
    extra = next((extra for word, extra in EXTRA_FOR_WORD.items() if word in words), "")
    # A test or a benchmark must not pay for the first import of a library.
    environment.provide(EXTRA_FOR_TASK.get(task, extra), is_compiled=task in EXTRA_FOR_TASK)
    if task in EXTRA_FOR_TASK:
        os.chdir(ROOT)
    # Ctrl-C reaches the child too, which knows how to stop.
    signal.signal(signal.SIGINT, lambda *_: None)
    *earlier, last = commands(environment.tools, task, arguments)
    for command in earlier:
        if status := subprocess.call(command):
            return status
    if os.name == "posix":  # so that a signal to this process is one to the command
        os.execv(last[0], last)
    return subprocess.call(last)


if __name__ == "__main__":
    sys.exit(main())
