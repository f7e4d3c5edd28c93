import pytest

import evenmatch as em

LEFT, RIGHT = {"Ana": ["X"], "Bo": ["X"]}, {"X": ["Bo", "Ana"]}


@pytest.mark.parametrize(
    ("seats", "method"), [(0, "balanced"), (1, "balanced"), (2, "left-optimal")]
)
def test_the_default_method(seats, method):
    assert em.match(em.Market.from_dicts(LEFT, RIGHT, seats)).method == method


@pytest.mark.parametrize("method", em.methods())
@pytest.mark.parametrize("sides", [({}, {}), ({"Ana": []}, {}), ({}, {"X": []})])
def test_an_empty_side_gives_an_empty_matching(method, sides):
    market = em.Market.from_dicts(*sides)
    result = em.match(market, method)
    assert (result.pairs, result.unplaced, result.costs.regret) == ({}, tuple(sides[0]), 0)
    assert em.verify(market, result).stable


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"method": "balance"}, "Did you mean 'balanced'"),
        ({"method": 3}, "Use one of: left-optimal"),
        ({"seed": -1}, "seed is -1"),
        ({"seed": None}, "seed is None"),
        ({"ties": "coin"}, "Use one of: improve, lottery"),
        ({"time_limit": -1}, "time_limit is -1"),
        ({"time_limit": float("nan")}, "time_limit is nan"),
        ({"timelimit": 5}, "balanced has no option 'timelimit'.*Did you mean 'time_limit'"),
    ],
)
def test_bad_arguments(arguments, words):
    with pytest.raises(em.InputError, match=words):
        em.match(em.Market.from_dicts(LEFT, RIGHT), **arguments)


def test_a_market_that_the_method_cannot_take():
    with pytest.raises(em.InputError, match="one-sided market"):
        em.match(em.Market.from_dicts(LEFT), "balanced")
    with pytest.raises(em.InputError, match="Build one with"):
        em.match(LEFT)
