"""A process forked from one that has used Polars works, or says why not. It never hangs."""

import json
import os
import subprocess
import sys

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="Only there is forking usual.")

SCRIPT = """
import json, multiprocessing, os, signal, sys
import polars as pl

def outcomes(_):
    signal.alarm(60)
    import evenmatch as em
    from evenmatch.reading.tables import bulk

    bulk.LARGE_FILE = 0
    market = em.read("pairs.csv")
    result = em.match(market)
    works = {
        "csv": lambda: em.write(result, "out.csv") or open("out.csv").read(),
        "frame": lambda: em.Market.from_pairs(FRAME) == market,
        "compare": lambda: em.compare(market, ["left-optimal"]).shape[0],
        **{kind: lambda kind=kind: em.write(result, f"out.{kind}") for kind in KINDS},
        "read xlsx": lambda: em.read("pairs.xlsx") == market,
        "read parquet": lambda: em.read("pairs.parquet") == market,
        "lazy": lambda: em.Market.from_pairs(FRAME.lazy()) == market,
        "grid": lambda: em.grid(["uniform"], [4], ["left-optimal"], 1, workers=1).shape[0],
    }
    found = {}
    for name in sys.argv[2:] or works:
        try:
            found[name] = works[name]()
        except RuntimeError as error:
            found[name] = "spawn" if "'spawn' start method" in str(error) else str(error)
    return found

KINDS = "parquet", "xlsx", "html"
FRAME = pl.DataFrame(
    {"left": ["B", "A"], "right": ["X", "X"], "left_rank": [1, 1], "right_rank": [1, 2]}
)
if sys.argv[1] == "ours":
    import evenmatch as em
    from evenmatch.reading.tables import bulk

    bulk.LARGE_FILE = 0
    em.read("pairs.csv")
elif sys.argv[1] == "theirs":
    FRAME.sort("left")
with multiprocessing.get_context("fork").Pool(1) as pool:
    print(json.dumps(pool.map_async(outcomes, [0]).get(60)[0]))
"""
WRITTEN = "left,right,left_choice,right_choice\nB,X,1,1\nA,,,\n"


def in_a_forked_pool(folder, who_started_polars, *works):
    (folder / "pairs.csv").write_text("left,right,left_rank,right_rank\nB,X,1,1\nA,X,1,2\n")
    (folder / "pairs.xlsx").write_bytes(b"PK\x03\x04")
    (folder / "pairs.parquet").write_bytes(b"PAR1\0")
    command = [sys.executable, "-c", SCRIPT, who_started_polars, *works]
    paths = {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))}
    return json.loads(
        subprocess.check_output(command, cwd=folder, env=os.environ | paths, timeout=120)
    )


def test_after_our_own_use_of_polars(tmp_path):
    found = in_a_forked_pool(tmp_path, "ours")
    working = {"csv": WRITTEN, "frame": True, "compare": 1}
    assert found == dict.fromkeys(found, "spawn") | working


def test_after_the_users_own_and_before_evenmatch_is_imported(tmp_path):
    found = in_a_forked_pool(tmp_path, "theirs", "csv", "parquet")
    assert found == {"csv": WRITTEN, "parquet": "spawn"}


def test_polars_that_was_only_imported_still_works(tmp_path):
    found = in_a_forked_pool(tmp_path, "nobody", "parquet", "lazy")
    assert found == {"parquet": None, "lazy": True}
