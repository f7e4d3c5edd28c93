"""What `evenmatch read` shows and saves, and the list that `match` shows as read."""

from pathlib import Path

import pytest
from by_scheme import lists, write
from command import evenmatch

import evenmatch as em

FILES = {
    "form.csv": "Name,Age,1st choice,2nd choice / Ana,9,Lab,Gym / Bo,8,Lab, / Cy,9,,",
    "rooms.csv": "Room,Seats,1st choice,2nd choice / Lab,2,Bo,Ana / Gym,1,Ana,",
    "stars.csv": "Name,Lab,Gym,Art,Pool / Ana,3,1,2,2 / Bo,3,3,3,2 / Cy,2,2,3,3",
}


@pytest.fixture(autouse=True)
def _with_files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(FILES)


def test_it_shows_the_lists_and_what_was_left_unused():
    ran = evenmatch("read", "form.csv", "--capacities", 2)
    assert (ran.returncode, ran.stderr) == (0, "")
    assert ran.stdout.splitlines() == [
        "Person  List, best first",
        "Ana     Lab > Gym",
        "Bo      Lab",
        "Cy      nothing",
        "",
        "Place  Seats",
        "Lab    2",
        "Gym    2",
        "",
        "People    3 people, from form.csv (choice columns)",
        "Places    2 places with 4 seats",
        "Notes     form.csv: ignored the column 'Age'.",
        "          form.csv has no choices for 'Cy'.",
    ]


def test_it_shows_whoever_ranks_the_people():
    assert "Lab    2      Bo > Ana" in evenmatch("read", "form.csv", "rooms.csv").stdout
    write({"marks.csv": "Name,Mark,1st choice / Ana,61.5,Lab / Bo,70,Lab"})
    assert "Every place  Bo > Ana" in evenmatch("read", "marks.csv", "--merit", "Mark").stdout
    write({"pool.csv": "Name,1st choice / Ana,Bo / Bo,Ana"})
    shown = evenmatch("read", "pool.csv", "--one-pool").stdout
    assert ("Ana     Bo" in shown, "Seats" in shown) == (True, False)


def test_it_says_which_part_of_a_file_each_side_is():
    block = '[{}] / file = "a.csv" / where = {{ Role = "{}" }} / name = 1 / choices = 2 / '
    write({"s.toml": block.format("left", "P") + block.format("right", "R")})
    write({"a.csv": "Name,Wish,Role / Ana,Lab,P / Lab,Ana,R"})
    assert "1 person, from a.csv (only 'P'; choice columns)" in evenmatch("read", "s.toml").stdout


def test_long_lists_are_cut_short_unless_all_are_asked_for():
    header = ",".join(["Name", *(f"Choice {k}" for k in range(1, 11))])
    choices = ",".join(f"Room {k}" for k in range(10))
    write({"big.csv": header + "".join(f" / P{k},{choices}" for k in range(35))})
    some, everything = (evenmatch("read", "big.csv", *more).stdout for more in ([], ["--all"]))
    assert "Room 7, and 2 more" in some
    assert "and 5 more; --all shows them" in some
    assert (everything.count("Room 8 > Room 9"), "more" in everything) == (35, False)


def test_it_saves_the_scheme_and_the_market():
    ran = evenmatch("read", "form.csv", "rooms.csv", "--out", "s.toml", "--out", "m.json")
    assert "Written   s.toml, m.json" in ran.stdout
    assert em.read("s.toml") == em.read("m.json") == em.read("form.csv", "rooms.csv")
    assert "# whose row it is" in Path("s.toml").read_text("utf-8")


def test_a_saved_scheme_keeps_the_flags():
    flags = "--numbers", "scores", "--capacities", 2, "--leftovers", "--unlisted", "last"
    evenmatch("read", "stars.csv", *flags, "--out", "s.toml")
    options = {"numbers": "scores", "capacities": 2, "leftovers": True, "unlisted": "last"}
    assert em.read("s.toml") == em.read("stars.csv", **options)


def test_a_market_that_is_no_table_can_have_a_scheme():
    evenmatch("read", "form.csv", "--out", "m.json")
    assert evenmatch("read", "m.json", "--capacities", 3, "--out", "s.toml").returncode == 0
    assert em.read("s.toml") == em.read("form.csv", capacities=3)


@pytest.mark.parametrize(
    "line",
    [
        "read form.csv --out form.csv",
        "read s.toml --out s.toml",
        "read form.csv --out lists.xlsx",
        "match s.toml --out form.csv",
    ],
)
def test_it_writes_over_no_input_and_in_no_other_format(line):
    write({"s.toml": '[left] / file = "form.csv"'})
    before = {path: path.read_bytes() for path in Path().iterdir()}
    assert evenmatch(*line.split()).returncode == 2
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_a_question_comes_with_a_draft_of_its_first_answer():
    printed = evenmatch("read", "stars.csv")
    assert printed.returncode == 2
    assert "Ana: Lab > Art = Pool > Gym" in printed.stderr
    assert "Ana: Gym > Art = Pool > Lab" in printed.stderr
    saved = evenmatch("read", "stars.csv", "--out", "s.toml", "--out", "m.json")
    assert (saved.returncode, saved.stdout, Path("m.json").exists()) == (2, "", False)
    draft = Path("s.toml").read_text("utf-8")
    assert ("DRAFT" in draft, draft.strip()) == (True, printed.stdout.strip())
    assert em.read("s.toml") in [em.read("stars.csv", numbers=n) for n in ("ranks", "scores")]


def test_a_refused_file_gets_a_draft_that_a_line_completes():
    write({"seats.csv": "Room,Seats / Lab,2"})
    ran = evenmatch("read", "form.csv", "--capacities", "seats.csv", "--out", "s.toml")
    assert (ran.returncode, "Wrote a draft to edit: s.toml." in ran.stderr) == (2, True)
    draft = Path("s.toml").read_text("utf-8")
    assert "'Gym' is not in seats.csv" in draft
    Path("s.toml").write_text(draft.replace("[left]", '[left]\nunknown = "skip"'), "utf-8")
    assert lists(em.read("s.toml")) == "Ana: Lab; Bo: Lab; Cy:"


def test_a_missing_file_gets_no_draft():
    ran = evenmatch("read", "from.csv", "--out", "s.toml")
    assert (ran.returncode, ran.stdout, Path("s.toml").exists()) == (2, "", False)
    assert "Did you mean 'form.csv'?" in ran.stderr


@pytest.mark.parametrize(
    ("line", "shown"),
    [
        ("stars.csv --numbers scores", "As read   Ana: Lab > Art = Pool > Gym\n"),
        ("stars.csv --numbers ranks", "As read   Ana: Gym > Art = Pool > Lab\n"),
        ("form.csv rooms.csv", "As read   Ana: Lab > Gym\n          Lab: Bo > Ana\n"),
        ("late.csv", "As read   Cy: Gym > Lab\n"),
    ],
)
def test_match_shows_a_list_that_has_a_preference_in_it(line, shown):
    write({"late.csv": "Name,1st choice,2nd choice / Ana,, / Bo,Lab, / Cy,Gym,Lab"})
    assert shown in evenmatch("match", *line.split()).stdout
