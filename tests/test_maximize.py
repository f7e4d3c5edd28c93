"""The search among ties, past the sizes at which brute force checks it."""

import random

import numpy as np
import pytest
from hypothesis import given, settings
from markets import SHARED, needs_shared, random_market, seeds, with_rules
from oracle import Oracle
from rules_oracle import RulesOracle

import evenmatch as em
from evenmatch.core.acceptable import AcceptablePairs
from evenmatch.core.job import Job
from evenmatch.core.result import matching_of, plain_result
from evenmatch.runtime.kernels import forcing
from evenmatch.solvers import flows
from evenmatch.stable.tied import maximize
from evenmatch.stable.tied.shaking import Shaker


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


@settings(max_examples=60)
@given(seeds)
def test_the_local_searches_lead_to_the_same_optimum(seed):
    rng = random.Random(seed)
    arguments = with_rules(rng, random_market(rng, ties=True), ["supervisors", "minimums"], True)
    oracle = RulesOracle(**arguments)
    with pytest.MonkeyPatch.context() as patch, forcing(compiled=True):
        patch.setattr(maximize, "_FEW_PAIRS", 0)
        if oracle.solutions:
            result = em.match(em.Market.from_dicts(**arguments), "left-optimal", ties="maximize")
            assert oracle.score(result.pairs, "left") == oracle.best("left")


def test_at_the_time_limit_it_reports_the_gap():
    left, right = {"Ana": ["X", "Y"], "Bo": ["X"]}, {"X": [["Ana", "Bo"]], "Y": ["Ana"]}
    market = em.Market.from_dicts(left, right)
    results = [em.match(market, ties="maximize", time_limit=0, seed=seed) for seed in range(9)]
    unlucky = next(result for result in results if result.unplaced)
    assert (unlucky.optimal, unlucky.bound, unlucky.stats["gap"]) == (False, 2, 1)
    assert unlucky.stats["time_limit_reached"]


@needs_shared
def test_shaking_beats_the_best_known_on_wpi():
    names = "student_preference", "project_preference", "project_capacity"
    market = em.read(*(SHARED / "data/wpi/2017-2018" / f"{name}.csv" for name in names))
    _, result = shaken(market, 20_000, compiled=True)
    assert em.verify(market, result).stable
    assert len(result.pairs) > 919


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
