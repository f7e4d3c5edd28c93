"""Runs the command as a user would."""

import io
import json
import os
import subprocess
import sys
from contextlib import chdir, redirect_stderr, redirect_stdout
from pathlib import Path
from unittest.mock import patch

import pytest

from evenmatch.cli import main

ROOT = Path(__file__).resolve().parents[2]
TESTS = ROOT / "tests"
EXAMPLE = [ROOT / "examples/mentees.csv", ROOT / "examples/mentors.csv"]
COMMAND = [sys.executable, "-m", "evenmatch"]


def evenmatch(*arguments, cwd=None):
    """In this process, which saves a second for each run."""
    out, err, argv = io.StringIO(), io.StringIO(), ["evenmatch", *map(str, arguments)]
    with (
        redirect_stdout(out),
        redirect_stderr(err),
        chdir(cwd or "."),
        patch("sys.argv", argv),
        pytest.raises(SystemExit) as stopped,
    ):
        main()
    return subprocess.CompletedProcess(argv, stopped.value.code, out.getvalue(), err.getvalue())


def in_new_process(*arguments, cwd=None, **environment):
    return subprocess.run(
        [*COMMAND, *map(str, arguments)],
        cwd=cwd,
        env={**os.environ, "PYTHONUTF8": "1", **environment},
        capture_output=True,
        encoding="utf-8",
        timeout=120,
    )


def printed_by(lines, package):
    """What each of these commands prints, in one new process that has this copy of the package."""
    script = (
        "import json, sys; from command import evenmatch; "
        "runs = (evenmatch(*line.split()) for line in sys.argv[1:]); "
        "print(json.dumps([run.stdout + run.stderr for run in runs]))"
    )
    paths = {"PYTHONPATH": os.pathsep.join(map(str, (package.parent, TESTS / "support")))}
    command = [sys.executable, "-c", script, *lines]
    return json.loads(subprocess.check_output(command, env=os.environ | paths, timeout=120))


def write_choices(path, lists):
    width = max(map(len, lists.values()))
    rows = [["Name", *(f"Choice {k + 1}" for k in range(width))]]
    rows += [[name, *row] for name, row in lists.items()]
    path.write_text("".join(",".join(map(str, row)) + "\n" for row in rows), encoding="utf-8")
    return path
