"""Check's controls, and what each does to the scheme."""

import random
import re
from dataclasses import replace

import pytest
from answering import holds
from command import ROOT
from known_cases import CASES, files_of, is_right
from visiting import HERE, Page, visit

from evenmatch.reading.building.rules import SOURCES
from evenmatch.reading.scheme import forms
from evenmatch.rules import RULES
from evenmatch.web.screens import check
from evenmatch.web.screens.check.rule_columns import title_of

FORM = """Name,Year,Mark,1st choice,2nd choice
Ana,junior,7,Robots,Maps
Ben,senior,9,Maps,Robots
Cy,junior,4,Robots,
"""
GRID = [
    (f"Role of {place}", "Rank or rating")
    for place in ("Pottery", "Robotics", "Street dance", "Chess", "First aid")
]
RIGHT = "This table is read rightly", True
#: How each is put right with the menus, whatever the guess was and with no answer given.
BY_MENUS = {
    "attributes-and-no-header": [
        ("Row of headings", "0"),
        ("Role of Column 1", "Name"),
        ("Role of Column 2", "Name"),
        ("Role of Column 3", "Not used"),
        ("Role of Column 4", "Not used"),
        RIGHT,
    ],
    "bare-numbers-as-headings": [
        ("are all", "Ranks or ratings"),
        ("are all", "Choices, best first"),
    ],
    "both-sides-in-one-form": [
        ("Which rows", "Where I am a is Mentor"),
        ("Which rows", "Where I am a is Mentee"),
        (("Which rows", 1), "Where I am a is Mentor"),
    ],
    "column-for-each-tier": [
        ("Role of Cannot do", "Not used"),
        ("A cell holds", "One name"),
        ("A cell holds", "Several names, all as good"),
    ],
    "grid-in-words": [
        ("Move Cannot up", True),
        ("Move Cannot up", True),
        ("Move Cannot down", True),
        ("Move Cannot down", True),
        ("Standing of Cannot", "Unacceptable"),
    ],
    "negative-means-no": [
        ("Role of Shifts wanted", "Not used"),
        *GRID,
        ("The answers are", "Scores: high is best"),
        ("These mean unacceptable", "-1"),
        RIGHT,
    ],
    "no-name-column": [
        ("Role of Group", "Name"),
        ("Role of Group", "Not used"),
        ("The answers are", "Ranks: low is best"),
    ],
    "ranks-from-zero": [
        ("The answers are", "Scores: high is best"),
        ("The answers are", "Ranks: low is best"),
        ("These mean unacceptable", ""),
    ],
    "zero-means-no": [
        ("The answers are", "Ranks: low is best"),
        ("These mean unacceptable", "0"),
        RIGHT,
    ],
    "tick-boxes": [("A cell holds", "One name"), ("A cell holds", "Several names, all as good")],
}


def lists(page):
    return page.market.to_dicts()["left"]


@pytest.mark.parametrize("folder", CASES, ids=lambda folder: folder.name)
def test_a_form_that_is_posted_as_it_came_changes_nothing(folder):
    page = visit(**files_of(folder))
    assert page.change({}).screen.plan == page.screen.plan
    ids = re.findall(rb' id="(.*?)"', page.screen.html)
    assert len(ids) == len(set(ids))


@pytest.mark.parametrize("name", BY_MENUS)
def test_the_menus_reach_the_right_lists(name):
    folder = ROOT / "tests/cases" / name
    assert is_right(visit(**files_of(folder)).one_by_one(*BY_MENUS[name]).market, folder)


@pytest.mark.parametrize("folder", list(CASES)[::2], ids=lambda folder: folder.name)
def test_any_run_of_choices_from_the_menus_leaves_a_page_with_menus(folder):
    rng, page = random.Random(folder.name), visit(**files_of(folder))
    for _ in range(4):
        menu = rng.choice([control for control in page.controls if control["options"]])
        page = page.change(
            {page.label_of(menu): rng.choice(page.find(page.label_of(menu))["options"])["text"]}
        )
        assert page.find("Read from")


def test_each_row_stands_beside_its_list():
    page = visit(left=f"{FORM}Ana,junior,7,Maps,Robots\n").one_by_one(
        ("Of someone's rows, this counts", "The last row")
    )
    assert "2left outAnajunior7RobotsMaps" in page.text
    assert "3Ben: Maps > RobotsBensenior9MapsRobots" in page.text
    assert "5Ana: Maps > RobotsAna" in page.text


def test_a_long_table_is_shown_a_part_at_a_time():
    page = visit(left="Name,Choice 1\n" + "".join(f"P{k}x,Lab\n" for k in range(100)))
    assert ("P29x: Lab" in page.text, "P30x: Lab" in page.text) == (True, False)
    later = page.change({"Later rows": "on"})
    assert ("P29x: Lab" in later.text, "P30x: Lab" in later.text) == (False, True)
    assert "79P77x: Lab" in later.change({"Find in this table": "p77"}).text
    assert later.screen.plan == page.screen.plan


def test_a_choice_that_moves_makes_room_for_itself():
    page = visit(left="Name,1st,2nd,3rd\nAna,A,B,C\nBo,B,C,A\n")
    assert lists(page.change({"Role of 3rd": "1st choice"}))["Ana"] == ["C", "A", "B"]
    assert lists(page.change({"Role of 1st": "2nd choice"}))["Ana"] == ["B", "A", "C"]
    assert lists(page.change({"Role of 3rd": "Tied with 2nd choice"}))["Ana"] == ["A", ["B", "C"]]
    swapped = page.change({"Role of 1st": "3rd choice", "Role of 3rd": "1st choice"})
    assert lists(swapped)["Ana"] == ["C", "B", "A"]


def test_a_file_that_is_refused_can_be_read_as_pairs():
    page = visit(left="a,b,c\nx,keen,Lab\nx,meh,Gym\ny,meh,Lab\ny,keen,Art\n").one_by_one(
        ("Row of headings", "1"),
        ("Role of a", "Name"),
        ("Role of c", "Place of this row"),
        ("Role of b", "Rank or rating of this row"),
        ("Standing of meh", "Acceptable"),
    )
    assert lists(page) == {"x": ["Lab", "Gym"], "y": ["Art", "Lab"]}
    assert lists(page.change({"Move meh up": True})) == {"x": ["Gym", "Lab"], "y": ["Lab", "Art"]}
    assert lists(page.change({"Standing of meh": "As good as the one above"}))["x"] == [
        ["Gym", "Lab"]
    ]


def test_periods_share_out_the_columns():
    page = visit(left="Name,a,b,c,d\nAna,Lab,Gym,Art,Lab\nBo,Gym,Art,Lab,Gym\n").one_by_one(
        ("are all", "Choices, best first"), ("The periods that each have a question", "am, pm")
    )
    assert "Ana: [am] Lab > Gym; [pm] Art > Lab" in page.text
    assert "[pm] Lab > Art" in page.change({"Role of d": "pm: 1st choice"}).text
    assert "do not divide" in page.change({"The periods that each have a question": "a, b, c"}).text


def test_a_slip_is_mended_with_another_name():
    page = visit(
        left="Name,Choice 1\nAna,Lab\nZoe,Labb\n", right="Name,Choice 1,Choice 2\nLab,Zoe,Ana\n"
    )
    assert "Did you mean 'Lab'?" in page.text
    assert lists(page.change({"Other names for a choice": "Labb = Lab"}))["Zoe"] == ["Lab"]
    assert lists(page.change({"A choice that is not known": "Leave it out"}))["Zoe"] == []


def test_editing_one_table_does_not_answer_a_question_about_the_other():
    page = visit(left="n,X,Y,Z,V,W\nA,5,3,,,\nB,1,4,4,,\n", right="n,A,B\nX,2,1\nY,2,2\nZ,,2\n")
    assert "left.csv" in page.screen.state.opened().question.about
    page = page.change({"Role of W": "Not used"})
    assert "right.csv" in page.screen.state.opened().question.about


def test_a_heading_that_has_gone_can_be_replaced(tmp_path):
    (scheme := tmp_path / "s.toml").write_text(
        '[left]\nfile = "a.csv"\nname = "Who"\nchoices = ["Best", "Next"]'
    )
    (form := tmp_path / "a.csv").write_text("Pupil,Top,Next\nAna,Lab,Gym\n")
    page = visit(left=[scheme, form])
    assert "no column headed" in page.text
    page = page.change({"Role of Pupil": "Name", "Role of Top": "1st choice"})
    assert lists(page) == {"Ana": ["Lab", "Gym"]}


def test_the_scheme_can_be_typed_and_a_faulty_one_stays_to_be_corrected():
    page = visit(left=FORM).change({"The scheme's text": "[left]\nfiel = 'left.csv'"})
    assert "Did you mean 'file'?" in page.text
    page = page.change(
        {"The scheme's text": page.value("The scheme's text").replace("fiel", "file")}
    )
    assert lists(page)["Cy"] == ["Robots"]


@pytest.mark.parametrize(
    ("label", "typed"),
    [
        ("Row of headings", "top"),
        ("Loads", "3-"),
        ("Minimums", "x.csv"),
        ("Code page", "no-such"),
        ("Other names for a choice", "Lab"),
    ],
)
def test_what_cannot_be_taken_is_named_and_stops_the_way_on(label, typed):
    page = visit(left=FORM).compare({label: typed})
    assert (page.screen.name, f"{label}: {typed!r} was not taken." in page.text) == ("check", True)


def test_every_rule_has_a_control():
    names = {control.get("name", "").partition("-")[0] for control in visit(left=FORM).controls}
    assert names >= {*RULES, *forms.UNRECORDED} - {"capacities"}


@pytest.mark.parametrize("rule", [name for name in SOURCES if forms.file_kind(name)])
def test_the_sample_rows_of_each_rule_set_it_and_it_can_be_cleared(rule):
    ranks = "Name,1st,2nd,3rd\nRobots,Ana,Ben,Cy\nMaps,Cy,Ben,Ana\n"
    page = visit(left=FORM, **({"right": ranks} if rule in ("couples", "reserves") else {}))
    changes = {"Give every place": "3"}
    if rule in ("open_to", "quotas", "reserves"):
        changes["Role of Year"] = "Kinds"
    page, title = page.change(changes), title_of(rule)
    box = f"Type or paste the rows of {title}"
    rows = page.find(box)["placeholder"] + "\nCy\nDi" * (rule == "roster")
    rows = rows.replace("Ana,Ben", "Di,Ed") if rule == "couples" else rows
    typed = page.change({box: rows})
    assert typed.market.to_dicts() != page.market.to_dicts()
    assert typed.value(box).strip() == rows
    assert (
        page.change({f"Add a file of {title}": ("own.csv", rows.encode())}).market == typed.market
    )
    cleared = typed.change({f"Clear {title}": True}).screen.plan
    assert cleared == page.screen.plan


def test_switches_values_and_columns_set_their_rules():
    page = (
        visit(left=FORM)
        .change(
            {
                "Loads": "1-2",
                "Points": "5, 1",
                "Unlisted": "Last",
                "Put the unplaced into the fullest places that have room.": True,
                "Role of Year": "Kinds",
                "Take Merit from": "The column Mark",
            }
        )
        .change({})
    )
    if question := page.screen.state.opened().question:
        assert "Mark" in question.about
    page = page.change({"Clear Merit": True})
    found = page.market.to_dicts()
    assert (found["points"], found["leftovers"], found["kinds"]["Ben"]) == (
        [5, 1],
        "fill",
        ["senior"],
    )
    assert (found["left"]["Cy"], found["loads"]["Cy"]) == (["Robots", "Maps"], (1, 2))
    assert [page.value(label) for label in ("Loads", "Points", "Unlisted", "Role of Year")] == [
        "1-2",
        "5, 1",
        "Last",
        "Kinds",
    ]
    page = page.change(
        {
            "Loads": "",
            "Put the unplaced into the fullest places that have room.": False,
            "Role of Year": "Not used",
        }
    )
    assert not page.market.to_dicts().keys() & {"loads", "leftovers", "kinds"}


def test_a_table_of_places_has_roles_too():
    page = visit(left=FORM, capacities="Place,Seats,Chairs\nRobots,1,5\nMaps,2,6\n")
    assert holds(
        page.change({"Role of Chairs": "Seats"}).market, lists(page), None, {"Robots": 5, "Maps": 6}
    )


HEADLESS = "Xi Lu,Lab,Gym\nBo Li,Art,Lab\nCy Wu,Gym,Lab\n"
BIDS = "Name,Project A,Points A,Project B,Points B\nAna,Gym,30,Lab,70\nBo,Lab,100,,\n"
PLACE, VALUE = "Place of this row", "Rank or rating of this row"
SHIFTED = "The headings belong one column further right"


@pytest.mark.parametrize(
    ("text", "changes", "expected"),
    [
        (
            HEADLESS,
            [
                ("Row of headings", "1"),
                ("Row of headings", "0"),
                ("are all", "Choices, best first"),
            ],
            {"Xi Lu": ["Lab", "Gym"], "Bo Li": ["Art", "Lab"], "Cy Wu": ["Gym", "Lab"]},
        ),
        (
            "Name,1st choice,\nAna,Lab,Key\nBo,Gym,\n",
            [("Role of Column 3", "Not used")],
            {"Ana": ["Lab"], "Bo": ["Gym"]},
        ),
        (
            "7,8\n7,1,2\n8,2,1\n",
            [
                ("Row of headings", "1"),
                (SHIFTED, True),
                ("are all", "Ranks or ratings"),
                ("The answers are", "Scores: high is best"),
            ],
            {"7": ["8", "7"], "8": ["7", "8"]},
        ),
        (
            "Name,1st choice\nAna,Lab (3 left)\nBo,Lab (full)\n",
            [("Take this out of the answers (* is any text)", "(*)")],
            {"Ana": ["Lab"], "Bo": ["Lab"]},
        ),
        (
            BIDS,
            [
                ("Role of Project A", PLACE),
                ("Role of Project B", PLACE),
                ("Role of Points A", VALUE),
                ("Role of Points B", VALUE),
                ("The answers are", "Scores: high is best"),
            ],
            {"Ana": ["Lab", "Gym"], "Bo": ["Lab"]},
        ),
        (
            "Name,Place,Old,New\nAna,Lab,1,2\nAna,Gym,2,1\n",
            [
                ("Role of Place", PLACE),
                ("Role of New", VALUE),
                ("Role of Old", VALUE),
                ("The answers are", "Ranks: low is best"),
            ],
            {"Ana": ["Lab", "Gym"]},
        ),
        (
            "Timestamp,Name,a,b\n2026-01-02 9:00,Ana,Lab,Gym\n2026-01-02 9:05,Bo,Gym,Lab\n",
            [("are all", "Choices, best first")],
            {"Ana": ["Lab", "Gym"], "Bo": ["Gym", "Lab"]},
        ),
    ],
    ids="no-header stray shifted stripped several-pairs other-value after-the-names".split(),
)
def test_the_menus_read_odd_tables(text, changes, expected):
    assert lists(visit(left=text).one_by_one(*changes)) == expected


def test_where_a_table_is_can_change_without_losing_what_was_said_of_it():
    page = visit(left=FORM).one_by_one(
        ("Role of 2nd choice", "1st choice"), ("Other names for a choice", "Maps = Atlas")
    )
    assert lists(page.one_by_one(("Code page", "cp1250")))["Ana"] == ["Atlas", "Robots"]
    again = page.one_by_one(("Row of headings", "2"), ("Row of headings", "1"))
    assert lists(again)["Ana"] == ["Robots", "Atlas"]


def test_a_question_about_one_table_leaves_what_was_said_of_the_other():
    page = visit(
        left="Name,X,Y,Z\nA,1,2,3\nB,2,1,3\n", right="Name,1st,2nd\nX,A,B\nY,A,B\nZ,A,B\n"
    ).one_by_one(("Role of 2nd", "1st choice"))
    files = [
        f._replace(data=b"Name,X,Y,Z\nA,5,3,\nB,1,4,4\n") if f.role == "left" else f
        for f in page.screen.plan.files
    ]
    plan = replace(page.screen.plan, files=tuple(files))
    plan = plan.with_scheme_text(re.sub(r"scale = .*", "", plan.scheme_file.text))
    page = Page(check.first(HERE, plan))
    assert page.screen.state.opened().question.section == "left"
    assert page.one_by_one(RIGHT).market.to_dicts()["right"]["X"] == ["B", "A"]


def test_a_filter_shows_and_goes_with_its_column():
    text = '[left]\nfile = "left.csv"\nunless = { Year = "senior" }'
    page = visit(left=FORM).change({"The scheme's text": text})
    assert page.value("Which rows") == "All, except where Year is senior"
    assert [*lists(page.change({"Role of Year": "Not used"}))] == ["Ana", "Ben", "Cy"]


def test_periods_take_the_roles_that_are_posted_with_them():
    page = visit(left="Name,1st,2nd,c,d\nAna,Lab,Gym,Art,Lab\nBo,Gym,Art,Lab,Gym\n").one_by_one(
        ("Role of c", "Not used"), ("Role of d", "Not used")
    )
    page = page.change(
        {"are all": "Choices, best first", "The periods that each have a question": "am, pm"}
    )
    assert "Ana: [am] Lab > Gym; [pm] Art > Lab" in page.text


def test_seats_that_no_longer_fit_the_places_can_be_cleared():
    text = '[left]\nfile = "left.csv"\n[right]\nfile = "right.csv"\n[rules]\ncapacities = { Q = 2 }'
    page = visit(left="Name,Choice 1\nAna,Lab\n", right="Name,Choice 1\nLab,Ana\n")
    page = page.change({"The scheme's text": text})
    assert page.screen.plan.attempt().market is None
    assert lists(page.one_by_one(("Clear Capacities", True))) == {"Ana": ["Lab"]}


def test_typed_seats_follow_a_choice_that_is_mended():
    page = visit(left="Name,Choice 1\nAna,Lab\nBo,Labs\nCy,Gym\nDi,Pass\n").one_by_one(
        ("Seats at Lab", "2"),
        ("Seats at Gym", "3"),
        ("Other names for a choice", "Labs = Lab\nGym = Hall"),
        ("These are no choice", "Pass"),
    )
    assert page.market.to_dicts()["capacities"] == {"Lab": 2, "Hall": 3}


def test_the_table_of_places_does_not_bring_back_a_rule_that_was_replaced():
    page = visit(left=FORM).one_by_one(
        ("Who may join, for all", "nobody"),
        ("Type or paste the rows of Open to", "Place,Open to\nRobotz,junior"),
    )
    assert page.change({}).screen.plan == page.screen.plan


def test_a_change_that_is_refused_does_not_cost_the_others():
    page = visit(left=FORM).change({"Loads": "3-", "Role of 2nd choice": "Not used"})
    assert ("'3-' was not taken" in page.text, lists(page)["Ana"]) == (True, ["Robots"])


def test_merit_can_run_either_way_and_keeps_that_when_a_column_goes():
    page = visit(left="Name,Mark,Score,1st choice\nAna,61,70,Lab\nBo,75,50,Lab\n").one_by_one(
        ("Role of Mark", "Merit"), ("Role of Score", "Merit")
    )
    assert page.market.to_dicts()["merit"] == ["Bo", "Ana"]
    page = page.one_by_one(("Best by Mark", "Lowest"), ("Role of Score", "Not used"))
    assert page.market.to_dicts()["merit"] == ["Ana", "Bo"]


def test_a_file_that_is_no_table_has_no_columns():
    head = "# NUMBER ALTERNATIVES: 2\n# ALTERNATIVE NAME 1: Lab\n# ALTERNATIVE NAME 2: Gym\n"
    page = visit(left=f"{head}1: 2,1\n")
    assert ([*lists(page).values()], "Not used" in page.text) == ([["Gym", "Lab"]], False)


def test_a_question_about_merit_can_be_answered_or_dropped_under_the_rules():
    page = visit(left="Name,Q7,1st choice\nAna,14,Lab\nBo,9,Lab\n").change({"Role of Q7": "Merit"})
    assert page.screen.state.opened().question.section == "merit"
    other, first = {"Lowest": ("Highest", "Ana"), "Highest": ("Lowest", "Bo")}[
        page.value("Best by Q7")
    ]
    assert page.change({"Best by Q7": other}).market.to_dicts()["merit"][0] == first
    assert "merit" not in page.change({"Clear Merit": True}).market.to_dicts()


def test_what_is_chosen_shows_although_the_guess_would_be_otherwise():
    turned = visit(left="Ana,Bo,Cy,Di\nLab,Gym,Art,Lab\nGym,Art,Lab,Art\nArt,Lab,Gym,Gym\n")
    tick = "Read the columns as rows"
    assert (turned.value(tick), turned.change({tick: False}).value(tick)) == (True, False)
    page = visit(left="Name,Email,1st choice\nAna,a@x.org,Lab\nBo,b@x.org,Gym\n")
    assert page.change({"Role of Email": "Says who is who"}).value("Role of Email") != "Email"


@pytest.mark.parametrize("shape", ['grid = ["A", "B"]', 'pairs = { place = "A", value = "B" }'])
def test_a_table_shows_although_a_fault_leaves_its_scale_unguessed(shape):
    text = f'[[left]]\nfile = "left.csv"\nname = "Name"\n{shape}\n[[left]]\nfile = "gone.csv"'
    page = visit(left="Name,A,B\nAna,Lab,Gym\n").change({"The scheme's text": text})
    assert page.value("The answers are") == "Choose…"


def test_cells_that_waited_are_written_once_another_change_mends_their_fault():
    page = visit(left=FORM, capacities="Place,Seats,Chairs\nRobots,1,5\nMaps,2,6\n")
    page = page.change({"Minimum at Robots": "3"}).change({"Role of Chairs": "Seats"})
    assert page.market.to_dicts()["minimums"] == {"Robots": 3}
