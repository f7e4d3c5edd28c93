"""Every registered method is held to what its record claims, against brute force."""

import random
from dataclasses import asdict
from functools import cache
from itertools import permutations

import pytest
from hypothesis import given, settings
from markets import one_sided_market, random_market, seeds, shuffled, small_markets
from oracle import Oracle, replay

import evenmatch as em
from evenmatch.core.intake.dicts import write_dict
from evenmatch.core.job import Job
from evenmatch.core.market import model_of
from evenmatch.core.ties import break_ties
from evenmatch.runtime.kernels import forcing


def methods_that(claim):
    records = [record for record in em.methods().values() if record.markets != ("one-pool",)]
    return pytest.mark.parametrize("method", [record.name for record in records if claim(record)])


def market_for(method, rng, **shape):
    kinds = em.methods()[method].markets
    if "one-sided" in kinds and (len(kinds) == 1 or rng.random() < 0.5):
        return one_sided_market(rng, **shape)
    return random_market(rng, capacities="capacities" in kinds, **shape)


def run(arguments, method, **settings):
    market = em.Market.from_dicts(**arguments)
    if method == "approx":  # one of the extremes always meets this
        return em.match(market, method, epsilon=1, **settings)
    return em.match(market, method, **settings)


@cache
def solved(seed, capacities):
    arguments = random_market(random.Random(seed), capacities=capacities)
    oracle = Oracle(**arguments)
    return arguments, oracle, oracle.stable_matchings()


every_method = methods_that(lambda record: True)
exact_methods = methods_that(lambda record: record.objective and record.stable)


def test_the_random_markets_have_lattices_worth_searching():
    rng = random.Random(0)
    markets = [random_market(rng) for _ in range(200)]
    rich = [m for m in markets if len(Oracle(**m).stable_matchings()) >= 3]
    assert len(rich) >= 30
    assert sum(max(m["capacities"].values()) > 1 for m in rich) >= 20


@exact_methods
@pytest.mark.parametrize("capacities", [False, True])
@settings(max_examples=settings().max_examples // 2)
@given(seeds)
def test_equals_brute_force(method, capacities, seed):
    arguments, oracle, stable = solved(seed, capacities)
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
    people, places = model_of(market).parts[:2]
    left, right, _ = break_ties(Job.on(market, seed, None))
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
@settings(max_examples=settings().max_examples // 2)
@given(small_markets(ties=True, most=11), seeds)
def test_is_stable_and_improving_harms_nobody_served(method, arguments, seed):
    oracle = Oracle(**arguments)
    drawn, improved = (run(arguments, method, seed=seed, ties=t) for t in ("lottery", "improve"))
    assert oracle.is_stable(drawn.pairs)
    assert oracle.is_stable(improved.pairs)
    assert oracle.harms_nobody(drawn.pairs, improved.pairs, em.methods()[method].serves)
    assert (drawn.optimal is None) == (improved.optimal is None)


@methods_that(lambda record: record.efficient)
@settings(max_examples=settings().max_examples * 3 // 2)
@given(seeds)
def test_is_pareto_efficient(method, seed):
    rng = random.Random(seed)
    arguments = market_for(method, rng, ties=rng.random() < 0.3, most=9)
    options = (
        {"drop": rng.choice(["first-in", "last-in"])}
        if "drop" in em.methods()[method].options
        else {}
    )
    result = run(arguments, method, seed=seed, **options)
    assert em.verify(result.market, result).pareto_efficient


@methods_that(lambda record: record.strategy_proof == "left")
@settings(max_examples=settings().max_examples // 4)
@given(seeds)
def test_no_person_gains_by_a_false_list(method, seed):
    arguments = market_for(method, random.Random(seed), ties=True, most=4)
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
@settings(max_examples=settings().max_examples // 3)
@given(seeds)
def test_the_order_of_the_rows_changes_nothing(method, seed):
    rng = random.Random(seed)
    arguments = market_for(method, rng, ties=rng.random() < 0.5, most=8)
    one, other = (run(a, method, seed=seed) for a in (arguments, shuffled(arguments, rng)))
    assert (one.pairs, one.stats) == (other.pairs, other.stats)


@every_method
@settings(max_examples=settings().max_examples // 4)
@given(seeds)
def test_plain_and_compiled_kernels_agree(method, seed):
    arguments = market_for(method, random.Random(seed), ties=True, most=12)

    def outcome(compiled):
        with forcing(compiled=compiled):
            result = run(arguments, method, seed=seed, trace=True)
            return result.pairs, result.stats, result.costs, result.bound, result.trace

    assert outcome(compiled=False) == outcome(compiled=True)


@every_method
@settings(max_examples=settings().max_examples // 3)
@given(seeds)
def test_the_trace_replays_to_the_result_and_changes_nothing(method, seed):
    rng = random.Random(seed)
    arguments = market_for(method, rng, ties=rng.random() < 0.5, most=8)
    plain, traced = (run(arguments, method, seed=seed, trace=trace) for trace in (False, True))
    assert (plain.pairs, plain.stats, plain.trace) == (traced.pairs, traced.stats, None)
    assert replay(traced.trace) == sorted(plain.pairs.items())
    rounds = [step.round for step in traced.trace]
    assert rounds == sorted(rounds)
