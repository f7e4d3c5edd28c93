"""Loads, timetables, periods and points: worked examples, bad input, and what is said of them."""

import random
import re
from collections import Counter

import openpyxl
import pytest
from hypothesis import example, given
from markets import pairs_of, seeds, several_market
from several_oracle import SeveralOracle
from test_several import EVERY, drawn

import evenmatch as em

LEFT = {"Ana": ["Art", "Gym", "Lab"], "Bo": ["Art", "Lab"], "Cy": ["Gym"]}
RIGHT = {place: ["Ana", "Bo", "Cy"] for place in ("Art", "Gym", "Lab")}
SESSIONS = {
    "Art 1": {"activity": "Art", "times": ["am"]},
    "Art 2": {"activity": "Art", "times": ["pm"]},
    "Gym": {"times": ["am", "pm"]},
}


def test_an_activity_stands_for_its_places_unless_they_are_named():
    market = em.Market.from_dicts(
        {"Ana": ["Art", "Gym"], "Bo": ["Art 2", "Gym", "Art"]},
        {"Art": ["Ana", "Bo"], "Art 2": ["Bo"], "Gym": ["Bo", "Ana"]},
        {"Art": 3, "Art 2": 5},
        timetable=SESSIONS,
        minimums={"Art": 1},
        forbidden=[("Ana", "Art")],
    )
    assert market.to_dicts() == {
        "left": {"Ana": [["Art 1", "Art 2"], "Gym"], "Bo": ["Art 2", "Gym", "Art 1"]},
        "right": {"Art 1": ["Ana", "Bo"], "Art 2": ["Bo"], "Gym": ["Bo", "Ana"]},
        "capacities": {"Art 1": 3, "Art 2": 5, "Gym": 1},
        "timetable": SESSIONS,
        "minimums": {"Art 1": 1, "Art 2": 1},
        "forbidden": [("Ana", "Art 1"), ("Ana", "Art 2")],
    }


def test_periods_are_shorthand_for_a_timetable():
    market = em.Market.from_dicts(
        {"Ana": ["Art"], "Bo": ["Gym (pm)"]},
        None,
        {"Art": 2},
        periods=["pm", "am"],
        loads={"Bo": 1},
    )
    plain = market.to_dicts()
    assert plain["left"] == {"Ana": [["Art (am)", "Art (pm)"]], "Bo": ["Gym (pm)"]}
    assert plain["capacities"] == {"Art (pm)": 2, "Art (am)": 2, "Gym (pm)": 1, "Gym (am)": 1}
    assert plain["timetable"]["Gym (am)"] == {"activity": "Gym", "times": ["am"]}
    assert (plain["loads"], em.Market.from_dicts(**plain)) == ({"Ana": 2}, market)


def test_an_activity_is_no_slip_for_its_places(caplog):
    seats = {"Archery (am)": 1, "Archery (pm)": 2}
    em.Market.from_dicts({"Ana": ["Archery"]}, None, seats, periods=["am", "pm"])
    assert caplog.messages == []


def test_every_constructor_takes_the_rules():
    rules = {"periods": ["am", "pm"], "capacities": [1, 2], "roster": [0, 1, 2]}
    table = {"left": [0, 0, 1], "right": [0, 1, 1], "left_rank": [1, 2, 1]}
    markets = {
        em.Market.from_arrays([[0, 1], [1, -1]], **rules),
        em.Market.from_scores([[5, 4], [float("nan"), 1]], **rules),
        em.Market.from_pairs(table, **rules),
        em.Market.from_dicts({0: [0, 1], 1: [1]}, **rules | {"capacities": {0: 1, 1: 2}}),
    }
    assert len(markets) == 1


def test_a_load_of_one_changes_nothing():
    plain, loaded = em.Market.from_dicts(LEFT), em.Market.from_dicts(LEFT, loads=1, timetable={})
    assert (plain, plain.to_dicts()) == (loaded, loaded.to_dicts())


def test_assignments_are_best_first_and_replace_pairs():
    assert em.match(em.Market.from_dicts({"Ana": ["Z", "Y"]})).assignments == {"Ana": ("Z",)}
    result = em.match(em.Market.from_dicts({"Ana": ["Z", "Y"], "Bo": []}, loads=2))
    assert (result.assignments, result.unplaced) == ({"Ana": ("Z", "Y")}, ("Bo",))
    for name in ("pairs", "partners"):
        with pytest.raises(em.InputError, match="Use assignments"):
            getattr(result, name)
    assert em.match(
        em.Market.from_dicts({"Ana": [*"XYZ"]}, loads=2, pinned=result)
    ).assignments == {"Ana": ("Y", "Z")}


def test_rounds_come_before_points():
    scores = {"Ana": {"X": 100, "Y": 100}, "Bo": {"Y": -5}}
    result = em.match(em.Market.from_dicts(scores, loads=2, points="scores"))
    assert (result.assignments, result.bound) == ({"Ana": ("X",), "Bo": ("Y",)}, 95)


def test_scores_outlast_the_rules_that_change_the_lists():
    market = em.Market.from_scores(
        [[2, float("nan")], [0.5, 7], [float("nan"), -1]],
        merit={0: 1.5, 1: 9, 2: 1.5},
        roster=[0, 1, 2, -1],
        unlisted="last",
        points="scores",
    )
    plain = market.to_dicts()
    assert plain["left"] == {0: {0: 2, 1: 0}, 1: {1: 7, 0: 0.5}, 2: {1: -1, 0: -2}, -1: {}}
    assert (plain["merit"], em.Market.from_dicts(**plain)) == ({1: 9, 0: 1.5, 2: 1.5}, market)
    assert em.match(market, "blend").bound == (2 + 7 + 1.5 + 9) / 2


def test_even_groups_are_even_in_each_period():
    timetable = {place: {"times": [place[:2]]} for place in ("am1", "am2", "pm1", "pm2", "pm3")}
    left = {person: list(timetable) for person in range(6)}
    result = em.match(em.Market.from_dicts(left, timetable=timetable, loads=2, even=True))
    sizes = Counter(place for _, place in pairs_of(result))
    assert sizes == {"am1": 3, "am2": 3, "pm1": 2, "pm2": 2, "pm3": 2}


def test_weights_bias_the_order_in_proportion():
    market = em.Market.from_dicts(dict.fromkeys("ABCD", ("X",)))
    odds = em.lottery(market, "serial", weights={"A": 6, "B": 3, "D": 0}, samples=1000)
    assert odds.probabilities.ravel().tolist() == pytest.approx([0.6, 0.3, 0.1, 0], abs=0.045)


def test_a_redrawn_draft_need_not_reverse():
    market = em.Market.from_dicts(dict.fromkeys("AB", tuple("WXYZ")), loads=2)

    def firsts(**options):
        runs = (em.match(market, "serial", order=["A"], seed=s, **options) for s in range(12))
        return {result.assignments["A"] for result in runs}

    assert (firsts(), firsts(redraw=True)) == ({("W", "Z")}, {("W", "Y"), ("W", "Z")})


@pytest.mark.parametrize(
    ("right", "rules", "words"),
    [
        (None, {"loads": -1}, "not a load"),
        (None, {"loads": "2"}, "not a load"),
        (None, {"loads": (3, 2)}, "the least, 3, is above the most"),
        (None, {"loads": [1, 2, 3]}, "Give a number, or"),
        (None, {"loads": {"Anna": 2}}, "Did you mean 'Ana'"),
        (None, {"periods": "am,pm"}, "Give their names in order"),
        (None, {"periods": ["am", "am"]}, "repeated"),
        (None, {"periods": range(2000)}, "The limit is 1,000"),
        (None, {"periods": ["am"], "timetable": SESSIONS}, "only one of the two"),
        (
            None,
            {"periods": ["am", "pm"], "pinned": {"Ana": "Art"}},
            r"'Art \(am\)' and 'Art \(pm\)'",
        ),
        (None, {"timetable": {"Art": {"time": "am"}}}, "is not an entry"),
        (None, {"timetable": {"art": {"times": "am"}}}, "Did you mean 'Art'"),
        (RIGHT, {"timetable": {"Yoga": {"times": "am"}}}, "'Yoga' is not in right"),
        (None, {"points": [1, 2]}, "a later choice is worth more"),
        (None, {"points": [float("nan")]}, "within 1,000,000,000"),
        (None, {"points": []}, "Give what each choice is worth"),
        (None, {"points": "scores"}, "the left side has ranks"),
    ],
)
def test_bad_rules(right, rules, words):
    with pytest.raises(em.InputError, match=words):
        em.Market.from_dicts(LEFT, right, **rules)


@pytest.mark.parametrize(
    ("right", "rules", "method", "words"),
    [
        (RIGHT, {"loads": 2}, "balanced", "loads. These can: left-optimal, right-optimal, blend"),
        (RIGHT, {"loads": (1, 2)}, None, "a least load. These can: blend"),
        (RIGHT, {"periods": ["am", "pm"]}, None, "timetable. These can: blend"),
        (RIGHT, {"may_close": True}, None, "let places close. These can: blend"),
        (None, {"loads": (1, 2)}, "serial", "These can: utilitarian, greedy, generous, max-min"),
        (None, {"loads": 2}, "ttc", "These can: utilitarian, greedy, generous, max-min, serial"),
    ],
)
def test_a_method_that_cannot_names_those_that_can(right, rules, method, words):
    with pytest.raises(em.InputError, match=rf"{words}\.$"):
        em.match(em.Market.from_dicts(LEFT, right, **rules), method)


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"Ana": ["Art 1", "Art 2"]}, "which are of one activity, 'Art'"),
        ({"Ana": ["Art 2", "Gym"]}, "which share a time, 'pm'"),
        ({"Ana": ["Lab", "Lab"]}, "'Ana' has 'Lab' twice"),
        ({"Ana": "Lab", "Bo": ("Lab", "Art 1")}, "2 places, over their load of 1"),
        ({}, "0 places, under their least load of 1"),
    ],
)
def test_verify_names_each_breach(given, words):
    market = em.Market.from_dicts(LEFT, None, 2, timetable=SESSIONS, loads={"Ana": (1, 2)})
    (violation,) = em.verify(market, given).violations
    assert words in violation


@pytest.mark.parametrize(
    ("rules", "named"),
    [
        (
            {"loads": {"Ana": (3, 3), "Cy": (1, 1)}},
            ["'Ana' and 'Cy' need 4 places between them", "'Gym' has 1 seat"],
        ),
        (
            {"loads": 2, "timetable": SESSIONS, "pinned": {"Ana": ["Art 1", "Gym"]}},
            [
                "'Ana' is pinned to 'Art 1' and 'Ana' is pinned to 'Gym'",
                "'Ana' can be in only one place at 'am'",
            ],
        ),
        (
            {"loads": {"Bo": (2, 2)}, "forbidden": [("Bo", "Lab"), ("Ana", "Gym")]},
            ["'Bo' needs 2 places", "'Bo' is forbidden from 'Lab'"],
        ),
        (
            {"loads": (1, 2), "supervisors": {"Kim": {"capacity": 0, "places": ["Gym"]}}},
            ["'Cy' needs 1 place", "The supervisor 'Kim' takes at most 0 people"],
        ),
    ],
)
def test_a_conflict_names_only_the_rules_at_fault(rules, named):
    with pytest.raises(em.NoSolution) as error:
        em.match(em.Market.from_dicts(LEFT, **rules))
    assert re.findall(r"(?m)^  (.*)\.$", str(error.value)) == named


@pytest.mark.parametrize("method", ["utilitarian", "serial", "blend", "left-optimal"])
@given(seed=seeds)
@example(seed=415141828)  # a leftover fills a place, for their least load
def test_every_explanation_is_true_and_whole(method, seed):
    rules = {"serial": ("supervisors", "timetable"), "left-optimal": ("pinned", "forbidden")}
    _, market, oracle = drawn(seed, method in ("blend", "left-optimal"), rules.get(method, EVERY))
    try:
        result = em.match(market, method)
    except em.NoSolution:
        return
    pairs = pairs_of(result)
    for person in market.left_names:
        first, *rest = (text := em.explain(result, person)).splitlines()
        assert set(re.findall(r"\bp\d", text)) == {person}
        assert re.findall(r"q\d", first) == list(result.assignments.get(person, ()))
        lines = [re.fullmatch(r"(\d)\w\w choice, (.*?): (.*)", line) for line in rest]
        told = {q: line for line in filter(None, lines) for q in re.findall(r"q\d", line[2])}
        assert set(told) == missed(oracle, pairs, person)
        for place, line in told.items():
            assert int(line[1]) == oracle.left[person][place] + 1
            assert all(is_true(oracle, pairs, person, place, r) for r in line[3].split(", and it"))


def missed(oracle, pairs, person):
    held, ranks = oracle.held(pairs, person), oracle.left[person]
    own = {q: ranks[q] if oracle.is_listed(person, q) else 99 for q in held}
    bar = max((own[q] for q in held if (person, q) not in oracle.pinned), default=0)
    bar = 99 if len(held) < oracle.loads[person][1] else bar

    def activity(place):
        return oracle.timetable.get(place, {}).get("activity", place)

    is_by_activity = all(
        ranks.get(other) == ranks[q]
        for q in ranks
        for other in oracle.capacities
        if activity(other) == activity(q)
    )
    had = {*map(activity, held)} if is_by_activity else ()
    return {q for q in ranks if ranks[q] < bar and q not in held and activity(q) not in had}


def is_true(oracle, pairs, person, place, reason):
    sizes, named = Counter(q for _, q in pairs), re.findall(r"q\d", reason)
    entry, boss = oracle.timetable.get(place, {}), oracle.boss.get(place)
    facts = {
        "forbade": lambda: (person, place) in oracle.forbidden,
        "did not list": lambda: person not in oracle.right[place],
        "no seats": lambda: oracle.capacities[place] == 0,
        "^it is full": lambda: sizes[place] == oracle.capacities[place],
        "is closed": lambda: oracle.may_close and not sizes[place],
        "cap of": lambda: (
            oracle.supervisors[boss]["capacity"]
            == sum(sizes[q] for q in oracle.supervisors[boss]["places"])
        ),
        "needs them": lambda: sizes[named[-1]] <= oracle.minimums[named[-1]],
        "this activity": lambda: any(
            oracle.timetable[q].get("activity") == entry["activity"] for q in named
        ),
        "same time": lambda: any(
            {*oracle.timetable[q].get("times", ())} & {*entry["times"]} for q in named
        ),
        "^it has room": lambda: sizes[place] < oracle.capacities[place] or "needs" in reason,
    }
    claims = [holds for words, holds in facts.items() if re.search(words, reason)]
    return claims and all(holds() for holds in claims) and all((person, q) in pairs for q in named)


def test_the_workbook_has_timetables_and_registers(tmp_path):
    left = {"=Ana": ["Art", "Lab"], "Bo": ["Gym"], "Cy": []}
    timetable = SESSIONS | {"Art 2": {"activity": "Art", "times": ["left"]}}
    market = em.Market.from_dicts(left, None, {"Art 1": 0}, timetable=timetable, loads=2)
    em.write(em.match(market), tmp_path / "day.xlsx")
    book = openpyxl.load_workbook(tmp_path / "day.xlsx")
    assert list(book["Timetables"].values) == [
        ("left", "am", "left ", "pm", "No set time"),
        ("=Ana", None, "Art 2", None, "Lab"),
        ("Bo", "Gym", None, "Gym", None),
        ("Cy", None, None, None, None),
    ]
    assert [row[:2] for row in book["By person"].values][1:] == [
        *(("=Ana", "Art 2"), ("=Ana", "Lab"), ("Bo", "Gym"), ("Cy", None))
    ]
    register = [row[0] for row in book["Registers"].values]
    assert register[register.index("Gym") :][:3] == ["Gym", "am, pm; 1 for 1 seat", "Bo"]
    assert all(cell.data_type != "f" for sheet in book for row in sheet.rows for cell in row)


@pytest.mark.parametrize("seed", range(4))
def test_any_result_is_compared_and_written(tmp_path, seed):
    arguments = several_market(random.Random(seed), seed % 2, ("timetable", "points", "leftovers"))
    market = em.Market.from_dicts(**arguments | {"loads": 2})
    table = em.compare(market)
    oracle, result = SeveralOracle(**market.to_dicts()), em.match(market, table["method"][-1])
    assert table["pairs"][-1] == len(pairs_of(result))
    if oracle.points:
        assert table["points"][-1] == float(sum(oracle.worth(0, *p) for p in pairs_of(result)))
    em.write(result, tmp_path / "r.html")
    assert all(f"<p>{place}" in (tmp_path / "r.html").read_text() for _, place in pairs_of(result))
