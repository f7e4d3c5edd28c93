import pytest

import evenmatch as em

LEFT, RIGHT = {"Ana": ["X"], "Bo": ["X"]}, {"X": ["Bo", "Ana"]}


@pytest.mark.parametrize(
    ("seats", "method"), [(0, "balanced"), (1, "balanced"), (2, "left-optimal")]
)
def test_the_default_method(seats, method):
    assert em.match(em.Market.from_dicts(LEFT, RIGHT, seats)).method == method


@pytest.mark.parametrize(
    "method", [name for name, r in em.methods().items() if r.markets != ("one-pool",)]
)
@pytest.mark.parametrize("sides", [({}, {}), ({"Ana": []}, {}), ({}, {"X": []})])
def test_an_empty_side_gives_an_empty_matching(method, sides):
    is_one_sided = em.methods()[method].markets == ("one-sided",)
    market = em.Market.from_dicts(sides[0], None if is_one_sided else sides[1])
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
        ({"method": "da", "proposers": "men"}, "Use one of: left, right"),
        ({"method": "dacc", "order": "Ana"}, "Give a list of names"),
        ({"method": "dacc", "order": ["Anna", 3.5]}, "(?s)item 1: .*Did you mean 'Ana'.*item 2"),
        ({"method": "dacc", "order": [("right", "X", 1)]}, "is not a seat"),
        ({"method": "dacc", "repeat": ["Ana", "X"]}, "repeat leaves out 'Bo'"),
        ({"method": "dacc", "repeat": ["Ana"], "sequence": "random"}, "Give one of them"),
        ({"method": "dacc", "start": {"Ana": "Y"}}, r"start\['Ana'\]: 'Y' is not a place"),
        ({"method": "sda", "sequence": "fair"}, "Use one of: in-turn, random, stronger-side"),
        ({"method": "lotto", "order": ["Bo", "Bo"]}, "'Bo' is repeated"),
        ({"method": "hms", "k": 0}, "k is 0"),
        ({"method": "hybrid", "objective": "total"}, "Use one of: balanced, sex-equal"),
        ({"method": "ibils", "p": 2}, "p is 2"),
        ({"method": "approx", "epsilon": -1}, "epsilon is -1"),
        ({"timelimit": 5}, "balanced has no option 'timelimit'.*Did you mean 'time_limit'"),
    ],
)
def test_bad_arguments(arguments, words):
    with pytest.raises(em.InputError, match=words):
        em.match(em.Market.from_dicts(LEFT, RIGHT), **arguments)


def test_a_market_that_the_method_cannot_take():
    with pytest.raises(em.InputError, match="one-sided market"):
        em.match(em.Market.from_dicts(LEFT), "balanced")
    with pytest.raises(em.InputError, match=r"2da cannot take .* capacities. These can: left-opt"):
        em.match(em.Market.from_dicts(LEFT, RIGHT, 2), "2da")
    with pytest.raises(em.InputError, match="These can: egalitarian, dacc, roommates"):
        em.match(em.Market.roommates({"Ana": []}), "balanced")
    with pytest.raises(em.InputError, match="Build one with"):
        em.match(LEFT)
