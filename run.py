"""Set up .venv from the lock file if need be, then run evenmatch or a project task.

python run.py match LEFT RIGHT    any evenmatch command
python run.py test [ARGS]         the tests
python run.py lint                ruff, mypy and the import layers
python run.py bench [NAME...]     the benchmarks
"""

import hashlib
import os
import signal
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
TOOLS = VENV / ("Scripts" if os.name == "nt" else "bin")
PYTHON = str(TOOLS / "python")
LOCK = ROOT / "requirements.lock"
EXTRA_FOR_TASK = {"test": "[dev]", "lint": "[dev]", "bench": "[bench]"}
EXTRA_FOR_FLAG = {"serve": "[web]", "--scheduler": "[cluster]"}


def install(extra: str) -> None:
    recipe = LOCK.read_bytes() + (ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)
    wanted = hashlib.sha256(recipe).hexdigest()
    stamp = VENV / f"installed{extra}"
    done = [path for path in VENV.glob("installed*") if path.read_text() == wanted]
    if stamp in done or (done and not extra):
        return
    print("Installing into .venv; this takes a minute, once.", file=sys.stderr, flush=True)
    venv.create(VENV, with_pip=True, symlinks=os.name != "nt")
    pip = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    if subprocess.call([*pip, "-c", LOCK.name, "-e", f".{extra}"], cwd=ROOT, stdout=sys.stderr):
        sys.exit("The installation failed: see pip's message above.")
    stamp.write_text(wanted)


def commands(task: str, arguments: list[str]) -> list[list[str]]:
    if task == "test":
        return [[PYTHON, "-m", "pytest", "-n", "auto", "--maxprocesses", "4", *arguments]]
    if task == "bench":
        return [[PYTHON, "-m", "benchmarks", *arguments]]
    if task == "lint":
        return [
            [PYTHON, "-m", "ruff", "check", "."],
            [PYTHON, "-m", "ruff", "format", "--check", "."],
            [PYTHON, "-m", "mypy"],
            [str(TOOLS / "lint-imports"), "--no-logo"],
        ]
    return [[PYTHON, "-m", "evenmatch", task, *arguments]]


def main() -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 - this file runs before anything is installed
        sys.exit("evenmatch needs Python 3.11 or later.")
    task, *arguments = sys.argv[1:] or ["--help"]
    wanted = [extra for word, extra in EXTRA_FOR_FLAG.items() if word in (task, *arguments)]
    install(EXTRA_FOR_TASK.get(task, "".join(wanted[:1])))
    # Ctrl-C reaches the child too, which knows how to stop.
    signal.signal(signal.SIGINT, lambda *_: None)
    for command in commands(task, arguments):
        if status := subprocess.call(command, cwd=ROOT if task in EXTRA_FOR_TASK else None):
            return status
    return 0


if __name__ == "__main__":
    sys.exit(main())
