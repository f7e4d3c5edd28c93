"""Set up .venv from the lock file if need be, then run evenmatch or a project task.

python run.py match LEFT RIGHT    any evenmatch command
python run.py test [ARGS]         the tests
python run.py lowest [ARGS]       the tests, on the lowest versions that pyproject.toml allows
python run.py lint                ruff, mypy and the import layers
python run.py bench [NAME...]     the benchmarks
"""

from __future__ import annotations  # so that an old Python gets as far as our message

import hashlib
import os
import re
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
EXTRA_FOR_TASK = {"test": "[dev]", "lowest": "[dev]", "lint": "[dev]", "bench": "[bench]"}
EXTRA_FOR_WORD = {"serve": "[web]", "--scheduler": "[cluster]"}


def tool(venv: Path, name: str) -> str:
    return str(venv / ("Scripts" if os.name == "nt" else "bin") / name)


def read(name: str) -> str:
    return (ROOT / name).read_text("utf-8")


def lowest_versions() -> str:
    bounds = re.findall(r'"([\w-]+)>=([\d.]+)"', read("pyproject.toml").partition("[project]")[2])
    return "".join(f"{name}=={version}\n" for name, version in bounds)


def install(venv: Path, versions: str, extra: str) -> None:
    wanted = hashlib.sha256((versions + read("pyproject.toml")).encode() + bytes(ROOT)).hexdigest()
    stamp = venv / f"installed{extra}"
    done = [path for path in venv.glob("installed*") if path.read_text("utf-8") == wanted]
    if stamp in done or (done and not extra):
        return
    print(f"Installing into {venv.name}; this takes a minute, once.", file=sys.stderr, flush=True)
    if subprocess.call([sys.executable, "-m", "venv", venv], stdout=sys.stderr):
        sys.exit("Python could not make an environment: see its message above.")
    (venv / "versions.txt").write_text(versions, "utf-8")
    pip = [tool(venv, "python"), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    arguments = ["-c", f"{venv.name}/versions.txt", "-e", f".{extra}"]
    if subprocess.call([*pip, *arguments], cwd=ROOT, stdout=sys.stderr):
        sys.exit("The installation failed: see pip's message above.")
    stamp.write_text(wanted, "utf-8")


def commands(venv: Path, task: str, arguments: list[str]) -> list[list[str]]:
    module = [tool(venv, "python"), "-m"]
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
            [tool(venv, "lint-imports"), "--no-logo"],
        ]
    return [[*module, "evenmatch", task, *arguments]]


def main() -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 - this file runs before anything is installed
        sys.exit("evenmatch needs Python 3.11 or later.")
    task, *arguments = sys.argv[1:] or ["--help"]
    venv, versions = ROOT / ".venv", read("requirements.lock")
    if task == "lowest":
        venv, versions = ROOT / ".venv-lowest", lowest_versions()
    words = [word.partition("=")[0] for word in (task, *arguments)]
    extra = next((extra for word, extra in EXTRA_FOR_WORD.items() if word in words), "")
    install(venv, versions, EXTRA_FOR_TASK.get(task, extra))
    # Ctrl-C reaches the child too, which knows how to stop.
    signal.signal(signal.SIGINT, lambda *_: None)
    for command in commands(venv, task, arguments):
        if status := subprocess.call(command, cwd=ROOT if task in EXTRA_FOR_TASK else None):
            return status
    return 0


if __name__ == "__main__":
    sys.exit(main())
