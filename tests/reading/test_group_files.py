"""Friends, those kept apart, sizes and withdrawals, from a form's columns, files and sheets."""

import re
import shlex
import time
from pathlib import Path

import pytest
from by_scheme import lists, read, refusal, through_scheme, write
from command import ROOT, evenmatch
from saving import xlsx

import evenmatch as em
from evenmatch.reading.markets import notes_on

pytestmark = pytest.mark.usefixtures("in_a_folder")

PEOPLE = ["Ana Vega", "Bo Lind", "Zoë Roy", "Sam Wu", "Sam Ito", "Eli Fox"]
CHOICES = ["Lab,Gym", "Gym,Art", "Art,Lab", "Lab,Art", "Gym,Lab", "Art,Gym"]
WITH = "Who do you want to be with?"
LEFT = '[left] / file = "a.csv" / [rules] / '


def form(heading="", *cells):
    rows = [f"Name,Email,Student ID,1st choice,2nd choice,{heading}"]
    for n, (name, choices) in enumerate(zip(PEOPLE, CHOICES, strict=True)):
        cell = cells[n] if n < len(cells) else ""
        rows.append(f"{name},p{n}@example.org,{1001 + n},{choices},{cell}")
    write({"a.csv": "\n".join(rows).encode()})


@pytest.fixture(autouse=True)
def plain_form(in_a_folder):
    form()


def groups(market, rule="together"):
    """Such as "Ana Bo; Eli Zoë", by first names."""
    found = (g["people"] if isinstance(g, dict) else g for g in market.to_dicts().get(rule, ()))
    return "; ".join(sorted(" ".join(sorted(name.split()[0] for name in g)) for g in found))


def notes(market):
    return "\n".join(notes_on(market))


def advised(text):
    """The last flag that it says to give."""
    return shlex.split(re.findall(r'[Gg]ive (--[\w-]+ (?:"[^"]*"|\S*\w))', text)[-1])


@pytest.mark.parametrize(
    "cell",
    [
        *("Bo Lind; Zoë Roy", '"bo, zoe"', "Bo and ZOE ROY", "Bo & Zoe", "Bo/Zoe", '"Bo\nZoe"'),
        *("Bo L. + Z Roy", '"Lind, Bo; Roy, Zoe"', '"Lind, Bo, Roy, Zoe"', "Bo Lind Zoe Roy"),
        *("P1@example.org p2@example.org", "1002; 1003", '"1002,1003"', "Bo (7B) and Zoe please!"),
        *("I would like to be with Bo or Zoe", "Ana; Bo; Zoe", '"1. Bo\n2. Zoe"'),
        "Bo Lind <p1@example.org>; Zoe",
    ],
)
def test_friends_are_found_however_they_are_written(cell):
    form(WITH, cell, "Ana", "Ana", "nobody", "n/a", "No preference")
    market = em.read("a.csv", together="Who do you")
    assert groups(market) == "Ana Bo Zoë"
    assert "not enforced" not in notes(market)
    assert "chain" in notes(market)
    assert not re.search("ignored.*Who do", notes(market))


def test_a_wish_that_is_unreturned_unknown_or_unclear_is_only_noted():
    form(WITH, "Sam", "Eli", "Eli Fux", "Ana", '"anyone but Ana, Eli or Bo"', "Sam Ito; Zoe")
    market = em.read("a.csv", together=WITH)
    assert groups(market) == ""
    for note in (
        "row 2, column 6: 'Sam' fits 'Sam Ito' and 'Sam Wu'",
        "row 3, column 6: 'Bo Lind' asks for 'Eli Fox', who does not ask for them",
        "'Eli Fux' names nobody here, so it is not enforced. Did you mean 'Eli Fox'?",
    ):
        assert note in notes(market)


def test_namesakes_are_never_guessed_between():
    rows = "Name,Email,1st,2nd,Friend / Li,a@x.org,Lab,Gym,Bo / Li,b@x.org,Gym,Lab,Bo / "
    write({"a.csv": rows + "Bo,c@x.org,Lab,Gym,Li"})
    assert groups(em.read("a.csv", together="Friend")) == ""
    write({"a.csv": rows + "Bo,c@x.org,Lab,Gym,b@x.org"})
    assert em.read("a.csv", together="Friend").to_dicts()["together"] == [["Li (b@x.org)", "Bo"]]


def test_only_the_latest_answer_counts():
    rows = ["Time,Name,1st,2nd,Friend", "2026-01-01 9:00,Ana,Lab,Gym,Bo"]
    rows += ["2026-01-01 9:01,Bo,Gym,Lab,Ana", "2026-01-02 9:00,Ana,Lab,Gym,"]
    write({"a.csv": " / ".join(rows)})
    assert groups(em.read("a.csv", together="Friend")) == ""


def test_no_chain_runs_through_someone_who_has_withdrawn():
    form(WITH, "Bo", "Ana; Zoe", "Bo")
    assert groups(em.read("a.csv", together=WITH, withdrawn=["Bo Lind"])) == ""


@pytest.mark.parametrize(
    ("heading", "cells", "rule", "expected"),
    [
        (WITH, ["Bo", "Ana"], "together", "Ana Bo"),
        ("Friend 1,Friend 2", ["Eli,Bo", "Ana,", "Eli,", ",", ",", "Bo,"], "together", "Ana Bo"),
        ("Team", ["Red", "blue", "red ", "", "none", "Blue"], "together", "Ana Zoë; Bo Eli"),
        ("Anyone you should not be with?", ["Bo; Eli"], "apart", "Ana Bo; Ana Eli"),
        ("How many in your team?", ["3", "two", "4 people"], "sizes", None),
    ],
)  # fmt: skip
def test_a_column_is_no_rule_until_the_flag_in_its_note_is_given(heading, cells, rule, expected):
    usual = em.read("a.csv")
    form(heading, *cells)
    unasked = em.read("a.csv")
    assert unasked == usual
    market = through_scheme("a.csv", *advised(notes(unasked)))
    assert lists(market) == lists(usual)
    assert "is not read" not in notes(market)
    if expected:
        assert groups(market, rule) == expected
        assert "holds = " in Path("saved.toml").read_text("utf-8")
    else:
        assert market.to_dicts()["sizes"] == {"Ana Vega": 3, "Bo Lind": 2, "Zoë Roy": 4}


def test_strangers_whom_two_people_name_are_no_label():
    form("Friend", "Max", "Max")
    assert groups(em.read("a.csv", together="Friend")) == ""
    form("Extra", "Max", "Max", "Eli", "Kim")
    assert 'holds = "names" or "labels"' in refusal("a.csv", together="Extra")
    market = read(LEFT + 'together = { column = "Extra", holds = "labels" }', {})
    assert groups(market) == "Ana Bo"


def test_guests_may_not_count_the_one_who_answers():
    form("How many guests?", "0", "2")
    assert 'holds = "others"' in refusal("a.csv", sizes="How many")
    market = read(LEFT + 'sizes = { column = "How many", holds = "others" }', {})
    assert market.to_dicts()["sizes"]["Bo Lind"] == 3


@pytest.mark.parametrize("rule", ["together", "apart"])
@pytest.mark.parametrize(
    "text",
    [
        "Ana Vega,Bo Lind / zoe roy,Eli Fox,Sam Wu",
        "Keep these / Person 1,Person 2,Person 3,Why / Ana Vega,Bo Lind,,twins / 1003,1006,1004,",
        'Members / "Ana Vega, Bo Lind" / Zoë Roy and Eli Fox and Sam Wu',
        "Red,Ana Vega,Bo Lind / Blue,Zoë Roy,Eli Fox,Sam Wu",
        'Team,Members / Red,"Ana Vega, Bo Lind" / Blue,Zoë Roy & Eli Fox & Sam Wu',
        "Name,Year,Group / Ana Vega,7,1 / Zoë Roy,7,2 / Bo Lind,8,1 / Eli Fox,8,2 / Sam Wu,8,2",
        "Ana Vega,A / Zoë Roy,B / Bo Lind,A / Eli Fox,B / Sam Wu,B / Sam Ito,",
        "Set,Last name,First name / A,Vega,Ana / A,Lind,Bo / B,Roy,Zoë / B,Fox,Eli / B,Wu,Sam",
        'Team 1 / "[Ana Vega, Bo Lind]" / Team 2 / "[Zoë Roy, Eli Fox, Sam Wu]"',
        "Group 1,Group 2 / Ana Vega,Zoë Roy / Bo Lind,Eli Fox / ,Sam Wu",
    ],
)
def test_a_file_of_groups_in_each_shape(rule, text):
    write({"g.csv": text})
    assert groups(through_scheme("a.csv", f"--{rule}", "g.csv"), rule) == "Ana Bo; Eli Sam Zoë"


def test_a_person_and_those_they_name_in_a_file():
    write(
        {"g.csv": "Name,Friends,Keep apart from / Ana Vega,Bo; Eli,Zoë Roy; Sam Wu / Bo Lind,Ana,"}
    )
    market = em.read("a.csv", together="g.csv", apart="g.csv")
    assert (groups(market), groups(market, "apart")) == ("Ana Bo", "Ana Sam; Ana Zoë")
    assert "g.csv: ignored" not in notes(market)
    write({"g.csv": "Pupil,Must be with / Ana Vega,Bo Lind; Eli Fox"})
    assert groups(em.read("a.csv", together="g.csv")) == "Ana Bo Eli"


def test_a_register_with_many_other_columns():
    header = "name,sit_with_partner,min_known,pair_with,avoid_with,friends,groups"
    rows = "Ana Vega,True,1,Bo Lind,,Eli Fox,A / Bo Lind,True,0,Ana Vega,,,A / Eli Fox,False,0,,,,A"
    write({"g.csv": f"{header} / {rows}"})
    found = em.read("a.csv", together="g.csv", apart="g.csv").to_dicts()
    assert (found["together"], found.get("apart")) == ([["Ana Vega", "Bo Lind"]], None)
    write({"g.csv": "Name,Meidet / Ana Vega,Bo Lind; Eli Fox / Sam Wu,"})
    assert groups(em.read("a.csv", apart="g.csv"), "apart") == "Ana Bo; Ana Eli"


def test_among_numbered_people_a_weight_is_nobody():
    write({"a.csv": "Name,1st choice,2nd choice / 1,Lab,Gym / 2,Gym,Lab / 3,Gym,Lab"})
    write({"g.csv": "guest1_id,guest2_id,relation,strength / 1,2,friend,3 / 2,3,conflict,1"})
    assert groups(em.read("a.csv", together="g.csv")) == "1 2"


def test_friends_beside_a_list_in_one_cell_raise_no_doubt():
    names = "Ana Ben Cleo Dev Eli Fay Gus Hana".split()
    places = ["Lab;Gym;Art", "Gym;Art;Lab", "Art;Gym;Lab", "Lab;Art;Gym"]
    rows = (f"{n},{places[k % 4]},{names[k - 1]};{names[k - 3]}" for k, n in enumerate(names))
    write({"a.csv": " / ".join([f"Name,Ranking,{WITH}", *rows])})
    assert lists(through_scheme("a.csv")).startswith("Ana: Lab > Gym > Art;")


def test_one_file_may_say_which_rule_each_row_is_for():
    write({"g.csv": "A,B,Rule / Ana Vega,Bo Lind,together / Ana Vega,Eli Fox,Apart"})
    market = em.read("a.csv", together="g.csv", apart="g.csv")
    assert (groups(market), groups(market, "apart")) == ("Ana Bo", "Ana Eli")


def test_a_group_may_share_only_some_places():
    write({"g.csv": "Person 1,Person 2,At least / Ana Vega,Bo Lind,1 / Eli Fox,Sam Wu,"})
    assert em.read("a.csv", together="g.csv", loads=2).to_dicts()["together"] == [
        {"people": ["Ana Vega", "Bo Lind"], "least": 1},
        ["Eli Fox", "Sam Wu"],
    ]


@pytest.mark.parametrize(
    ("rule", "text", "fault"),
    [
        ("together", "Ana Vega,Bo Lund", "Did you mean 'Bo Lind'?"),
        (
            "together",
            "Ana Vegas,Bo Lund / Eli Fox,Sam Wu",
            "row 1, column 1: 'Ana Vegas' is not in",
        ),
        ("together", "Ana Vega,Bo Lind / Eli Fox,Sam Wu,Zed", "row 2, column 3: 'Zed' is not in"),
        ("together", "Name / Ana Vega / Bo Lind", "this group has only one person"),
        ("together", "Red,Blue / Ana Vega,Eli Fox / Bo Lind,Sam Wu", "or Group 1, Group 2"),
        ("apart", "Pupil,Apart from / Ana Vega,Bo", "row 2, column 2: 'Bo' is not in a.csv"),
        ("sizes", "Name,Size / Ana Vega,0", "row 2, column 2: '0' is not a size"),
        ("sizes", "Ana Vega,2 / Ana Vega,3", "has the size 3 here, and 2 before"),
        ("withdrawn", "Ana Vegas / Bo Lind", "Did you mean 'Ana Vega'?"),
        ("withdrawn", "Zed / Bo Lind", "row 1, column 1: 'Zed' is not in a.csv"),
        ("sizes", "Zed,3 / Bo Lind,2", "row 1, column 1: 'Zed' is not in a.csv"),
        ("together", "Student,Partner / Ana Vega,Bo Lind", "head the column 'Must be with'"),
        ("withdrawn", "Name / Gyms", "Did you mean 'Gym'?"),
        ("withdrawn", "Name,Paid / Ana Vega,yes / Bo Lind,no", "Head the column 'Withdrawn'"),
        ("withdrawn", "Name,Project / Ana Vega,Lab", "Put all who have withdrawn in one column"),
        ("may_close", "Place,May close / Lab,perhaps / Gym,no / Art,no", "'perhaps' is not clear"),
    ],
)
def test_a_fault_in_an_organisers_file_is_an_error(rule, text, fault):
    write({"r.csv": text})
    assert fault in refusal("a.csv", **{rule: "r.csv"})


@pytest.mark.parametrize(
    ("rule", "text", "expected"),
    [
        ("sizes", "Ana Vega,2", {"Ana Vega": 2}),
        ("sizes", "Name,Year,Team size / ana vega,7,2.0 / Bo Lind,8,", {"Ana Vega": 2}),
        ("withdrawn", "Bo Lind / gym", ["Bo Lind", "Gym"]),
        ("withdrawn", "Bo Lind,Gym", ["Bo Lind", "Gym"]),
        ("withdrawn", "Date,Email,Reason / 1 May,p1@example.org,ill", ["Bo Lind"]),
        ("withdrawn", "Name,Withdrawn? / Ana Vega, / Bo Lind,x", ["Bo Lind"]),
        ("withdrawn", "Name,Status / Ana Vega,Active / Bo Lind,Withdrawn", ["Bo Lind"]),
        ("withdrawn", "Name", None),
        ("may_close", "lab / Gym", ["Lab", "Gym"]),
        ("may_close", "Place,Seats,Optional / Lab,2,yes / Gym,2,no / Art,1,", ["Lab"]),
        ("may_close", "May close,Place / yes,Lab / no,Gym", ["Lab"]),
        ("may_close", "Place,Cancel if too few? / Lab,1 / Gym,0", ["Lab"]),
        ("withdrawn", "Name,Withdrawn / Ana Vega, / Bo Lind,2026-05-01", ["Bo Lind"]),
        ("may_close", "Place,Must run / Lab,TRUE / Gym,FALSE", ["Gym"]),
    ],
)
def test_sizes_and_lists_of_names_from_files(rule, text, expected):
    write({"r.csv": text})
    flag = "--may-close-only" if rule == "may_close" else f"--{rule}"
    assert through_scheme("a.csv", flag, "r.csv").to_dicts().get(rule) == expected


def test_a_name_on_both_sides_needs_a_heading():
    write({"a.csv": "Name,1st choice,2nd choice / 1,1,2 / 2,2,3 / 7,3,1", "r.csv": "Name / 2"})
    assert "Head the column 'Person' or 'Place'" in refusal("a.csv", withdrawn="r.csv")
    write({"r.csv": "Place / 2"})
    by_value = read(LEFT + 'withdrawn = [["right", 2]]', {})
    assert em.read("a.csv", withdrawn="r.csv") == by_value == through_scheme("s.toml")


def test_bare_values_and_switches_pass_through_a_scheme():
    write({"a.csv": "Name,1st choice,2nd choice / 1,Lab,Gym / 2,Gym,Lab / 3,Gym,Lab"})
    rules = "together = [[1, 2], { people = [2, 3], least = 1 }] / sizes = { 1 = 2 } / "
    found = read(LEFT + rules + 'may_close = ["Lab"]', {}).to_dicts()
    assert found["together"] == [["1", "2"], {"people": ["2", "3"], "least": 1}]
    found = through_scheme("s.toml", "--even-if-free", "--leftovers-fill").to_dicts()
    assert (found["even"], found["leftovers"], found["may_close"]) == ("if-free", "fill", ["Lab"])


def sheet(text):
    return [row.split(",") for row in text.split(" / ")]


def test_sheets_that_are_named_for_a_rule_are_taken():
    sheets = {
        "Answers": [row.split(",") for row in Path("a.csv").read_text("utf-8").splitlines()],
        "Friends": sheet("Name,Friend 1,Friend 2 / Ana Vega,Bo,Eli / Bo Lind,Ana,Zoe"),
        "Keep apart": sheet("Eli Fox,Sam Wu"),
        "Sizes": sheet("Name,Size / Eli Fox,2 / Sam Wu,1"),
        "Withdrawn": sheet("Sam Ito"),
        "Places": sheet("Place,Seats / Lab,3 / Gym,3 / Art,3"),
    }
    write({"b.xlsx": xlsx(**sheets)})
    market = through_scheme("b.xlsx")
    assert (groups(market), groups(market, "apart")) == ("Ana Bo", "Eli Sam")
    found = market.to_dicts()
    assert (found["sizes"]["Eli Fox"], found["withdrawn"]) == (2, ["Sam Ito"])
    assert "'Friends': read as the people to keep together" in notes(em.read("b.xlsx"))
    shown = evenmatch("read", "b.xlsx").stdout
    assert re.search(r"(?s)Size.*Together\nAna Vega; Bo Lind\n\nApart\n.*Withdrawn\nSam Ito", shown)


def test_one_pool_takes_no_sheet_for_a_rule():
    write({"b.xlsx": xlsx(Lists=sheet("Name,1st,2nd / A,B,C / B,A,C / C,A,B"), Apart=sheet("A,B"))})
    assert "'Apart': ignored" in notes(em.read("b.xlsx", one_pool=True))


@pytest.mark.parametrize("name", ["Sizes", "Quotas"])
def test_a_sheet_of_capacities_stays_one_whatever_its_name(name):
    answers = [row.split(",") for row in Path("a.csv").read_text("utf-8").splitlines()]
    seats = sheet(f"Place,{name[:-1]} / Lab,3 / Gym,2 / Art,4")
    write({"b.xlsx": xlsx(Answers=answers, **{name: seats})})
    assert em.read("b.xlsx").to_dicts()["capacities"] == {"Lab": 3, "Gym": 2, "Art": 4}


def test_many_friends_are_matched_quickly():
    def name(n):
        return "".join(chr(97 + int(digit)) for digit in f"{n:05}").title() + " Vega"

    rows = (f"{name(n)},{CHOICES[n % 6]},{name(n ^ 1).split()[0]}" for n in range(6000))
    write({"a.csv": " / ".join(["Name,1st choice,2nd choice,Friend", *rows])})
    start = time.process_time()
    assert len(em.read("a.csv", together="Friend").to_dicts()["together"]) == 3000
    assert time.process_time() - start < 10


def test_the_school_trip():
    market = em.read(ROOT / "examples/school-trip/trip.toml")
    assert groups(market) == "Amara Bella; Inés Jade Kira; Leo Milo; Rosa Tara"
    assert notes(market).count("not enforced") == 2
    assert len(em.match(market).pairs) == 24
