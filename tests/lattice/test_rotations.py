"""The poset's closed sets are exactly the stable matchings, on markets past brute force."""

import random

import numpy as np
import pytest
from families import irving_leather, padded
from hypothesis import given, settings
from markets import random_market, seeds, small_markets
from oracle import Oracle, as_set, closed_sets

import evenmatch as em
from evenmatch.core.market import model_of
from evenmatch.lattice import combining, listing
from evenmatch.lattice.poset import Poset
from evenmatch.lattice.rotations import find_rotations

EXACT = [name for name, record in em.methods().items() if record.objective and record.stable]


@settings(max_examples=30)
@given(small_markets())
def test_the_two_oracles_agree(arguments):
    oracle = Oracle(**arguments)
    assert as_set(oracle.stable_matchings_by_search()) == as_set(oracle.stable_matchings())


@settings(max_examples=60)
@given(small_markets(most=14))
def test_closed_sets_are_the_stable_matchings(arguments):
    market = em.Market.from_dicts(**arguments)
    people, places = model_of(market).parts[:2]
    rotations = find_rotations(model_of(market).profile)
    reached = []
    for chosen in closed_sets(rotations.poset.size, list(zip(*rotations.poset[1:], strict=True))):
        partners = rotations.apply(np.isin(np.arange(rotations.poset.size), list(chosen)))
        reached.append({people.names[p]: places.names[q] for p, q in enumerate(partners) if q >= 0})
    stable = Oracle(**arguments).stable_matchings_by_search()
    assert as_set(reached) == as_set(stable)
    assert len(reached) == len(stable)


@pytest.mark.parametrize("way", ["in full", "cut short", "without listing"])
@pytest.mark.parametrize("seed", range(12))
def test_every_way_of_searching_finds_the_optimum(way, seed, monkeypatch):
    if way == "cut short":
        monkeypatch.setattr(combining, "_MOST_IN_ALL", 4)
    if way == "without listing":
        monkeypatch.setattr(listing, "_ROOMS", (1,))
    rng = random.Random(seed)
    arguments = padded(irving_leather(8), rng, 2) if seed < 2 else random_market(rng, most=16)
    oracle, market = Oracle(**arguments), em.Market.from_dicts(**arguments)
    stable = oracle.stable_matchings_by_search()
    for method in EXACT:
        objective = oracle.objective(em.methods()[method].objective, stable)
        result = em.match(market, method, seed=seed)
        assert result.pairs in stable
        assert result.optimal
        assert result.bound == float(objective(result.pairs)) == float(min(map(objective, stable)))


@given(seeds)
def test_components_are_the_connected_parts(seed):
    rng = random.Random(seed)
    size = rng.randint(1, 12)
    edges = [(a, b) for b in range(size) for a in range(b) if rng.random() < 0.15]
    parts = [{element} for element in range(size)]
    for a, b in edges:
        joined = parts[a] | parts[b]
        parts = [joined if element in joined else part for element, part in enumerate(parts)]
    before, after = np.array(edges, np.int64).reshape(-1, 2).T.copy()
    assert Poset(size, before, after).components().tolist() == [min(part) for part in parts]


@pytest.mark.parametrize("method", ["balanced", "sex-equal", "min-regret"])
@settings(max_examples=30)
@given(small_markets(most=12), seeds)
def test_of_equal_optima_one_with_the_least_total_is_taken(method, arguments, seed):
    oracle = Oracle(**arguments)
    measure = em.methods()[method].objective
    best = min(
        (costs[measure], costs["egalitarian"])
        for costs in map(oracle.costs, oracle.stable_matchings_by_search())
    )
    costs = em.match(em.Market.from_dicts(**arguments), method, seed=seed).costs
    assert (getattr(costs, measure), costs.egalitarian) == best
