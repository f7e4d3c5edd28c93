import json
import os
import random
import re
import signal
import subprocess
import sys

import pytest
from command import COMMAND, EXAMPLE, ROOT, evenmatch, write_choices
from families import irving_leather, padded

import evenmatch as em


def files_for(folder, arguments):
    return [write_choices(folder / f"{side}.csv", arguments[side]) for side in ("left", "right")]


def test_match_writes_files_that_verify(tmp_path):
    table, saved = tmp_path / "out.csv", tmp_path / "out.json"
    ran = evenmatch("match", *EXAMPLE, "--out", table, "--out", saved, "--seed", 4)
    assert ran.returncode == 0
    assert table.read_text().splitlines()[:2] == [
        "left,right,left_choice,right_choice",
        "Ana,Priya,3,1",
    ]
    fields = json.loads(saved.read_text())
    assert (fields["format_version"], fields["method"], fields["seed"]) == (1, "balanced", 4)
    assert dict(fields["pairs"]) == em.match(em.read(*EXAMPLE), seed=4).pairs
    for path in (table, saved):
        checked = evenmatch("verify", *EXAMPLE, "--matching", path)
        assert (checked.returncode, checked.stdout[:14]) == (0, "Stable: 5 of 5")


def test_verify_lists_what_blocks_and_breaks(tmp_path):
    edited = tmp_path / "edited.csv"
    edited.write_text("ana,Priya\nBen,Priya\nChloe,\n")
    ran = evenmatch("verify", *EXAMPLE, "--matching", edited)
    assert ran.returncode == 1
    assert "'Priya' is over its capacity of 1, with 2." in ran.stdout
    assert "'Chloe' (unplaced) and 'Tomas' would both rather be together." in ran.stdout
    assert "has no row for 2 of the people" in ran.stderr


def test_the_summary_names_the_unplaced_and_keeps_text_as_text(tmp_path):
    lists = {"left": {"[bold]Zoë": ["X"], "\x1b[2JBo": ["X"]}, "right": {"X": ["[bold]Zoë"]}}
    ran = evenmatch("match", *files_for(tmp_path, lists), "--capacities", 3)
    assert "[bold]Zoë" in ran.stdout
    assert "Unplaced  \\x1b[2JBo" in ran.stdout
    assert "left-optimal, the default when a place has several seats" in ran.stdout
    assert "\x1b" not in ran.stdout


def test_the_summary_says_when_time_ran_out(tmp_path):
    files = files_for(tmp_path, padded(irving_leather(16), random.Random(0), 9))
    ran = evenmatch("match", *files, "--time-limit", 0)
    assert ran.returncode == 0
    assert "Not proved: the time limit stopped the search" in ran.stdout


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["match", "absent.csv", "gone.csv"], "2 faults in the input"),
        (["match", *EXAMPLE, "--capacities", "-1"], "-1 is not a capacity"),
        (["match", *EXAMPLE, "--capacities", "1.5"], "Use a whole number or a file"),
        (["match", *EXAMPLE, "--method", "fair"], "Use one of: left-optimal"),
        (["match", *EXAMPLE, "--out", "a.csv", "--out", "b.pdf"], "b.pdf has no suffix that fits"),
        (["match", *EXAMPLE, "--out", EXAMPLE[0]], "is one of the inputs"),
        (["match", *EXAMPLE, "--out", "no/a.csv"], "there is no folder"),
        (
            ["verify", *EXAMPLE, "--matching", ROOT / "examples/rules/pins.csv"],
            "2: 'Maps' is not in",
        ),
        (["generate", "uniform", 3, "--c", 0.5], "uniform has no --c"),
    ],
)
def test_bad_input_exits_2_and_writes_nothing(tmp_path, arguments, words):
    ran = evenmatch(*arguments, cwd=tmp_path)
    assert (ran.returncode, ran.stdout) == (2, "")
    assert words in ran.stderr
    assert "Traceback" not in ran.stderr
    assert not list(tmp_path.iterdir())


def test_generate_writes_the_market_that_python_makes(tmp_path):
    arguments = "generate", "correlated", 12, "--seed", 3, "--c", 0.5, "--out", tmp_path / "m"
    assert evenmatch(*arguments).returncode == 0
    read = em.read(tmp_path / "m/left.csv", tmp_path / "m/right.csv").to_dicts()
    made = em.generate.correlated(12, seed=3, c=0.5).to_dicts()
    for side in ("left", "right"):
        assert {int(n[1:]): [int(c[1:]) for c in row] for n, row in read[side].items()} == made[
            side
        ]
    assert "left.csv exists" in evenmatch(*arguments).stderr


def test_methods_lists_the_registry():
    lines = evenmatch("methods").stdout.splitlines()
    assert [line.split()[0] for line in lines if not line.startswith(" ")] == list(em.methods())
    assert all(re.match(r"\S* +[\w-]", line) for line in lines)


@pytest.mark.parametrize(
    ("called", "names"),
    [
        ("Deferred Local Search", ["hybrid", "hms"]),
        ("Accelerated Deferred Acceptance", ["ada"]),
        ("Budget-Based Two-Sided Deferred Acceptance", ["b2da"]),
        ("Employment by Lotto", ["lotto"]),
        ("Yankee Swap", ["tls"]),
    ],
)
def test_a_method_is_found_by_its_papers_name(called, names):
    entries = re.split(r"\n(?=\S)", evenmatch("methods").stdout)
    assert [entry.split()[0] for entry in entries if called in entry] == names
    refusal = evenmatch("match", *EXAMPLE, "--method", called.lower()).stderr
    assert f"Here that is {' or '.join(map(repr, names))}." in refusal


def test_the_help_has_every_flag_whole_and_within_the_line():
    text = evenmatch("match", "--help").stdout
    assert all(f"\n  {flag} " in text for flag in ("LEFT", "--out", "--seed", "--pinned", "--drop"))
    assert all(len(line) < 80 and not line.endswith("-") for line in text.splitlines())


@pytest.mark.skipif(os.name == "nt", reason="Windows cannot send Ctrl-C to one process")
def test_long_work_shows_progress_and_stops_on_ctrl_c(tmp_path):
    files = files_for(tmp_path, padded(irving_leather(128), random.Random(0), 9))
    with subprocess.Popen(
        [*COMMAND, "match", *files, "--out", tmp_path / "out.csv"],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    ) as process:
        assert any("Searching a hard lattice" in line for line in process.stderr)
        process.send_signal(signal.SIGINT)
        out, errors = process.communicate(timeout=50)
    assert (process.returncode, out, errors.splitlines()[-1]) == (130, "", "Stopped.")
    assert sorted(tmp_path.iterdir()) == files


@pytest.mark.parametrize("mishap", ["pass", "raise ImportError"])
def test_ctrl_c_stops_even_if_a_library_hides_it(mishap):
    code = f"""
import signal
from evenmatch.cli.terminal import working
from evenmatch.runtime import progress
with working():
    try:
        signal.raise_signal(signal.SIGINT)
    except KeyboardInterrupt:
        {mishap}
    progress.report("Writing")
    print("written")
"""
    ran = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert (ran.returncode, ran.stdout, ran.stderr) == (130, "", "Stopped.\n")


LOOPING = {
    "left": {"m1": ["w3", "w2"], "m2": ["w1", "w3"], "m3": ["w2", "w1"]},
    "right": {"w1": ["m3", "m2"], "w2": ["m1", "m3"], "w3": ["m2", "m1"]},
}


def test_a_loop_is_traced_and_exits_1(tmp_path):
    turns = "--order", "w2,m2,m3,right:w3", "--repeat", "m3, w3, m2, w2, m1, w1"
    ran = evenmatch("match", *files_for(tmp_path, LOOPING), "--method", "b2da", *turns, "--trace")
    assert ran.returncode == 1
    assert "loops for ever" in ran.stderr
    assert ran.stdout.splitlines()[5].split() == "5 m3 w1 accepted m2+w1 m1+w2, m3+w1".split()


def test_an_unstable_counter_example_says_so_and_exits_1(tmp_path):
    left = {"m1": ["w3", "w1"], "m2": ["w2", "w1"], "m3": ["w3", "w2"]}
    right = {"w1": ["m2", "m1"], "w2": ["m3", "m2"], "w3": ["m3", "m1"]}
    files = files_for(tmp_path, {"left": left, "right": right})
    ran = evenmatch("match", *files, "--method", "2da", "--order", "w1,m2,m1,w1,w2,m2,w3,m1,w2")
    assert ran.returncode == 1
    assert "NOT stable: 1 blocking pair, such as m1 and w1" in ran.stdout


def test_dacc_repairs_a_file_and_the_saved_result_repeats(tmp_path):
    (tmp_path / "old.csv").write_text("Ana,Priya\nBen,Priya\n")
    flags = "--method", "dacc", "--start", "old.csv", "--order", "Sam,left:Eli", "--out", "new.json"
    ran = evenmatch("match", *EXAMPLE, *flags, cwd=tmp_path)
    assert "can no longer keep the place that they began with: Ben." in ran.stderr
    saved = json.loads((tmp_path / "new.json").read_text())
    assert em.match(em.read(*EXAMPLE), "dacc", **saved["options"]).pairs == dict(saved["pairs"])


def test_every_option_of_every_method_has_a_flag():
    flags = evenmatch("match", "--help").stdout.split()
    assert {f"--{o}" for record in em.methods().values() for o in record.options} <= set(flags)


def test_one_pool(tmp_path):
    pool = write_choices(tmp_path / "pool.csv", {"a": ["b", "c"], "b": ["a"], "c": ["a"]})
    ran = evenmatch("match", pool, "--method", "roommates", "--out", tmp_path / "out.csv")
    assert "Unplaced  c" in ran.stdout
    checked = evenmatch("verify", pool, "--one-pool", "--matching", tmp_path / "out.csv")
    assert checked.stdout.startswith("Stable: 2 of 3")
    write_choices(pool, {"a": ["b", "c"], "b": ["c", "a"], "c": ["a", "b"]})
    ran = evenmatch("match", pool, "--one-pool")
    assert (ran.returncode, "'a', 'b', 'c' form a ring of 3" in ran.stderr) == (1, True)
    write_choices(pool, {"a": ["a"]})
    assert "row 2, column 1: 'a' lists themself" in evenmatch("match", pool, "--one-pool").stderr


def test_a_one_sided_file_just_works(tmp_path):
    choices = write_choices(
        tmp_path / "c.csv", {"a": ["X", "Y"], "b": ["X"], "c": ["X"], "d": ["X"]}
    )
    ran = evenmatch("match", choices, "--capacities", 2, "--out", tmp_path / "out.csv")
    assert "Proved: no matching places more" in ran.stdout
    assert (tmp_path / "out.csv").read_text().splitlines()[:2] == [
        "left,right,left_choice",
        "a,Y,2",
    ]
    ran = evenmatch("verify", choices, "--capacities", 2, "--matching", tmp_path / "out.csv")
    assert ran.stdout.startswith("Valid: 3 of 4")
    ran = evenmatch("verify", choices, "--capacities", 3, "--matching", tmp_path / "out.csv")
    assert (ran.returncode, "would rather have a free seat at 'X'" in ran.stdout) == (1, True)


def test_lottery_writes_odds_and_their_decomposition(tmp_path):
    choices = write_choices(tmp_path / "c.csv", {"b": ["X"], "a": ["X", "Y"]})
    flags = "--method", "serial=1,probabilistic-serial=3", "--out", "o.csv", "--decompose", "d.csv"
    assert "exact" in evenmatch("lottery", choices, *flags, cwd=tmp_path).stdout
    assert (tmp_path / "o.csv").read_text().splitlines() == [
        "left,right,probability,standard_error",
        *("b,X,0.5,0.0", "b,,0.5,", "a,X,0.5,0.0", "a,Y,0.5,0.0"),
    ]
    rows = [line.split(",") for line in (tmp_path / "d.csv").read_text().splitlines()[1:]]
    assert sorted((p, q, round(float(w), 9)) for _, w, p, q in rows) == [
        *(("a", "X", 0.5), ("a", "Y", 0.5), ("b", "", 0.5), ("b", "X", 0.5))
    ]


def test_compare_writes_its_table(tmp_path):
    ran = evenmatch("compare", *EXAMPLE, "--methods", "da,hms", "--out", tmp_path / "table.csv")
    assert ran.stdout.splitlines()[1].split()[:6] == ["da", "5", "2", "15", "15", "(+9)"]
    assert (tmp_path / "table.csv").read_text().splitlines()[1].startswith("da,true,,5,2,15,")


def test_a_saved_result_is_rerun_to_the_same_pairs(tmp_path):
    saved, flags = tmp_path / "r.json", ("--method", "dacc", "--seed", 5, "--order", "Sam,Ana")
    evenmatch("match", *EXAMPLE, *flags, "--out", saved)
    again = evenmatch("match", *EXAMPLE, "--rerun", saved)
    assert (again.returncode, "The pairs are the same" in again.stderr) == (0, True)
    assert "dacc; seed 5" in again.stdout
    assert "other lists" in evenmatch("match", *EXAMPLE, "--capacities", 2, "--rerun", saved).stderr
    assert "Leave the others" in evenmatch("match", *EXAMPLE, "--seed", 1, "--rerun", saved).stderr
    fields = json.loads(saved.read_text())
    saved.write_text(json.dumps(fields | {"pairs": fields["pairs"][1:]}))
    assert evenmatch("match", *EXAMPLE, "--rerun", saved).returncode == 1


def test_explain_a_run_a_saved_result_or_a_table(tmp_path):
    evenmatch("match", *EXAMPLE, "--out", tmp_path / "r.json")
    fresh = evenmatch("explain", *EXAMPLE, "--name", "ana", "--name", "Sam").stdout
    assert fresh.startswith("Ana has Priya, their 3rd choice.\n")
    assert "\n\nSam has 1 for its 1 seat: Eli" in fresh
    saved = evenmatch("explain", *EXAMPLE, "--matching", tmp_path / "r.json").stdout
    assert saved.split("\n\n")[0] == fresh.split("\n\n")[0]
    (tmp_path / "edited.csv").write_text("Ana,Priya\n")
    edited = evenmatch("explain", *EXAMPLE, "--matching", tmp_path / "edited.csv", "--name", "Ana")
    assert "it has room, and this matching is not stable" in edited.stdout
    assert "Did you mean 'Chloe'" in evenmatch("explain", *EXAMPLE, "--name", "Cloe").stderr


def test_flags_mirror_python_in_every_command(tmp_path):
    assert evenmatch("generate", "uniform", 3, "--one-sided", cwd=tmp_path).returncode == 0
    assert [path.name for path in tmp_path.iterdir()] == ["left.csv"]
    chances = evenmatch("lottery", *EXAMPLE, "--method", "da", "--proposers", "right").stdout
    best = em.match(em.read(*EXAMPLE), "right-optimal").pairs
    assert [line.split() for line in chances.splitlines()[1:6]] == [
        [*pair, "100.0%"] for pair in best.items()
    ]
    pool = write_choices(tmp_path / "pool.csv", {"a": ["b"], "b": ["a"]})
    assert evenmatch("explain", pool, "--method", "roommates").stdout.startswith("a has b")
