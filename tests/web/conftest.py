import os
import shutil

import pytest
from playwright.sync_api import sync_playwright
from serving import served_here

BROWSER = next(
    filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
)


@pytest.fixture(scope="module")
def browser():
    if not BROWSER and not os.environ.get("EVENMATCH_NEEDS_BROWSER"):
        pytest.skip("Chromium is not on PATH")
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
