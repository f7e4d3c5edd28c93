import random

import pytest
from hypothesis import given, settings
from markets import random_market, seeds
from oracle import Oracle

import evenmatch as em


@pytest.mark.parametrize("one_sided", [False, True])
@settings(max_examples=200)
@given(seeds)
def test_agrees_with_the_definitions(one_sided, seed):
    rng = random.Random(seed)
    arguments = random_market(rng, ties=True, most=5)
    if one_sided:
        del arguments["right"]
    oracle = Oracle(**arguments)
    matchings = oracle.matchings()
    pairs = max(rng.choices(matchings, k=rng.choice([1, 20])), key=len)
    verdict = em.verify(em.Market.from_dicts(**arguments), pairs)
    assert sorted(verdict.blocking_pairs) == sorted(oracle.blocking_pairs(pairs))
    assert verdict.stable == oracle.is_stable(pairs)
    assert verdict.violations == ()
    dominated = any(oracle.dominates(pairs, other, "left") for other in matchings)
    assert verdict.pareto_efficient == (not dominated)


MARKET = em.Market.from_dicts({"Ana": ["X"], "Bo": []}, {"X": ["Bo"]})


def test_each_violation_is_listed():
    verdict = em.verify(MARKET, {"Ana": "X", "Bo": "X"})
    assert verdict.violations == (
        "'Bo' is placed at 'X', but did not list it.",
        "'Ana' is placed at 'X', which did not list them.",
        "'X' is over its capacity of 1, with 2.",
    )
    assert not verdict.stable
    assert not verdict.pareto_efficient


def test_none_means_unplaced():
    assert em.verify(MARKET, {"Ana": None}).stable


def test_a_result_can_be_checked_against_changed_lists():
    result = em.match(em.Market.from_dicts({"Bo": ["X"]}, {"X": ["Bo"]}))
    assert em.verify(MARKET, result).violations == ("'Bo' is placed at 'X', but did not list it.",)


def test_unknown_names_are_bad_input():
    with pytest.raises(em.InputError, match=r"(?s)Did you mean 'Ana'.*'Q' is not a place"):
        em.verify(MARKET, {"Anna": "X", "Bo": "Q"})
