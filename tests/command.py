"""Runs the command as a user would."""

import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
EXAMPLE = [ROOT / "examples/mentees.csv", ROOT / "examples/mentors.csv"]
COMMAND = [sys.executable, "-m", "evenmatch"]


def evenmatch(*arguments, cwd=None, **environment):
    return subprocess.run(
        [*COMMAND, *map(str, arguments)],
        cwd=cwd,
        env={**os.environ, "PYTHONUTF8": "1", **environment},
        capture_output=True,
        encoding="utf-8",
        timeout=120,
    )


def write_choices(path, lists):
    width = max(map(len, lists.values()))
    rows = [["Name", *(f"Choice {k + 1}" for k in range(width))]]
    rows += [[name, *row] for name, row in lists.items()]
    path.write_text("".join(",".join(map(str, row)) + "\n" for row in rows), encoding="utf-8")
    return path
