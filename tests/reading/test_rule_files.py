"""Rules from files, and through the command."""

import csv
import json
from collections import Counter
from pathlib import Path

import pytest
from command import evenmatch
from markets import SHARED, needs_shared

import evenmatch as em

CHOICES = 'Name,Choice 1,Choice 2\nAna,Old maps,"Soil, air"\nBo,7,Old maps\n'
BOSSES = {
    "Kim": {"capacity": 1, "places": ["Old maps", "Soil, air"]},
    "Lund": {"capacity": 0, "places": ["7"]},
}


@pytest.fixture
def read(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def read(left=CHOICES, **options):
        for name, text in {"left": left, **options}.items():
            if isinstance(text, str) and "\n" in text:
                Path(f"{name}.csv").write_text(text)
                options[name] = f"{name}.csv"
        return em.read(**options).to_dicts()

    return read


@pytest.mark.parametrize(
    "table",
    [
        'Supervisor,Capacity,Projects\nKim,1,"Old maps; Soil, air"\nLund,0,7\n',
        'Kim,1,old MAPS,"Soil, air"\nLund,0,7.0\n',
        'Staff\n\nWho,Room,Most,A,B\nKim,B2,1,Old maps,"Soil, air"\nLund,A,0,7\n',
        'Lecturer,Project,Max load\nKim,Old maps,1\nkim,"Soil, air",\nLund,7,0\n',
        'Places,Supervisor,Capacity\n"Old maps; Soil, air",Kim,1\n7,Lund,0\n',
        "Project;Supervisor;Supervisor capacity\nOld maps;Kim;1\nSoil, air;Kim;1\n7;Lund;0\n",
    ],
)
def test_tables_of_supervisors(read, table):
    assert read(supervisors=table)["supervisors"] == BOSSES


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"supervisors": "Kim,1\n"}, "fewer than three columns"),
        ({"supervisors": "Project,Supervisor,Capacity\n7,Kim,1\n"}, "the places' capacities or"),
        ({"supervisors": "Kim,1,7\nLund,1,7\n"}, "row 2, column 3: '7' also belongs to 'Kim'"),
        ({"supervisors": "Kim,1,7\nKim,2,Old maps\n"}, "has the capacity 2 here and 1 above"),
        ({"supervisors": "Name,Capacity,Places\nKim,two,7\n"}, "'two' is not a capacity"),
        ({"supervisors": "Kim,1,7\n", "right": "Name,Choice 1\nKim,Bo\n"}, "is not in supervisors"),
        ({"minimums": "Old mapps,1\n"}, "Did you mean 'Old maps'"),
        ({"pinned": "Anna,7\n"}, "row 1, column 1: 'Anna' is not in left.csv"),
        ({"pinned": "Anna,8\n"}, "names no known pair"),
        ({"pinned": "Ana,7\nAna,Old maps\n"}, "'Ana' is repeated"),
        ({"forbidden": "Ana,8\n"}, "'8' is not in"),
        ({"merit": "Mark"}, "has no column headed 'Mark'"),
        ({"left": "Name,Grade,Choice 1\nA,2,X\nB,5,X\n", "merit": "grade"}, "--numbers ranks or"),
        ({"left": "Name,Mark,Choice 1\nA,,X\n", "merit": "Mark"}, "row 2, column 2: a blank is"),
        ({"one_pool": True, "even": True}, "no rules"),
        ({"suprvisors": "x.csv"}, "Did you mean 'supervisors'"),
    ],
)
def test_bad_rule_files(read, options, words):
    with pytest.raises(em.InputError, match=words):
        read(**options)


def test_the_right_file_holds_the_supervisors_lists(read):
    market = read(right="Name,Choice 1,Choice 2\nKim,Bo,Ana\n", supervisors=BOSSES)
    assert market["right"] == {"Kim": ["Bo", "Ana"], "Lund": []}


@pytest.mark.parametrize(
    ("heading", "numbers", "options"),
    [
        ("Rank", (9, 4), {}),
        ("GPA", (3.1, 3.9), {}),
        ("X1", (2, 1), {}),
        ("Grade", (2, 5), {"numbers": "ranks,scores"}),
    ],
)
def test_a_merit_column_is_not_a_place(read, heading, numbers, options):
    left = "Name,{},X,Y\nAna,{},1,2\nBo,{},2,1\n".format(heading, *numbers)
    market = read(left, merit=heading, **options)
    assert (market["left"], market["merit"]) == (
        {"Ana": ["X", "Y"], "Bo": ["Y", "X"]},
        ["Bo", "Ana"],
    )


def test_minimums_beside_the_capacities(read):
    seats = 'Project,Min,Max\nOld maps,1,2\n"Soil, air",,3\n7,0,1\n'
    assert read(capacities=seats)["minimums"] == {"Old maps": 1}
    assert read(minimums=seats)["minimums"] == {"Old maps": 1}
    right = "Name,Minimum,Capacity,Choice 1\nX,1,2,A\n"
    assert read("n,Choice 1\nA,X\n", right=right)["minimums"] == {"X": 1}


@pytest.mark.parametrize(
    "roster", ["Cy\nana\n", "Student name\nCy\nAna\n", "No,Who\n1,Cy\n2,Ana\n"]
)
def test_rosters(read, roster, caplog):
    assert list(read(roster=roster)["left"]) == ["Ana", "Bo", "Cy"]
    assert caplog.messages == [
        "roster.csv adds 1 person who gave no answer: 'Cy'.",
        "'Bo' is in left.csv, but not in roster.csv.",
    ]


def test_pairs_may_have_the_place_first(read):
    assert read(pinned="Place,,Person\n7,,Ana\n")["pinned"] == {"Ana": "7"}


def test_rules_as_values_may_use_numbers_for_names(read):
    market = read(pinned={"Ana": 7}, forbidden=[("Bo", 7)], minimums={7: 1})
    assert (market["pinned"], market["forbidden"]) == ({"Ana": "7"}, [("Bo", "7")])


@pytest.mark.parametrize("earlier", ["earlier.csv", "earlier.json"])
def test_latecomers_move_nobody(tmp_path, earlier):
    (tmp_path / "old.csv").write_text("Name,Choice 1,Choice 2\nAna,X,Y\nGone,Y,\n")
    (tmp_path / "new.csv").write_text("Name,Choice 1,Choice 2\nAna,X,Y\nLate,X,\n")
    assert evenmatch("match", "old.csv", "--out", earlier, cwd=tmp_path).returncode == 0
    flags = "--pinned", earlier, "--leftovers", "--out", "o.csv", "--out", "o.json"
    ran = evenmatch("match", "new.csv", *flags, cwd=tmp_path)
    assert "no longer in new.csv, so not pinned: 'Gone'" in ran.stderr
    assert (tmp_path / "o.csv").read_text().split()[1:] == ["Ana,X,1,pinned", "Late,Y,,leftover"]
    saved = json.loads((tmp_path / "o.json").read_text())
    assert (saved["pinned"], saved["leftovers"]) == (["Ana"], ["Late"])
    assert evenmatch("match", "new.csv", *flags[:2], "--out", earlier, cwd=tmp_path).returncode == 2


@needs_shared
@pytest.mark.parametrize(
    ("number", "cost", "greedy", "generous"),
    [
        (4, 16, [25, 4, 3, 1, 1], [21, 9, 4]),
        (5, 13, [22, 6, 2, 1], [20, 9, 2]),
        (6, 20, [26, 6, 3, 2, 1], [21, 13, 4]),
        (7, 60, [26, 7, 4, 6, 8], [15, 18, 9, 6, 3]),
        (8, 50, [30, 7, 1, 5, 5, 3], [16, 16, 9, 6, 4]),
    ],
)
def test_the_glasgow_files_through_the_command(tmp_path, number, cost, greedy, generous):
    def profile(method):
        path, out = SHARED / f"data/glasgow/00038-0000000{number}.soi", tmp_path / "out.csv"
        flags = "--supervisors", path.with_suffix(".dat"), "--method", method, "--out", out
        assert evenmatch("match", path, *flags).returncode == 0
        choices = Counter(
            int(r["left_choice"]) for r in csv.DictReader(out.read_text().splitlines())
        )
        return [choices[choice + 1] for choice in range(max(choices))]

    assert sum(rank * count for rank, count in enumerate(profile("utilitarian"))) == cost
    assert (profile("greedy"), profile("generous")) == (greedy, generous)
