import random
from itertools import permutations

import literal
import literal_allocation
import numpy as np
import pytest
from families import irving_leather
from hypothesis import given, settings
from markets import one_sided_market, seeds, small_markets
from oracle import Oracle
from scipy.optimize import linprog

import evenmatch as em
from evenmatch import measures

ONE_SIDED = [name for name, record in em.methods().items() if "one-sided" in record.markets]
IN_ORDER = [name for name in ONE_SIDED if "order" in em.methods()[name].options]


def matrix(market, matchings):
    """The mean of some matchings."""
    total = np.zeros((len(market.left_names), len(market.right_names)))
    for pairs in matchings:
        for person, place in pairs.items():
            total[market.left_names.index(person), market.right_names.index(place)] += 1
    return total / len(matchings)


def one_sided(seed, **shape):
    arguments = one_sided_market(random.Random(seed), **shape)
    return arguments, em.Market.from_dicts(**arguments)


@given(seeds)
def test_probabilistic_serial_is_the_eating_rule_envy_free_and_ordinally_efficient(seed):
    arguments, market = one_sided(seed, most=9)
    left, _, seats = arguments.values()
    odds = em.lottery(market, "probabilistic-serial")
    eaten = literal_allocation.eating(left, seats)
    expected = np.array([float(eaten[p, q]) for p in left for q in market.right_names])
    assert odds.exact
    assert odds.probabilities.ravel() == pytest.approx(expected, abs=1e-12)
    for index, row in enumerate(left.values()):
        down_the_list = odds.probabilities[:, list(map(market.right_names.index, row))].cumsum(
            axis=1
        )
        assert (down_the_list <= down_the_list[index] + 1e-12).all()
    assert measures.is_ordinally_efficient(odds)


@pytest.mark.parametrize("seed", [1, 5, 11])
def test_probabilistic_serial_draws_with_the_right_odds(seed):
    rng = np.random.default_rng(seed)
    lists = [[*rng.permutation(4)[: rng.integers(2, 5)]] for _ in range(7)]
    market = em.Market.from_arrays(lists, capacities=[2, 1, 2, 1])
    exact, drawn = (em.lottery(market, "probabilistic-serial", samples=s) for s in (None, 1500))
    error = np.sqrt(exact.probabilities * (1 - exact.probabilities).clip(0) / 1500)
    assert (abs(drawn.probabilities - exact.probabilities) <= 4 * error + 1e-9).all()
    assert drawn.standard_errors == pytest.approx(error, abs=0.003)
    assert (drawn.exact, drawn.samples, exact.standard_errors.any()) == (False, 1500, False)


@pytest.mark.parametrize("method", IN_ORDER)
@settings(max_examples=15)
@given(seeds)
def test_exact_odds_are_the_mean_over_all_orders_and_treat_equals_alike(method, seed):
    arguments, _ = one_sided(seed, most=3)
    arguments["left"] |= {twin: list(arguments["capacities"]) for twin in ("twin", "other twin")}
    market = em.Market.from_dicts(**arguments)
    odds = em.lottery(market, method)
    runs = [
        em.match(market, method, order=order).pairs for order in permutations(arguments["left"])
    ]
    assert odds.exact
    assert odds.probabilities == pytest.approx(matrix(market, runs))
    assert odds.probabilities[-1].tolist() == odds.probabilities[-2].tolist()


def test_sampled_orders_agree_with_listed_ones():
    market = em.generate.uniform(6, seed=3, one_sided=True)
    exact, sampled = em.lottery(market, "tlqg"), em.lottery(market, "tlqg", samples=20_000, seed=1)
    assert sampled.probabilities == pytest.approx(exact.probabilities, abs=0.015)
    again = em.lottery(market, "tlqg", samples=20_000, seed=1)
    assert again.probabilities.tolist() == sampled.probabilities.tolist()


@settings(max_examples=40)
@given(small_markets(most=10))
def test_two_sided_closed_forms(arguments):
    market = em.Market.from_dicts(**arguments)
    stable = [result.pairs for result in em.Lattice(market)]
    assert em.lottery(market, "uniform").probabilities == pytest.approx(matrix(market, stable))
    coin = em.lottery(market, {"left-optimal": 1, "right-optimal": 1})
    assert coin.exact
    assert coin.probabilities == pytest.approx(matrix(market, [stable[0], stable[-1]]))
    assert {coin.draw(seed).method for seed in range(12)} == {"left-optimal", "right-optimal"}


def test_two_sided_orders_are_listed_or_sampled():
    left = {"a": ["X", "Y", "Z"], "b": ["Y", "X"], "c": ["X", "Z"]}
    right = {"X": ["b", "a", "c"], "Y": ["a", "b"], "Z": ["a", "c"]}
    market = em.Market.from_dicts(left, right)
    mates = [literal.random_order(left | right, order) for order in permutations(left | right)]
    odds = em.lottery(market, "random-order")
    assert odds.exact
    assert odds.probabilities == pytest.approx(
        matrix(market, [{p: m[p] for p in left} for m in mates])
    )
    sampled = em.lottery(em.Market.from_dicts(**irving_leather(4)), "mutual", samples=300)
    assert sampled.probabilities[0] == pytest.approx([0, 0.5, 0.5, 0], abs=0.1)


@settings(max_examples=80)
@given(seeds)
def test_a_decomposition_adds_back_up_within_the_capacities(seed):
    _, market = one_sided(seed, most=7)
    hybrid = {"probabilistic-serial": 0.7, "plq": 0.3 * (seed % 2)}
    odds = em.lottery(market, hybrid, samples=7 if seed % 4 == 1 else None)
    parts = odds.decompose()
    assert all(weight > 0 and not em.verify(market, result).violations for weight, result in parts)
    assert sum(weight for weight, _ in parts) == pytest.approx(1, abs=1e-12)
    total = sum(weight * matrix(market, [result.pairs]) for weight, result in parts)
    assert total == pytest.approx(odds.probabilities, abs=1e-9)


def test_a_hybrid_is_the_weighted_mean_and_draws_by_weight():
    market = em.generate.uniform(4, seed=1, one_sided=True)
    hybrid = em.lottery(market, {"serial": 1, "plq": 3}, drop="last-in")
    serial, plq = (em.lottery(market, method).probabilities for method in ("serial", "plq"))
    assert hybrid.probabilities == pytest.approx(serial / 4 + 3 * plq / 4)
    assert 70 < sum(hybrid.draw(seed).method == "serial" for seed in range(400)) < 130


@settings(max_examples=80)
@given(seeds)
def test_ordinal_efficiency_agrees_with_a_linear_program(seed):
    arguments, market = one_sided(seed, ties=seed % 4 == 0, most=5)
    odds = em.lottery(market, ["serial", "pls", "tlq"][seed % 3], samples=20, ties="lottery")
    oracle = Oracle(**arguments)
    pairs = [(person, place) for person, row in oracle.left.items() for place in row]
    if not pairs:
        return
    now = [
        odds.probabilities[market.left_names.index(p), market.right_names.index(q)]
        for p, q in pairs
    ]
    as_good = np.array(
        [[p == i and oracle.left[p][q] <= oracle.left[i][j] for p, q in pairs] for i, j in pairs],
        float,
    )
    totals = [[name in pair for pair in pairs] for name in (*oracle.left, *oracle.right)]
    limits = [1] * len(oracle.left) + [min(seats, 9) for seats in oracle.capacities.values()]
    best = linprog(-as_good.sum(axis=0), [*-as_good, *totals], [*(-as_good @ now), *limits])
    assert measures.is_ordinally_efficient(odds) == (-best.fun < (as_good @ now).sum() + 1e-6)


def test_the_papers_counter_example_to_ordinal_efficiency():
    market = em.Market.from_dicts(dict(enumerate(map(list, ["abcd", "abcd", "abdc", "abdc"]))))
    assert not measures.is_ordinally_efficient(em.lottery(market, "serial"))


def test_welfare_losses_at_twenty_are_the_checked_ones():
    """The benchmark `welfare` has all thirteen, on 2,000 markets."""
    expected = {"tlsg": 1.9, "tfq": 4.1, "pfs": 5.4, "plq": 8.1}
    markets = [em.generate.uniform(20, seed=seed, one_sided=True) for seed in range(400)]
    best = np.array([measures.welfare(em.match(market)).utilitarian for market in markets])
    for method, loss in expected.items():
        found = [measures.welfare(em.match(market, method)).utilitarian for market in markets]
        assert 100 * np.mean(1 - found / best) == pytest.approx(loss, abs=0.45)


def test_order_bias():
    # The first in order expects n, and the last (n + 1) / 2.
    assert measures.order_bias("serial", 8, samples=600) == pytest.approx(3.5 / 8, abs=0.04)
    assert measures.order_bias("tlqg", 8, samples=600) < 0.1


def test_the_time_limit_ends_sampling_and_says_so(caplog):
    odds = em.lottery(em.generate.uniform(12), "dacc", time_limit=0)
    assert odds.samples == 1
    assert "ended the sampling of dacc after 1 of 10,000 runs" in caplog.text


@pytest.mark.parametrize(
    ("method", "arguments", "words"),
    [
        ({"serial": -1}, {}, "The weight of serial is -1"),
        ({}, {}, "No method has any weight"),
        (["serial"], {}, "Give a method's name"),
        ("balanced", {}, "cannot take a one-sided market"),
        ("serial", {"samples": 0}, "samples is 0"),
        ({"serial": 1, "boston": 1}, {"drop": "last-in"}, "has no option 'drop'"),
    ],
)
def test_bad_arguments(method, arguments, words):
    with pytest.raises(em.InputError, match=words):
        em.lottery(em.Market.from_dicts({"a": ["X"]}), method, **arguments)
