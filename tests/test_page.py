"""The whole path, in a real browser."""

from browsing import (  # noqa: F401
    assert_the_command_agrees, browser, downloaded, enter, needs_browser, page, press, upload,
)
from command import EXAMPLE, ROOT, evenmatch
from playwright.sync_api import expect
from saving import save

pytestmark = needs_browser
FOCUSED = "document.activeElement.closest('a, button')?.textContent ?? ''"
UNLABELLED = """() => [...document.querySelectorAll("input:not([type=hidden]), button, a")]
    .filter((c) => !(c.labels?.length || c.ariaLabel || c.textContent.trim())).length"""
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
    expect(page.locator(".outcome")).to_have_count(5)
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
    assert "--pinned pinned.csv" in report.read_text("utf-8")
    press(page, "Undo: Ana and Quinn")
    expect(page.locator("mark")).to_have_text("forbidden")


def test_one_side_with_edited_seats_and_another_method(page, tmp_path):
    press(page, "Try an example: projects", "7 people, and 4 places with 8 seats")
    expect(page.locator("#notes")).to_contain_text("'Ben' answered 2 times")
    page.get_by_label("Give every place").fill("1")
    page.get_by_label("Seats at Robots").fill("4")
    page.get_by_label("Leftovers").check()
    press(page, "Compare the outcomes")
    press(page, "Draw again")
    page.get_by_text("Other methods").click()
    press(page, "tlqg", "All 7 people are placed")
    assert assert_the_command_agrees(page, tmp_path).count(",Robots,") == 4


def test_a_workshop_day(page, tmp_path):
    upload(page, ROOT / "examples/workshop-day/responses.csv")
    page.get_by_label("Give every place").fill("3")
    press(page, "Compare the outcomes")
    press(page, "Use this: Even-handed", "All 12 people are placed, in 24 seats")
    change(page, "Ben Okoro", "Drama (Morning)", "Pin them together")
    change(page, "Ben Okoro", "Baking (Afternoon)", "Pin them together")
    page.get_by_label("Find a person or a place").fill("ben")
    expect(page.locator("#days tbody tr:visible")).to_have_text("Ben OkoroDramaBaking")
    assert assert_the_command_agrees(page, tmp_path).count("pinned") == 2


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
    expect(page.get_by_role("group")).to_contain_text("Is a low number good")
    press(page, "High is best", "One question")
    expect(page.get_by_role("group")).to_contain_text("theirs.csv")
    press(page, "Low is best", "2 people")
    press(page, "Compare the outcomes")
    press(page, "Use this: Best for the people")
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
    press(page, "Use this: Best for the people")
    expect(page.locator("#command")).to_contain_text("match s.toml --capacities capacities.csv")
    expect(page.locator("#command")).to_contain_text("--seed 5")
    assert assert_the_command_agrees(page, tmp_path).count(",by-Lab,") == 2


def test_names_that_look_like_markup_stay_text(page, tmp_path):
    person, place = '<img src=x onerror="alert(1)">', "\"><script>alert('2')</script>"
    upload(
        page,
        save(tmp_path / "a&lt;b.csv", [["Name", "Choice 1"], [person, place], ["{{7*7}}", place]]),
    )
    expect(page.get_by_role("cell", name=person)).to_be_visible()
    press(page, "Compare the outcomes")
    press(page, "Use this")
    change(page, person, place, "Forbid this pair")
    expect(page.locator("#people tbody th")).to_have_text([person, "{{7*7}}"])
    assert (page.locator("img").count(), page.locator("script").count()) == (0, 1)
    assert_the_command_agrees(page, tmp_path)
    press(page, "Undo")
    expect(page.locator("mark")).to_have_count(0)


def test_dropped_files_fill_the_boxes_and_can_be_swapped(page):
    files = [(path.name, path.read_text()) for path in reversed(EXAMPLE)]
    page.evaluate(DROP, files)
    press(page, "Read the files")
    expect(page.locator("dd").first).to_contain_text("mentors.csv")
    press(page, "wrong way round")
    expect(page.locator("dd").first).to_contain_text("mentees.csv")


def test_by_keyboard_alone_at_phone_width(page):
    page.set_viewport_size({"width": 360, "height": 700})
    for button in ("example: mentors", "Compare the outcomes", "Use this", "Download the workbook"):
        expect(page.locator("h1")).not_to_contain_text("Working")
        assert page.evaluate("document.documentElement.scrollWidth") == 360
        assert page.evaluate(UNLABELLED) == 0
        for _ in range(40):
            page.keyboard.press("Tab")
            if button in page.evaluate(FOCUSED):
                break
        with page.expect_download() if "Download" in button else page.expect_navigation():
            page.keyboard.press("Enter")
