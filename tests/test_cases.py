"""Invented files in the shapes that organisers' files have.

Each folder's expected.json names the files, the right lists, and whether they must read as they
are, may lead to a question, or must stop.
"""

import json
import re
from pathlib import Path

import pytest
from answering import holds, markets_by_answer

import evenmatch as em

CASES = {
    path.parent: json.loads(path.read_text("utf-8"))
    for path in sorted(Path(__file__).parent.glob("cases/*/expected.json"))
}


def _cases(test):
    folders = [folder for folder, expected in CASES.items() if test(folder, expected["outcome"])]
    return pytest.mark.parametrize("folder", folders, ids=lambda folder: folder.name)


def files_of(folder):
    return {role: folder / name for role, name in CASES[folder]["files"].items()}


def is_right(market, folder):
    expected = CASES[folder]
    left = expected["left"]
    if folder.name == "namesakes-with-numbers":  # only namesakes are shown with their numbers
        names = [name.partition(" (")[0] for name in left]
        shown = [
            full if names.count(name) > 1 else name for name, full in zip(names, left, strict=True)
        ]
        left = dict(zip(shown, left.values(), strict=True))
    supervisors = market.to_dicts().get("supervisors")
    return holds(market, left, expected.get("right"), expected.get("capacities")) and (
        supervisors == expected.get("supervisors")
    )


@_cases(lambda _, outcome: outcome == "reads")
def test_it_reads_with_no_flag(folder):
    assert is_right(em.read(**files_of(folder)), folder)


@_cases(lambda _, outcome: outcome == "may ask")
def test_it_reads_or_offers_the_right_answer(folder):
    assert any(is_right(market, folder) for market, _ in markets_by_answer(files_of(folder)))


@_cases(lambda _, outcome: outcome == "stops")
def test_it_stops_and_names_the_cell(folder):
    with pytest.raises(em.InputError) as stopped:
        em.read(**files_of(folder))
    assert re.search(r"row \d+, column \d+: the cell shows the error #", str(stopped.value))


@_cases(lambda folder, _: (folder / "scheme.toml").exists())
def test_its_scheme_reads(folder):
    assert is_right(em.read(folder / "scheme.toml"), folder)
