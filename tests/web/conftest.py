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
        chromium = playwright.chromium.launch(executable_path=BROWSER, args=["--disable-gpu"])
        chromium.new_context(base_url=address)  # one for each test would take half a second
        yield chromium, address


@pytest.fixture
def page(browser):
    """It fails on any error in a script, any dialog, and any request to another site."""
    chromium, address = browser
    page, mishaps = chromium.contexts[0].new_page(), []
    page.on("pageerror", mishaps.append)
    page.on("dialog", lambda dialog: (mishaps.append(dialog.message), dialog.dismiss()))
    page.on("console", lambda message: message.type == "error" and mishaps.append(message.text))
    page.on("request", lambda r: r.url.startswith((address, "data:")) or mishaps.append(r.url))
    page.goto("/")
    yield page
    page.close()
    assert mishaps == []
