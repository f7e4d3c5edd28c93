"""Reserves from files, sheets and schemes."""

import pytest
from by_scheme import read, refusal, through_scheme, write
from command import evenmatch
from saving import xlsx
from test_group_files import advised, notes, sheet

import evenmatch as em

pytestmark = pytest.mark.usefixtures("in_a_folder")

FORM = (
    "Name,Mark,Area,Sibling?,Year,1st choice,2nd choice / Ana,70,Local,No,7,Lab,Gym / "
    "Bo,60,Far,Yes,8,Gym,Lab / Cy,50,local,no,7,Lab,"
)
OPTIONS = {"merit": "Mark", "capacities": 4, "reserves": "r.csv"}
BOTH = {"Lab": [("Sibling?: Yes", 1), ("Local", 2)], "Gym": [("Local", 1)]}
EVERY = {"Lab": BOTH["Lab"], "Gym": BOTH["Lab"]}


@pytest.fixture(autouse=True)
def form(in_a_folder):
    write({"a.csv": FORM})


def reserves(market):
    return {place: list(own.items()) for place, own in market.to_dicts()["reserves"].items()}


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("Place,Kind,Seats / Lab,sibling,1 / Gym,Local,1 / Lab,LOCAL,2", BOTH),
        ("Lab,sibling,1 / Gym,Local,1 / Lab,Local,2", BOTH),
        ("School,Reserved for,Number / Lab,siblings,1 / Lab,Area: Local,2 / Gym,local,1", BOTH),
        ("School,Group,Seats,Reserved / Lab,sibling,4,1 / Lab,local,4,2 / Gym,local,4,1", BOTH),
        ("Place,Kind,Seats / Lab,sibling,1 / all,local,1 / Lab,Local,2", BOTH),
        ("Place,Sibling,Local / Lab,1,2 / Gym,,1", BOTH),
        ("Place,Town,Seats,Sibling seats,Local seats / Lab,Ely,4,1,2 / Gym,Rye,4,0,1", BOTH),
        ("Place,Room,Reserved for siblings,Local (reserved) / Lab,12,1,2 / Gym,14,-,1", BOTH),
        ("Kind,Lab,Gym / Sibling,1, / Local,2,1", BOTH),
        ("Kind,Seats / sibling,1 / local,2", EVERY),
        ("sibling,1 / local,2", EVERY),
        ("Sibling,Local / 1,2", EVERY),
        ("Place,Year,Seats / Lab,8,1 / Lab,7,2", {"Lab": [("8", 1), ("7", 2)]}),
        ("Place,Year 8,Year 7 / Lab,1,2", {"Lab": [("8", 1), ("7", 2)]}),
    ],
)
def test_shapes(table, expected):
    write({"r.csv": table})
    assert reserves(em.read("a.csv", **OPTIONS)) == expected


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("Place,Kind,Seats / Lab,local,20%", "'20%' is not a number of seats"),
        ("Place,Local % / Lab,2", "is a share"),
        ("Place,Kind,Seats / Lab,local,1 / Lab,Local,2", "already"),
        ("Place,Kind,Seats / Gym,local,1 / Lab,,1", "the kind is missing"),
        ("Place,Kind,Seats / Lab,local,1 / Gim,local,1", "'Gim' is not in"),
        ("Place,Kind,Seats / Lab,local,1 / Gym,locall,1", "Did you mean 'Local'"),
        ("Place,Kind,Seats / Lab,local,5", "add up to 5"),
        ("Place,Kind,Seats,Order / Lab,local,1,2 / Lab,far,1,1", "Sort them by 'Order'"),
        ("Place,Seats / Lab,1", "no columns that are clearly reserves"),
    ],
)
def test_faults(table, words):
    write({"r.csv": table})
    assert words in refusal("a.csv", **OPTIONS)


def test_the_table_of_places_has_them_once_the_flag_in_its_note_is_given():
    header = "School,Size,Seats reserved for siblings,Reserved for local"
    write({"p.csv": f"{header} / Lab,4,1,2 / Gym,3,,1"})
    flags = ["a.csv", "--merit", "Mark", "--capacities", "p.csv"]
    (note,) = [line for line in notes(through_scheme(*flags)).splitlines() if "--reserves" in line]
    market = through_scheme(*flags, *advised(note))
    assert (reserves(market), market.to_dicts()["capacities"]) == (BOTH, {"Lab": 4, "Gym": 3})
    assert "1 for Sibling?: Yes; 2 for Local" in evenmatch("read", "saved.toml").stdout


@pytest.mark.parametrize(
    "table",
    [
        "Place,Kind,Seats / Lab,sibling,1 / Gym,Local,1 / Lab,Local,2",
        "Place,Sibling,Local / Lab,1,2 / Gym,,1",
    ],
)
def test_a_workbooks_sheet(table):
    sheets = {"Form": FORM, "Places": "Place,Seats / Lab,4 / Gym,3", "Reserves": table}
    write({"b.xlsx": xlsx(**{name: sheet(text) for name, text in sheets.items()})})
    assert reserves(through_scheme("b.xlsx", "--merit", "Mark")) == BOTH


def test_in_a_scheme():
    value = "{ Lab = { sibling = 1, local = 2 }, Gym = { local = 1 } }"
    rules = f'merit = "Mark" / capacities = 4 / reserves = {value}'
    assert reserves(read(f'[left] / file = "a.csv" / [rules] / {rules}', {})) == BOTH
    assert reserves(through_scheme("s.toml")) == BOTH


@pytest.mark.parametrize(
    ("rule", "table"),
    [
        ("reserves", "Place,Kind,Seats / Lab,abroad,1"),
        ("quotas", "Place,Kind,Most / Lab,abroad,1"),
        ("open_to", "Place,Open to / Lab,abroad"),
    ],
)
def test_a_kind_that_nobody_has_is_reported_once(rule, table, caplog):
    write({"r.csv": table})
    em.read("a.csv", merit="Mark", kinds="Area", **{rule: "r.csv"})
    assert caplog.text.count("nobody is of the kind") == 1
