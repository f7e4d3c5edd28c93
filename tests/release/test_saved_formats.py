"""What a release saved must open in every later one. Never change the files in tests/saved."""

import json
import re
from dataclasses import asdict

import pytest
from command import TESTS, evenmatch

import evenmatch as em
from evenmatch.core.given_pairs import matching_from
from evenmatch.core.market import model_of
from evenmatch.core.result import plain_result
from evenmatch.core.saved_format import FORMAT_VERSION

SAVED = TESTS / "saved"
VERSION_1 = SAVED / "1"
#: By name: what the market holds, and the arguments of its result.
CASES = {
    "plain": (
        {
            "left": {"Zoë": ["X", ["Y", "Z"]], "Bo": ["Y", "X"], "李": ["X"], "Di": []},
            "right": {"Y": ["Zoë", "Bo"], "X": ["Bo", ["Zoë", "李"]], "Z": ["Zoë"]},
            "capacities": {"Y": 1, "X": 1, "Z": 0},
        },
        {"method": "balanced", "seed": 3},
    ),
    "supervised": (
        {
            "left": {"Ana": ["X", "Z"], "Bo": ["X", "Y"], "Cy": ["Y"], "Di": ["Z"], "Ed": []},
            "right": {"Kim": ["Bo", ["Ana", "Cy"]], "Lund": ["Di", "Ana"]},
            "capacities": {"X": 1, "Z": 3, "Y": 2},
            "supervisors": {
                "Kim": {"capacity": 2, "places": ["X", "Y"]},
                "Lund": {"capacity": None, "places": ["Z"]},
            },
            "minimums": {"Z": 2},
            "pinned": {"Cy": "Y"},
            "forbidden": [("Bo", "X")],
            "leftovers": True,
        },
        {"method": "left-optimal", "ties": "lottery", "time_limit": None},
    ),
    "numbered": (
        {
            "left": {2: [7, 5], 0: [[5, 7]], 1: [9, 7], "1st": [7]},
            "right": None,
            "capacities": {9: 2, 7: 3, 5: 2},
            "minimums": {9: 2, 7: 2},
            "may_close": True,
        },
        {"method": "utilitarian"},
    ),
    "merit": (
        {
            "left": {"A": ["A", "B"], "B": ["A", "B"], "C": ["B"]},
            "right": None,
            "capacities": {"A": 1, "B": 2},
            "merit": ["C", ["A", "B"]],
        },
        {"method": "dacc", "seed": 2**70, "order": [("right", "B", 1), "C"], "start": {"B": "A"}},
    ),
    "pool": (
        {"lists": {"Ana": ["Bo", "Cy"], "Bo": ["Cy", "Ana"], "Cy": ["Bo"]}},
        {"method": "roommates"},
    ),
}
CASES_2 = {
    "camp": (
        {
            "left": {"Ana": [["Art (am)", "Art (pm)"], "Gym"], "Bo": ["Gym", "Art (pm)"], 7: []},
            "right": None,
            "capacities": {"Art (am)": 1, "Art (pm)": 2, "Gym": 2},
            "timetable": {
                "Art (am)": {"activity": "Art", "times": ["am"]},
                "Art (pm)": {"activity": "Art", "times": ["pm"]},
                "Gym": {"times": ["am"]},
            },
            "loads": {"Ana": 2, "Bo": (1, 2), 7: (0, None)},
            "pinned": {7: ["Art (pm)", "Gym"]},
            "points": [10, 2.5],
        },
        {"method": "max-min"},
    ),
    "scored": (
        {
            "left": {"by_name": {1: 0.75, 2: -1.0}, "Bo": {2: 3.0}},
            "right": {1: {"by_name": 2.0}, 2: {"Bo": 1.0, "by_name": 1.0}},
            "capacities": {1: 1, 2: 2},
            "loads": {"by_name": 2},
            "minimums": {2: 2},
            "may_close": True,
            "points": "scores",
        },
        {"method": "blend", "weight": 0.25},
    ),
    "school": (
        {
            "left": {"Ana": ["X", 1], "Bo": [1, "X"], 1: ["X", "Z"], "Cy": ["X"], "Di": []},
            "right": None,
            "capacities": {"X": None, 1: 3, "Z": 2},
            "may_close": [1],
            "withdrawn": [("left", 1), "Z"],
            "together": [["Bo", "Ana"], {"people": ["Cy", "Di"], "least": 1}],
            "apart": [["Cy", "Ana"]],
            "sizes": {"Cy": 2},
            "kinds": {"Ana": [7, "girl"], "Bo": [8], 1: [7], "Cy": [8], "Di": [8]},
            "open_to": {"X": [8]},
            "quotas": {1: {7: (1, None), "girl": (None, 1)}},
            "leftovers": "fill",
            "even": "if-free",
        },
        {"method": "utilitarian"},
    ),
    "reserved": (
        {
            "left": {"x": ["Q"], "y": ["Q"], "z": ["Q"]},
            "right": {"Q": ["x", "y", "z"]},
            "capacities": {"Q": 2},
            "kinds": {"x": ["a", 2], "y": ["a"], "z": [2]},
            "reserves": {"Q": {"a": 1, 2: 1}},
        },
        {"method": "left-optimal", "start": {"y": "Q"}},
    ),
    "coupled": (
        {
            "left": {"Cy": ["X", "Y"]},
            "right": {"X": ["Ana", "Cy"], "Y": [7, "Cy"]},
            "capacities": {"X": 1, "Y": 2},
            "couples": {("Ana", 7): [("X", "Y"), (None, "Y")]},
        },
        {"method": "couples"},
    ),
}
VERSION_OF = dict.fromkeys(CASES, "1") | dict.fromkeys(CASES_2, "2")
CASES |= CASES_2
every_case = pytest.mark.parametrize("name", CASES)


def market_of(name):
    arguments = CASES[name][0]
    return (em.Market.roommates if "lists" in arguments else em.Market.from_dicts)(**arguments)


def fields(path):
    return json.loads(path.read_bytes())


@every_case
def test_a_saved_market_opens_whole(name):
    opened, expected = (
        em.read(SAVED / VERSION_OF[name] / f"{name}.market.json").to_dicts(),
        CASES[name][0],
    )
    assert repr(opened) == repr({field: expected[field] for field in opened})
    assert opened.keys() == expected.keys()


@every_case
def test_a_saved_result_is_checked_explained_and_repeated(name, tmp_path):
    market, result = (
        SAVED / VERSION_OF[name] / f"{name}.{part}.json" for part in ("market", "result")
    )
    assert evenmatch("verify", market, "--matching", result).returncode == 0
    explained = evenmatch("explain", market, "--matching", result).stdout
    for person, place in fields(result)["pairs"]:
        assert re.search(rf"(?m)^{person} has (.*; )?{re.escape(str(place))}, ", explained)
    assert (
        evenmatch("match", market, "--rerun", result, "--out", tmp_path / "r.json").returncode == 0
    )
    for field, value in fields(result).items():
        assert field in ("program_version", "stats") or fields(tmp_path / "r.json")[field] == value


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "parquet", "result.json"])
def test_saved_pairs_open_as_pins(suffix):
    pinned = em.read(VERSION_1 / "plain.market.json", pinned=VERSION_1 / f"plain.{suffix}")
    assert (
        pinned.to_dicts()["pinned"] == dict(fields(VERSION_1 / "plain.result.json")["pairs"]) != {}
    )


@every_case
def test_what_is_written_changes_only_with_the_format_version(name, tmp_path):
    market = market_of(name)
    for part, thing in (("market", market), ("result", em.match(market, **CASES[name][1]))):
        em.write(thing, tmp_path / "new.json")
        kept = fields(SAVED / VERSION_OF[name] / f"{name}.{part}.json")
        new = fields(tmp_path / "new.json")
        assert new.pop("stats", {}).keys() >= kept.pop("stats", {}).keys()
        assert new == kept | {"program_version": em.__version__}


@pytest.mark.parametrize(
    ("version", "words"),
    [(FORMAT_VERSION + 1, "Upgrade"), ("1", "format_version '1'"), (0, "format_version 0")],
)
def test_an_unknown_version_is_refused(tmp_path, version, words):
    changed = fields(VERSION_1 / "plain.market.json") | {"format_version": version}
    (tmp_path / "in.json").write_text(json.dumps(changed))
    with pytest.raises(em.InputError, match=words):
        em.read(tmp_path / "in.json")


def rerun_with(tmp_path, market, pairs, **changes):
    """The command's run, with these pairs as a saved result of the market."""
    em.write(market, tmp_path / "m.json")
    em.write(em.match(market, ties=changes.get("ties", "improve")), tmp_path / "r.json")
    costs = asdict(plain_result(market, matching_from(model_of(market), pairs), "").costs)
    saved = fields(tmp_path / "r.json") | {"pairs": [*pairs.items()], "costs": costs} | changes
    (tmp_path / "r.json").write_text(json.dumps(saved))
    out = "--out", tmp_path / "again.json"
    return evenmatch("match", tmp_path / "m.json", "--rerun", tmp_path / "r.json", *out)


@pytest.mark.parametrize("pairs", [{"Ana": "X", "Bo": "Y"}, {"Ana": "Y", "Bo": "X"}])
@pytest.mark.parametrize("is_two_sided", [False, True])
def test_a_rerun_keeps_any_of_the_best_results(tmp_path, pairs, is_two_sided):
    right = {place: [["Ana", "Bo"]] for place in "XY"} if is_two_sided else None
    market = em.Market.from_dicts({"Ana": ["X", "Y"], "Bo": ["X", "Y"]}, right)
    assert rerun_with(tmp_path, market, pairs, ties="maximize").returncode == 0
    again = fields(tmp_path / "again.json")
    assert (dict(again["pairs"]), again["optimal"]) == (pairs, True)


@pytest.mark.parametrize(
    ("pairs", "optimal", "is_kept"),
    [
        ({"Ana": "Y", "Bo": "X"}, True, False),
        ({"Ana": "X"}, True, False),
        ({"Ana": "X", "Bo": "X"}, False, False),
        ({"Ana": "Y", "Bo": "X"}, False, True),
    ],
)
def test_a_rerun_checks_what_was_claimed(tmp_path, pairs, optimal, is_kept):
    market = em.Market.from_dicts({"Ana": ["X", "Y"], "Bo": ["Y", "X"]})
    assert (rerun_with(tmp_path, market, pairs, optimal=optimal).returncode == 0) == is_kept
    assert not is_kept or fields(tmp_path / "again.json")["optimal"] is False
