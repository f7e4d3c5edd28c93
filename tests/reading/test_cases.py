"""Invented files in the shapes that organisers' files have.

Each folder's expected.json names the files, the right lists, and whether they must read as they
are, may lead to a question, or must stop.
"""

import re

import pytest
from answering import markets_by_answer
from known_cases import CASES, files_of, is_right

import evenmatch as em


def _cases(test):
    folders = [folder for folder, expected in CASES.items() if test(folder, expected["outcome"])]
    return pytest.mark.parametrize("folder", folders, ids=lambda folder: folder.name)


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
