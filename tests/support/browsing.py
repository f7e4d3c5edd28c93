"""The page in a real browser, for tests."""

import os
import shlex
import shutil

import pytest
from command import evenmatch
from playwright.sync_api import expect, sync_playwright
from serving import served_here

BROWSER = next(
    filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
)
needs_browser = pytest.mark.skipif(
    not BROWSER and not os.environ.get("EVENMATCH_NEEDS_BROWSER"), reason="Chromium is not on PATH"
)
expect.set_options(timeout=60_000)


@pytest.fixture(scope="module")
def browser():
    assert BROWSER, "Chromium is needed, and is not on PATH"
    with served_here() as address, sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=BROWSER), address


@pytest.fixture
def page(browser):
    """It fails on any error in a script, any dialog, and any request to another site."""
    chromium, address = browser
    page, mishaps = chromium.new_page(base_url=address), []
    page.on("pageerror", mishaps.append)
    page.on("dialog", lambda dialog: (mishaps.append(dialog.message), dialog.dismiss()))
    page.on("console", lambda message: message.type == "error" and mishaps.append(message.text))
    page.on("request", lambda r: r.url.startswith((address, "data:")) or mishaps.append(r.url))
    page.goto("/")
    yield page
    page.close()
    assert mishaps == []


def press(page, name, heading=None, exact=False):
    with page.expect_navigation():
        page.get_by_role("button", name=name, exact=exact).first.click()
    expect(page.locator("h1")).not_to_contain_text("Working")
    expect(page.locator("h1")).to_contain_text(heading or "")


def settled(page):
    """Waits until the last change shows."""
    expect(page.locator("main[aria-busy]")).to_have_count(0)
    expect(page.locator("h1")).not_to_contain_text("Working")


def choose(page, label, option, nth=0):
    page.get_by_label(label, exact=True).nth(nth).select_option(label=option)
    settled(page)


def enter(page, label, text, nth=0):
    box = page.get_by_label(label, exact=True).nth(nth)
    box.fill(text)
    box.blur()
    settled(page)


def click(page, name):
    """For a button that changes the page in place."""
    page.get_by_role("button", name=name, exact=True).first.click()
    settled(page)


def upload(page, *paths):
    for label, path in zip(
        ("People's choices", "Places' choices", "Capacities"), paths, strict=False
    ):
        page.get_by_label(label).set_input_files(path or [])
    press(page, "Read the files")


def downloaded(page, link, folder):
    with page.expect_download() as started:
        link.click()
    started.value.save_as(path := folder / started.value.suggested_filename)
    return path


def assert_the_command_agrees(page, folder):
    for link in page.locator("a.needed").all():
        downloaded(page, link, folder)
    ours = downloaded(page, page.get_by_role("link", name="CSV", exact=True), folder)
    _, *arguments = shlex.split(page.locator("#command").inner_text())
    assert evenmatch(*arguments, "--out", "command.csv", cwd=folder).returncode == 0
    assert ours.read_bytes() == (folder / "command.csv").read_bytes()
    return ours.read_text("utf-8-sig")
