"""When kernels are compiled, and what a user sees of it."""

import os
import shutil
import subprocess
import sys

from command import ROOT, in_new_process

import evenmatch as em

NOTICE = "Compiling evenmatch's fast code"


def test_a_first_large_run_says_once_that_it_is_compiling(tmp_path):
    def run(folder):
        cache = str(tmp_path / "cache")
        return in_new_process(
            "generate", "uniform", 600, "--out", tmp_path / folder, NUMBA_CACHE_DIR=cache
        )

    assert run("first").stderr.count(NOTICE) == 1
    assert NOTICE not in run("second").stderr


def test_a_large_run_works_with_nowhere_to_keep_compiled_code(tmp_path):
    package = tmp_path / "evenmatch"
    shutil.copytree(ROOT / "src/evenmatch", package, ignore=shutil.ignore_patterns("__pycache__"))
    # A file in the way stops even root, whom permissions would not.
    for source in list(package.rglob("__init__.py")):
        (source.parent / "__pycache__").touch()
    nowhere = str(package / "__pycache__")
    folders = dict.fromkeys(["HOME", "XDG_CACHE_HOME", "LOCALAPPDATA", "NUMBA_CACHE_DIR"], nowhere)
    ran = in_new_process(
        "generate", "uniform", 400, cwd=tmp_path, PYTHONPATH=str(tmp_path), **folders
    )
    assert ran.returncode == 0
    assert ran.stderr.count(NOTICE) == 1
    assert "set NUMBA_CACHE_DIR" in ran.stderr


def test_damaged_compiled_code_is_compiled_anew(tmp_path):
    def run(folder):
        cache = str(tmp_path / "cache")
        return in_new_process(
            "generate", "uniform", 400, "--out", tmp_path / folder, NUMBA_CACHE_DIR=cache
        )

    run("first")
    for index in (tmp_path / "cache").rglob("*.nbi"):
        index.write_bytes(index.read_bytes()[:9])
    ran = run("second")
    assert (ran.returncode, ran.stderr.count("so it is compiled anew")) == (0, 1)
    assert (tmp_path / "first/left.csv").read_bytes() == (tmp_path / "second/left.csv").read_bytes()


def test_with_numba_switched_off_narrow_numbers_do_not_overflow():
    code = "import evenmatch as em; print(em.match(em.generate.uniform(320)).costs)"
    off = subprocess.check_output(
        [sys.executable, "-W", "error", "-c", code],
        env=os.environ | {"NUMBA_DISABLE_JIT": "1"},
        text=True,
    )
    assert off.strip() == str(em.match(em.generate.uniform(320)).costs)
