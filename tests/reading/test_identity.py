"""Who is one person, and that nobody and no place goes missing."""

import re

import pytest
from by_scheme import lists, read_left, seats, write
from command import evenmatch

import evenmatch as em

BY_EMAIL = "Name,Email,1st choice,2nd choice / "
BY_NUMBER = "Name,Student number,1st choice,2nd choice / "


pytestmark = pytest.mark.usefixtures("in_a_folder")


def guessed(table, **options):
    write({"a.csv": table})
    return em.read("a.csv", **options)


@pytest.mark.parametrize(
    ("table", "expected", "note"),
    [
        (
            BY_NUMBER + "Li Wei,1001,Lab,Gym / Li Wei,1002,Gym,Lab",
            "Li Wei (1001): Lab > Gym; Li Wei (1002): Gym > Lab",
            "kept 'Li Wei (1001)' and 'Li Wei (1002)' as different people",
        ),
        (
            BY_EMAIL + "Li Wei,a@x.org,Lab,Gym / Li Wei,b@x.org,Gym,Lab",
            "Li Wei (a@x.org): Lab > Gym; Li Wei (b@x.org): Gym > Lab",
            "as different people",
        ),
        (
            "Name,Email,Student number,1st choice,2nd choice / Li Wei,a@x.org,1001,Lab,Gym / "
            "Li Wei,a@x.org,1002,Gym,Lab",
            "Li Wei (1001): Lab > Gym; Li Wei (1002): Gym > Lab",
            "as different people",
        ),
        (
            BY_EMAIL + "Mia Vega,v@x.org,Lab,Gym / Mia V.,V@x.org,Gym,Lab",
            "Mia Vega: Gym > Lab",
            "read 'Mia Vega' and 'Mia V.' as one person",
        ),
        (
            BY_EMAIL + "Mia Vega,v@x.org,Lab,Gym / Leo Vega,v@x.org,Gym,Lab",
            "Mia Vega: Lab > Gym; Leo Vega: Gym > Lab",
            "'Mia Vega' and 'Leo Vega' share 'v@x.org', and were kept as different people",
        ),
        (
            BY_EMAIL + "Mia Vega,v@x.org,Lab,Gym / Mila Vega,v@x.org,Gym,Lab",
            "Mia Vega: Lab > Gym; Mila Vega: Gym > Lab",
            "kept as different people",
        ),
        (
            BY_EMAIL + "Mia Vega,v@x.org,Lab,Gym / Max Vega,v@x.org,Gym,Lab / M. Vega,v@x.org,Lab,",
            "Mia Vega: Lab > Gym; Max Vega: Gym > Lab; M. Vega: Lab",
            "kept as different people",
        ),
        (
            BY_NUMBER + "Ana Li,1001,Lab,Gym / Bo Wu,1002,Lab,Gym / ana li,1001,Gym,Lab",
            "Bo Wu: Lab > Gym; ana li: Gym > Lab",
            "answered 2 times. Kept the latest, in row 4, and not row 2",
        ),
        (
            BY_EMAIL + "Ana Li,a@x.org,Lab,Gym / Bo Wu,b@x.org,,",
            "Ana Li: Lab > Gym; Bo Wu:",
            "has no choices for 'Bo Wu'",
        ),
    ],
)
def test_where_no_scheme_states_it(table, expected, note, caplog):
    assert lists(guessed(table)) == expected
    assert note in caplog.text


def test_an_id_outweighs_the_names(caplog):
    table = "Name,No,Wish / Bob,7,Lab / Robert,7,Gym / Cy,8,Lab / Cy,9,Art"
    market = read_left('name = 1 / id = "No" / choices = 3', table)
    assert lists(market) == "Robert: Gym; Cy (8): Lab; Cy (9): Art"
    assert "read 'Bob' and 'Robert' as one person, with '7'" in caplog.text
    assert lists(read_left('id = "No" / choices = 3', table)).endswith("Art")


def test_a_scheme_names_the_columns_that_tell():
    table = "A,B,C,D,E / Li,1,,2026-03-02,Lab / Li,2,,2026-03-01,Art / Li,1,l@x.org,2026-03-01,Gym"
    block = 'name = "A" / number = "B" / email = "C" / time = "D" / choices = "E"'
    assert lists(read_left(block, table)) == "Li (l@x.org): Lab; Li: Art"


def test_two_rows_and_nothing_to_go_by_are_a_question():
    table = "Name,1st choice,2nd choice / Li,Lab,Gym / Bo,Lab,Gym / Li,Gym,Lab"
    with pytest.raises(em.InputError) as raised:
        guessed(table)
    (question,) = raised.value.faults
    assert [lists(guessed(table, **answer.options)) for answer in question.answers] == [
        "Bo: Lab > Gym; Li: Gym > Lab",
        "Li: Lab > Gym; Bo: Lab > Gym",
        "Li (row 2): Lab > Gym; Bo: Lab > Gym; Li (row 4): Gym > Lab",
    ]


def test_many_who_answered_twice_are_all_counted(caplog):
    rows = "".join(f" / P{k},p{k}@x.org,Lab,Gym / P{k},p{k}@x.org,Gym,Lab" for k in range(25))
    assert len(guessed(BY_EMAIL.removesuffix(" / ") + rows).left_names) == 25
    assert "so did 5 more people. In all, 25 rows were left out." in caplog.text


@pytest.mark.parametrize(
    "table",
    [
        "Name,Lab,Gym,Art / Ana,0.9,0.5,0 / Bo,0.5,0,0 / Cy,0,0,0",
        "Name,Lab,Gym,Art / Ana,0.9,0.5, / Bo,0.7,, / Cy,,,",
        "Name,Project,Score / Ana,Lab,0.9 / Ana,Gym,0.5 / Ana,Art,0 / Bo,Lab,0.7 / Cy,Art,0",
    ],
)
def test_a_place_that_nobody_wants_stays_and_a_rule_can_name_it(table):
    market = guessed(table)
    assert (lists(market), market.right_names) == (
        "Ana: Lab > Gym; Bo: Lab; Cy:",
        ("Lab", "Gym", "Art"),
    )
    write({"pins.csv": "Name,Place / Cy,Art"})
    assert em.match(guessed(table, pinned="pins.csv")).pairs["Cy"] == "Art"
    assert seats(guessed(table, capacities={"Art": 4}))["Art"] == 4


FILES = {
    "a.csv": "Name,1st choice,2nd choice / Ana,Lab,Gym / Bo,Lab,",
    "seats.csv": "Place,Seats / Lab,2 / Gym,1" + "".join(f" / Room {k},3" for k in range(777)),
}


def test_places_that_nobody_asked_for_are_normal(caplog):
    write({**FILES, "b.csv": "Place,1st choice,2nd choice / Lab,Bo,Ana / Gym,Ana,"})
    assert len(em.read("a.csv", capacities="seats.csv").right_names) == 779
    assert caplog.messages == []
    assert seats(em.read("a.csv", "b.csv", "seats.csv"))["Room 776"] == 3
    (note,) = caplog.messages
    assert "no list for 777 places" in note
    assert note.endswith("'Room 4' and 772 more.")


def test_a_misspelt_place_among_the_seats_is_still_a_fault():
    write({**FILES, "b.csv": "Place,1st choice / Robotics,Bo / Lab,Ana / Gym,Ana"})
    write({"seats.csv": "Place,Seats / Lab,2 / Gym,1 / Robotcs,4"})
    with pytest.raises(em.InputError, match="Did you mean 'Robotics'"):
        em.read("a.csv", "b.csv", "seats.csv")


def test_when_the_places_rank_nobody_it_says_to_leave_them_out(caplog):
    scheme = '[left] / file = "a.csv" / [right] / file = "b.csv" / name = 1 / choices = [2, 3]'
    write({**FILES, "b.csv": "Place,1st choice,2nd choice / Lab,, / Gym,,", "s.toml": scheme})
    assert lists(em.read("s.toml"), "right") == "Lab:; Gym:"
    assert "RIGHT" in caplog.text
    ran = evenmatch("match", "s.toml")
    assert (ran.returncode, ran.stdout) == (2, "")
    assert "leave RIGHT out" in ran.stderr


@pytest.mark.parametrize("classes", ["AB", "AA"])
def test_many_namesakes_in_different_classes_are_a_question(tmp_path, classes):
    rows = [
        f"2026-03-0{turn + 1} 09:{k:02},Pupil {chr(65 + k)}son,7{own},Lab,Gym"
        for turn, own in enumerate(classes)
        for k in range(12)
    ]
    path = tmp_path / "form.csv"
    path.write_text("\n".join(["Timestamp,Name,Class,Choice 1,Choice 2", *rows]))
    if classes == "AA":
        assert len(em.read(path).left_names) == 12
        return
    with pytest.raises(em.InputError, match="different answers under 'Class'") as error:
        em.read(path)
    offered = dict.fromkeys(re.findall(r"--latest ([\w-]+)", str(error.value)))
    assert [len(em.read(path, latest=way).left_names) for way in offered] == [24, 12]


def test_equal_marks_do_not_make_one_person_of_two():
    rows = [f"2026-01-1{day} 09:00,{mark},Lab,Gym" for day, mark in enumerate([71, 64, 71, 88])]
    assert len(guessed(" / ".join(["Timestamp,Mark,1st choice,2nd choice", *rows])).left_names) == 4
