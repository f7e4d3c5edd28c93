"""The table of places, in a real browser."""

from browsing import (
    downloaded,
    enter,
    press,
    settled,
    upload,
)
from place_editing import EXAMPLES
from playwright.sync_api import expect

import evenmatch as em

RANKING = EXAMPLES / "workshop-day" / "ranking.csv"


def _cell(page, label):
    return page.get_by_label(label, exact=True)


def _paste_into(page, label, text):
    _cell(page, label).focus()
    _cell(page, label).evaluate(
        """(cell, text) => {
          const clipboardData = new DataTransfer();
          clipboardData.setData("text/plain", text);
          cell.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
        }""",
        text,
    )
    settled(page)


def _market(page, folder):
    """As the command would read it, from the scheme and the file as it was."""
    (folder / RANKING.name).write_bytes(RANKING.read_bytes())
    link = page.get_by_role("link", name="Download the scheme")
    return em.read(downloaded(page, link, folder)).to_dicts()


def test_typing_and_pasting_change_the_scheme(page, tmp_path):
    upload(page, RANKING)
    enter(page, "Give every place", "2")
    _cell(page, "Paste from a spreadsheet").fill("Workshop\tTeacher\nDrama\tKim\nChess\tKim")
    page.get_by_role("button", name="Put it in the table").click(delay=300)
    settled(page)
    expect(page.locator("#places-notes")).to_contain_text("Added 'Chess'")
    enter(page, "Cap of Kim", "3")
    _paste_into(page, "Seats at Pottery", "4\t1\r\n5\t2\r\n")
    expect(_cell(page, "Seats at Pottery")).to_have_value("4")
    _paste_into(page, "Minimum at Pottery", "Baking\t2\nRobots\t1")
    enter(page, "Periods of Robots", "am, pm")
    enter(page, "Seats at Robots (pm)", "6")
    market = _market(page, tmp_path)
    assert market["capacities"] == {
        "Robots (am)": 2, "Robots (pm)": 6, "Pottery": 4, "Drama": 5, "Baking": 2, "Archery": 2,
        "Chess": 1,
    }  # fmt: skip
    assert market["minimums"] == {
        "Robots (am)": 1, "Robots (pm)": 1, "Pottery": 1, "Drama": 2, "Baking": 2,
    }  # fmt: skip
    assert market["supervisors"] == {"Kim": {"capacity": 3, "places": ["Drama", "Chess"]}}


def test_by_keyboard_on_a_phone_with_a_slip(page):
    page.set_viewport_size({"width": 360, "height": 700})
    upload(page, RANKING)
    _cell(page, "Give every place").focus()
    page.keyboard.press("ArrowDown")
    for text in "3", "x":
        page.keyboard.type(text)
        page.keyboard.press("Enter")
        settled(page)
    expect(_cell(page, "Seats at Drama")).to_be_focused()
    expect(_cell(page, "Seats at Pottery")).to_have_value("x")
    expect(_cell(page, "Seats at Pottery")).to_have_attribute("aria-invalid", "true")
    page.keyboard.press("ArrowUp")
    page.keyboard.type("4")
    page.keyboard.press("Tab")
    expect(page.locator("h1")).to_contain_text("10 seats")
    _cell(page, "Who may join Drama").focus()
    name = page.locator("#places-rows").get_by_role("rowheader", name="Drama")
    assert page.locator("#places-scroll").evaluate("region => region.scrollLeft") > 0
    assert name.bounding_box()["x"] >= 0
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


def test_without_scripts(browser):
    chromium, address = browser
    with chromium.new_page(base_url=address, java_script_enabled=False) as page:
        page.goto("/")
        upload(page, RANKING)
        page.locator("#places-every-seats").fill("2")
        page.locator("#places-paste").fill("Drama, 7")
        press(page, "Put it in the table", "5 places with 15 seats")
