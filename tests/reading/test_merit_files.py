"""Merit from several columns, from times and from the order of the rows."""

import random
import shlex
from datetime import datetime, timedelta

import pytest
from by_scheme import read, refusal, through_scheme, write
from command import ROOT, evenmatch
from test_group_files import notes

import evenmatch as em

pytestmark = pytest.mark.usefixtures("in_a_folder")

FORM = (
    "Timestamp,Name,Mark,Distance,1st choice,2nd choice / 2026-01-12 09:30,Di,70,2.5,Lab,Gym / "
    "2026-01-12 09:10,Bo,70,2.5,Gym,Lab / 2026-01-13 08:00,Cy,70,0.4,Lab, / "
    "2026-01-14 08:00,Ana,90,7,Gym,Lab"
)
SCHEME = '[left] / file = "a.csv" / [rules] / merit = '


@pytest.fixture(autouse=True)
def form(in_a_folder):
    write({"a.csv": FORM})


def order(market):
    tiers = market.to_dicts()["merit"]
    return " ".join("=".join(sorted(t)) if isinstance(t, list) else t for t in tiers)


def flags(*headings):
    return [word for heading in headings for word in ("--merit", heading)]


def answers(*arguments):
    done = evenmatch("read", *arguments)
    assert done.returncode
    return [shlex.split(line) for line in done.stderr.splitlines() if line.startswith("    --")]


def timed(*times):
    rows = (f'"{time}",P{n},Lab,Gym' for n, time in enumerate(times))
    write({"a.csv": " / ".join(["Timestamp,Name,1st choice,2nd choice", *rows])})


@pytest.mark.parametrize(
    ("headings", "expected"),
    [
        (["Mark"], "Ana Bo=Cy=Di"),
        (["Mark", "Distance:ranks"], "Ana Cy Bo=Di"),
        (["Mark:ranks", "#4:scores", "Timestamp"], "Bo Di Cy Ana"),
        (["Mark", "Distance:ranks", "row-order"], "Ana Cy Di Bo"),
        (["Timestamp"], "Bo Di Cy Ana"),
        (["Timestamp:latest"], "Ana Cy Di Bo"),
        (["row-order"], "Di Bo Cy Ana"),
    ],
)
def test_each_column_breaks_the_ties_of_those_before(headings, expected):
    market = through_scheme("a.csv", *flags(*headings))
    assert order(market) == expected
    assert market == em.read("a.csv", merit=headings) == read(f"{SCHEME}{headings}", {})
    assert headings == ["Mark"] or "merit goes by" in notes(market)


def test_a_list_of_people_is_still_that():
    assert order(em.read("a.csv", merit=["Cy", "Bo", "Ana", "Di"])) == "Cy Bo Ana Di"
    assert "Did you mean 'Ana'" in refusal("a.csv", merit=["Cy", "Bo", "Anna", "Di"])
    assert "Did you mean 'Distance'" in refusal("a.csv", merit=["Mark", "Distanse"])
    write({"a.csv": "Name,Mark,1st choice / Mark,50,Lab / Ana,60,Lab"})
    assert order(em.read("a.csv", merit=["Mark", "Ana"])) == "Mark Ana"
    assert order(em.read("a.csv", merit=["Mark"])) == "Ana Mark"
    write({"a.csv": "Project,Ana,Bo / Lab,1,2 / Gym,2,1"})
    assert order(em.read("a.csv", left_in="columns", merit=["Bo", "Ana"])) == "Bo Ana"
    assert order(em.read("a.csv", left_in="columns", merit="row-order")) == "Ana Bo"


def test_a_direction_is_asked_for_and_the_answer_may_be_added_or_stand_alone():
    given = flags("Mark", "Distance")
    lowest, highest = answers("a.csv", *given)
    assert order(through_scheme("a.csv", *given, *lowest)) == "Ana Cy Bo=Di"
    assert order(through_scheme("a.csv", *highest)) == "Ana Bo=Di Cy"


def test_a_date_of_birth_has_no_direction_of_its_own():
    write({"a.csv": "Name,Born,1st choice / Ana,2015-03-01,Lab / Bo,2014-11-20,Lab"})
    found = [through_scheme("a.csv", *each) for each in answers("a.csv", "--merit", "Born")]
    assert list(map(order, found)) == ["Bo Ana", "Ana Bo"]


@pytest.mark.parametrize(
    "form",
    [
        "%Y/%m/%d %I:%M:%S %p GMT+1", "%m/%d/%Y %H:%M:%S", "%d/%m/%Y %H:%M", "%m/%d/%y %I:%M %p",
        "%d.%m.%Y, %H:%M:%S", "%Y-%m-%dT%H:%M:%S.000Z", "%b %d, %Y %I:%M %p", "%d-%b-%y %H:%M",
        "%a %d/%m/%Y %H:%M", "%Y-%m-%d %H:%M:%S +0100", "%Y. %m. %d %p %I:%M:%S",
    ],
)  # fmt: skip
def test_times_as_forms_export_them(form):
    minutes = random.Random(1).sample(range(100_000), 30)
    timed(*((datetime(2025, 12, 1) + timedelta(minutes=m)).strftime(form) for m in minutes))
    expected = [f"P{n}" for n in sorted(range(30), key=minutes.__getitem__)]
    assert order(em.read("a.csv", merit="Timestamp")).split() == expected


@pytest.mark.parametrize(
    "times",
    [
        ("46034.5", "46034.25"),
        ("13:05", "9:30"),
        ("2026/10/25 2:10:00 AM GMT+1", "2026/10/25 2:50:00 AM GMT+2"),
        ("2026/01/02 1:00:00 nachm. MEZ", "2026/01/02 12:30:00 vorm. MEZ"),
        ("03/02/2026 09:00", "01/02/2026 10:00"),
    ],
)
def test_the_second_was_earlier(times):
    timed(*times)
    assert order(em.read("a.csv", merit="Timestamp")) == "P1 P0"


def test_day_first_or_month_first_is_asked_where_the_order_would_differ():
    timed("01/02/2026 09:00", "02/01/2026 09:00")
    found = [through_scheme("a.csv", *each) for each in answers("a.csv", "--merit", "Timestamp")]
    assert list(map(order, found)) == ["P1 P0", "P0 P1"]
    assert order(em.read("a.csv", merit="Timestamp", latest="month-first")) == "P0 P1"


@pytest.mark.parametrize(
    "odd", ["01/14/2026 09:00", "31/02/2026 09:00", "2026-02-01 09:00", "soon", "46034", "9:30", ""]
)
def test_a_time_that_does_not_fit_the_rest(odd):
    timed("13/01/2026 09:00", "14/01/2026 09:00", odd)
    assert "row 4, column 1" in refusal("a.csv", merit="Timestamp")


def test_someone_who_answered_twice_has_the_time_of_the_answer_that_counts():
    write({"a.csv": FORM.replace(" / ", " / 2026-01-15 08:00,Bo,70,2.5,Lab,Gym / ", 1)})
    market = through_scheme("a.csv", "--merit", "Timestamp")
    assert order(market) == "Di Cy Ana Bo"
    assert "answered twice" in notes(market)
    assert order(em.read("a.csv", merit="Timestamp", latest="last-row")) == "Bo Di Cy Ana"


def test_a_blank_in_a_later_column_is_a_question_only_where_it_breaks_a_tie():
    given = flags("Mark", "Distance:ranks")
    write({"a.csv": FORM.replace(",7,", ",,")})
    assert order(through_scheme("a.csv", *given)) == "Ana Cy Bo=Di"
    write({"a.csv": FORM.replace("0.4", "n/a")})
    (answer,) = answers("a.csv", *given)
    market = through_scheme("a.csv", *given, *answer)
    assert order(market) == "Ana Bo=Di Cy"
    assert "blank for 'Cy'" in notes(market)
    write({"a.csv": FORM.replace("0.4", "near")})
    assert "'near' is not a merit" in refusal("a.csv", merit=["Mark", "Distance:ranks"])


def test_a_heading_goes_before_what_it_looks_like():
    write({"a.csv": "Name,row-order,Test:ranks,1st choice / Ana,2,90,Lab / Bo,1,10,Lab"})
    market = through_scheme("a.csv", "--merit", "row-order")
    assert (order(market), "rename that column" in notes(market)) == ("Bo Ana", True)
    assert order(through_scheme("a.csv", "--merit", "Test:ranks:scores")) == "Ana Bo"


def test_in_a_long_table_someones_first_row_counts():
    write({"a.csv": "Student,Project,Rank / Bo,Lab,1 / Ana,Lab,1 / Ana,Gym,2 / Bo,Gym,2"})
    assert order(through_scheme("a.csv", "--merit", "row-order")) == "Bo Ana"


def test_a_scheme_has_a_scale_for_each_column():
    write({"s.toml": SCHEME + '{ column = ["Mark", "Distance"], scale = "scores" }'})
    assert "Give one for each" in refusal("s.toml")


def test_the_flag_overrides_a_scheme_that_names_its_columns_loosely():
    write({"s.toml": SCHEME + '{ column = ["Mark", "Distance:lowest", "row-order"] }'})
    assert order(through_scheme("s.toml")) == "Ana Cy Di Bo"
    assert order(through_scheme("s.toml", "--merit", "Timestamp")) == "Bo Di Cy Ana"


def test_the_example():
    market = through_scheme(ROOT / "examples/admissions/admissions.toml")
    assert order(market).startswith("Gus Chloe Ana Dev Fay")
    assert em.match(market).pairs["Ben"] == "Hillside"


@pytest.mark.parametrize(
    "weights", ['"w.csv"', '{ file = "w.csv" }', "{ di = 1, ana = 0, bo = 0, cy = 0 }"]
)
def test_weights_in_a_scheme_are_as_after_the_flag(weights):
    scheme = f'[left] / file = "../a.csv" / [match] / method = "serial" / weights = {weights}'
    write({"in/s.toml": scheme, "in/w.csv": "Name,Weight / Di,1 / Ana,0 / Bo,0 / Cy,0"})
    flagged = evenmatch("match", "a.csv", "--method", "serial", "--weights", "in/w.csv")
    evenmatch("read", "in/s.toml", "--out", "saved.toml")
    for done in (flagged, evenmatch("match", "in/s.toml"), evenmatch("match", "saved.toml")):
        assert ["Di", "Lab", "1st"] in map(str.split, done.stdout.splitlines())


def test_consent_in_a_scheme_may_name_people_by_number():
    write({"a.csv": "Student,Mark,1st choice / 1001,50,Lab / 1002,60,Lab"})
    write({"s.toml": SCHEME + '"Mark" / [match] / method = "eadam" / consent = [1001]'})
    assert evenmatch("match", "s.toml").returncode == 0
