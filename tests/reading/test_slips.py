"""Ordinary slips get an error or a note, never a confident wrong answer."""

from pathlib import Path

import polars as pl
import pytest
from command import EXAMPLE, evenmatch

import evenmatch as em

FILES = {
    "form.csv": "Name,1st choice,2nd choice\nAna Li,X,Y\nBo,X,Y\n",
    "seats.csv": "Club,Capacity\nX,2\nY,1\n",
    "rooms.csv": "Club,Room\nX,101\nY,102\n",
    "more.csv": "Club,Capacity,Day,Supervisor\nX,2,Monday,Kim\nY,1,Friday,Kim\n",
    "pins.csv": "Name,Last year,This year\nBo,X,Y\n",
    "mentors.csv": "Name,How many can you take?,1st choice\nX,2,Bo\nY,1,Ana Li\n",
}


@pytest.fixture(autouse=True)
def _with_files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        Path(name).write_text(text)
    em.write(em.match(em.read("form.csv", capacities="seats.csv")), "r.json")


@pytest.mark.parametrize(
    ("line", "status", "words"),
    [
        ("match form.csv --pinned pins.csv --pinned=r.json", 2, "--pinned is given twice"),
        ("match form.csv seats.csv", 2, "give the file as --capacities"),
        ("match form.csv --forbidden r.json", 2, "is JSON, where a table is needed"),
        ("explain form.csv --name Ana", 2, "Did you mean 'Ana Li'"),
        ("match form.csv --capacities rooms.csv", 0, "took 'Room' for each place's capacity"),
        ("match form.csv --capacities more.csv", 0, "more.csv: ignored 'Day'."),
        ("match form.csv --capacities more.csv", 0, "ignored the supervisors"),
        ("match form.csv --pinned pins.csv", 0, "took 'Last year' for the places"),
        ("match mentors.csv form.csv", 0, "the wrong way round"),
        ("explain form.csv --matching r.json", 0, "made from other lists, capacities or rules"),
        ("explain form.csv --matching r.json", 0, "'X' is over its capacity"),
        ("verify form.csv --matching r.json", 1, "made from other lists, capacities or rules"),
    ],
)
def test_on_the_command_line(line, status, words):
    ran = evenmatch(*line.split())
    assert (ran.returncode, words in ran.stderr) == (status, True), ran.stderr


def test_sound_files_get_no_note():
    assert (
        "Note"
        not in evenmatch(
            "explain", "form.csv", "--capacities", "seats.csv", "--matching", "r.json"
        ).stderr
    )
    assert "way round" not in evenmatch("match", "form.csv", "mentors.csv").stderr


def test_a_result_that_no_method_made_is_not_rerun():
    em.write(next(iter(em.Lattice(em.read(*EXAMPLE)))), "first.json")
    assert "cannot be rerun" in evenmatch("match", *EXAMPLE, "--rerun", "first.json").stderr


def test_verdicts_and_results_mean_what_they_seem_to():
    market = em.read(*EXAMPLE)
    assert em.verify(market, em.match(market))
    assert not em.verify(market, {})
    assert em.match(market) in em.Lattice(market)
    assert len({em.match(market, name) for name in ("da", "left-optimal", "balanced")}) == 2
    assert em.match(em.Market.from_dicts({"a": ["X"]})) != em.match(
        em.Market.from_dicts({"b": ["X"]})
    )


def test_compare_does_not_drop_options():
    with pytest.raises(em.InputError, match="For options, use grid"):
        em.compare(em.read(*EXAMPLE), {"da": {"proposers": "right"}})


@pytest.mark.parametrize(
    ("choice", "is_slip"), [("Robtos", True), ("robots", True), ("Room 2", False)]
)
def test_a_choice_that_just_misses_the_capacities(caplog, choice, is_slip):
    em.Market.from_dicts(
        {"a": ["Robots", "Room 1"], "b": [choice]}, None, {"Robots": 2, "Room 1": 2}
    )
    assert bool(caplog.text) == ("Did you mean 'Robots'" in caplog.text) == is_slip


@pytest.mark.parametrize("heading", ["id", "student_id", "StudentID"])
def test_a_column_of_ids_is_no_place(heading):
    market = em.Market.from_scores(
        pl.DataFrame({heading: [101, 102], "Madrid": [1, 0], "Y": [2, -1]})
    )
    assert market.to_dicts()["left"] == {101: ["Y", "Madrid"], 102: ["Madrid", "Y"]}
    assert em.Market.from_scores(pl.DataFrame({"Madrid": [1]})).right_names == ("Madrid",)


def test_a_table_that_may_be_meant_as_two_sided(caplog):
    em.Market.from_pairs({"left": ["a"], "right": ["X"], "left_rank": [1], "right_score": [2]})
    assert "one-sided. Ignored: 'right_score'" in caplog.text
