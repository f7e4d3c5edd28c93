import json
from collections import Counter

import pytest
from command import evenmatch
from hypothesis import given, settings
from hypothesis import strategies as st
from markets import SHARED, needs_shared
from saving import save

import evenmatch as em

HEAD = """# DATA TYPE: toi
# NUMBER ALTERNATIVES: 4
# NUMBER VOTERS: 12
# ALTERNATIVE NAME 1: Soil: water, air
# ALTERNATIVE NAME 2: Café
# ALTERNATIVE NAME 4: Unloved
"""
BODY = "10: 2,{1,3}\n1: { 3, 2 }\n1: 1,{}\n"


@pytest.fixture
def path(tmp_path):
    return tmp_path / "votes.toi"


@pytest.mark.parametrize(
    ("encoding", "end"), [("utf-8", "\n"), ("utf-16", "\r\n"), ("cp1252", "\r")]
)
def test_a_count_stands_for_that_many_people(path, encoding, end):
    path.write_bytes((HEAD + BODY).replace("\n", end).encode(encoding))
    left, right, capacities = em.read(path, capacities={"Café": 5}).to_dicts().values()
    assert list(left) == [f"Voter {number}" for number in range(1, 13)]
    expected = [["Café", ["3", "Soil: water, air"]]] * 10 + [[["3", "Café"]], ["Soil: water, air"]]
    assert (list(left.values()), right) == (expected, None)
    assert capacities == {"Soil: water, air": 1, "Café": 5, "3": 1, "Unloved": 1}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (
            HEAD + "6: 1,5\n6: 2,2\n1: a\n",
            r"(?s)line 7: 5 is out of range.*line 8: 2 is rep.*line 9",
        ),
        (HEAD + "11: 1\n", "its lines add up to 11"),
        (HEAD, "has no voters"),
        ("# NUMBER ALTERNATIVES: 2\n1000000000: 1,2\n", "The limits are"),
        ("# NUMBER ALTERNATIVES: 1000000000\n1: 1\n", "The limit is"),
        ("1: 1,2\n", "has no line"),
    ],
)
def test_faults(path, text, words):
    path.write_text(text, "utf-8")
    with pytest.raises(em.InputError, match=words):
        em.read(path)


@pytest.mark.parametrize(
    ("names", "places"),
    [
        (["Lab", "lab", "1", "1.0"], ["Lab", "lab", "1", "1.0"]),
        (["Lab", "Gym", "Lab", "LAB"], ["Lab (1)", "Gym", "Lab (3)", "LAB"]),
        (["Lab", "Lab", "Lab (2)", "Gym"], ["Lab (1)", "Lab (2) (2)", "Lab (2)", "Gym"]),
    ],
)
def test_every_alternative_is_a_place_of_its_own(path, caplog, names, places):
    named = "".join(f"# ALTERNATIVE NAME {k}: {name}\n" for k, name in enumerate(names, 1))
    path.write_text(f"# NUMBER ALTERNATIVES: 4\n{named}1: 4,3,2,1\n")
    seats = dict(zip(places, range(1, 5), strict=True))
    market = em.read(
        path, capacities=save(path.with_name("seats.csv"), [*seats.items()])
    ).to_dicts()
    assert (market["left"], market["capacities"]) == ({"Voter 1": places[::-1]}, seats)
    assert ("told apart by their numbers, as 'Lab (1)' and" in caplog.text) == (names != places)


@settings(max_examples=300)
@given(st.text("0123:,{} \n#", max_size=14))
def test_any_lines_give_a_market_or_an_input_error(tmp_path_factory, lines):
    path = tmp_path_factory.mktemp("p") / "votes.soi"
    path.write_text("# NUMBER ALTERNATIVES: 3\n1: 1\n1:" + lines)
    try:
        market = em.read(path)
    except em.InputError as error:
        faults = error.faults
    else:
        assert em.Market.from_dicts(**market.to_dicts()) == market
        return
    assert all("votes.soi" in fault for fault in faults)


def test_an_empty_category_takes_no_rank_and_what_is_in_none_is_unacceptable(tmp_path, caplog):
    names = "".join(f"# CATEGORY NAME {k}: {n}\n" for k, n in enumerate(["Yes", "Maybe", "No"], 1))
    path = tmp_path / "bids.cat"
    path.write_text(
        f"# NUMBER ALTERNATIVES: 4\n{names}1: {{}},2,{{1,3}}\n1: 4,{{}},1\n1: {{}},{{}},{{}}"
    )
    lists = {"Voter 1": ["2", ["1", "3"]], "Voter 2": ["4", "1"], "Voter 3": []}
    assert em.read(path) == em.Market.from_dicts(lists)
    assert "from 'Yes' to 'Maybe' to 'No', and all are acceptable" in caplog.text


@needs_shared
@pytest.mark.parametrize(
    ("name", "load", "papers_each", "cost"),
    [
        ("00039-00000001", 8, {5: 24, 6: 7}, 74),
        ("00039-00000003", 6, {3: 56, 4: 90}, 125),
        ("00037-00000002", 11, {8: 123, 9: 38}, 747),
    ],
)
def test_real_bids_give_the_published_figures(tmp_path, name, load, papers_each, cost):
    path, out = SHARED / f"data/bids/{name}.cat", tmp_path / "r.json"
    done = evenmatch("match", path, "--capacities", 3, "--loads", load, "--out", out)
    assert done.returncode == 0, done.stderr
    saved = json.loads(out.read_text("utf-8"))
    assert Counter(Counter(person for person, _ in saved["pairs"]).values()) == papers_each
    assert (saved["costs"]["left"], saved["optimal"]) == (cost, True)
