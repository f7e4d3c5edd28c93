"""Kinds, whom places are open to, quotas and seats with no limit, from files and columns."""

import math
import re
from pathlib import Path

import pytest
from by_scheme import read, refusal, seats, through_scheme, write
from command import evenmatch
from saving import xlsx
from test_group_files import LEFT, advised, notes, sheet

import evenmatch as em

pytestmark = pytest.mark.usefixtures("in_a_folder")

FORM = (
    "Name,Which year are you in?,Gender,Skills,Can you swim?,1st choice,2nd choice / "
    'Ana,7,F,"C++, Art",Yes,Lab,Gym / Bo,8,M,C,No,Gym,Clay / Cy,9,m,,yes,Clay,Lab / '
    "Di,7.0,F,art,No,Lab,Clay"
)
TWO_NUMBERS = "Name,Year,Set,1st choice,2nd choice / Ana,1,2,Lab,Gym / Bo,2,1,Gym,Lab"


@pytest.fixture(autouse=True)
def form(in_a_folder):
    write({"a.csv": FORM})


def test_kinds_from_several_columns_and_a_file():
    write({"k.csv": "Name,House / Ana,Oak / ana,Elm / Bo,Oak"})
    flags = [f for text in ("Which year", "k.csv", "Skills", "Can you") for f in ("--kinds", text)]
    kinds = through_scheme("a.csv", *flags).to_dicts()["kinds"]
    assert kinds["Ana"] == ["Oak", "Elm", "7", "C++", "Art", "Can you swim?: Yes"]
    assert kinds["Di"] == ["7", "Art", "Can you swim?: No"]


def test_a_gender_that_was_typed_in_several_ways_is_one_kind():
    write({"k.csv": "Name,Gender / Ana,Female / Bo,M / Cy,boy. / Di,f"})
    found = em.read("a.csv", kinds="k.csv", quotas={"Lab": {"girls": (1, 2)}}).to_dicts()
    assert [*found["kinds"].values()] == [["Female"], ["M"], ["M"], ["Female"]]
    assert found["quotas"] == {"Lab": {"Female": (1, 2)}}


def test_a_label_in_two_columns_must_be_qualified():
    write({"a.csv": TWO_NUMBERS})
    options = {"kinds": ["Year", "Set"]}
    fault = refusal("a.csv", open_to={"Lab": [2]}, **options)
    assert "'2' fits the kinds 'Set: 2' and 'Year: 2'" in fault
    found = em.read("a.csv", open_to={"Lab": ["Year: 2"], "Gym": "set 2"}, **options).to_dicts()
    assert found["open_to"] == {"Lab": ["Year: 2"], "Gym": ["Set: 2"]}
    assert found["kinds"]["Ana"] == ["Year: 1", "Set: 2"]


def test_it_asks_which_column_holds_a_kind_if_two_could():
    write({"a.csv": TWO_NUMBERS, "o.csv": "Place,Open to / Lab,2"})
    assert '--kinds "Year" or --kinds "Set"' in refusal("a.csv", open_to="o.csv")
    assert em.read("a.csv", open_to="o.csv", kinds="Set").to_dicts()["open_to"] == {"Lab": ["2"]}
    write({"o.csv": "Place,Years / Lab,2"})
    assert em.read("a.csv", open_to="o.csv").to_dicts()["kinds"]["Bo"] == ["2"]


@pytest.mark.parametrize(
    "text",
    [
        'Place,Open to / Lab,"7, 8" / Gym,all / Clay,9',
        "Lab,7,8 / Clay,9",
        "Place,Min year,Max year / Lab,,8 / Gym,, / Clay,9,",
        "Place,Open to / Lab,Years 7 & 8 only / Clay,9",
        "Place,Kind / Lab,Year 7 / Lab,y8 / Clay,9.0",
        "Club,Room,Seats,Years / Lab,7,2,Years 7-8 / Gym,8,2, / Clay,9,2,9+",
        "Place,Open to / Lab,7 and 8 / Clay,9th",
        "Place,Year 7,Year 8,Year 9 / Lab,x,x, / Gym,,, / Clay,no,no,yes",
        "Who may go where / ,7,8,9 / Lab,1,1,0 / Clay,0,0,1",
        "Year,Lab,Clay / 7,yes,no / 8,yes,no / 9,no,yes",
    ],
)
def test_open_to_in_each_shape_finds_its_column(text):
    write({"o.csv": text})
    market = through_scheme("a.csv", "--open-to", "o.csv")
    assert market.to_dicts()["open_to"] == {"Lab": ["7", "8"], "Clay": ["9"]}
    assert 'kinds = { column = "Which year are you in?" }' in Path("saved.toml").read_text("utf-8")
    said = notes(em.read("a.csv", open_to="o.csv"))
    assert "took the kinds from 'Which year" in said
    assert not re.search("ignored.*Which year", said)


@pytest.mark.parametrize(
    "text",
    [
        "Place,Kind,Least,Most / Lab,F,1,2 / Lab,7,,1 / Gym,f,1,",
        "Lab,F,1,2 / Lab,Year 7,,1 / Gym,Female,1,no limit",
        "Place,Seats,Min girls,Max girls,Max Year 7,Min age / Lab,3,1,2,1,9 / Gym,3,1,,-,9",
        "Place,Category,Value,Min,Max / Lab,Gender,F,1,2 / Lab,Year,7,,1 / Gym,Gender,F,1,",
        "place,category,name,min,max,min_flex / Lab,gender,F,1,2,0 / Lab,year,7,,1,0 / "
        "Gym,gender,F,1,,0",
        "Place,Girls,Year 7 / Lab,1-2,at most 1 / Gym,at least 1,",
        "Quota,Lab,Gym / Min F,1,1 / Max F,2, / Max Year 7,1,",
    ],
)
def test_quotas_in_each_shape(text):
    write({"q.csv": text})
    quotas = through_scheme("a.csv", "--quotas", "q.csv").to_dicts()["quotas"]
    assert quotas == {"Lab": {"F": (1, 2), "7": (None, 1)}, "Gym": {"F": (1, None)}}


@pytest.mark.parametrize(
    "text", ["Kind,Max / M,1", "Place,Kind,Most / all,boys,1", "M,,1", "Max boys / 1"]
)
def test_a_quota_for_every_place(text):
    write({"q.csv": text})
    quotas = em.read("a.csv", quotas="q.csv").to_dicts()["quotas"]
    assert quotas == {place: {"M": (None, 1)} for place in ("Lab", "Gym", "Clay")}


def test_a_places_own_quota_outweighs_that_of_its_activity_and_of_all():
    write({"q.csv": "Place,Kind,Most / Lab (pm),M,3 / Lab,M,2 / All,M,1"})
    quotas = em.read("a.csv", quotas="q.csv", periods=["am", "pm"]).to_dicts()["quotas"]
    assert [quotas[p]["M"][1] for p in ("Gym (am)", "Lab (am)", "Lab (pm)")] == [1, 2, 3]


@pytest.mark.parametrize(
    ("rule", "text", "fault"),
    [
        ("quotas", "Place,Kind,Least,Most / Labb,F,1,2", "row 2, column 1: 'Labb' is not in"),
        ("quotas", "Place,Kind,Least,Most / Lab,F,3,2", "the least, 3, is above the most, 2"),
        ("quotas", "Place,Kind,Most / Lab,F,40%", "row 2, column 3: '40%' is not a quota"),
        ("quotas", "Place,Kind,Most / Lab,F,1 / Lab,F,2", "another quota for that kind"),
        ("quotas", "Place,Kind,Number / Lab,F,1", "Head them Place, Kind, Least and Most"),
        ("quotas", "Place,Kind,Most / Lab,7-8,1", "is several kinds"),
        ("quotas", "Place,Min % girls / Lab,40", "is a share"),
        ("open_to", "Place,Not open to / Lab,7", "Head it 'Open to'"),
        ("open_to", "Place,Open to / Lab,7 / Gym,Year 7 girls", "'Year 7 girls' is not a kind"),
        ("quotas", "Place,Kind,Most / Lab,vegan,1", "Give --kinds"),
        ("open_to", "Place,Open to / Lab,C++; Artt", "Did you mean 'Art'?"),
        ("open_to", "Place,Room,Floor / Lab,7,8", "Head it 'Open to'"),
        ("kinds", "Name,Year / Anna,7", "row 2, column 1: 'Anna' is not in a.csv"),
    ],
)
def test_a_fault_names_its_cell_and_the_remedy(rule, text, fault):
    write({"r.csv": text})
    assert fault in refusal("a.csv", **{rule: "r.csv"})


def test_a_kind_that_nobody_has():
    write({"q.csv": "Place,Max F,Max Year 7,Max Year 11 / Lab,1,1,1"})
    flags = ["--quotas", "q.csv", "--kinds", "Gender"]
    flags += advised(evenmatch("read", "a.csv", *flags).stderr)
    assert "nobody is of the kind 'year 11'" in notes(through_scheme("a.csv", *flags))


def test_the_table_of_places_states_rules_once_the_flags_in_its_notes_are_given():
    header = "Place,Seats,Open to,Min girls,May close"
    write({"p.csv": f"{header} / Lab,2,7,1,no / Gym,2,,0,yes / Clay,2,,0,"})
    unasked = em.read("a.csv", capacities="p.csv")
    assert not unasked.to_dicts().keys() & {"open_to", "quotas", "may_close"}
    flags = [f for note in notes(unasked).splitlines() if "give --" in note for f in advised(note)]
    market = through_scheme("a.csv", "--capacities", "p.csv", *flags)
    found = market.to_dicts()
    assert (found["open_to"], found["may_close"]) == ({"Lab": ["7"]}, ["Gym"])
    assert found["quotas"]["Lab"] == {"F": (1, None)}
    assert "minimums" not in found
    assert "p.csv" not in notes(market)
    shown = evenmatch("read", "saved.toml").stdout
    assert re.search(r"(?s)Kinds.*Ana +7; F .*Open to +Quotas\nLab +2 +7 +F: 1 or more", shown)


def test_a_scheme_takes_values_columns_and_a_files_column():
    rules = 'kinds = ["Gender", "Which year"] / quotas = { Lab = { 7 = { least = 1, most = 2 } } }'
    write({"p.csv": "Place,Room,Intake / Gym,8,9"})
    read(f'{LEFT}{rules} / open_to = {{ file = "p.csv", column = "Intake" }}', {})
    found = through_scheme("s.toml").to_dicts()
    assert (found["quotas"], found["open_to"]) == ({"Lab": {"7": (1, 2)}}, {"Gym": ["9"]})


def test_sheets_of_quotas_and_of_whom_places_are_open_to():
    sheets = {
        "Answers": sheet(TWO_NUMBERS + " / Cy,1,3,Lab,Gym"),
        "Quotas": sheet("Place,Kind,Min,Max / Lab,Year 1,1,2 / Gym,Year 2,0,1"),
        "Open to": sheet("Place,Years / Lab,1 / Gym,2"),
        "Places": sheet("Place,Seats,May close / Lab,2,no / Gym,unlimited,yes"),
    }
    write({"b.xlsx": xlsx(**sheets)})
    found = through_scheme("b.xlsx", "--may-close-only", "b.xlsx").to_dicts()
    assert (found["open_to"], found["may_close"]) == ({"Lab": ["1"], "Gym": ["2"]}, ["Gym"])
    assert found["quotas"]["Lab"] == {"1": (1, 2)}


@pytest.mark.parametrize(
    "text",
    [
        "Place,Capacity / Lab,Unlimited / Gym,no limit / Clay,2",
        "Lab,∞ / Gym,inf / Clay,2",
        "Place,Room,Teacher,Max pupils / Lab,B1,Wu,No max / Gym,B2,Ito,unlimited / Clay,B3,Fox,2",
    ],
)
def test_seats_with_no_limit_in_cells(text):
    write({"p.csv": text})
    expected = em.read("a.csv", capacities={"Lab": math.inf, "Gym": None, "Clay": 2})
    assert through_scheme("a.csv", "--capacities", "p.csv") == expected
    assert re.search("Lab +no limit", evenmatch("read", "saved.toml").stdout)


@pytest.mark.parametrize(
    "value", ['"unlimited"', "inf", '{ Lab = "no limit", Gym = inf, Clay = "∞" }']
)
def test_seats_with_no_limit_in_a_scheme(value):
    expected = seats(through_scheme("a.csv", "--capacities", "no limit"))
    assert seats(read(f"{LEFT}capacities = {value}", {})) == expected
    assert seats(through_scheme("s.toml")) == seats(em.read("a.csv", capacities=math.inf))
