import copy
import json
import pickle

import numpy as np
import pandas as pd
import polars as pl
import pytest
from hypothesis import given
from markets import small_markets
from oracle import ranks

import evenmatch as em
from evenmatch.core import linking
from evenmatch.core.market import model_of
from evenmatch.runtime import progress

LEFT = {"Bo": ["Y", "X"], "Ana": ["X", ["Y", "Z"]]}
RIGHT = {"Y": ["Ana", "Bo"], "X": ["Bo", "Ana"], "Z": ["Ana"]}


def faults_of(build, *arguments):
    with pytest.raises(em.InputError) as caught:
        build(*arguments)
    return caught.value.faults


@given(small_markets(ties=True))
def test_to_dicts_gives_the_arguments_back(arguments):
    returned = em.Market.from_dicts(**arguments).to_dicts()
    assert returned == arguments
    assert list(returned["left"]) == list(arguments["left"])


@given(small_markets(ties=True))
def test_scores_and_pairs_make_the_same_market_as_dicts(arguments):
    left, right = ranks(arguments["left"]), ranks(arguments["right"])
    rows = [(p, q, left[p].get(q), right[q].get(p)) for p in left for q in right]
    if not rows:
        return
    table = pd.DataFrame(rows, columns=["left", "right", "left_rank", "right_rank"])
    table = table.astype({"left_rank": float, "right_rank": float})
    expected, capacities = em.Market.from_dicts(**arguments), arguments["capacities"]
    for form in (table, table.to_dict("list"), pl.DataFrame(table.to_dict("list"))):
        assert em.Market.from_pairs(form, capacities) == expected
    scores = [-table.pivot(index="left", columns="right", values=v) for v in table.columns[2:]]
    assert em.Market.from_scores(scores[0], scores[1].iloc[::-1, ::-1], capacities) == expected


@pytest.mark.parametrize("dense", [0, 10**9])
@given(small_markets(most=40))
def test_each_entry_knows_the_position_given_back(dense, arguments):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(linking, "_DENSE", dense)
        market = em.Market.from_dicts(**arguments)
    for lists, own, other in zip(
        model_of(market).profile, ("left", "right"), ("right", "left"), strict=False
    ):
        assert lists.back.tolist() == [
            arguments[other][choice].index(owner) if owner in arguments[other][choice] else -1
            for owner, row in sorted(arguments[own].items())
            for choice in row
        ]


@pytest.mark.parametrize("dtype", [np.int8, np.int32, np.int64])
def test_arrays_are_neither_changed_nor_kept(dtype):
    left, right = np.array([[1, 0], [0, 1]], dtype), np.array([[0, -1], [1, 0]], dtype).copy("F")
    market = em.Market.from_arrays(left, right, [2, 0])
    assert left.flags.writeable
    left[:], right[:] = 0, 0
    assert market.to_dicts() == {
        "left": {0: [1, 0], 1: [0, 1]},
        "right": {0: [0], 1: [1, 0]},
        "capacities": {0: 2, 1: 0},
    }


def test_dicts_are_neither_changed_nor_kept():
    left = copy.deepcopy(LEFT)
    market = em.Market.from_dicts(left, RIGHT)
    em.match(market)
    assert left == LEFT
    left["Bo"].clear()
    assert market.to_dicts()["left"] == LEFT


def test_markets_and_results_are_frozen_and_can_be_pickled():
    market = em.Market.from_dicts(LEFT, RIGHT, {"X": 2})
    result = em.match(market)
    with pytest.raises(AttributeError):
        market.left_names = ()
    with pytest.raises(AttributeError):
        result.pairs = {}
    with pytest.raises(TypeError):
        result.pairs["Bo"] = "X"
    with pytest.raises(ValueError, match="read-only"):
        result.partners[0] = 1
    assert pickle.loads(pickle.dumps(result)).pairs == json.loads(json.dumps(result.pairs))


def test_partners_follow_the_order_submitted():
    market = em.Market.from_dicts({**LEFT, "Al": []}, RIGHT)
    result = em.match(market, "left-optimal")
    assert (market.left_names, market.right_names) == (("Bo", "Ana", "Al"), ("Y", "X", "Z"))
    assert result.partners.tolist() == [0, 1, -1]
    assert result.unplaced == ("Al",)


def test_a_string_and_an_integer_are_different_names():
    market = em.Market.from_dicts({1: ["1"], "1": [1]}, {1: ["1"], "1": [np.int64(1)]})
    assert em.match(market).pairs == {1: "1", "1": 1}


def test_a_market_past_the_narrowest_integers():
    n = 40_000
    left = np.tile([1, 0], (n, 1))
    market = em.Market.from_arrays(left, [np.arange(n), np.arange(n)[::-1]], [n, 10])
    result = em.match(market, "balanced")
    assert result.partners.tolist() == [0] * (n - 10) + [1] * 10
    assert result.costs.right == sum(range(n - 10)) + sum(range(10))
    assert em.verify(market, result).stable


def test_one_sided_markets_find_their_places():
    assert em.Market.from_dicts(LEFT, capacities={"W": 0}).right_names == ("Y", "X", "Z", "W")
    assert em.Market.from_arrays([[2], [0]]).right_names == (0, 1, 2)
    table = {"left": ["Ana"], "right": ["X"], "left_rank": [1]}
    assert em.Market.from_pairs(table, {"W": 3}).to_dicts()["capacities"] == {"X": 1, "W": 3}


def test_large_integer_ranks_stay_apart():
    table = {"left": ["a", "a"], "right": ["X", "Y"], "left_rank": [2**60 + 1, 2**60]}
    assert em.Market.from_pairs(table).to_dicts()["left"] == {"a": ["Y", "X"]}


def test_scores_from_polars_and_of_every_sign():
    frame = pl.DataFrame({"name": ["Bo", "Ana"], "X": [0, None], "Y": [-1, 2]})
    assert em.Market.from_scores(frame).to_dicts()["left"] == {"Bo": ["X", "Y"], "Ana": ["Y"]}
    unsigned = np.array([[0, 200, 1]], np.uint8)
    assert em.Market.from_scores(unsigned).to_dicts()["left"] == {0: [1, 2, 0]}


def test_every_fault_in_dicts_is_listed():
    left = {"Ana": ["Lab", "Labb", "Lab"], "Bo": "Lab", None: []}
    assert faults_of(em.Market.from_dicts, left, {"Lab": [[["Ana"]]]}, {"Lab": -1, "Gym": 1}) == (
        "left: None is not a name. Use a string or an integer.",
        "left['Bo']: 'Lab' is not a list. Give a list, best first.",
        "left['Ana'], choice 2: 'Labb' is not in right. Add it there, or remove it here. "
        "Did you mean 'Lab'?",
        "left['Ana'], choice 3: 'Lab' is repeated. List it once.",
        "right['Lab'], choice 1: ['Ana'] is not a name. "
        "Use a string or an integer, or a list for a tie.",
        "capacities['Lab']: -1 is not a capacity. Use a whole number, 0 or more.",
        "capacities: 'Gym' is not a place. Correct or remove it.",
    )


def test_every_fault_in_arrays_is_listed(engine):
    assert faults_of(em.Market.from_arrays, [[0, 0], [65536, -2]], [[-1, 0], [1, 1]]) == (
        "left, row 1, column 0: 65536 is out of range. Use 0 to 1, or -1 as padding.",
        "left, row 1, column 1: -2 is out of range. Use 0 to 1, or -1 as padding.",
        "left, row 0, column 1: 0 is repeated. List it once.",
        "right, row 0, column 1: 0 follows -1. Put the padding last.",
        "right, row 1, column 1: 1 is repeated. List it once.",
    )


def test_a_flood_of_faults_is_counted():
    faults = faults_of(em.Market.from_arrays, np.full((100, 100), 7), [[0]])
    assert (len(faults), faults[-1]) == (1001, "... and 9,000 more.")


PAIR = {"left": ["a"], "right": ["x"], "left_rank": [1]}


@pytest.mark.parametrize(
    ("constructor", "arguments", "words"),
    [
        ("from_dicts", ([["X"]],), "Give a dict"),
        ("from_dicts", ({"a": {"X", "Y"}},), "is not a list"),
        ("from_dicts", (LEFT, RIGHT, 1.5), "1.5 is not a capacity"),
        ("from_dicts", (LEFT, RIGHT, True), "True is not a capacity"),
        ("from_dicts", (LEFT, RIGHT, "2"), "'2' is not a capacity"),
        ("from_dicts", (LEFT, RIGHT, [1, 1]), "there are 2 for 3 places"),
        ("from_dicts", (LEFT, None, [1, 1, 1]), "the places have no order"),
        ("from_dicts", (LEFT, None, {"x": 2}), "nobody chose 'x'. Did you mean 'X'"),
        ("from_scores", ([[1j]],), "it holds complex128"),
        ("from_arrays", ([0, 1],), "is not a table"),
        ("from_arrays", (np.zeros(3, int),), "1 dimensions"),
        ("from_arrays", ([[0.5]],), "float64 values"),
        ("from_arrays", ([[10**12]],), "out of range"),
        ("from_arrays", ([[0]], []), "The other side is empty"),
        ("from_scores", (np.ones((2, 3)), np.ones((3, 2))), "transpose right"),
        ("from_scores", ([["high"]],), "not a table of numbers"),
        ("from_scores", (pd.DataFrame([[1], [2]], ["a", "a"]),), "'a' is repeated"),
        ("from_scores", (pd.DataFrame([[1]], ["a"]), pd.DataFrame([[1]], ["b"])), "the row 'b'"),
        ("from_pairs", ([1],), "has no columns"),
        ("from_pairs", ({"left": [], "right": [], "left rank": []},), "Did you mean 'left rank'"),
        ("from_pairs", ({**PAIR, "right-rank": [1]},), "Did you mean 'right_rank'"),
        ("from_pairs", ({**PAIR, "left": []},), "differ in length"),
        ("from_pairs", ({**PAIR, "left": [None]},), "left, row 0: None is not a name"),
        ("from_pairs", ({**PAIR, "left_rank": ["1st"]},), "row 0: '1st' is not a number"),
        ("from_pairs", ({k: v * 2 for k, v in PAIR.items()},), "row 1: the pair 'a', 'x' is rep"),
        ("from_pairs", (PAIR, {"X": 2}), "Did you mean 'x'"),
    ],
)
def test_bad_input_names_the_place_and_the_remedy(constructor, arguments, words):
    assert words in faults_of(getattr(em.Market, constructor), *arguments)[0]


def test_a_long_table_reports_its_progress_in_words():
    heard = []
    with progress.listening(heard.append):
        em.Market.from_pairs({"left": ["a"], "right": ["X"], "left_rank": [1]})
    assert heard == ["Numbering the names", "Putting the lists in order"]
