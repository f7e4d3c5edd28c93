"""The page in a real browser, for tests."""

import shlex

from command import evenmatch
from playwright.sync_api import expect

expect.set_options(timeout=60_000)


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
