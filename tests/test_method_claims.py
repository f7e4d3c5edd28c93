"""Every registered method is held to what its record claims, against brute force."""

import random
from dataclasses import asdict
from itertools import permutations

import pytest
from hypothesis import given, settings
from markets import random_market, seeds, shuffled, small_markets
from oracle import Oracle

import evenmatch as em
from evenmatch.core.intake.dicts import write_dict
from evenmatch.core.job import Lots
from evenmatch.core.kernels import forcing
from evenmatch.stable.ties import break_ties


def methods_that(claim):
    return pytest.mark.parametrize("method", [n for n, r in em.methods().items() if claim(r)])


every_method = methods_that(lambda record: True)
exact_methods = methods_that(lambda record: record.objective)


def test_the_random_markets_have_lattices_worth_searching():
    rng = random.Random(0)
    markets = [random_market(rng) for _ in range(200)]
    rich = [m for m in markets if len(Oracle(**m).stable_matchings()) >= 3]
    assert len(rich) >= 30
    assert sum(max(m["capacities"].values()) > 1 for m in rich) >= 20


@exact_methods
@pytest.mark.parametrize("capacities", [False, True])
@given(seeds)
def test_equals_brute_force(method, capacities, seed):
    arguments = random_market(random.Random(seed), capacities=capacities)
    oracle = Oracle(**arguments)
    stable = oracle.stable_matchings()
    objective = oracle.objective(em.methods()[method].objective, stable)
    result = em.match(em.Market.from_dicts(**arguments), method, seed=seed)
    assert result.pairs in stable
    assert objective(result.pairs) == min(map(objective, stable))
    assert result.optimal is True
    assert result.bound == float(objective(result.pairs))
    assert asdict(result.costs) == oracle.costs(result.pairs)


@exact_methods
@given(small_markets(ties=True), seeds)
def test_with_ties_equals_brute_force_on_the_lists_that_the_lot_gives(method, arguments, seed):
    market = em.Market.from_dicts(**arguments)
    people, places = market._parts[:2]
    left, right, _ = break_ties(market._profile, Lots(seed))
    stable = Oracle(
        write_dict(left._replace(tiers=[]), people, places),
        write_dict(right._replace(tiers=[]), places, people),
        arguments["capacities"],
    ).stable_matchings()
    objective = Oracle(**arguments).objective(em.methods()[method].objective, stable)
    result = em.match(market, method, seed=seed, ties="lottery")
    assert result.pairs in stable
    assert objective(result.pairs) == min(map(objective, stable))


@exact_methods
@given(small_markets(ties=True, most=5), seeds)
def test_with_ties_claims_only_what_holds_for_all_stable_matchings(method, arguments, seed):
    result = em.match(em.Market.from_dicts(**arguments), method, seed=seed)
    oracle = Oracle(**arguments)
    stable = oracle.stable_matchings()
    objective = oracle.objective(em.methods()[method].objective, stable)
    least = min(map(objective, stable))
    assert result.bound is None or result.bound <= float(least)
    assert not result.optimal or objective(result.pairs) == least


@methods_that(lambda record: record.stable)
@pytest.mark.parametrize("ties", ["lottery", "improve"])
@given(small_markets(ties=True, most=12), seeds)
def test_is_stable(method, ties, arguments, seed):
    result = em.match(em.Market.from_dicts(**arguments), method, seed=seed, ties=ties)
    assert Oracle(**arguments).is_stable(result.pairs)


@methods_that(lambda record: record.stable)
@given(small_markets(ties=True, most=9), seeds)
def test_improving_harms_nobody_served(method, arguments, seed):
    market = em.Market.from_dicts(**arguments)
    drawn, improved = (em.match(market, method, seed=seed, ties=t) for t in ("lottery", "improve"))
    served = em.methods()[method].serves
    assert Oracle(**arguments).harms_nobody(drawn.pairs, improved.pairs, served)


@methods_that(lambda record: record.strategy_proof == "left")
@settings(max_examples=25)
@given(small_markets(ties=True, most=4), seeds)
def test_no_person_gains_by_a_false_list(method, arguments, seed):
    oracle = Oracle(**arguments)

    def rank_received(person, row):
        market = em.Market.from_dicts(**{**arguments, "left": {**arguments["left"], person: row}})
        place = em.match(market, method, seed=seed, ties="lottery").pairs.get(person)
        return oracle.left[person].get(place, len(oracle.right))

    for person, truth in arguments["left"].items():
        lies = [lie for size in (1, 2) for lie in permutations(oracle.right, size)]
        honest = rank_received(person, truth)
        assert all(rank_received(person, list(lie)) >= honest for lie in lies)


@every_method
@pytest.mark.parametrize("ties", [False, True])
@settings(max_examples=40)
@given(seeds)
def test_the_order_of_the_rows_changes_nothing(method, ties, seed):
    rng = random.Random(seed)
    arguments = random_market(rng, ties=ties, most=8)
    one, other = (em.Market.from_dicts(**a) for a in (arguments, shuffled(arguments, rng)))
    assert em.match(one, method, seed=seed).pairs == em.match(other, method, seed=seed).pairs


@every_method
@settings(max_examples=30)
@given(small_markets(ties=True, most=14), seeds)
def test_plain_and_compiled_kernels_agree(method, arguments, seed):
    def run(compiled):
        with forcing(compiled=compiled):
            result = em.match(em.Market.from_dicts(**arguments), method, seed=seed)
            return result.pairs, result.stats, result.costs, result.bound

    assert run(compiled=False) == run(compiled=True)
