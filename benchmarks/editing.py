"""How soon a change on the page's Check step shows in Chromium."""

import shutil
import tempfile
from pathlib import Path
from statistics import median

import numpy as np

from benchmarks.measure import table, time_once

PEOPLE, PLACES, REPEATS = 5000, 200, 5
#: Until the page has its answer, and has drawn it.
SHOWN = """() => new Promise((done) => { const look = () => requestAnimationFrame(() =>
    document.querySelector("[aria-busy]") ? look() : setTimeout(done)); look(); })"""


def forms():
    """Each has its rows, a column, and two roles for that."""
    rng, places = np.random.default_rng(0), [f"Workshop {k + 1}" for k in range(PLACES)]
    who = [[f"Pupil {k + 1}", f"pupil{k + 1}@example.org"] for k in range(PEOPLE)]
    orders = rng.random((PEOPLE, PLACES)).argsort().tolist()
    choices = [f"Choice {k + 1}" for k in range(10)]
    rows = (own + [places[k] for k in order[:10]] for own, order in zip(who, orders, strict=True))
    yield "10 choice columns", [["Name", "Email", *choices], *rows], choices[-1], "10th choice"
    rows = (own + [str(k + 1) for k in order] for own, order in zip(who, orders, strict=True))
    yield "A rank for every place", [["Name", "Email", *places], *rows], places[9], "Rank or rating"


def editing():
    """A change in Check, with 5,000 people and 200 places, until Chromium has drawn it."""
    from playwright.sync_api import sync_playwright

    from tests.support.serving import served_here

    if not (chromium := shutil.which("chromium")):
        return print("Skipped: it needs Chromium on the PATH.")

    def row(page, folder, name, rows, column, role):
        (file := Path(folder, "form.csv")).write_text("\n".join(map(",".join, rows)))
        page.goto("/")
        page.locator("#left").set_input_files(file)
        page.get_by_role("button", name="Read the files").click()
        page.wait_for_selector("#compare")
        menu = page.locator(f"select[aria-label='Role of {column}']")
        seats = page.locator("input[aria-label='Seats at Workshop 7']")

        def seconds(change):
            times = [
                time_once(lambda k=k: (change(k), page.evaluate(SHOWN)))[0]
                for k in range(REPEATS + 1)
            ]
            return f"{median(times):.2f} s, at most {max(times):.2f} s"

        of_role = seconds(lambda k: menu.select_option(label=("Not used", role)[k % 2]))
        of_seats = seconds(lambda k: (seats.fill(str(k + 2)), seats.blur()))
        if f"{PLACES} places with {PLACES + REPEATS + 1} seats" not in page.inner_text("h1"):
            raise SystemExit("The page did not show the changes.")
        return name, of_role, of_seats

    with (
        served_here() as address,
        sync_playwright() as driver,
        tempfile.TemporaryDirectory() as folder,
    ):
        page = driver.chromium.launch(executable_path=chromium).new_page(base_url=address)
        rows = (row(page, folder, *form) for form in forms())
        return table(["Form", "A column's role", "A place's seats"], rows)
