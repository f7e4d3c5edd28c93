"""Grids and studies: the same numbers wherever they run, and however often they are stopped."""

import json
import subprocess
import sys
import time
from functools import partial
from unittest.mock import patch

import numpy as np
import polars as pl
import pytest
from command import evenmatch

import evenmatch as em
from evenmatch.runtime import progress
from evenmatch.study import tasks
from evenmatch.study.experiments import STUDIES

GRID = (
    ["uniform", "gauss"],
    [6, 9],
    {"balanced": {}, "chains": {"method": "dacc", "sequence": "in-turn"}},
)


@pytest.fixture(autouse=True)
def _a_task_for_each_seed(monkeypatch):
    monkeypatch.setattr(tasks, "_MOST_SEEDS_IN_A_TASK", 1)


def numbers(table):
    return table.drop("seconds").rows()


def after(count, action):
    """Listens for so many tasks to be done."""
    return progress.listening(lambda text: (text or "").startswith(f"{count} of ") and action())


def test_a_row_is_what_match_gives():
    table = em.grid(*GRID, seeds=[3, 7], workers=1)
    assert table.select("generator", "n", "seed", "method").n_unique() == len(table) == 16
    row = table.filter(generator="gauss", n=9, seed=7, method="chains").row(0, named=True)
    result = em.match(em.generate.gauss(9, seed=7), "dacc", seed=7, sequence="in-turn")
    assert (row["left"], row["proposals"]) == (result.costs.left, result.stats["proposals"])
    assert "cannot take" in em.grid(["uniform"], [3], ["serial"], 1, workers=1)["note"][0]


def test_local_cores_need_no_main_guard_and_take_any_function(tmp_path):
    (tmp_path / "script.py").write_text(
        "import evenmatch as em\n"
        "mine = {'mine': lambda n, seed: em.generate.correlated(n, seed=seed, c=0.3)}\n"
        "em.grid(mine, [5, 6, 7], ['da'], 4, out='out')\n"
    )
    subprocess.run([sys.executable, "script.py"], cwd=tmp_path, check=True, timeout=120)
    here = em.grid(
        {"mine": partial(em.generate.correlated, c=0.3)}, [5, 6, 7], ["da"], 4, workers=1
    )
    assert numbers(pl.read_parquet(tmp_path / "out/results.parquet")) == numbers(here)


def test_an_interrupted_run_resumes_without_repeating_or_losing_a_task(tmp_path):
    made = []

    def counted(n, seed):
        made.append(seed)
        return em.generate.uniform(n, seed=seed)

    def interrupt():
        raise KeyboardInterrupt

    run = partial(em.grid, {"uniform": counted}, [6], ["balanced"], 10, out=tmp_path, workers=1)
    with after(4, interrupt), pytest.raises(KeyboardInterrupt):
        run()
    assert made == [0, 1, 2, 3]
    assert not (tmp_path / "results.parquet").exists()
    with (tmp_path / tasks.JOURNAL).open("ab") as journal:
        journal.write(b'["a line that was cut sh')
    resumed = run()
    assert numbers(run()) == numbers(resumed)
    assert made == list(range(10))
    assert numbers(resumed) == numbers(em.grid(["uniform"], [6], ["balanced"], 10, workers=1))


def test_a_journal_is_not_used_for_other_settings(tmp_path):
    costs = [
        em.grid(
            {"g": partial(em.generate.correlated, c=c)}, [9], ["da"], 1, out=tmp_path, workers=1
        )["left"][0]
        for c in (0, 1)
    ]
    assert costs[0] < costs[1] == 36


@pytest.fixture
def cluster(tmp_path):
    """A real scheduler and two worker processes, on loopback."""
    from distributed import Client

    def start(program, *flags):
        common = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"
        command = [sys.executable, "-m", f"distributed.cli.dask_{program}", *common, *flags]
        processes.append(subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.DEVNULL))

    processes, announcement = [], tmp_path / "scheduler.json"
    try:
        start("scheduler", "--port", "0", "--scheduler-file", announcement)
        for _ in range(2):
            start("worker", "--scheduler-file", announcement, "--no-nanny", "--nthreads", "1")
        for _ in range(600):
            if announcement.exists() and announcement.read_text().endswith("}"):
                break
            time.sleep(0.1)
        address = json.loads(announcement.read_text())["address"]
        with Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=60)
        yield address, processes[1:]
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_a_cluster_that_loses_a_worker_gives_the_local_numbers(cluster, tmp_path):
    address, workers = cluster
    with patch("evenmatch.runtime.workers.VERSION", "99"), pytest.raises(em.InputError) as mismatch:
        em.grid(*GRID, scheduler=address)
    assert ["Install evenmatch 99 there" in fault for fault in mismatch.value.faults] == [True] * 3
    with after(12, workers[0].kill):
        remote = em.grid(*GRID, seeds=10, scheduler=address, out=tmp_path)
    assert [worker.poll() is None for worker in workers] == [False, True]
    assert numbers(remote) == numbers(em.grid(*GRID, seeds=10, workers=1))
    assert len((tmp_path / tasks.JOURNAL).read_text().splitlines()) == 40

    for market, method in (
        (em.generate.uniform(12, one_sided=True), "tlqg"),
        (em.generate.uniform(5), "dacc"),
    ):
        here, there = (
            em.lottery(market, method, samples=300, scheduler=s) for s in (None, address)
        )
        assert there.samples == 300
        assert np.array_equal(here.probabilities, there.probabilities)


@pytest.mark.parametrize("name", STUDIES)
def test_each_study_writes_results_figures_and_a_comparison(tmp_path, name):
    ran = evenmatch(
        "experiment", name, "--samples", 2, "--largest", 8, "--workers", 1, cwd=tmp_path
    )
    assert ran.returncode == 0
    written = {path.name for path in (tmp_path / name).iterdir()}
    assert {"results.parquet", *(f"{figure}.png" for figure in STUDIES[name].figures)} <= written
    comparison = pl.read_csv(tmp_path / name / "comparison.csv", infer_schema=False)
    assert all(claim in ran.stdout for claim in comparison["claim"])
    results = pl.read_parquet(tmp_path / name / "results.parquet")
    if name == "gutin":
        assert set(results.filter(c=1.0)["proposals"]) == {36}
    elif name == "tziavelis":
        assert results["gap"].min() == results.filter(method="optimum")["gap"].max() == 0
    elif name == "lo-wilson":
        assert 0 <= results["welfare_loss"].min() < results["welfare_loss"].max() < 0.5
    else:
        cyclic = dict(results.filter(market="cyclic-3").select("method", "variance").rows())
        assert (cyclic["coin toss"], cyclic["mutual"]) == (1, 0)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"generators": ["unifrom"]}, "Did you mean 'uniform'"),
        ({"generators": {"x": lambda n, seed: n}}, "Return a Market"),
        ({"sizes": 5}, "Give a list"),
        ({"methods": {"da": {"k": 1}}}, "da has no option 'k'"),
        ({"seeds": 0}, "1 or more"),
        ({"workers": 0}, "workers is 0"),
        ({"scheduler": "nonsense://"}, "No scheduler answers"),
    ],
)
def test_bad_grids(arguments, words):
    with pytest.raises(em.InputError, match=words):
        em.grid(
            **{"generators": ["uniform"], "sizes": [3], "methods": ["da"], "workers": 1} | arguments
        )


def test_a_missing_cluster_extra_gives_a_hint(monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "distributed", None)
    ran = evenmatch("experiment", "gutin", "--scheduler", "nowhere", cwd=tmp_path)
    hint = 'Error: A scheduler needs the cluster extra: pip install "evenmatch[cluster]"\n'
    assert (ran.returncode, ran.stderr.endswith(hint)) == (2, True)
