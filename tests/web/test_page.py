"""The whole path, in a real browser."""

import csv
import re
import shutil

import pytest
from browsing import (
    assert_the_command_agrees,
    choose,
    click,
    downloaded,
    enter,
    press,
    settled,
    upload,
)
from command import EXAMPLE, ROOT, evenmatch
from known_cases import CASES, files_of, is_right
from playwright.sync_api import expect
from saving import save

import evenmatch as em

FOCUSED = """() => { const c = document.activeElement.closest("a, button, input, select, textarea");
    return c?.ariaLabel || c?.labels?.[0]?.textContent || c?.textContent || ""; }"""
UNLABELLED = """() => [...document.querySelectorAll("input:not([type=hidden]), select, textarea")]
    .filter((c) => !(c.labels?.length || c.ariaLabel)).map((c) => c.outerHTML)"""
DROP = """(files) => { const dataTransfer = new DataTransfer();
    for (const [name, text] of files) dataTransfer.items.add(new File([text], name));
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true })); }"""
SCHEME = """
[left]
file = "form.csv"
name = "Name"
choices = ["A", "B"]

[right]
file = "by-*.csv"
name_from = "file"
pairs = { place = "Who" }

[match]
seed = 5
ties = "lottery"
"""


def change(page, person, place, button):
    page.get_by_label("Person", exact=True).fill(person)
    page.get_by_label("Place", exact=True).fill(place)
    press(page, button)


def test_two_sides(page, tmp_path):
    upload(page, *EXAMPLE)
    expect(page.locator("h1")).to_have_text("5 people, and 5 places with 5 seats")
    press(page, "Compare the outcomes", "What matters most?")
    expect(page.locator(".outcome")).to_have_count(3)
    press(page, "Use this: Even-handed", "All 5 people are placed")
    page.get_by_label("Find a person or a place").fill("dev")
    expect(page.locator("#people tbody tr:visible")).to_have_count(1)
    expect(page.locator("#people tbody tr:visible")).to_contain_text("Priya: it is full of people")
    assert "Ana,Priya,3,1" in assert_the_command_agrees(page, tmp_path)

    change(page, "ana", "Quinn", "Pin them together")
    expect(page.locator("#moved")).to_contain_text("Ana: from Priya to Quinn")
    change(page, "Ben", "Tomas", "Forbid this pair")
    expect(page.locator("#moved")).to_contain_text("Ben: from Tomas")
    assert "Ana,Quinn,1,5,pinned" in assert_the_command_agrees(page, tmp_path)
    flags = "--pinned", "pinned.csv", "--forbidden", "forbidden.csv", "--matching"
    for name in ("Download the workbook", "JSON"):
        saved = downloaded(page, page.get_by_role("link", name=name), tmp_path)
        assert evenmatch("verify", *EXAMPLE, *flags, saved, cwd=tmp_path).returncode == 0
    report = downloaded(page, page.get_by_role("link", name="Report"), tmp_path)
    assert "match scheme.toml" in report.read_text("utf-8")
    press(page, "Undo: Ana and Quinn")
    expect(page.locator("mark")).to_have_text("forbidden")
    change(page, "Dev", "", "Withdraw")
    expect(page.locator("#moved")).to_contain_text("Dev has withdrawn")
    assert "Dev,,,,withdrawn" in assert_the_command_agrees(page, tmp_path)
    press(page, "Undo: Dev", "All 5 people are placed")


def test_one_side_with_edited_seats_and_another_method(page, tmp_path):
    press(page, "Try an example: projects", "7 people, and 4 places with 8 seats")
    expect(page.locator("#notes")).to_contain_text("'Ben' answered 2 times")
    enter(page, "Give every place", "1")
    page.get_by_label("Seats at Robots").fill("4")
    page.get_by_label("Leftovers").check()
    press(page, "Compare the outcomes")
    press(page, "Draw again")
    page.get_by_text("Other methods").click()
    press(page, "tlqg", "All 7 people are placed")
    assert assert_the_command_agrees(page, tmp_path).count(",Robots,") == 4


def test_a_workshop_day_from_its_export_to_its_letters_and_again_tomorrow(page, tmp_path):
    upload(page, ROOT / "examples/workshop-day/responses.csv")
    enter(page, "Give every place", "3")
    page.locator("#rule-roster summary").click()
    page.get_by_label("Add a file of Roster").set_input_files(
        ROOT / "examples/workshop-day/roster.csv"
    )
    expect(page.locator("h1")).to_have_text("13 people, and 10 places with 30 seats")
    page.get_by_label("Leftovers").check()
    press(page, "Compare the outcomes")
    press(page, "Use this: Even-handed", "All 13 people are placed, in 26 seats")
    change(page, "Ben Okoro", "Drama (Morning)", "Pin them together")
    page.get_by_label("In place of").fill("Archery (Afternoon)")
    change(page, "Ben Okoro", "Baking (Afternoon)", "Pin them together")
    page.get_by_label("Find a person or a place").fill("ben")
    expect(page.locator("#days tbody tr:visible")).to_have_text("Ben OkoroDramaBaking")
    register = page.locator(".registers details", has_text="Drama (Morning)")
    expect(register).to_contain_text("Ben Okoro")
    pairs = assert_the_command_agrees(page, tmp_path)
    assert pairs.count("pinned") == 2

    press(page, "Write the letters", "A letter for each person")
    page.get_by_label("The wording").fill("Hello {nmae}")
    click(page, "Show the letters")
    expect(page.get_by_role("alert")).to_contain_text("{name}")
    enter(page, "The wording", "Hello {name}: {places}.")
    expect(page.locator(".letter").nth(1)).to_contain_text("Hello Ben Okoro: ")
    printed = downloaded(page, page.get_by_role("link", name="letters to print"), tmp_path)
    assert printed.read_text("utf-8").count("Hello ") == 13
    merged = downloaded(page, page.get_by_role("link", name="CSV"), tmp_path)
    assert "Ben Okoro,ben.okoro@example.org" in merged.read_text("utf-8-sig")
    downloaded(page, page.get_by_role("link", name="letter.txt"), tmp_path)
    flags = "--rerun result.json --letter-template letter.txt --letters own.csv".split()
    assert evenmatch("match", "scheme.toml", *flags, cwd=tmp_path).returncode == 0
    assert (tmp_path / "own.csv").read_bytes() == merged.read_bytes()

    work = downloaded(page, page.get_by_role("link", name="Save the work"), tmp_path)
    page.goto("/")
    upload(page, work)
    again = downloaded(page, page.get_by_role("link", name="CSV", exact=True), tmp_path)
    assert again.read_text("utf-8-sig") == pairs
    press(page, "Write the letters")
    expect(page.get_by_label("The wording")).to_have_value("Hello {name}: {places}.")


def reaches_the_right_lists(page, folder, scratch):
    """By some run of answers. The lists are those of the scheme that the page then offers."""
    answers, address = page.locator(".answer button"), page.url
    for number in range(answers.count()):
        press(page, answers.nth(number).inner_text(), exact=True)
        if reaches_the_right_lists(page, folder, scratch):
            return True
        page.goto(address)
    if not page.get_by_role("button", name="Compare the outcomes").count():
        return False
    scheme = downloaded(page, page.get_by_role("link", name="Download the scheme"), scratch)
    return is_right(em.read(scheme), folder)


@pytest.mark.parametrize(
    "folder",
    [folder for folder in CASES if CASES[folder]["outcome"] == "may ask"],
    ids=lambda folder: folder.name,
)
def test_clicking_reaches_the_right_lists(page, tmp_path, folder):
    upload(page, *(shutil.copy(path, tmp_path) for path in files_of(folder).values()))
    assert reaches_the_right_lists(page, folder, tmp_path)


def test_menus_and_a_scale_change_the_lists_in_place_and_back_undoes_that(page):
    upload(page, ROOT / "tests/cases/grid-in-words/answers.csv")
    ada = page.locator("td.read").first
    choose(page, "Role of Chess", "Not used")
    expect(ada).to_have_text("Ada Okoye: Pottery > First aid = Street dance")
    click(page, "Move Can do up")
    expect(ada).to_have_text("Ada Okoye: First aid = Street dance > Pottery")
    choose(page, "Standing of Cannot", "Acceptable")
    expect(ada).to_contain_text("Pottery > Robotics")
    page.go_back()
    expect(ada).to_have_text("Ada Okoye: First aid = Street dance > Pottery")
    expect(page.get_by_label("Standing of Cannot")).to_have_value("no")


def test_changes_that_come_faster_than_their_answers_all_count(page):
    press(page, "Try an example: projects")
    for place, seats in (("Robots", "5"), ("Drones", "6"), ("Maps", "7")):
        page.get_by_label(f"Seats at {place}").fill(seats)
    page.get_by_label("Leftovers").check()
    expect(page.locator("h1")).to_have_text("7 people, and 4 places with 20 seats")
    settled(page)
    expect(page.locator("#scheme")).to_have_value(re.compile("leftovers = true"))


def test_a_faulty_file_shows_each_fault_beside_its_row(page, tmp_path):
    rows = [["Name", "Choice 1"], *([f"P{k}", "Lab"] for k in range(20)), ["Zoe", "Labb"]]
    upload(
        page, save(tmp_path / "a.csv", rows), save(tmp_path / "b.csv", "Name,Choice 1\nLab,Zoe\n")
    )
    expect(page.locator("h1")).to_have_text("1 thing to put right")
    expect(page.locator("td.bad")).to_have_text("Labb")
    expect(page.locator("tr:has(td.bad) + .fault")).to_contain_text("Did you mean 'Lab'?")
    expect(page.get_by_role("button", name="Compare")).to_have_count(0)


def test_an_ambiguity_is_a_question_with_buttons(page, tmp_path):
    left, right = "n,X,Y,Z,V,W\nA,5,3,,,\nB,1,4,4,,\n", "n,A,B\nX,2,1\nY,2,2\nZ,,2\n"
    upload(page, save(tmp_path / "stars.csv", left), save(tmp_path / "theirs.csv", right))
    expect(page.locator("#question")).to_contain_text("Is a low number good")
    press(page, "High is best", "One question")
    expect(page.locator("#question")).to_contain_text("theirs.csv")
    press(page, "Low is best", "2 people")
    press(page, "Compare the outcomes")
    press(page, "Use this")
    expect(page.locator("#command")).to_contain_text("--numbers scores,ranks")
    assert "A,X,1,2" in assert_the_command_agrees(page, tmp_path)


def test_a_scheme_with_its_files(page, tmp_path):
    form = ("form.csv", "Name,B,A\nAna,by-Gym,by-Lab\nBo,,by-Lab\n")
    page.evaluate(DROP, [form, ("s.toml", SCHEME)])
    page.evaluate(DROP, [("by-Lab.csv", "Who\nBo\nAna\n"), ("by-Gym.csv", "Who\nAna\n")])
    press(page, "Read the files", "2 people, and 2 places")
    expect(page.locator(".as-read").first).to_contain_text("Ana: by-Lab > by-Gym")
    expect(page.get_by_role("button", name="wrong way round")).to_have_count(0)
    page.get_by_label("Seats at by-Lab").fill("2")
    press(page, "Compare the outcomes")
    press(page, "Use this")
    expect(page.locator("#command")).to_contain_text("match scheme.toml --method")
    expect(page.locator("#command")).to_contain_text("--seed 5")
    assert assert_the_command_agrees(page, tmp_path).count(",by-Lab,") == 2


def test_names_that_look_like_code_stay_text(page, tmp_path):
    person, place = '<img src=x onerror="alert(1)">', "\"><script>alert('2')</script>"
    people = [person, "{{7*7}}", "=1+1"]
    rows = [["Name", "Choice 1", "<script>"], *([name, place, "{name}"] for name in people)]
    upload(page, save(tmp_path / "a&lt;b.csv", rows))

    def assert_all_is_text():
        assert (page.locator("img").count(), page.locator("script").count()) == (0, 1)

    choose(page, "Role of <script>", "Kinds")
    enter(page, f"Seats at {place}", "2")
    expect(page.locator("td.read")).to_have_text([f"{name}: {place}" for name in people])
    assert_all_is_text()
    press(page, "Compare the outcomes")
    press(page, "Use this")
    change(page, person, place, "Forbid this pair")
    expect(page.locator("#people tbody th")).to_have_text(people)
    assert_all_is_text()
    assert_the_command_agrees(page, tmp_path)
    press(page, "Undo")
    expect(page.locator("mark")).to_have_count(0)
    press(page, "Write the letters")
    enter(page, "The wording", "{name} {{7*7}} <b>")
    expect(page.locator(".letter")).to_have_text([name + " {{7*7}} <b>" for name in people])
    assert_all_is_text()
    merged = downloaded(page, page.get_by_role("link", name="CSV"), tmp_path)
    *_, last = csv.reader(merged.read_text("utf-8-sig").splitlines())
    assert (last[0], last[-1]) == ("'=1+1", "'=1+1 {{7*7}} <b>")


def test_dropped_files_fill_the_boxes_and_can_be_swapped(page):
    files = [(path.name, path.read_text()) for path in reversed(EXAMPLE)]
    page.evaluate(DROP, files)
    press(page, "Read the files")
    expect(page.locator("dd").first).to_contain_text("mentors.csv")
    press(page, "wrong way round")
    expect(page.locator("dd").first).to_contain_text("mentees.csv")


def test_by_keyboard_alone_at_phone_width(page):
    def reach(name):
        settled(page)
        assert page.evaluate("document.documentElement.scrollWidth") == 360
        assert page.evaluate(UNLABELLED) == []
        for _ in range(120):
            if name in page.evaluate(FOCUSED):
                return
            page.keyboard.press("Tab")
        pytest.fail(f"Tab does not reach {name}")

    def go(name):
        reach(name)
        with page.expect_navigation():
            page.keyboard.press("Enter")

    page.set_viewport_size({"width": 360, "height": 700})
    go("example: projects")
    reach("Role of 3rd choice")
    for key in ("ArrowUp", "ArrowUp", "Tab"):  # the options on the way change nothing
        page.keyboard.press(key)
    expect(page.locator("td.read").first).to_have_text("Ana: Maps > Robots > Bridges")
    reach("Seats at Robots")
    page.keyboard.type("5")
    page.keyboard.press("Tab")
    expect(page.locator("h1")).to_contain_text("11 seats")
    for button in ("Compare the outcomes", "Use this", "Write the letters"):
        go(button)
    reach("letters to print")
    with page.expect_download():
        page.keyboard.press("Enter")


def test_a_button_is_not_lost_to_a_change_that_overtakes_it(page):
    upload(page, ROOT / "examples/class/form.csv")
    page.locator("#rule-loads summary").click()
    enter(page, "Loads", "2")
    page.evaluate(
        "for (const id of ['loads-clear', 'leftovers']) document.getElementById(id).click()"
    )
    settled(page)
    expect(page.locator("#leftovers")).to_be_checked()
    expect(page.get_by_label("Loads", exact=True)).to_have_value("")
