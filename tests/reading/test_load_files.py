"""Loads, weights and points from files; and pins and matchings with several places each."""

import json
from pathlib import Path

import pytest
from by_scheme import lists, read, read_left, refusal, through_scheme, write
from command import evenmatch
from saving import xlsx

import evenmatch as em
from evenmatch.reading.building.rules import SOURCES
from evenmatch.reading.pair_tables import read_matching
from evenmatch.reading.scheme import forms
from evenmatch.reading.tables import bulk
from evenmatch.rules import RULES

pytestmark = pytest.mark.usefixtures("in_a_folder")

FORM = "Name,1st choice,2nd choice / Ana,Lab,Gym / Bo,Gym,Art / Cy,Art,Lab"
USUAL = "Ana: Lab > Gym; Bo: Gym > Art; Cy: Art > Lab"
LEFT = '[left] / file = "a.csv" / [rules] / '
ASKING = "Name,How many can you review?,1st choice,2nd choice / Ana,{},Lab,Gym / Bo,2,Gym,Art"
SCORES = "Name,Lab,Gym,Art / Ana,3,1,0 / Bo,2,2.5,"
GRID = 'name = "Name" / grid = "*" / scale = "scores" / '


@pytest.fixture(autouse=True)
def form(in_a_folder):
    write({"a.csv": FORM})


def loads(market):
    return market.to_dicts().get("loads", {})


def test_every_rule_whose_flag_takes_a_file_or_a_column_has_a_source():
    stated = [r for r in (*RULES, "eligible") if forms.file_kind(r) or forms.column_kind(r)]
    assert {*stated} == {*SOURCES}


@pytest.mark.parametrize(
    ("value", "each"),
    [("3", 3), ("[2, 4]", (2, 4)), ('"2-4"', (2, 4)), ("{ Ana = 2, Bo = 2, Cy = 2 }", 2)],
)
def test_a_scheme_takes_bare_loads_and_a_flag_overrides_them(value, each):
    assert {*loads(read(f"{LEFT}loads = {value}", {})).values()} == {each}
    assert {*loads(through_scheme("s.toml", "--loads", "1-3")).values()} == {(1, 3)}


@pytest.mark.parametrize(
    ("cell", "load"),
    [
        *((text, 3) for text in ("3", "3.0", "up to 3", "Max. 3", "3 papers")),
        *((text, (2, 3)) for text in ("2-3", "2 \u2013 3", "2 to 3 papers", "2 or 3")),
        ("0", 0),
        ("exactly 3", (3, 3)),
        ("at least 2", (2, None)),
    ],
)
def test_a_load_as_people_write_it(cell, load):
    write({"a.csv": ASKING.format(cell)})
    assert loads(em.read("a.csv", loads="How many")) == {"Ana": load, "Bo": 2}


@pytest.mark.parametrize("cell", ["lots", "5+", "3-2", "2.5", "-1", "none", "3 hours", "2 Mar"])
def test_what_is_no_load_is_named(cell):
    write({"a.csv": ASKING.format(cell)})
    assert f"row 2, column 2: {cell!r} is not a load" in refusal("a.csv", loads="#2")


def test_a_blank_load_takes_the_default(caplog):
    write({"a.csv": ASKING.format("")})
    assert loads(em.read("a.csv", loads="How many", periods=["1", "2", "3"])) == {"Ana": 3, "Bo": 2}
    assert "no load for 'Ana', so each takes at most 3 places" in caplog.text


@pytest.mark.parametrize(
    "table",
    [
        "Name,Lab,Load,Gym,Art / Ana,1,2,2, / Bo,,3,1,2 / Cy,2,2,,1",
        "Name,Project,Load,Rank / Ana,Lab,2,1 / Ana,Gym,,2 / Bo,Gym,3,1 / Bo,Art,3,2 / "
        "Cy,Art,2,1 / Cy,Lab,2,2",
        "Timestamp,Name,1st,2nd,Load / 2026-03-02 10:00,Ana,Lab,Gym,2 / 2026-03-01 10:00,Ana,Art,,"
        "lots / 2026-03-01 11:00,Bo,Gym,Art,3 / 2026-03-01 12:00,Cy,Art,Lab,2",
    ],
    ids=["grid", "long", "revised"],
)
def test_the_column_of_loads_is_no_part_of_the_lists(table, monkeypatch):
    monkeypatch.setattr(bulk, "LARGE_FILE", 0)
    write({"a.csv": table})
    market = through_scheme("a.csv", "--loads", "Load")
    assert (lists(market), loads(market)) == (USUAL, {"Ana": 2, "Bo": 3, "Cy": 2})


def test_someones_rows_must_agree_on_their_load():
    write({"a.csv": "Name,Project,Load,Rank / Ana,Lab,2,1 / Ana,Gym,3,2"})
    assert "row 3, column 3: 'Ana' has the load '3' here" in refusal("a.csv", loads="Load")


def test_a_block_may_lack_the_column_and_a_flag_keeps_it_from_the_lists():
    block = '[[left]] / file = "{}.csv" / ' + GRID
    files = {"a.csv": "Name,Lab,N,Gym / Ana,5,2,1", "b.csv": "Name,Lab,Gym / Bo,1,5"}
    rule = '[rules] / loads = { column = "N" }'
    market = read(block.format("a") + block.format("b") + rule, files)
    assert (lists(market), loads(market)) == ("Ana: Lab > Gym; Bo: Gym > Lab", {"Ana": 2})
    assert lists(read(block.format("a") + rule, {}, loads=3)) == "Ana: Lab > Gym"
    assert "has no column headed 'How many'" in refusal("b.csv", loads="How many")


@pytest.mark.parametrize(
    "table",
    [
        "Name,Max papers,Lab,Gym,Art / Ana,2,9,8,0 / Bo,3,0,9,8",
        "Name,1st,2nd,How many workshops do you want? / Ana,Lab,Gym,2 / Bo,Gym,Art,3",
    ],
)
def test_without_the_flag_a_note_names_it(table, caplog):
    write({"a.csv": table})
    assert lists(em.read("a.csv")) == "Ana: Lab > Gym; Bo: Gym > Art"
    advice = caplog.text.partition("each person takes, give --loads ")[2].partition(".\n")[0]
    assert loads(through_scheme("a.csv", "--loads", advice.strip('"'))) == {"Ana": 2, "Bo": 3}


@pytest.mark.parametrize(
    ("table", "found"),
    [
        ("ana,2 / Bo,2-3", {"Ana": 2, "Bo": (2, 3)}),
        ("Loads / Year,Reviewer,Papers / 7,Ana,2 / 8,Bo,3", {"Ana": 2, "Bo": 3}),
        ("Name,Most,Least / Ana,2, / Bo,3,2 / Cy,,1", {"Ana": 2, "Bo": (2, 3), "Cy": (1, 1)}),
    ],
)
def test_a_file_of_loads(table, found):
    write({"l.csv": table})
    assert loads(through_scheme("a.csv", "--loads", "l.csv")) == found
    assert loads(read(f'{LEFT}loads = "l.csv"', {})) == found


@pytest.mark.parametrize(
    ("table", "words", "mended"),
    [
        ("Name,A,B / Ana,1,2", "Head the right one 'Load'", "Name,A,Load / Ana,1,2"),
        ("Name,Load / Anna,2", "row 2, column 1: 'Anna' is not in a.csv", "Name,Load / Ana,2"),
        ("Name,Min,Max / Ana,3,2", "the least, 3, is above the most, 2", "Name,Min,Max / Ana,0,2"),
        ("Name / Ana", "has only names", "Name,N / Ana,2"),
    ],
)
def test_a_fault_in_a_file_of_loads_has_a_remedy(table, words, mended):
    write({"l.csv": table, "m.csv": mended})
    assert words in refusal("a.csv", loads="l.csv")
    assert loads(em.read("a.csv", loads=Path("m.csv"))) == {"Ana": 2}


def test_loads_on_a_sheet_beside_the_lists():
    rows = [row.split(",") for row in FORM.split(" / ")]
    write({"b.xlsx": xlsx(Loads=[["Name", "Most"], ["Ana", 2]], Form=rows)})
    assert loads(through_scheme("b.xlsx", "--loads", "b.xlsx")) == {"Ana": 2}


def test_a_file_of_loads_is_never_written_over():
    write({"l.csv": "Ana,2"})
    assert evenmatch("match", "a.csv", "--loads", "l.csv", "--out", "l.csv").returncode == 2


def test_weights_come_from_a_file():
    write({"a.csv": "Name,Choice 1 / Ana,Lab / Bo,Lab", "w.csv": "Name,Weight / ana,0 / Bo,1.5"})
    words = "match", "a.csv", "--method", "serial", "--weights", "w.csv", "--out", "r.json"
    assert evenmatch(*words).returncode == 0
    assert json.loads(Path("r.json").read_text("utf-8"))["pairs"] == [["Bo", "Lab"]]
    write({"w.csv": "Name,Weight / Ana,high"})
    assert "row 2, column 2: 'high' is not a weight" in evenmatch(*words).stderr


@pytest.mark.parametrize(
    "table",
    [
        "Name,Place / Ana,Lab / Bo,Art / ana,gym",
        "Ana,Lab,Gym / Bo,Art",
        "Name,Place 1,Place 2,Why / Ana,Lab,Gym,asked / Bo,Art,,",
        "Name,Places / Ana,Lab; Gym / Bo,Art",
        "Place 1,Place 2,Name / Lab,Gym,Ana / Art,,Bo",
    ],
)
def test_several_places_for_one_person(table):
    write({"p.csv": table})
    market = em.read("a.csv", loads=2, pinned="p.csv")
    assert market.to_dicts()["pinned"] == {"Ana": ["Gym", "Lab"], "Bo": "Art"}
    assert read_matching(Path("p.csv"), market, []) == {"Ana": ("Lab", "Gym"), "Bo": ("Art",)}


def test_a_repeated_person_is_an_error_without_loads_and_a_slip_along_a_row_with_them():
    write({"p.csv": "Name,Place / Ana,Lab / Ana,Gym", "q.csv": "Name,Pin 1,Pin 2 / Ana,Lab,Gim"})
    assert "'Ana' is repeated from row 2" in refusal("a.csv", pinned="p.csv")
    assert "row 2, column 3: 'Gim' is not in" in refusal("a.csv", pinned="q.csv", loads=2)


@pytest.mark.parametrize("out", ["r.csv", "r.xlsx", "r.parquet", "r.json"])
def test_our_own_results_come_back_as_pins_and_as_a_matching(out):
    flags = "a.csv", "--periods", "am,pm"
    assert evenmatch("match", *flags, "--out", out).returncode == 0
    assert evenmatch("verify", *flags, "--matching", out).returncode == 0
    result = em.match(em.read("a.csv", periods=["am", "pm"]))
    pinned = [em.read("a.csv", periods=["am", "pm"], pinned=pins) for pins in (out, result)]
    assert pinned[0] == pinned[1]
    assert em.match(pinned[0]).assignments == result.assignments


def scores(market, side="left"):
    return market.to_dicts()[side]


@pytest.mark.parametrize("large", [0, bulk.LARGE_FILE])
@pytest.mark.parametrize(
    "table",
    [SCORES, "Name,Project,Score / Ana,Lab,3 / Ana,Gym,1 / Ana,Art,0 / Bo,Lab,2 / Bo,Gym,2.5"],
)
def test_scores_are_kept_as_points(table, large, monkeypatch, caplog):
    monkeypatch.setattr(bulk, "LARGE_FILE", large)
    write({"a.csv": table})
    given = {"Ana": {"Lab": 3, "Gym": 1}, "Bo": {"Gym": 2.5, "Lab": 2}}
    assert scores(em.read("a.csv", points="scores")) == given
    assert "a score of 0 is unacceptable. To keep it" in caplog.text
    kept = through_scheme("a.csv", "--points", "scores", "--no", "blank")
    assert scores(kept) == given | {"Ana": {"Lab": 3, "Gym": 1, "Art": 0}}
    assert lists(em.read("saved.json", points=[2, 1])) == "Ana: Lab > Gym > Art; Bo: Gym > Lab"


def test_long_lists_keep_their_scores():
    given = {
        n: {f"p{k}": k * step % 17 + 1 for k in range(150)} for n, step in (("A", 3), ("B", 5))
    }
    rows = (f"{name},{place},{v}" for name, row in given.items() for place, v in row.items())
    write({"a.csv": " / ".join(["Name,Project,Score", *rows])})
    assert em.read("a.csv", points="scores") == em.Market.from_dicts(given, points="scores")


@pytest.mark.parametrize(
    ("keys", "art"), [("blank = 0 / no = []", 0), ("blank = -1", -1), ('blank = "last"', 0)]
)
def test_what_a_blank_is_worth(keys, art):
    assert scores(read_left(GRID + keys, SCORES, points="scores"))["Bo"]["Art"] == art


def test_points_settle_what_could_be_ranks_but_not_what_plainly_is():
    write({"a.csv": "Name,Lab,Gym / Ana,3,1 / Bo,2,2", "b.csv": "Name,Rank [A],Rank [B] / Ana,1,2"})
    assert "could be ranks or scores" in refusal("a.csv")
    assert scores(em.read("a.csv", points="scores"))["Ana"] == {"Lab": 3, "Gym": 1}
    assert "the left side has ranks" in refusal("b.csv", points="scores")


def test_the_right_side_keeps_its_scores():
    both = "left,right,left_score,right_score / Ana,Lab,3,7 / Ana,Gym,1,2 / Bo,Lab,2,9"
    write({"a.csv": SCORES, "both.csv": both, "m.csv": "Name,Lab,Gym,N / Ana,3,1,2 / Bo,2,5,1"})
    write(
        {"r.csv": "Supervisor,Ana,Bo / Li,7,9", "s.csv": "Supervisor,Cap,Places / Li,2,Lab;Gym;Art"}
    )
    flag = "--points", "scores"
    assert scores(through_scheme("both.csv", *flag), "right")["Lab"] == {"Bo": 9, "Ana": 7}
    supervised = through_scheme("a.csv", "r.csv", "--supervisors", "s.csv", *flag)
    assert scores(supervised, "right") == {"Li": {"Bo": 9, "Ana": 7}}
    assert scores(through_scheme("m.csv", "--merit", "N", *flag), "merit") == {"Ana": 2, "Bo": 1}


def test_flags_go_on_top_of_json():
    write({"m.json": '{"Ana": {"Lab": 3, "Gym": 1}, "Bo": {"Lab": 2}}', "l.csv": "Bo,1"})
    flags = "--points", "scores", "--periods", "am,pm", "--loads", "l.csv"
    market = through_scheme("m.json", *flags)
    assert (scores(market)["Bo"], loads(market)) == ({"Lab (am)": 2, "Lab (pm)": 2}, {"Ana": 2})
    write({"c.csv": "Place,Seats / lab,4 / Gym (am),2 / Gym,3"})
    seats = em.read("saved.json", capacities="c.csv").to_dicts()["capacities"]
    assert seats == {"Lab (am)": 4, "Lab (pm)": 4, "Gym (am)": 2, "Gym (pm)": 3}
    assert "is not a table, so it has no column of loads" in refusal("saved.json", loads="N")
