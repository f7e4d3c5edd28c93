"""However a run ends, it leaves no worker running and no file half written or out of step."""

import os
import signal
import subprocess
import sys
import tomllib
from pathlib import Path

import psutil
import pytest
from command import EXAMPLE, ROOT, evenmatch

import evenmatch as em
from evenmatch.writing.atomic import save

needs_signals = pytest.mark.skipif(os.name == "nt", reason="Windows only ever kills outright")
BUSY = """
import functools, time
from evenmatch.cli.terminal import working
from evenmatch.runtime.workers import Workers
calls = [(n, functools.partial(time.sleep, 60 * (n > 0))) for n in range(3)]
with working(), Workers.start(None, 2) as workers:
    for _ in workers.run(calls):
        print("busy", flush=True)
"""
WRITING = """
import signal, sys
from evenmatch.cli import main
from evenmatch.writing.outputs import WRITERS
def write(report, stream):
    stream.write(b"half")
    try:
        signal.raise_signal(signal.SIGTERM)
    finally:
        signal.raise_signal(signal.SIGTERM)
WRITERS[".json"] = write
main()
"""


@needs_signals
@pytest.mark.parametrize(("name", "status"), [("SIGTERM", 143), ("SIGKILL", -9)])
def test_the_workers_end_with_their_parent(name, status):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    without_pgrep = os.environ | {"PATH": ""}
    with subprocess.Popen([sys.executable, "-c", BUSY], env=without_pgrep, **pipes) as parent:
        assert parent.stdout.readline() == "busy\n"
        children = psutil.Process(parent.pid).children()
        assert len(children) >= 2
        parent.send_signal(getattr(signal, name))
        try:
            _, errors = parent.communicate(timeout=30)  # each child holds the pipes while it lives
        except subprocess.TimeoutExpired:
            for child in children:
                child.kill()
            raise
    assert parent.returncode == status
    assert errors.endswith("Stopped.\n") or name == "SIGKILL"


def test_a_plain_install_has_what_loky_needs():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    assert any(name.startswith("psutil") for name in project["dependencies"])


def contents():
    return {path.name: path.read_text("utf-8") for path in Path().iterdir()}


@needs_signals
def test_sigterm_leaves_no_part_of_a_file(in_a_folder):
    Path("a.csv").write_text("old")
    arguments = "match", *EXAMPLE, "--out", "a.csv", "--out", "b.json"
    ran = subprocess.run([sys.executable, "-c", WRITING, *arguments], capture_output=True)
    assert (ran.returncode, contents()) == (143, {"a.csv": "old"})


@pytest.fixture
def open_in_excel(monkeypatch):
    """Windows neither renames nor replaces a file whose name is put in this set."""
    names, replace = set(), Path.replace

    def refusing(source, target):
        if names & {source.name, target.name}:
            raise PermissionError(13, "Access is denied")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", refusing)
    return names


@pytest.mark.parametrize("locked", ["a.csv", "c.csv", "d.csv"])
def test_one_output_that_is_open_keeps_all_as_they_were(in_a_folder, open_in_excel, locked):
    before = {name: f"old {name}" for name in ("a.csv", "c.csv", "d.csv")}
    for name, text in before.items():
        Path(name).write_text(text)
    arguments = "match", *EXAMPLE, *(f"--out={letter}.csv" for letter in "abcd")
    open_in_excel.add(locked)
    ran = evenmatch(*arguments)
    assert (ran.returncode, contents()) == (2, before)
    assert ran.stderr.endswith(
        f"{locked} cannot be written: Access is denied. Close it if it is open, or name another "
        "file. No file was changed.\n"
    )
    open_in_excel.clear()
    assert evenmatch(*arguments).returncode == 0
    assert [text[:4] for text in contents().values()] == ["left"] * 4


NEW = {Path(name): lambda stream: stream.write(b"new") for name in "abc"}


@pytest.mark.parametrize("is_after", [False, True])
@pytest.mark.parametrize("step", range(4))
def test_ctrl_c_among_the_renamings_leaves_all_or_none(in_a_folder, monkeypatch, step, is_after):
    before, steps, replace = {"a": "old", "c": "old"}, iter(range(9)), Path.replace
    for name, text in before.items():
        Path(name).write_text(text)

    def interrupted(source, target):
        is_now = next(steps) == step
        if is_after or not is_now:
            replace(source, target)
        if is_now:
            raise KeyboardInterrupt

    monkeypatch.setattr(Path, "replace", interrupted)
    with pytest.raises(KeyboardInterrupt):
        save(NEW)
    assert contents() == (dict.fromkeys("abc", "new") if step == 3 and is_after else before)


def test_an_old_file_that_cannot_be_put_back_is_kept_and_named(in_a_folder, monkeypatch):
    Path("a").write_text("old")
    replace = Path.replace

    def refusing(source, target):
        if source.suffix == ".old" or target.name == "c":
            raise PermissionError(13, "Access is denied")
        replace(source, target)

    monkeypatch.setattr(Path, "replace", refusing)
    with pytest.raises(em.InputError, match="The old a is now") as raised:
        save(NEW)
    assert Path(str(raised.value).split()[-1][:-1]).read_text() == "old"
