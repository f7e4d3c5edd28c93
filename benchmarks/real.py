"""Worcester Polytechnic Institute's allocations, from the folder that EVENMATCH_WPI names."""

import os
import re
from functools import partial
from pathlib import Path

import evenmatch as em
from benchmarks.measure import table, time_once
from evenmatch.report.tables import placements

FOLDER = Path(os.environ.get("EVENMATCH_WPI", "../shared/data/wpi"))
FILES = {
    "left": "student_preference.csv",
    "right": "project_preference.csv",
    "capacities": "project_capacity.csv",
}


def years():
    found = sorted(path.parent for path in FOLDER.glob(f"*/{FILES['left']}"))
    if not found:
        print("Skipped: set EVENMATCH_WPI to a folder that has a folder of files for each year.")
    return found


def wpi():
    """The students placed, and those in their top tier."""

    def figures(market, ties, seeds):
        results = (em.match(market, seed=seed, ties=ties) for seed in seeds)
        counts = [(len(r.pairs), (placements(r)["left_choice"] == 1).sum()) for r in results]
        ends = (sorted({min(column), max(column)}) for column in zip(*counts, strict=True))
        return " and ".join("\u2013".join(map(str, pair)) for pair in ends)

    def row(year):
        market = em.read(**{role: year / file for role, file in FILES.items()})
        drawn = [figures(market, ties, range(20)) for ties in ("lottery", "improve")]
        seconds, most = time_once(partial(em.match, market, ties="maximize"))
        top = (placements(most)["left_choice"] == 1).sum()
        searched = f"{len(most.pairs)} and {top}", most.bound, f"{seconds:.0f} s"
        return year.name, len(market.left_names), *drawn, figures(market, "improve", [0]), *searched

    header = "Year", "Students", "`lottery`", "`improve`", "The same, seed 0"
    found = years()
    return found and table(
        [*header, "`maximize`, seed 0", "Its bound", "Its time"], map(row, found)
    )


def page():
    """On the page, from the upload to the cards, and how many each card places."""
    import httpx

    from tests.support.serving import served_here

    def visit(client, year):
        def press(address, **form):
            step = client.post(address, **form).headers["location"]
            while "Working…" in (shown := client.get(step).raise_for_status().text):
                pass
            return step, shown

        uploads = {role: (file, (year / file).read_bytes()) for role, file in FILES.items()}
        step, _ = press("/upload", files=uploads)
        return re.findall(r"<dt>Placed</dt><dd>(\d+) of", press(f"{step}/compare")[1])

    def row(client, year):
        seconds, placed = time_once(partial(visit, client, year))
        return year.name, f"{seconds:.1f} s", ", ".join(placed)

    found = years()
    with (
        served_here() as address,
        httpx.Client(base_url=address, trust_env=False, timeout=60) as client,
    ):
        header = ["Year", "Upload to cards", "Placed on each card"]
        return found and table(header, (row(client, year) for year in found))
