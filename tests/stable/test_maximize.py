"""The search among ties, past the sizes at which brute force checks it."""

import random
from contextlib import contextmanager

import numpy as np
import pytest
from crowded import crowded_market
from hypothesis import given, settings
from markets import random_market, seeds, with_rules
from oracle import Oracle
from rules_oracle import RulesOracle

import evenmatch as em
from evenmatch.core.acceptable import AcceptablePairs
from evenmatch.core.job import Job
from evenmatch.core.result import matching_of, plain_result
from evenmatch.runtime.kernels import forcing
from evenmatch.solvers import flows
from evenmatch.stable.tied import crew, maximize, search
from evenmatch.stable.tied.shaking import Shaker

EXACT = "left-optimal", "right-optimal", "balanced", "sex-equal", "egalitarian", "min-regret"


def shaken(market, moves, compiled):
    job, start = Job.on(market, 0, None), em.match(market, "left-optimal", ties="lottery")
    pairs = AcceptablePairs.of(job.profile)
    with forcing(compiled=compiled):
        shaker = Shaker(job, pairs, pairs.left_rank.astype(np.int64), matching_of(start).partners)
        shaker.run(moves)
    return start, plain_result(market, shaker.best, "shaken")


@given(seeds)
def test_shaking_stays_stable_and_loses_nobody(seed):
    arguments = random_market(random.Random(seed), ties=True, most=14)
    if arguments["right"]:
        market = em.Market.from_dicts(**arguments)
        (start, plain), (_, compiled) = (shaken(market, 30, way) for way in (False, True))
        assert plain.pairs == compiled.pairs
        assert Oracle(**arguments).is_stable(plain.pairs)
        assert len(plain.pairs) >= len(start.pairs)


@contextmanager
def as_if_large(by_place):
    """Small markets take the ways of large ones, in short rounds."""
    with pytest.MonkeyPatch.context() as patch, forcing(compiled=True):
        patch.setattr(search, "_FEW_PAIRS", 0)
        patch.setattr(maximize, "_FEW_PAIRS", -1)
        patch.setattr(maximize, "_FIRST_WORK", 100_000)
        patch.setattr(maximize, "_STEPS_TO_START", 0)
        patch.setattr(maximize, "_MODELLING_PER_PAIR", 0)
        patch.setattr(maximize, "_MOST_PAIRS_BY_PLACE", 1000 if by_place else -1)
        patch.setattr(maximize, "stay_compiled", lambda: None)
        yield patch


@pytest.mark.parametrize("by_place", [True, False])
@settings(max_examples=settings().max_examples // 2)
@given(seeds)
def test_the_large_markets_ways_lead_to_the_optimum(by_place, seed):
    rng, rules = (
        random.Random(seed),
        ["supervisors", "minimums", "pinned", "forbidden", "leftovers"],
    )
    arguments = with_rules(rng, random_market(rng, ties=True), rules, True, share=0.25)
    oracle, method = RulesOracle(**arguments), "left-optimal"
    if "supervisors" not in arguments:
        method = rng.choice(EXACT)
    if arguments["right"] and oracle.solutions:
        with as_if_large(by_place):
            result = em.match(em.Market.from_dicts(**arguments), method, ties="maximize")
        objective = em.methods()[method].objective
        assert oracle.without_leftovers(result.pairs) in oracle.solutions
        assert oracle.score(result.pairs, objective) == oracle.best(objective)
        assert result.optimal


@pytest.mark.parametrize("method", ["left-optimal", "median"])
def test_the_number_of_cores_changes_nothing(method):
    market, results = em.Market.from_dicts(**crowded_market(random.Random(1), 40, 8)), []
    for cores in (1, 8):
        with as_if_large(True) as patch:
            patch.setattr(crew, "cores", lambda cores=cores: cores)
            results.append(em.match(market, method, ties="maximize"))
    assert results[0].pairs == results[1].pairs
    assert results[0].stats["gap"] == 0


def test_at_the_time_limit_it_reports_the_gap():
    left, right = {"Ana": ["X", "Y"], "Bo": ["X"]}, {"X": [["Ana", "Bo"]], "Y": ["Ana"]}
    market = em.Market.from_dicts(left, right)
    results = [em.match(market, ties="maximize", time_limit=0, seed=seed) for seed in range(9)]
    unlucky = next(result for result in results if result.unplaced)
    assert (unlucky.optimal, unlucky.bound, unlucky.stats["gap"]) == (False, 2, 1)
    assert unlucky.stats["time_limit_reached"]


@given(seeds)
def test_both_ways_of_finding_a_flow_agree(seed):
    rng = np.random.default_rng(seed)
    tail, head = rng.integers(0, 8, (2, 30))
    capacity, cost = rng.integers(0, 4, 30), rng.choice([-2, 0, 1, 3, 1000], 30)
    some = rng.integers(0, capacity + 1)
    supplies = (np.bincount(tail, some, 8) - np.bincount(head, some, 8)).astype(np.int64)
    graph, start = flows.Graph(tail, head, capacity), capacity * (cost < 0)
    excess = supplies + graph.arrivals(start, 8)
    ours = flows.by_raising_prices(graph, cost.copy(), start, excess, np.zeros(8, np.int64))
    assert ((ours >= 0) & (ours <= capacity)).all()
    assert (np.bincount(tail, ours, 8) - np.bincount(head, ours, 8) == supplies).all()
    assert ours @ cost == flows.by_cost_scaling(graph, cost, supplies) @ cost
